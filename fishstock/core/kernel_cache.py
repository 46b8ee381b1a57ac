"""Keep compiled kernels on disk in files that are checked before they are loaded.

Numba's own files have no checksum: a changed byte of machine code gives a crash or a wrong number.
They also share an index, in which two processes can give one file to different argument types. So
each compiled form of a kernel gets one checked file here, and there is no index. Numba still
chooses the folder, and turns the code into bytes and back.
"""

import contextlib
import glob
import hashlib
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from fishstock.core.checked_file import read_checked, write_checked
from fishstock.core.errors import InputError


@dataclass(frozen=True)
class _KernelFiles:
    """The files of one kernel, with the methods of Numba's `IndexDataCacheFile`.

    Attributes:
        stem: How the names of the files begin.
        versions: The versions of Numba and of the source. Files of other versions are replaced.
    """

    folder: Path
    stem: str
    versions: str

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:12]
        return self.folder / f"{self.stem}.{digest}.nbc"

    def load(self, key: Any) -> Any:
        path = self._path(key)
        content = read_checked(path, self.versions + path.name)
        if content is None:
            return None
        saved_key, code = pickle.loads(content)
        return code if saved_key == key else None  # two argument types can print alike

    def save(self, key: Any, code: Any) -> None:
        path = self._path(key)
        write_checked(path, self.versions + path.name, dumps((key, code)))

    def flush(self) -> None:
        for path in self.folder.glob(f"{glob.escape(self.stem)}.*.nbc"):
            path.unlink(missing_ok=True)


class KernelCache(FunctionCache):
    """Numba's cache of one function. A failure to load or to save costs only a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        versions = repr((numba.__version__, self._impl.locator.get_source_stamp()))
        self._cache_file = _KernelFiles(Path(self.cache_path), self._impl.filename_base, versions)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a whole file can still name a class or a module that is gone
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError, InputError):  # such as a full disk
            super().save_overload(sig, data)
