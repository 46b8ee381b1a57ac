"""One study in a folder of its own, and the changes that are made to it."""

import copy
import io
import itertools
import os
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from fishstock import InputError
from fishstock.app.study.allowed_paths import STOCK_FILE_KEYS, named_files, require_confined
from fishstock.app.study.read_study import Reading, read
from fishstock.app.study.toml_values import STUDY, Values, as_text, values_in
from fishstock.core.atomic_write import write_atomically

_revisions = itertools.count(1)


@dataclass(frozen=True)
class Edit:
    """What was typed into a field, and what that does to the study.

    Attributes:
        stock: The edit is refused if it makes this stock's data unusable.
        remaps: It says how a table is read. That may take several steps, so it is never refused.
        problem: Why it was refused.
    """

    label: str
    texts: tuple[str, ...]
    apply: Callable[[Values], None]
    stock: str | None = None
    remaps: bool = False
    problem: str = ""


class Workspace:
    """The study file in `folder` always holds `values`, and `reading` is what it gives.

    Attributes:
        revision: Rises with each change, and is never the same in two workspaces.
        refused: By field, the edits that are not in the study. They are shown until mended.
        set_aside: The tables of stocks that the data no longer hold. They return with the stock.
        among_several: The stocks that have been one of several.
    """

    def __init__(self, folder: Path, comment: str = "") -> None:
        self.folder, self.comment = folder, comment
        self.values: Values = {}
        self.reading = Reading()
        self.revision = next(_revisions)
        self.refused: dict[str, Edit] = {}
        self.set_aside: Values = {}
        self.among_several: set[str] = set()
        self.is_example = False
        self._everyone: tuple[int, list[str]] = (0, [])

    @property
    def files(self) -> list[str]:
        """The data files in the order in which they came, whether the study names them or not."""
        paths = sorted(self.folder.iterdir(), key=lambda path: (path.stat().st_mtime_ns, path))
        return [path.name for path in paths if path.name != STUDY]

    @property
    def unused_files(self) -> list[str]:
        """Those that the study neither names, nor reads beside one that it names."""
        used = {name for _, name in named_files(self.values)}
        used.update(path.name for path in (self.reading.study.paths if self.reading.study else ()))
        return [file for file in self.files if file not in used]

    def open(self, values: Values) -> None:
        """Take a study that was written elsewhere. It must be sound, as no field may mend it."""
        self.reading = self._read(values)
        if self.reading.problem:
            raise InputError(self.reading.problem)
        self.values = values

    def edit(self, field: str, edit: Edit) -> None:
        """Make the edit, and then any refused one of a stock that it has made possible."""
        self.refused.pop(field, None)
        if self._attempt(field, edit):
            for other in [f for f, e in self.refused.items() if e.stock in self.reading.stocks]:
                self._attempt(other, self.refused.pop(other))

    def change(self, apply: Callable[[Values], None]) -> None:
        """Change the files or their reading, whether or not the study can then be read."""
        values = copy.deepcopy(self.values)
        apply(values)
        self._settle(values)

    def everyone(self) -> list[str]:
        """The names of all stocks, also of those that `select` leaves out."""
        if not self.values.get("select"):
            return list(self.reading.stocks)
        if self._everyone[0] != self.revision:
            self._everyone = self.revision, list(self._read(self.values | {"select": []}).stocks)
            self._write(self.values)
        return self._everyone[1]

    def as_zip(self) -> bytes:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in sorted(self.folder.iterdir()):
                archive.write(path, path.name)
        return packed.getvalue()

    def _attempt(self, field: str, edit: Edit) -> bool:
        values, set_aside = copy.deepcopy((self.values, self.set_aside))
        try:
            edit.apply(values)
            if values != self.values:
                self._settle(values, None if edit.remaps else edit)
        except InputError as error:
            self.refused[field], self.set_aside = replace(edit, problem=str(error)), set_aside
        return field not in self.refused

    def _settle(self, values: Values, refusable: Edit | None = None) -> None:
        self.among_several.update(self.reading.stocks if len(self.reading.stocks) > 1 else ())
        try:
            if refusable and refusable.stock:
                reading, set_aside = self._read(values), self.set_aside
            else:
                values, reading, set_aside = self._fitted(values)
            if refusable and (harm := self._harm(reading, refusable.stock)):
                raise InputError(harm)
            self.values, self.reading, self.set_aside = values, reading, set_aside
            self.revision = next(_revisions)
        finally:
            self._write(self.values)

    def _harm(self, reading: Reading, stock: str | None) -> str:
        """What would be wrong that is not wrong now."""
        if self.reading.study is None or reading.study is None:
            return reading.problem if self.reading.study else ""
        before, after = self.reading.stocks.get(stock or ""), reading.stocks.get(stock or "")
        if before is None or after is None:
            return ""
        return " ".join(why for kind, why in after.faults.items() if kind not in before.faults)

    def _fitted(self, values: Values) -> tuple[Values, Reading, Values]:
        """Without the tables of stocks that have left the data, and with those that are back."""
        tables = values.get("stock", {})
        whole = {name: self.set_aside.get(name, {}) | table for name, table in tables.items()}
        reading = self._read(values | {"stock": whole})
        # A table without names takes that of the only stock that has keys, whatever it now sums.
        is_heir = len(reading.stocks) == 1 and reading.stocks.keys() <= self.among_several
        if is_heir or (reading.study is None and (whole or "select" in values)):
            own = {n: t for n, t in whole.items() if not t.keys().isdisjoint(STOCK_FILE_KEYS)}
            names = self._read(values | {"stock": own, "select": []}).stocks
            if names and not names.keys() >= {*whole, *values.get("select", ())}:
                fewer = values | {
                    "stock": {name: table for name, table in whole.items() if name in names},
                    "select": [name for name in values.get("select", ()) if name in names],
                }
                if (without := self._read(fewer)).study:
                    values, reading = fewer, without
        set_aside = whole | {n: t for n, t in self.set_aside.items() if n not in whole}
        kept = {*values.get("stock", {}), *reading.stocks}
        back = {name: table for name, table in set_aside.items() if name in kept}
        if back.keys() - values.get("stock", {}).keys():
            reading = self._read(values | {"stock": back})
        values = {key: v for key, v in (values | {"stock": back}).items() if v not in ({}, [])}
        return values, reading, {n: t for n, t in set_aside.items() if t and n not in kept}

    def _write(self, values: Values) -> bytes:
        write_atomically(self.folder / STUDY, content := as_text(values, self.comment))
        return content

    def _read(self, values: Values) -> Reading:
        """What the study would give with these values. Every read passes the confinement."""
        seen = values_in(self._write(values), STUDY)
        require_confined(seen, self.files, STUDY)
        if not seen.get("stock") and not any(named_files(seen)):
            return Reading()
        reading = read(self.folder / STUDY)
        return replace(reading, problem=reading.problem.replace(f"{self.folder}{os.sep}", ""))
