"""Run a function in a child process, and talk to it through a pipe."""

import contextlib
import multiprocessing
import os
import signal
import tempfile
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fishstock import FishstockError

HAS_PROCESS_GROUPS = hasattr(os, "killpg")  # so that a child's own workers can be stopped with it
PROCESS_DIED = "The calculation stopped, perhaps for lack of memory. Try again."


def error_message(error: Exception) -> str:
    """Return the message for the page. For a bug, also print the traceback in the terminal."""
    if isinstance(error, FishstockError):
        return str(error)
    if isinstance(error, OSError):  # such as a full disk
        return f"{error.filename or 'The system'}: {error.strerror or error}."
    traceback.print_exception(error)
    return f"fishstock failed: {error!r}. Please report this, with the study."


class ChildProcess:
    """Runs `function(pipe, *arguments)` until it returns, is stopped, or loses its parent."""

    def __init__(self, scratch: Path, function: Callable[..., None], *arguments: Any) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, child_end = context.Pipe()
        self._process = context.Process(
            target=_run, args=(scratch, function, child_end, *arguments)
        )
        self._process.start()
        self._stop_lock = threading.Lock()
        child_end.close()

    def stop(self) -> None:
        with self._stop_lock:
            if HAS_PROCESS_GROUPS and self._process.is_alive() and self._process.pid:
                with contextlib.suppress(ProcessLookupError):  # it has not made its group yet
                    os.killpg(self._process.pid, signal.SIGTERM)
            self._process.kill()
            self._process.join()


def _run(scratch: Path, function: Callable[..., None], *arguments: Any) -> None:
    if HAS_PROCESS_GROUPS:
        os.setsid()
    else:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    # What a stopped child leaves behind is then removed with the rest.
    tempfile.tempdir = os.environ["TMPDIR"] = str(scratch)
    # joblib's tracker then cleans up after its workers, and need not say so in the terminal.
    os.environ["PYTHONWARNINGS"] = "ignore:resource_tracker"
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, ConnectionError):
        function(*arguments)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        if HAS_PROCESS_GROUPS:
            os.killpg(0, signal.SIGTERM)
        os._exit(1)
