"""Read each of a study's files, and gather what they hold for each stock."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishstock.core.errors import InputError
from fishstock.readers import scopes
from fishstock.readers.assembly import Directory, Draft, attach, merged
from fishstock.readers.dispatch import Shelf
from fishstock.readers.matching import named_columns
from fishstock.readers.options import FILTERS, ReadingOptions
from fishstock.readers.plan import INDEX_ROLES, LENGTH_ROLES
from fishstock.readers.reader import Entry, Kind
from fishstock.readers.spec import StockSpec
from fishstock.readers.study_file import StudyFile, resolve
from fishstock.readers.wording import counted, refuse, some

if TYPE_CHECKING:
    import pandas as pd

UNNAMED = "Stock"
CATCH_READING = {
    "sheet",
    "encoding",
    "decimal",
    "catch_unit",
    "sum_repeats",
    "by",
    *FILTERS,
    *scopes.OF_ONE_TABLE,
}


@dataclass
class Loader:
    """Reads a study's files, going on past a bad one so that all problems are told at once."""

    shelf: Shelf
    study: StudyFile
    overrides: dict[str, Any]
    name: str
    folder: Path
    has_indices: bool
    problems: list[str] = field(default_factory=list)
    left_out: Directory = field(default_factory=lambda: Directory(()))

    def options(self, own: dict[str, Any] | None = None, is_apart: bool = False) -> ReadingOptions:
        """A file that `is_apart` from the study's catch table does not share its columns."""
        blank = scopes.OF_ONE_TABLE if is_apart and self.study.catch else {}
        return scopes.layered(self.study.own() | blank, own or {}, self.overrides | blank)

    def read(
        self,
        source: Path | pd.DataFrame,
        options: ReadingOptions,
        *kinds: Kind,
        shared: bool = False,
    ) -> list[Draft]:
        try:
            kind, entries = self.shelf.read(source, options, *kinds, shared=shared)
        except InputError as error:
            self.problems.append(str(error))
            return []
        return [
            Draft(entry.name, aliases=entry.aliases, **self._slot(kind, entry)).add(entry)
            for entry in entries
        ]

    @staticmethod
    def _slot(kind: Kind, entry: Entry) -> dict[str, Any]:
        return {"lengths" if kind == "lengths" else "catch": entry}

    def gather(
        self, data: Path | pd.DataFrame | None, table: Path | pd.DataFrame | None, *kinds: Kind
    ) -> list[Draft]:
        # `sheet` is the data's: the stocks table is found on whichever sheet holds it.
        any_sheet = self.options().model_copy(update={"sheet": None, **scopes.OF_ONE_TABLE})
        rows = [] if table is None else self.read(table, any_sheet, "stocks")
        self.shelf.wanted += [*self.study.stock, *self.study.select, *(row.name for row in rows)]
        self.shelf.wanted += filter(None, (spec.catch_from for spec in self.study.stock.values()))
        offered = (
            [] if data is None else self.read(data, self.options(), *kinds, shared=self.has_indices)
        )
        refuse(self.problems)
        if len(offered) == 1 and not offered[0].name:
            named = [row.name for row in rows] or [
                name for name, spec in self.study.stock.items() if not _has_own_data(spec)
            ]
            named = named or list(self.study.stock)
            stem = data.stem if isinstance(data, Path) else UNNAMED
            offered[0].name = named[0] if len(named) == 1 else stem
        in_data = Directory(offered)
        drafts = self._listed(rows, in_data) if rows else offered
        drafts = self._with_study(drafts, in_data, bool(rows))
        refuse(self.problems)
        return drafts

    def add_indices(
        self,
        drafts: list[Draft],
        files: list[Path | pd.DataFrame],
        errors: list[Path | pd.DataFrame],
    ) -> None:
        """Read the index files of each stock, then the caller's or else the study's."""

        def paths(names: Sequence[str]) -> list[Path | pd.DataFrame]:
            return [resolve(self.folder, name) for name in names]

        for draft in drafts:
            if spec := self.study.stock.get(draft.name):
                self._attach([draft], paths(spec.index), paths(spec.index_se), spec.own())
        errors = errors or ([] if files else paths(self.study.index_se))
        self._attach(drafts, files or paths(self.study.index), errors, {})
        refuse(self.problems)

    def require_named_columns(self, drafts: list[Draft]) -> None:
        """A heading that several files share must be in one of them."""
        specs = [self.study.stock[draft.name] for draft in drafts if draft.name in self.study.stock]
        names = (name for each in (self.options(), *specs) for name in named_columns(each))
        refuse(
            [
                f"{self.name}: no file has the column {name!r}. Check `column` and `where`."
                for name in names
                if name not in self.shelf.found
            ]
        )

    def _attach(
        self,
        drafts: list[Draft],
        files: list[Path | pd.DataFrame],
        errors: list[Path | pd.DataFrame],
        own: dict[str, Any],
    ) -> None:
        if not files:
            if errors:
                self.problems.append(f"{self.name}: --index-se needs the indices, in --index.")
            return
        options = scopes.for_second_file(self.options(own), scopes.INDEX_FILE_ROLES)
        options = options.model_copy(update={"sheet": None})

        def entries(sources: list[Path | pd.DataFrame]) -> list[Entry]:
            read = (self.read(source, options, "index", shared=True) for source in sources)
            return [part.catch for parts in read for part in parts if part.catch]

        indices, read_before = entries(files), len(self.shelf.plans)
        their_errors = entries(errors)
        for plan in self.shelf.plans[read_before:]:  # they are read as indices are
            plan.roles = ["se" if role in INDEX_ROLES else role for role in plan.roles]
        attach(drafts, self.left_out, indices, their_errors, self.problems, self.shelf.notes)

    def _listed(self, rows: list[Draft], in_data: Directory) -> list[Draft]:
        """The stocks of the stocks table, each with its data."""
        drafts, misses = [], []
        for row in rows:
            assert row.catch is not None
            found = in_data.find(row.name, *row.aliases)
            draft = found[0].renamed(row.name) if len(found) == 1 else Draft(row.name)
            if len(found) != 1 and not _has_own_data(self.study.stock.get(row.name)):
                misses.append(f"{row.catch.source}: {in_data.miss(row.name, found)}")
                draft.problems.append(misses[-1])
            drafts.append(draft.add(row.catch))
        if len(misses) == len(rows):
            refuse(misses)
        if (left := len(in_data.drafts) - len(rows) + len(misses)) > 0:
            self.shelf.notes.append(
                f"Left out, as not in the stocks table: {counted(left, 'stock')}."
            )
        return drafts

    def _with_study(self, drafts: list[Draft], in_data: Directory, narrowed: bool) -> list[Draft]:
        """Apply each `[stock]` table to the stock of its name, or make a new stock of it.

        `narrowed` says that a stocks table has chosen among the stocks of the data.
        """
        listed, added, borrowed, skipped = Directory(drafts), [], [], []
        filtered = any(name in self.overrides for name in (*FILTERS, "by"))
        changed: dict[Draft, Draft] = {}
        for name, spec in self.study.stock.items():
            found = listed.find(name)
            if spec.catch or spec.catch_from or _filters(spec):
                found = [draft for draft in found if draft.name == name]
            if len(found) == 1 and found[0] in changed:
                self.problems.append(
                    f"{self.name}: {name!r} and {changed[found[0]].name!r} are the same stock. "
                    "Join their tables, or give one of them `catch_from`."
                )
            elif len(found) == 1:
                draft = changed[found[0]] = found[0].renamed(name)
                borrowed += self._apply(spec, draft, in_data)
            elif not _has_own_data(spec) and (narrowed if in_data.find(name) else filtered):
                skipped.append(name)
            else:
                added.append(Draft(name))
                borrowed += self._apply(spec, added[-1], in_data)
        if skipped:
            self.shelf.notes.append(f"Left out by the stocks table or a filter: {some(skipped)}.")
        kept = [draft for draft in drafts if draft in changed or draft not in borrowed]
        return [changed.get(draft, draft) for draft in kept] + added

    def _apply(self, spec: StockSpec, draft: Draft, in_data: Directory) -> list[Draft]:
        """Give the draft its files and values. Returns the stock of the data that it took."""
        where, taken = f"{self.name}, stock {draft.name!r}", None
        rereads = not (spec.lengths or spec.weights) and CATCH_READING & spec.model_fields_set
        if own := spec.catch or (self.study.catch if rereads or _filters(spec) else None):
            taken = self._own(own, draft.name, spec, "catch")
        elif spec.catch_from or (draft.catch is None and not draft.problems):
            sources = in_data.find(wanted := spec.catch_from or draft.name)
            if len(sources) == 1:
                taken = sources[0]
            elif sources or spec.catch_from or not _has_own_data(spec):
                self.problems.append(f"{where}: {in_data.miss(wanted, sources)}")
        if taken and taken.catch:
            draft.catch, draft.given = taken.catch, merged(taken.given, draft.given)
            draft.problems = list(dict.fromkeys(draft.problems + taken.problems))
        for kind in ("lengths", "weights"):
            file = getattr(spec, kind)
            if file and (part := self._own(file, draft.name, spec, "lengths")) and part.lengths:
                setattr(draft, kind, part.lengths)
                flawed = any(flaw.series == kind for flaw in part.lengths.flaws)
                if kind == "weights" and part.lengths.weights is None and not flawed:
                    self.problems.append(f"{where}: {file} needs the columns length and weight.")
        draft.given = merged(draft.given, spec.given())
        if spec.resilience and not spec.r:  # else a table's r range would overrule the study
            draft.given.pop("r", None)
        if own and spec.catch_from and not spec.catch:
            return in_data.find(spec.catch_from)
        return [taken] if taken else []

    def _own(self, file: str, name: str, spec: StockSpec, kind: Kind) -> Draft | None:
        """A stock's part of a file that is read with the stock's own options."""
        summed = {"by": ("total",)} if _filters(spec) and kind == "catch" else {}
        options = self.options(summed | spec.own(), is_apart=file != self.study.catch)
        files = [spec.catch, spec.lengths, spec.weights, spec.index, self.has_indices]
        if kind == "lengths" and (spec.catch or self.study.catch):
            options = options.model_copy(update=scopes.NO_FILTERS)
        if kind == "lengths" and (spec.catch or (spec.lengths and file != spec.lengths)):
            options = scopes.for_second_file(options, scopes.LENGTH_FILE_ROLES)
        elif kind == "catch" and (spec.lengths or spec.weights):
            kept = tuple(pair for pair in options.column if pair[0] not in LENGTH_ROLES)
            options = options.model_copy(update={"column": kept})
        drafts = self.read(
            resolve(self.folder, file), options, kind, shared=sum(map(bool, files)) > 1
        )
        wanted = (kind == "catch" and spec.catch_from) or name
        found = drafts if len(drafts) == 1 else Directory(drafts).find(wanted)
        if drafts and len(found) != 1:
            self.problems.append(f"{self.name}, {file}: {Directory(drafts).miss(wanted, found)}")
        return found[0] if len(found) == 1 else None


def _filters(spec: StockSpec) -> bool:
    return any(getattr(spec, name) for name in FILTERS) or bool(spec.where and not spec.lengths)


def _has_own_data(spec: StockSpec | None) -> bool:
    if spec is None:
        return False
    files = (spec.catch, spec.catch_from, spec.lengths, spec.weights)
    return any((*files, spec.known, spec.annual_catch, _filters(spec), spec.column))
