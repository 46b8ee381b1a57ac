"""Announce that a first run compiles the numerical kernels, and share that work between the cores.

Otherwise every worker would compile the same kernels. So a job is stopped and postponed when it
first needs the compiler. Each planned method is then run once, on whichever core is free, which
leaves its kernels on disk for all. For four stocks on two cores, a first run then takes about
60% of the CPU time.

This relies on Numba's compile events, and on stopping the compiler with an exception. If a release
of Numba has other events, nothing is announced or postponed, and each worker compiles for itself.
"""

import contextlib
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from fishstock.engine import parallel
from fishstock.engine.one_stock import StockJob

Output = TypeVar("Output")
FIRST_RUN_NOTICE = "First run: compiling the numerical kernels. Later runs start at once."
UNSAVED_NOTICE = (
    "Compiling the numerical kernels, which cannot be saved here. To do this only once, set "
    "NUMBA_CACHE_DIR to a folder that you can write to."
)


class _JobPostponed(BaseException):
    """Stops a job. An ordinary Exception would be caught and recorded as a method's failure."""


def _listen_to_compiler(callback: Callable[[bool], None], stack: contextlib.ExitStack) -> None:
    """Before each compilation, tell `callback` whether Numba can save the compiled code."""
    with contextlib.suppress(ImportError, AttributeError, TypeError, ValueError):
        from numba.core import event

        class Listener(event.Listener):
            def on_start(self, started: Any) -> None:
                try:
                    can_be_saved = bool(started.data["dispatcher"].stats.cache_path)
                except (AttributeError, LookupError, TypeError):
                    return
                callback(can_be_saved)

            def on_end(self, _: Any) -> None:
                pass

        stack.enter_context(event.install_listener("numba:compile", Listener()))


@dataclass(frozen=True)
class CompileWatcher:
    """Runs a job, and acts if it starts to compile. The processes share files in `folder`."""

    folder: Path
    announce: bool
    postpone: bool

    def run(self, job: Callable[[], Output]) -> Output | None:
        """Return the job's output, or None if it was postponed."""
        if self.postpone and (self.folder / "postponed").exists():
            return None
        with contextlib.suppress(_JobPostponed), contextlib.ExitStack() as stack:
            _listen_to_compiler(self._on_compile, stack)
            return job()
        return None

    def _on_compile(self, can_be_saved: bool) -> None:
        from fishstock.core.numba_kernel import unsaved

        with contextlib.suppress(OSError):
            parallel.make_shared_folder(self.folder)
            (self.folder / "announced").touch(exist_ok=False)  # Only the first process gets past.
            if self.announce:
                print(UNSAVED_NOTICE if unsaved else FIRST_RUN_NOTICE, file=sys.stderr, flush=True)
        if self.postpone and can_be_saved:
            with contextlib.suppress(OSError):
                (self.folder / "postponed").touch()
            raise _JobPostponed


def _run_method(task: tuple[str, StockJob]) -> None:
    method, job = task
    job.chain.rerun(job.stock, method)


def precompile(jobs: Sequence[StockJob], processes: int | None) -> None:
    """Run each planned method once. The later ones go first, as they have the most to compile."""
    tasks = {method.name: job for job in reversed(jobs) for method in job.chain.plan(job.stock)}
    for _ in parallel.on_cores(_run_method, [*reversed(tasks.items())], processes):
        pass
