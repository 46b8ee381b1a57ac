"""Read each file of a study with its own options, and give its data to the stocks."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from fishstock.core.errors import InputError, suggest
from fishstock.core.issue import Issue, as_issue, issues_of
from fishstock.readers.assemble.stocks import StockFinder, StockParts, attach_indices, merged
from fishstock.readers.locate.selection import is_by_number, named_columns
from fishstock.readers.options import FILTERS, ReadingOptions
from fishstock.readers.parse import headings
from fishstock.readers.plan import IGNORE, INDEX_ROLES, LABEL_ROLES, LENGTH_ROLES, TIME_ROLES, Kind
from fishstock.readers.read_table import TableReader
from fishstock.readers.study_file import StockSpec, StudyFile, resolve
from fishstock.readers.table import Entry, Flaw
from fishstock.readers.wording import counted, paragraph, refuse, some

OF_ONE_TABLE = {"layout": None, "column": (), "where": ()}
NO_FILTERS = {"country": (), "area": (), "species": (), "catch_type": None, "by": ()}
INDEX_FILE_ROLES = (*INDEX_ROLES, "year", "stock", "fleet", "se", "cv", IGNORE)
LENGTH_FILE_ROLES = (*LENGTH_ROLES, *TIME_ROLES, *LABEL_ROLES, "unit", IGNORE)
if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | Path | pd.DataFrame"  # a str is a name in the study file
UNNAMED = "Stock"
CATCH_READING = {
    "sheet",
    "encoding",
    "decimal",
    "catch_unit",
    "sum_repeats",
    "missing",
    "by",
    *FILTERS,
    *OF_ONE_TABLE,
}


def layered(*layers: Mapping[str, Any]) -> ReadingOptions:
    """Merge options. Later ones win, but in `column` and `where` only for their own columns."""
    merged: dict[str, Any] = {}
    for layer in layers:
        column, where = layer.get("column", ()), layer.get("where", ())
        roles, names = {role for role, _ in column} - {IGNORE}, {name for _, name in column}
        earlier = [p for p in merged.get("column", ()) if p[0] not in roles and p[1] not in names]
        filters = [pair for pair in merged.get("where", ()) if pair[0] not in dict(where)]
        merged |= {**layer, "column": (*earlier, *column), "where": (*filters, *where)}
    return ReadingOptions.model_construct(**merged)


def for_second_file(options: ReadingOptions, roles: Container[str]) -> ReadingOptions:
    """Drop the layout, the filters and the column numbers, which are the main file's."""
    column = tuple(p for p in options.column if p[0] in roles and not is_by_number(p[1]))
    where = tuple(pair for pair in options.where if not is_by_number(pair[0]))
    return options.model_copy(update=NO_FILTERS | OF_ONE_TABLE | {"column": column, "where": where})


@dataclass
class StudyLoader:
    """Reads a study's files. It goes on past a bad one, to report all problems at once."""

    tables: TableReader
    study: StudyFile
    overrides: dict[str, Any]
    name: str
    folder: Path
    has_indices: bool
    problems: list[str] = field(default_factory=list)
    left_out: StockFinder = field(default_factory=lambda: StockFinder(()))
    file_names: dict[str, str] = field(default_factory=dict)  # in the study, by source

    def options(self, own: dict[str, Any] | None = None, is_apart: bool = False) -> ReadingOptions:
        """Return the options of a file. One that `is_apart` from `catch` has its own columns."""
        blank = OF_ONE_TABLE if is_apart and self.study.catch_files else {}
        return layered(self.study.own() | blank, own or {}, self.overrides | blank)

    def read(
        self, source: Source, options: ReadingOptions, *kinds: Kind, shared: bool = False
    ) -> list[StockParts]:
        """Read one file. With `shared`, `column` and `where` may be meant for another file."""
        name = source if isinstance(source, str) else ""
        optional = {*options.column, *options.where} if shared else set()
        if spec := self.study.file.get(name):
            optional -= {*spec.column, *spec.where}
            options = layered(options.own(), spec.own(), _overriding(options, self.overrides))
        try:
            kind, entries = self.tables.read(
                self.path(name) if name else source, options, *kinds, shared=optional
            )
        except InputError as error:
            self.problems += issues_of(error)
            self.file_names |= {issue.place.source: name for issue in issues_of(error)}
            return []
        self.file_names |= {entry.source: name for entry in entries}
        parts = []
        for entry in entries:
            own = StockParts(entry.name, aliases=entry.aliases, file=name, options=options)
            setattr(own, "lengths" if kind == "lengths" else "catch", entry)
            parts.append(own.add(entry))
        return parts

    def path(self, name: str) -> Path:
        spec = self.study.file.get(name)
        return resolve(self.folder, spec.path if spec and spec.path else name)

    def gather(
        self, data: Sequence[Source], table: Source | None, *kinds: Kind
    ) -> list[StockParts]:
        """Read the data files and the stocks table, and apply the study's `[stock]` tables."""
        # `sheet` is the data's: the stocks table is found on whichever sheet holds it.
        any_sheet = self.options().model_copy(update={"sheet": None, **OF_ONE_TABLE})
        rows = [] if table is None else self.read(table, any_sheet, "stocks")
        self.tables.wanted += [*self.study.stock, *self.study.select, *(row.name for row in rows)]
        self.tables.wanted += filter(None, (spec.catch_from for spec in self.study.stock.values()))
        offered, shared = [], self.has_indices or len(data) > 1
        for source in data:
            found = self.read(source, self.options(), *kinds, shared=shared)
            if len(found) == 1:
                self._name(found[0], source, rows if len(data) == 1 else None)
            offered += found
        first: dict[str, StockParts] = {}
        for parts in offered:
            if (earlier := first.setdefault(parts.name, parts)).file != parts.file:
                self.problems.append(
                    f"{self.name}: {parts.name!r} has catches in both {earlier.file} and "
                    f"{parts.file}. Keep it in one file, or leave it out of the other with `where`."
                )
        refuse(self.problems)
        in_data = StockFinder(offered)
        drafts = self._listed(rows, in_data) if rows else offered
        drafts = self._with_study(drafts, in_data, bool(rows))
        refuse(self.problems)
        return drafts

    def _name(self, parts: StockParts, source: Source, rows: list[StockParts] | None) -> None:
        """Name the one stock of a table without names: as the study does, or after the file."""
        stem = source.stem if isinstance(source, Path) else UNNAMED
        if isinstance(source, str):
            spec = self.study.file.get(source)
            stem = source if spec and spec.path else self.path(source).stem
        if parts.name:
            self._rename_total(parts, stem.replace("_", " ").capitalize(), isinstance(source, str))
            return
        named = [row.name for row in rows or ()]
        named = named or [
            name for name, spec in self.study.stock.items() if not _has_own_data(spec)
        ]
        named = named or list(self.study.stock)
        parts.name = named[0] if len(named) == 1 and rows is not None else stem
        if parts.name == stem and isinstance(source, Path):
            text = f'The stock is named {stem!r}, after its file. To name it, add a column "stock".'
            self.tables.notes.append(Issue("note", text))

    def _rename_total(self, parts: StockParts, name: str, in_study: bool) -> None:
        """Replace the heading "Total" by a file's name that is the name of a fish.

        A study file keeps the name that it has always had for the stock, unless it uses the other.
        """
        is_fish = headings.names_fish(name) and headings.qualifier(name) == headings.tokens(name)
        if headings.is_total(parts.name) and is_fish and not parts.options.by:
            is_asked_for = any(StockFinder([parts]).find(each) for each in self.tables.wanted)
            if name in self.tables.wanted or not (in_study or is_asked_for):
                parts.name = name

    def add_indices(
        self, drafts: list[StockParts], files: list[Source], errors: list[Source]
    ) -> None:
        """Read the index files of each stock, then the caller's or else the study's."""
        for draft in drafts:
            if spec := self.study.stock.get(draft.name):
                self._attach([draft], spec.index, spec.index_se, spec.own())
        errors = errors or ([] if files else list(self.study.index_se))
        self._attach(drafts, files or self.study.index, errors, {})
        refuse(self.problems)

    def require_file_tables_used(self) -> None:
        """Refuse a `[file]` table that no key names, since its options would be lost silently."""
        study = self.study
        named = [*study.catch_files, study.stocks, *study.index, *study.index_se]
        for spec in study.stock.values():
            named += [spec.catch, spec.lengths, spec.weights, *spec.index, *spec.index_se]
        known = list(filter(None, named))
        refuse(
            [
                f"{self.name}: no key names the file {name!r}. {suggest(name, known)}"
                for name in study.file
                if name not in known
            ]
        )

    def with_keys(self, text: str) -> Issue:
        """Return the issue with its fixes written as keys of the study file."""
        issue = as_issue(text, "note")
        return issue.changed(file=self.file_names.get(issue.place.source, ""))

    def require_named_columns(self, drafts: list[StockParts]) -> None:
        """Refuse a heading in `column` or `where` that none of the files has."""
        specs = [self.study.stock[draft.name] for draft in drafts if draft.name in self.study.stock]
        names = (name for each in (self.options(), *specs) for name in named_columns(each))
        refuse(
            [
                f"{self.name}: no file has the column {name!r}. Check `column` and `where`."
                for name in names
                if name not in self.tables.found
            ]
        )

    def _attach(
        self,
        drafts: list[StockParts],
        files: Sequence[Source],
        errors: Sequence[Source],
        own: dict[str, Any],
    ) -> None:
        if not files:
            if errors:
                self.problems.append(f"{self.name}: `index_se` needs the indices, in `index`.")
            return
        options = for_second_file(self.options(own), INDEX_FILE_ROLES)
        options = options.model_copy(update={"sheet": None})

        def entries(sources: Sequence[Source]) -> list[Entry]:
            read = (self.read(source, options, "index", shared=True) for source in sources)
            return [part.catch for parts in read for part in parts if part.catch]

        indices, read_before = entries(files), len(self.tables.accounts)
        their_errors = entries(errors)
        for at in range(read_before, len(self.tables.accounts)):  # they are read as indices are
            account = self.tables.accounts[at]
            roles = tuple("se" if role in INDEX_ROLES else role for role in account.plan.roles)
            self.tables.accounts[at] = replace(account, plan=replace(account.plan, roles=roles))
        attach_indices(
            drafts, self.left_out, indices, their_errors, self.problems, self.tables.notes
        )

    def _listed(self, rows: list[StockParts], in_data: StockFinder) -> list[StockParts]:
        """Return the stocks of the stocks table, each with its data."""
        drafts, misses = [], list[str]()
        for row in rows:
            assert row.catch is not None
            found = in_data.find(row.name, *row.aliases)
            draft = found[0].renamed(row.name) if len(found) == 1 else StockParts(row.name)
            if len(found) != 1 and not _has_own_data(self.study.stock.get(row.name)):
                misses.append(Issue("problem", in_data.miss(row.name, found), row.catch.source))
                draft.problems.append(misses[-1])
            drafts.append(draft.add(row.catch))
        if len(misses) == len(rows):
            refuse(misses)
        if (left := len(in_data.drafts) - len(rows) + len(misses)) > 0:
            self.tables.notes.append(
                f"Left out, as not in the stocks table: {counted(left, 'stock')}."
            )
        return drafts

    def _with_study(
        self, drafts: list[StockParts], in_data: StockFinder, narrowed: bool
    ) -> list[StockParts]:
        """Apply each `[stock]` table to the stock of its name, or make a new stock of it.

        `narrowed` says that a stocks table has chosen among the stocks of the data.
        """
        listed, added, borrowed, skipped = StockFinder(drafts), [], [], []
        filtered = any(name in self.overrides for name in (*FILTERS, "by"))
        changed: dict[StockParts, StockParts] = {}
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
                added.append(StockParts(name))
                borrowed += self._apply(spec, added[-1], in_data)
        if skipped:
            self.tables.notes.append(f"Left out by the stocks table or a filter: {some(skipped)}.")
        kept = [draft for draft in drafts if draft in changed or draft not in borrowed]
        return [changed.get(draft, draft) for draft in kept] + added

    def _apply(self, spec: StockSpec, draft: StockParts, in_data: StockFinder) -> list[StockParts]:
        """Give the draft its files and values. Returns the stock of the data that it took."""
        where, taken = f"{self.name}, stock {draft.name!r}", None
        rereads = not (spec.lengths or spec.weights) and CATCH_READING & spec.model_fields_set
        own = spec.catch
        if not own and self.study.catch_files and (rereads or _filters(spec)):
            own = self._catch_file(spec.catch_from or draft.name, in_data)
        if own:
            taken = self._own(own, draft.name, spec, "catch")
        elif spec.catch_from or (draft.catch is None and not draft.problems):
            sources = in_data.find(wanted := spec.catch_from or draft.name)
            if len(sources) == 1:
                taken = sources[0]
            elif sources or spec.catch_from or not _has_own_data(spec):
                self.problems.append(f"{where}: {in_data.miss(wanted, sources)}")
        if taken and taken.catch:
            draft.options = taken.options
            draft.catch, draft.given = taken.catch, merged(taken.given, draft.given)
            draft.problems = list(dict.fromkeys(draft.problems + taken.problems))
        for kind in ("lengths", "weights"):
            file = getattr(spec, kind)
            if file and (entry := self._own_fish(file, kind, draft.name, spec, in_data)):
                setattr(draft, kind, entry)
                flawed = any(flaw.series == kind for flaw in entry.flaws)
                if kind == "weights" and entry.weights is None and not flawed:
                    self.problems.append(f"{where}: {file} needs the columns length and weight.")
        draft.given = merged(draft.given, spec.given())
        if spec.resilience and not spec.r:  # else a table's r range would overrule the study
            draft.given.pop("r", None)
        if own and spec.catch_from and not spec.catch:
            return in_data.find(spec.catch_from)
        return [taken] if taken else []

    def _own_fish(
        self, file: str, kind: str, name: str, spec: StockSpec, in_data: StockFinder
    ) -> Entry | None:
        """Read a stock's lengths or weights. A fault in those data stops no other stock."""
        before = len(self.problems)
        if part := self._own(file, name, spec, "lengths"):
            return part.lengths
        found = [as_issue(problem) for problem in self.problems[before:]]
        are_of_data = all(i.level == "problem" and (i.stocks or i.place.row) for i in found)
        if found and are_of_data and max(len(self.study.stock), len(in_data.drafts)) > 1:
            del self.problems[before:]
            text = paragraph([self.with_keys(issue) for issue in found])
            return Entry(name, flaws=[Flaw(kind, None, text)], source=found[0].place.source)
        return None

    def _catch_file(self, stock: str, in_data: StockFinder) -> str:
        """Return which of the study's catch files a stock is read from with its own options."""
        files = {parts.file for parts in in_data.find(stock)} or set(self.study.catch_files)
        if len(files) > 1:
            self.problems.append(
                f"{self.name}, stock {stock!r}: name its file with `catch`, as the study has "
                "several."
            )
        return min(files)

    def _own(self, file: str, name: str, spec: StockSpec, kind: Kind) -> StockParts | None:
        """Read a file with a stock's own options, and return that stock's part of it."""
        summed = {"by": ("total",)} if _filters(spec) and kind == "catch" else {}
        options = self.options(summed | spec.own(), is_apart=file not in self.study.catch_files)
        files = [spec.catch, spec.lengths, spec.weights, spec.index, self.has_indices]
        if kind == "lengths" and (spec.catch or self.study.catch):
            options = options.model_copy(update=NO_FILTERS)
        if kind == "lengths" and (spec.catch or (spec.lengths and file != spec.lengths)):
            options = for_second_file(options, LENGTH_FILE_ROLES)
        elif kind == "catch" and (spec.lengths or spec.weights):
            kept = tuple(pair for pair in options.column if pair[0] not in LENGTH_ROLES)
            options = options.model_copy(update={"column": kept})
        drafts = self.read(
            file, options, kind, shared=sum(map(bool, files)) > 1 or len(self.study.catch_files) > 1
        )
        wanted = (kind == "catch" and spec.catch_from) or name
        found = drafts if len(drafts) == 1 else StockFinder(drafts).find(wanted)
        if drafts and len(found) != 1:
            self.problems.append(f"{self.name}, {file}: {StockFinder(drafts).miss(wanted, found)}")
        return found[0] if len(found) == 1 else None


def _filters(spec: StockSpec) -> bool:
    return any(getattr(spec, name) for name in FILTERS) or bool(spec.where and not spec.lengths)


def _has_own_data(spec: StockSpec | None) -> bool:
    if spec is None:
        return False
    files = (spec.catch, spec.catch_from, spec.lengths, spec.weights)
    return any((*files, spec.known, spec.annual_catch, _filters(spec), spec.column))


def _overriding(options: ReadingOptions, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of the caller's options that reach a file which has these `options`."""
    found = {name: getattr(options, name) for name in overrides if getattr(options, name)}
    for name in {"column", "where"}.intersection(found):
        found[name] = tuple(pair for pair in found[name] if pair in overrides[name])
    return found
