"""Keep one study in a folder of its own, and apply or refuse changes to it."""

import copy
import io
import itertools
import os
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from fishstock import InputError
from fishstock.app.study.allowed_paths import (
    STOCK_FILE_KEYS,
    file_tables_in_use,
    named_files,
    path_of,
    require_allowed_paths,
)
from fishstock.app.study.read_study import ReadOutcome, read
from fishstock.app.study.toml_values import STUDY, Values, as_text, put, values_in
from fishstock.core.atomic_write import write_atomically

_revisions = itertools.count(1)


@dataclass(frozen=True)
class Edit:
    """Holds what was typed into a field, and the function that applies it to the study.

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
        self.reading = ReadOutcome()
        self.revision = next(_revisions)
        self.refused: dict[str, Edit] = {}
        self.set_aside: Values = {}
        self.among_several: set[str] = set()
        self.is_example = False
        self._all_stock_names: tuple[int, list[str]] = (0, [])

    @property
    def files(self) -> list[str]:
        """Return all data files in the order of their arrival, named by the study or not."""
        paths = sorted(self.folder.iterdir(), key=lambda path: (path.stat().st_mtime_ns, path))
        return [path.name for path in paths if path.name != STUDY]

    @property
    def unused_files(self) -> list[str]:
        """Return the files that the study neither names nor reads beside one that it names."""
        used = {path_of(self.values, name) for _, name in named_files(self.values)}
        used.update(path.name for path in (self.reading.study.paths if self.reading.study else ()))
        return [file for file in self.files if file not in used]

    def open(self, values: Values) -> None:
        """Take a study that was written elsewhere. It must be valid, as no field may correct it."""
        self.reading = self._read(values)
        if self.reading.problem:
            raise InputError(self.reading.problem)
        self.values = values

    def edit(self, field: str, edit: Edit) -> None:
        """Apply the edit, and then try again the stocks' edits that were refused before."""
        self.refused.pop(field, None)
        if self._try_edit(field, edit):
            for other in [f for f, e in self.refused.items() if e.stock in self.reading.stocks]:
                self._try_edit(other, self.refused.pop(other))

    def change(self, apply: Callable[[Values], None]) -> None:
        """Change the files or their reading, whether or not the study can then be read."""
        values = copy.deepcopy(self.values)
        apply(values)
        self._commit(values)

    def reread(self) -> None:
        self.change(lambda _: None)

    def all_stock_names(self) -> list[str]:
        """Return the names of all stocks, also of those that `select` leaves out."""
        if not self.values.get("select"):
            return list(self.reading.stocks)
        if self._all_stock_names[0] != self.revision:
            self._all_stock_names = (
                self.revision,
                list(self._read(self.values | {"select": []}).stocks),
            )
            self._write(self.values)
        return self._all_stock_names[1]

    def as_zip(self) -> bytes:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in sorted(self.folder.iterdir()):
                archive.write(path, path.name)
        return packed.getvalue()

    def _try_edit(self, field: str, edit: Edit) -> bool:
        values, set_aside = copy.deepcopy((self.values, self.set_aside))
        try:
            edit.apply(values)
            if values != self.values:
                self._commit(values, None if edit.remaps else edit)
        except InputError as error:
            self.refused[field], self.set_aside = replace(edit, problem=str(error)), set_aside
        return field not in self.refused

    def _commit(self, values: Values, refusable: Edit | None = None) -> None:
        if len(self.reading.stocks) > 1:
            self.among_several.update(self.reading.stocks)
        try:
            if refusable and refusable.stock:
                reading, set_aside = self._read(values), self.set_aside
            else:
                values, reading, set_aside = self._match_stock_tables(values)
            if refusable and (problem := self._new_problem(reading, refusable.stock)):
                raise InputError(problem)
            self.values, self.reading, self.set_aside = values, reading, set_aside
            self.revision = next(_revisions)
        finally:
            self._write(self.values)

    def _new_problem(self, reading: ReadOutcome, stock: str | None) -> str:
        """Return what `reading` has wrong that the present study has not, or else ""."""
        if self.reading.study is None or reading.study is None:
            return reading.problem if self.reading.study else ""
        before, after = self.reading.stocks.get(stock or ""), reading.stocks.get(stock or "")
        if before is None or after is None:
            return ""
        return " ".join(why for kind, why in after.faults.items() if kind not in before.faults)

    def _match_stock_tables(self, values: Values) -> tuple[Values, ReadOutcome, Values]:
        """Set aside the tables of stocks that left the data, and restore those that came back.

        Return the new values, their reading, and the tables that are now set aside.
        """
        tables = values.get("stock", {})
        whole = {name: self.set_aside.get(name, {}) | table for name, table in tables.items()}
        reading = self._read(values | {"stock": whole})
        # A catch table without stock names takes the name of the only stock that has keys. That is
        # wrong if the table is now the sum of several stocks.
        took_wrong_name = len(reading.stocks) == 1 and reading.stocks.keys() <= self.among_several
        if took_wrong_name or (reading.study is None and (whole or "select" in values)):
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
        values = dict(values)  # the options of a file wait here while its stock is set aside
        put(values, ("file",), file_tables_in_use(values) or None)
        write_atomically(self.folder / STUDY, content := as_text(values, self.comment))
        return content

    def _read(self, values: Values) -> ReadOutcome:
        """Read the study with these values, after checking that it names only its own files."""
        seen = values_in(self._write(values), STUDY)
        require_allowed_paths(seen, self.files, STUDY)
        if not seen.get("stock") and not any(named_files(seen)):
            return ReadOutcome()
        reading = read(self.folder / STUDY)
        return replace(reading, problem=reading.problem.replace(f"{self.folder}{os.sep}", ""))
