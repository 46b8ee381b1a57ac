"""Run one function over many items: here, on this machine's cores, or on a Dask cluster."""

import contextlib
import logging
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any, TypeVar

from fishstock.core.errors import FishstockError, InputError

Item = TypeVar("Item")
Output = TypeVar("Output")
CONNECT_SECONDS = 10
WORKER_SECONDS = 60
PARENT_CHECK_SECONDS = 0.2


class WorkersLost(FishstockError):
    """The work stopped part of the way, because a worker or the scheduler was lost."""


def process_count(jobs: int | None, items: int) -> int:
    """Return `jobs`, or else the number of cores, but no more than there are items."""
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs is {jobs}. Give 1 or more, or leave it out to use every core.")
    if items <= 1 or jobs == 1:
        return 1
    import joblib

    return min(jobs or joblib.cpu_count(), items)


def has_workers() -> bool:
    """Return whether this process has workers already, from earlier work."""
    import multiprocessing

    return bool(multiprocessing.active_children())


def _stop_workers(outputs: Generator[Any, None, None]) -> None:
    """Stop the workers, and hide joblib's warning about the tasks that they leave undone.

    If they are stopped just as they start, joblib's thread raises an error. That is hidden too.
    """
    hook, threading.excepthook = threading.excepthook, lambda _: None
    try:
        with warnings.catch_warnings(action="ignore"):
            outputs.close()
    finally:
        threading.excepthook = hook


def _call_with_position(
    function: Callable[[Item], Output], place: int, item: Item
) -> tuple[int, Output]:
    return place, function(item)


def _exit_after_parent(parent: int) -> None:
    import multiprocessing

    # Windows keeps the number of a parent that is dead. Only there can a worker wait for it.
    if sys.platform == "win32" and (process := multiprocessing.parent_process()):
        process.join()
    else:
        while os.getppid() == parent:
            time.sleep(PARENT_CHECK_SECONDS)
    os._exit(1)


def _watch_parent(parent: int) -> None:
    threading.Thread(target=_exit_after_parent, args=(parent,), daemon=True).start()


def _worker_backend() -> Any:
    """Return joblib's usual backend, with workers that end even if this process is killed."""
    from joblib.parallel import LokyBackend

    class Backend(LokyBackend):  # `Parallel` takes an initializer only from joblib 1.5 on
        def configure(self, *args: Any, **options: Any) -> Any:
            options |= {"initializer": _watch_parent, "initargs": (os.getpid(),)}
            return super().configure(*args, **options)

    return Backend(nesting_level=0)


def _start_trackers(*trackers: Any) -> None:
    """Start the processes that clean up after a killed run, and have them do so quietly."""
    before = os.environ.get("PYTHONWARNINGS")
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [before, "ignore:resource_tracker"]))
    try:
        for tracker in trackers:
            tracker.ensure_running()
    finally:
        if before is None:
            del os.environ["PYTHONWARNINGS"]
        else:
            os.environ["PYTHONWARNINGS"] = before


def make_shared_folder(folder: Path) -> None:
    """Make the folder if it is missing. joblib's tracker removes it if the run is killed."""
    from joblib.externals.loky.backend import resource_tracker

    if not folder.exists():
        _start_trackers(resource_tracker)
        resource_tracker.register(str(folder), "folder")
        folder.mkdir(mode=0o700, exist_ok=True)


@contextlib.contextmanager
def shared_folder() -> Iterator[Path]:
    """Yield the path of a temporary folder, for a process that needs it to `make_shared_folder`."""
    folder = Path(tempfile.gettempdir(), f"fishstock-{os.urandom(8).hex()}")
    try:
        yield folder
    finally:
        if folder.exists():
            from joblib.externals.loky.backend import resource_tracker

            shutil.rmtree(folder, ignore_errors=True)
            resource_tracker.unregister(str(folder), "folder")


@contextlib.contextmanager
def _delay_interrupts() -> Iterator[None]:
    """Delay Ctrl-C. Processes that start meanwhile never see it, and leave it to this one."""
    if (
        not hasattr(signal, "pthread_sigmask")
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    held: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        _start_trackers(resource_tracker, loky_tracker)  # starting one lifts the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, handler)
    if held:
        signal.raise_signal(signal.SIGINT)


def on_cores(
    function: Callable[[Item], Output], items: Sequence[Item], jobs: int | None
) -> Iterator[tuple[int, Output]]:
    """Yield each item's position and output, as they finish. Every worker gets one thread."""
    processes = process_count(jobs, len(items))
    if processes == 1:
        yield from enumerate(map(function, items))
        return
    from joblib import Parallel, delayed, parallel_config
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    with parallel_config(backend=_worker_backend(), inner_max_num_threads=1):
        parallel = Parallel(processes, return_as="generator_unordered", batch_size=1)
    try:
        with contextlib.ExitStack() as stack:
            with _delay_interrupts():
                outputs = parallel(
                    delayed(_call_with_position)(function, *e) for e in enumerate(items)
                )
                stack.callback(_stop_workers, outputs)
            # A plain `yield from outputs` would close them before `_stop_workers` can.
            yield from iter(outputs.__next__, None)
    except TerminatedWorkerError:
        raise WorkersLost(
            "A worker process was killed, perhaps for lack of memory. Run the same command again, "
            "with fewer --jobs if it recurs."
        ) from None


@contextlib.contextmanager
def _without_logged_errors() -> Iterator[None]:
    """Hide the errors that Dask's client logs as it tries to reach a lost scheduler."""

    def is_no_error(record: logging.LogRecord) -> bool:
        return record.levelno < logging.ERROR

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_no_error)
    try:
        yield
    finally:
        logger.removeFilter(is_no_error)


def on_cluster(
    function: Callable[[Item], Output], items: Sequence[Item], address: str
) -> Iterator[tuple[int, Output]]:
    """Do as `on_cores` does on a Dask cluster, which repeats the items of a lost worker."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it with: pip install "dask[distributed]"'
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    with _without_logged_errors(), client:
        try:
            try:
                client.wait_for_workers(1, timeout=WORKER_SECONDS)
            except TimeoutError:
                raise InputError(
                    f"The scheduler at {address} has no workers. Start one: dask worker {address}"
                ) from None
            finished = as_completed(
                [
                    client.submit(_call_with_position, function, *entry, pure=False)
                    for entry in enumerate(items)
                ],
                loop=client.loop,
            )
            for future in finished:
                yield future.result()
                future.release()
        except Exception as error:
            # Dask's error for a lost scheduler depends on the step, and on its release.
            if isinstance(error, CancelledError) or client.status != "running":
                raise WorkersLost(
                    f"The scheduler at {address} was lost, or cancelled the work. Start it again, "
                    "or leave out --scheduler."
                ) from None
            if isinstance(error, KilledWorker | ImportError | OSError):
                raise WorkersLost(
                    f"The cluster at {address} could not finish: {error!r}. Check that every "
                    "worker has this release of fishstock and enough memory, then run again."
                ) from None
            raise
