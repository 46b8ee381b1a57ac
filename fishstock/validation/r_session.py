"""Call R in a worker process, so that a crash or a hang costs one call."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Self

from fishstock.validation.declarations import RError

WORKER = Path(__file__).with_name("r_worker.py")


class RSession:
    """Runs R in a scratch folder. R starts at the first call, and again after a crash or `close`.

    `seconds` adds up the time that R has spent in calls, without starting up or moving data.
    """

    def __init__(self) -> None:
        self.seconds = 0.0
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _start(self) -> subprocess.Popen[bytes]:
        self._scratch = tempfile.TemporaryDirectory(prefix="fishstock-", ignore_cleanup_errors=True)
        self._log = Path(self._scratch.name, "r.log")
        with self._log.open("wb") as log:
            return subprocess.Popen(
                [sys.executable, "-P", WORKER],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=self._scratch.name,
                env=os.environ | {"TMPDIR": self._scratch.name},
                start_new_session=True,
            )

    def close(self) -> None:
        """End R, with any processes that it started, and remove the scratch folder."""
        process, self._process = self._process, None
        if process is None:
            return
        with contextlib.suppress(OSError), process:
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
        self._scratch.cleanup()

    def call(
        self,
        files: Sequence[Path],
        name: str,
        arguments: Mapping[str, Any],
        seed: int = 1,
        limit: float = 900.0,
    ) -> Any:
        """Call an R function and return its value, converted as for `Trial.r`.

        Args:
            files: The R files to source, if they were not sourced before.
            name: The function's name.
            arguments: Its arguments by name.
            seed: The seed of R's random numbers.
            limit: The most seconds to wait. After that, or if R fails, `RError` is raised.
        """
        request = pickle.dumps(([str(Path(f).absolute()) for f in files], name, arguments, seed))
        process = self._process = self._process or self._start()

        def exchange() -> Any:
            assert process.stdin and process.stdout
            process.stdin.write(request)
            process.stdin.flush()
            return pickle.load(process.stdout)

        with ThreadPoolExecutor(1) as waiter:
            try:
                reply = waiter.submit(exchange).result(limit)
            except BaseException as error:
                printed = self._log.read_text(errors="replace").strip().splitlines()
                self.close()
                if isinstance(error, TimeoutError):
                    raise RError(f"R was stopped after {limit:g} seconds.") from None
                if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                    raise RError(" ".join(["R crashed.", *printed[-1:]])) from None
                raise
        self.seconds += reply.get("seconds", 0.0)
        if "error" in reply:
            raise RError(f"R stopped: {reply['error']}")
        return reply["value"]
