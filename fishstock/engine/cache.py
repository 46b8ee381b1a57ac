"""Keep finished stocks and their pages on disk, so that a rerun computes only what changed."""

import contextlib
import dataclasses
import functools
import hashlib
import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol, TypeVar

from pydantic import BaseModel, ValidationError

from fishstock.core.assessment import StockAssessment
from fishstock.core.checked_file import read_checked, write_checked
from fishstock.core.errors import InputError
from fishstock.core.evaluation_records import Simulation
from fishstock.core.records import Record, plain
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import Registry

MAX_BYTES = 1_000_000_000  # Above this size, the files that were used longest ago are removed.
SUFFIX = ".stock.json"
RecordType = TypeVar("RecordType", bound=BaseModel)


def default_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("FISHSTOCK_CACHE") or user_cache_path("fishstock") / "stocks")


class Job(Protocol):
    """Work that can be sent to another process, and whose outcome can be cached."""

    @property
    def chain(self) -> MethodChain: ...

    def identity(self) -> tuple[Any, ...]:
        """Return the cache key: all that the outcome depends on, apart from the code."""

    def run(self) -> StockAssessment | Simulation: ...


class FinishedJob(Record):
    """A job's outcome, with the package versions of the process that made it."""

    outcome: StockAssessment | Simulation
    packages: dict[str, str]


def _package_of(code: Any) -> str:
    """Return the top-level package of a module, a function, a partial or any other object."""
    while isinstance(code, functools.partial):
        code = code.func
    name = code.__name__ if isinstance(code, ModuleType) else getattr(code, "__module__", None)
    return (name or "").partition(".")[0]


def _source_file_stats(registry: Registry) -> list[tuple[str, int, int]]:
    """Return the size and age of each source file, as an author's edits change no version."""
    called = (f for method in registry.methods.values() for f in (method.run, method.diagnose))
    rules = (rule.advise for rule in registry.rules.values())
    packages = {_package_of(code) for code in (*registry.plugins, *called, *rules)}
    names = (packages | {"fishstock"}) - sys.stdlib_module_names
    files: list[Path] = []
    for module in map(sys.modules.get, sorted(names)):
        inside = [file for top in getattr(module, "__path__", ()) for file in Path(top).rglob("*")]
        files += sorted(inside) or [Path(getattr(module, "__file__", None) or "")]
    stats = ((f, f.stat()) for f in files if f.is_file() and "__pycache__" not in f.parts)
    return [(file.name, stat.st_size, stat.st_mtime_ns) for file, stat in stats]


def _as_json(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {
            field.name: _as_json(getattr(value, field.name)) for field in dataclasses.fields(value)
        }
    if isinstance(value, Mapping):
        return [(key, _as_json(item)) for key, item in value.items()]
    return [*map(_as_json, value)] if isinstance(value, tuple | list) else plain(value)


class Cache:
    """A folder with a file for each job or batch of pages, named by a hash of its key and code."""

    def __init__(self, folder: Path, registry: Registry, versions: Mapping[str, str]) -> None:
        self.folder = folder
        self.fault: str | None = None
        self._code = hashlib.sha256(
            repr((versions, _source_file_stats(registry))).encode()
        ).hexdigest()

    def _path(self, identity: tuple[Any, ...]) -> Path:
        key = hashlib.sha256(json.dumps(_as_json((*identity, self._code))).encode())
        return self.folder / f"{key.hexdigest()}{SUFFIX}"

    def read(self, identity: tuple[Any, ...], kind: type[RecordType]) -> RecordType | None:
        """Return what was saved, or None if there is nothing or it is damaged."""
        path = self._path(identity)
        content = read_checked(path, path.name)
        if content is None:
            return None
        try:
            saved = kind.model_validate_json(content)
        except ValidationError:
            return None
        with contextlib.suppress(OSError):
            path.touch()
        return saved

    def write(self, identity: tuple[Any, ...], saved: BaseModel) -> bool:
        """Save a record, and return whether that worked. A failure is noted in `fault`."""
        path = self._path(identity)
        try:
            write_checked(path, path.name, saved.model_dump_json().encode())
        except InputError:
            self.fault = (
                f"Finished stocks cannot be saved in {self.folder}, so a rerun will start afresh. "
                "Set FISHSTOCK_CACHE to a folder that you can write to."
            )
            return False
        return True

    def load(self, job: Job) -> FinishedJob | None:
        return self.read(job.identity(), FinishedJob)

    def save(self, job: Job, finished: FinishedJob) -> bool:
        """Save a job's outcome, unless a plugin crashed on it. Return whether it was saved."""
        crashed = any(failure.crashed for failure in finished.outcome.failures)
        return not crashed and self.write(job.identity(), finished)

    def prune(self) -> None:
        """Remove the files used longest ago, until the folder is within its size limit."""
        with contextlib.suppress(OSError):
            files = [(path.stat(), path) for path in self.folder.glob(f"*{SUFFIX}")]
            total = 0
            for stat, path in sorted(files, key=lambda file: -file[0].st_mtime):
                total += stat.st_size
                if total > MAX_BYTES:
                    path.unlink()
