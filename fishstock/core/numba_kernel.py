"""Compile a kernel with Numba, and keep it on disk for as long as its source stays the same."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

from numba import njit

FUSED = {"contract"}  # fused multiply-add, and no other liberty with floating point
unsaved: list[str] = []  # the kernels for which Numba found no folder to write to
HOST = Path(__file__).parents[1]
SHARED_FILES = (Path(__file__), HOST / "core" / "dynamics.py", *(HOST / "kernels").glob("*.py"))


@cache
def _source_digest(package: str) -> str:
    """Return a checksum of a package's code, and of the host's code that its kernels can use."""
    folders = getattr(sys.modules.get(package), "__path__", ())
    own = (file for folder in folders for file in Path(folder).rglob("*.py"))
    code = b"".join(file.read_bytes() for file in sorted((*SHARED_FILES, *own)) if file.is_file())
    return hashlib.sha256(code).hexdigest()[:12]


def kernel(function: Callable[..., Any], fused: bool = True) -> Any:
    """Return the function, to be compiled by Numba on first use and then kept on disk.

    Numba notices a change in the function's own file only, not in the helpers and constants that
    it took from others. So the name under which it is saved carries a digest of those too.

    Args:
        function: A function that Numba can compile in its nopython mode.
        fused: Whether to allow fused multiply-add. Without it, the kernel rounds as NumPy does.

    Examples:
        >>> @noise.kernel
        ... def growth(r, p):
        ...     return r * p * (1 - p)
        >>> growth(0.4, 0.5)
        0.1
    """
    package = function.__module__.partition(".")[0]
    if package == "fishstock":
        package = function.__module__.rpartition(".")[0]
    function.__qualname__ += "_" + _source_digest(package)
    compiled = njit(**_options(fused))(function)
    try:
        _keep_on_disk(compiled)
    except RuntimeError:
        unsaved.append(function.__name__)
    return compiled


def _keep_on_disk(compiled: Any) -> None:
    """Give the kernel our checked cache, or Numba's own if a release has changed its insides."""
    try:
        from fishstock.core.kernel_cache import KernelCache

        compiled._cache = KernelCache(compiled.py_func)  # where Numba would put its own
    except (ImportError, AttributeError, TypeError):
        compiled.enable_caching()


def _options(fused: bool) -> dict[str, Any]:
    return {"error_model": "numpy", "fastmath": FUSED if fused else False, "nogil": True}


def kernel_around(inner: Any, template: Any) -> Any:
    """Compile a copy of `template` in which the global name `inner` is the given kernel.

    Numba cannot save a function that takes a kernel as an argument. The copy is saved under a name
    that follows the source of `inner`, unless that has no file or holds variables of a closure.
    """
    copy = FunctionType(template.__code__, template.__globals__ | {"inner": inner})
    source = inner.py_func
    file = Path(source.__code__.co_filename)
    if source.__closure__ or not inner.stats.cache_path or not file.is_file():
        return njit(**_options(True))(copy)
    named = f"{source.__module__}.{source.__qualname__}:{source.__code__.co_firstlineno}"
    copy.__qualname__ += "_" + hashlib.sha256(named.encode() + file.read_bytes()).hexdigest()[:12]
    return kernel(copy)
