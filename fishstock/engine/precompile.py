"""A first run compiles the numerical kernels: say so once, and share that work between the cores.

Left alone, every worker would compile the same kernels, one after another. So a job is put off when
it first needs the compiler. Each planned method is then rehearsed once, on whichever core is free,
which leaves its kernels on disk for all.
"""

import contextlib
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fishstock.engine import parallel
from fishstock.engine.one_stock import StockJob

NOTICE = "First run: compiling the numerical kernels. Later runs start at once."
UNSAVED = (
    "Compiling the numerical kernels, which cannot be saved here. To do this only once, set "
    "NUMBA_CACHE_DIR to a folder that you can write to."
)


class PutOff(BaseException):
    """Not an Exception, which would count as a method's failure."""


@contextlib.contextmanager
def _on_compiling(act: Callable[[bool], None]) -> Iterator[None]:
    """`act` is told whether the function that Numba is about to compile can be saved."""
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            act(bool(started.data["dispatcher"].stats.cache_path))

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@dataclass(frozen=True)
class Watch:
    """Watches a job for compiling. The process that creates `marker` speaks for all."""

    marker: Path
    announces: bool
    puts_off: bool

    def _compiles(self, saved: bool) -> None:
        from fishstock.core.numba_kernel import unsaved

        with contextlib.suppress(OSError):
            self.marker.touch(exist_ok=False)
            if self.announces:
                print(UNSAVED if unsaved else NOTICE, file=sys.stderr, flush=True)
        if self.puts_off and saved:
            self.marker.with_suffix(".wait").touch()
            raise PutOff

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        if self.puts_off and self.marker.with_suffix(".wait").exists():
            raise PutOff
        with _on_compiling(self._compiles):
            yield


def _rehearse_one(turn: tuple[str, StockJob]) -> None:
    method, job = turn
    job.chain.rerun(job.stock, method)


def precompile(jobs: Sequence[StockJob], processes: int | None) -> None:
    """Run each planned method once. The later ones go first, as they have the most to compile."""
    turns = {method.name: job for job in reversed(jobs) for method in job.chain.plan(job.stock)}
    for _ in parallel.on_cores(_rehearse_one, [*reversed(turns.items())], processes):
        pass
