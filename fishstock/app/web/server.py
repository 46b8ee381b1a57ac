"""Start the server on loopback, and leave nothing behind when it ends."""

import contextlib
import os
import secrets
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator
from pathlib import Path

import uvicorn

from fishstock import InputError
from fishstock.app.study.open_studies import OpenStudies
from fishstock.app.web.access_check import AccessCheck
from fishstock.app.web.routes import application
from fishstock.app.web.session import AppSession

LOOPBACK = "127.0.0.1"
STOP_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # the last is Ctrl-Break on Windows
STOP_SIGNALS = [getattr(signal, name) for name in STOP_NAMES if hasattr(signal, name)]


def serve(
    source: Path | None,
    port: int,
    open_browser: bool,
    announce: Callable[[str], None],
    warn: Callable[[str], None],
) -> None:
    """Run until Ctrl-C, or until the terminal is closed. `announce` is given the address."""
    with contextlib.ExitStack() as stack:
        ended = stack.enter_context(_record_stop_signals())
        listener = stack.enter_context(_listen(port))
        root = stack.enter_context(tempfile.TemporaryDirectory(prefix="fishstock-app-"))
        studies = OpenStudies(Path(root))
        for warning in studies.open_path(source) if source else ():
            warn(warning)
        session = stack.enter_context(contextlib.closing(AppSession(studies)))
        host, token = f"{LOOPBACK}:{listener.getsockname()[1]}", secrets.token_urlsafe(24)
        config = uvicorn.Config(
            AccessCheck(application(session, token), host.removesuffix(":80"), token),
            ws="none",
            lifespan="off",
            proxy_headers=False,
            server_header=False,
            log_level="error",
            timeout_graceful_shutdown=3,
        )
        server = uvicorn.Server(config)
        # In a thread, uvicorn leaves the signals alone.
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        address = f"http://{host}/{token}/"
        announce(address)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        while thread.is_alive() and not ended:
            thread.join(0.2)
        server.should_exit = True
        session.close()  # so that no request still waits for a result
        thread.join(5)


@contextlib.contextmanager
def _record_stop_signals() -> Iterator[list[int]]:
    """Only record the signals, so that a second Ctrl-C cannot cut the clean-up short."""
    received: list[int] = []
    handled = [n for n in STOP_SIGNALS if signal.getsignal(n) != signal.SIG_IGN]  # as under nohup
    before = {n: signal.signal(n, lambda number, _: received.append(number)) for n in handled}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(
            f"--port {port} cannot be used ({reason}). Choose another, or leave it out."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
