"""Finished stocks on disk, so that a rerun computes only what has changed."""

import contextlib
import dataclasses
import hashlib
import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fishstock.atomic import write_atomically
from fishstock.errors import InputError
from fishstock.job import Job
from fishstock.registry import Registry
from fishstock.results import StockAssessment, plain

MOST_BYTES = 1_000_000_000  # past this, the stocks used longest ago are removed
SUFFIX = ".stock.json"


def default_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("FISHSTOCK_CACHE") or user_cache_path("fishstock") / "stocks")


def _code_stamps(registry: Registry) -> list[tuple[str, int, int]]:
    """The size and age of the methods' files: an author's edits change no version number."""
    names = {getattr(method.run, "__module__", "") for method in registry.methods.values()}
    files: list[Path] = []
    for name in sorted({"fishstock", *(name.partition(".")[0] for name in names)}):
        home = Path(getattr(sys.modules.get(name), "__file__", None) or "")
        files += sorted(home.parent.rglob("*")) if home.name == "__init__.py" else [home]
    stats = ((f, f.stat()) for f in files if f.is_file() and "__pycache__" not in f.parts)
    return [(file.name, stat.st_size, stat.st_mtime_ns) for file, stat in stats]


def _fields(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {
            field.name: _fields(getattr(value, field.name)) for field in dataclasses.fields(value)
        }
    if isinstance(value, Mapping):
        return [(key, _fields(item)) for key, item in value.items()]
    return plain(value)


class Cache:
    """One file a stock, named by a hash of its data, settings, seed and the versions."""

    def __init__(self, folder: Path, registry: Registry, versions: Mapping[str, str]) -> None:
        self.folder = folder
        self.fault: str | None = None
        self._code = hashlib.sha256(repr((versions, _code_stamps(registry))).encode()).hexdigest()

    def _path(self, job: Job) -> Path:
        pipeline = job.pipeline
        planned = {m.name: pipeline.settings.get(m.name) for m in pipeline.plan(job.stock)}
        parts = (job.stock, planned, pipeline.seed, job.advice, job.diagnostics, self._code)
        key = hashlib.sha256(json.dumps([_fields(part) for part in parts]).encode())
        return self.folder / f"{key.hexdigest()}{SUFFIX}"

    def load(self, job: Job) -> StockAssessment | None:
        """The saved stock; None if there is none, or if it is damaged."""
        path = self._path(job)
        try:
            stock = StockAssessment.model_validate_json(path.read_bytes())
        except (OSError, ValidationError):
            return None
        with contextlib.suppress(OSError):
            path.touch()
        return stock

    def save(self, job: Job, stock: StockAssessment) -> None:
        """A cache that cannot be written costs time only, so that is noted and not raised."""
        if any(failure.crashed for failure in stock.failures):
            return
        try:
            write_atomically(self._path(job), stock.model_dump_json().encode())
        except InputError:
            self.fault = (
                f"Finished stocks cannot be saved in {self.folder}, so a rerun will start afresh. "
                "Set FISHSTOCK_CACHE to a folder that you can write to."
            )

    def prune(self) -> None:
        with contextlib.suppress(OSError):
            files = [(path.stat(), path) for path in self.folder.glob(f"*{SUFFIX}")]
            total = 0
            for stat, path in sorted(files, key=lambda file: -file[0].st_mtime):
                total += stat.st_size
                if total > MOST_BYTES:
                    path.unlink()
