"""Run one function over many items: here, on this machine's cores, or on a Dask cluster."""

import contextlib
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, TypeVar

from fishstock.core.errors import FishstockError, InputError

Item = TypeVar("Item")
Output = TypeVar("Output")
CONNECT_SECONDS = 10
WORKER_SECONDS = 60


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
        for tracker in (resource_tracker, loky_tracker):  # starting one lifts the mask
            tracker.ensure_running()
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

    with parallel_config(backend="loky", inner_max_num_threads=1):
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
        raise FishstockError(
            "A worker process was killed, perhaps for lack of memory. Run the same command again "
            "to resume, with fewer --jobs if it recurs."
        ) from None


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
    with client:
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
            try:
                yield future.result()
            except (KilledWorker, ImportError, OSError) as error:
                raise FishstockError(
                    f"The cluster at {address} could not finish: {error!r}. Check that every "
                    "worker has this release of fishstock and enough memory, then run again."
                ) from None
            future.release()
