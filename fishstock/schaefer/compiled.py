"""Compile a kernel with Numba, and keep it on disk for as long as its source stays the same."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit

FUSED = {"contract"}  # fused multiply-add, and no other liberty with floating point
unsaved: list[str] = []  # the kernels for which Numba found no folder to write to
SHARED = Path(__file__).parent
SHARED_FILES = (*SHARED.glob("*.py"), SHARED.parent / "core" / "dynamics.py")


@cache
def _source_digest(package: str) -> str:
    """Of a package's code, and of the host's code that a kernel can have built into it."""
    folders = () if package == "fishstock" else getattr(sys.modules.get(package), "__path__", ())
    own = (file for folder in folders for file in Path(folder).rglob("*.py"))
    code = b"".join(file.read_bytes() for file in sorted((*SHARED_FILES, *own)) if file.is_file())
    return hashlib.sha256(code).hexdigest()[:12]


def kernel(function: Callable[..., Any], fused: bool = True) -> Any:
    """The function, compiled on first use. With `fused` false, it rounds as NumPy does.

    Numba notices a change in the function's own file only, not in the helpers and constants that
    it took from others. So the name under which it is saved carries a digest of those too.
    """
    options = {"error_model": "numpy", "fastmath": FUSED if fused else False, "nogil": True}
    function.__qualname__ += "_" + _source_digest(function.__module__.partition(".")[0])
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:
        unsaved.append(function.__name__)
        return njit(**options)(function)
