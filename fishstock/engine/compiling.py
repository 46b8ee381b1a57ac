"""Tell the user, once, when a first run stops to compile the numerical kernels."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

NOTICE = "First run: compiling the numerical kernels. Later runs start at once."
UNSAVED = (
    "Compiling the numerical kernels, which cannot be saved here. To do this only once, set "
    "NUMBA_CACHE_DIR to a folder that you can write to."
)


@contextlib.contextmanager
def announcing(marker: Path | None) -> Iterator[None]:
    """Print the notice if Numba compiles. The process that creates `marker` speaks for all."""
    if marker is None:
        yield
        return
    from numba.core import event

    from fishstock.core.compiled import unsaved

    claim = marker.touch

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            with contextlib.suppress(OSError):
                claim(exist_ok=False)
                print(UNSAVED if unsaved else NOTICE, file=sys.stderr, flush=True)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield
