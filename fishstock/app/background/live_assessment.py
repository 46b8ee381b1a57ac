"""Assess one stock after each change. Of the changes that wait, only the latest is assessed."""

import contextlib
import threading
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path

from fishstock import Assessment, FishstockError, Study, assess
from fishstock.app.background.child_process import PROCESS_DIED, ChildProcess, error_message
from fishstock.extension.registry import default_registry

MOST_DELAY_SECONDS = 15.0  # seconds for which a run may hold up a later one; a restart costs a few


class Superseded(Exception):
    """A later request has taken this one's place."""


def _serve(pipe: Connection) -> None:
    _ = default_registry().methods  # loaded while the user is still choosing a file
    while True:
        study = pipe.recv()
        try:
            pipe.send(assess(study, diagnostics=False, jobs=1))
        except Exception as error:
            pipe.send(error_message(error))


class LiveAssessor:
    """Keeps one child process, so that its libraries and kernels are loaded only once."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._child: ChildProcess | None = ChildProcess(scratch, _serve)
        self._changed = threading.Condition()
        self._latest = 0
        self._running: int | None = None
        self._closed = False

    @contextlib.contextmanager
    def turn(self) -> Iterator[None]:
        """Wait for the running request to end. Raise `Superseded` if a later one arrives."""
        with self._changed:
            ticket = self._latest = self._latest + 1
            self._changed.notify_all()
            self._changed.wait_for(lambda: self._running is None or self._latest != ticket)
            if self._latest != ticket:
                raise Superseded
            self._running = ticket
        try:
            yield
        finally:
            with self._changed:
                self._running = None
                self._changed.notify_all()

    def assess(self, study: Study) -> Assessment:
        """Assess the study in the child process. Call this within a `turn`."""
        with self._changed:
            if self._closed:
                raise FishstockError("fishstock has stopped.")
            child = self._child = self._child or ChildProcess(self._scratch, _serve)
        start = time.monotonic()
        try:
            child.pipe.send(study)
            while not child.pipe.poll(0.2):
                if self._latest != self._running and time.monotonic() - start > MOST_DELAY_SECONDS:
                    self._stop()
                    raise Superseded
            answer: Assessment | str = child.pipe.recv()
        except (EOFError, OSError):
            self._stop()
            raise FishstockError(PROCESS_DIED) from None
        if isinstance(answer, str):
            raise FishstockError(answer)
        return answer

    def close(self) -> None:
        with self._changed:
            self._closed = True
        self._stop()

    def _stop(self) -> None:
        child, self._child = self._child, None
        if child:
            child.stop()
