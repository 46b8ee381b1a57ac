"""Match what several files say of a stock by its name, and build the `Stock`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from fishstock.core.errors import suggest
from fishstock.core.far_values import far_value_doubts
from fishstock.core.issue import Issue, Place, as_issue
from fishstock.core.stock import Stock
from fishstock.kernels.default_priors import FEWEST_YEARS
from fishstock.readers.assemble.series import catch_series, indices_of, offered_by, with_errors
from fishstock.readers.check import linf_doubts, series_doubts
from fishstock.readers.options import ReadingOptions
from fishstock.readers.parse.units import words
from fishstock.readers.study_file import PriorSpec, StockSpec
from fishstock.readers.table import PRIORS, Entry, OfferedIndex
from fishstock.readers.wording import open_fix, paragraph, some


def merged(earlier: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    """Merge two tables of values. Later ones win, but inner tables are merged key by key."""
    return earlier | {
        key: merged(earlier[key], value)
        if isinstance(value, dict) and isinstance(earlier.get(key), dict)
        else value
        for key, value in later.items()
    }


@dataclass(eq=False)
class StockParts:
    """Holds a stock while its parts are collected. Later values in `given` replace earlier."""

    name: str
    catch: Entry | None = None
    lengths: Entry | None = None
    weights: Entry | None = None
    aliases: tuple[str, ...] = ()
    given: dict[str, Any] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    indices: tuple[OfferedIndex, ...] = ()  # from files of their own
    file: str = ""  # as the study file names it
    options: ReadingOptions = field(default_factory=ReadingOptions)  # by which it was read

    def add(self, entry: Entry) -> StockParts:
        self.given = merged(self.given, entry.given)
        self.problems = self.problems + [f.message for f in entry.flaws if f.series == PRIORS]
        return self

    def renamed(self, name: str) -> StockParts:
        return replace(self, name=name, aliases=(self.name, *self.aliases))


class StockFinder:
    """Finds stocks by name, or else without case or accents, or else by an alias."""

    def __init__(self, drafts: Iterable[StockParts]) -> None:
        self.drafts = list(drafts)
        self._tiers: list[dict[str, list[StockParts]]] = [defaultdict(list) for _ in range(3)]
        for draft in self.drafts:
            self._tiers[0][draft.name].append(draft)
            self._tiers[1][_folded(draft.name)].append(draft)
            for alias in set(map(_folded, draft.aliases)):
                self._tiers[2][alias].append(draft)

    def find(self, name: str, *others: str) -> list[StockParts]:
        for each in (name, *others):
            for tier, key in zip(self._tiers, (each, _folded(each), _folded(each)), strict=True):
                if key in tier:
                    return tier[key]
        return []

    def miss(self, name: str, found: list[StockParts]) -> str:
        """Say why `name` gave no single stock."""
        if found:
            names = some(repr(draft.name) for draft in found)
            return f"{name!r} fits several stocks: {names}. Use one of these names."
        if not self.drafts:
            return (
                f"there are no data for {name!r}. Name the catch table with `catch`, or give the "
                "stock `lengths` or `known` values."
            )
        known = [each for draft in self.drafts for each in (draft.name, *draft.aliases) if each]
        return f"there is no stock {name!r} in the data. {suggest(name, known)}"


def _folded(name: str) -> str:
    return words(name) or name


def attach_indices(
    drafts: list[StockParts],
    left_out: StockFinder,
    indices: list[Entry],
    errors: list[Entry],
    problems: list[str],
    notes: list[str],
) -> None:
    """Give the indices of index files to their stocks: the only one, or the one that is named."""
    directory = StockFinder(draft for draft in drafts if draft.catch)
    names = list(dict.fromkeys(entry.name for entry in indices))
    for name in names:
        offered, theirs = (
            [index for entry in entries if entry.name == name for index in offered_by(entry)]
            for entries in (indices, errors)
        )
        by_column = any(directory.find(index.name) for index in offered)
        for index in with_errors(offered, theirs, problems, notes):
            found = directory.find(name) or directory.find(index.name)
            if not found and left_out.find(name, index.name):
                continue
            if len(directory.drafts) == len(names) == 1 and not by_column:
                found = directory.drafts
            if len(found) == 1:
                found[0].indices += (index,)
            elif len(names) > 1 or by_column:
                notes.append(
                    f"{index.source}: {name or index.name!r} is no stock here, and was left out."
                )
            else:
                text = (
                    "an index needs one stock with catches, and there are "
                    f"{len(directory.drafts)}. "
                    'Give the index file a column "stock".'
                )
                fixes = [
                    open_fix("by", "they are the fleets of one stock", "total"),
                    open_fix("select", "it belongs to one of them"),
                ]
                problems.append(Issue("problem", text, index.source, fixes))
    if len(names) > 1 and not any(draft.indices for draft in drafts):
        problems.append(f"{indices[0].source}: {directory.miss(names[0], [])}")


def assumptions(drafts: list[StockParts]) -> list[Issue]:
    """Return what was assumed for the data of these stocks, each sentence once."""
    stocks: dict[str, dict[str, None]] = defaultdict(dict)
    for draft in drafts:
        for entry in (draft.catch, draft.lengths, draft.weights):
            if entry and entry.assumed:
                stocks[entry.assumed][draft.name] = None
    issues = (as_issue(text, "assumption").changed(stocks=names) for text, names in stocks.items())
    return list(issues)


def with_their_stocks(
    notes: Iterable[str], everyone: list[StockParts], chosen: list[StockParts]
) -> Iterator[str]:
    """Make each doubt name its stocks, unless it concerns all that were chosen.

    They are the stocks with data from its table, or those of them that it names already. A doubt
    that concerns only stocks which were not chosen is dropped.
    """
    users: dict[str, list[tuple[StockParts, str]]] = defaultdict(list)
    for draft in everyone:
        for part in filter(None, (draft.catch, draft.lengths, draft.weights, *draft.indices)):
            users[part.source].append((draft, part.name))
    for note in notes:
        if not isinstance(note, Issue) or note.level != "doubt":
            yield note
            continue
        theirs = {d for d, name in users[note.place.source] if name in (note.stocks or [name])}
        names = [draft.name for draft in chosen if draft in theirs]
        if not theirs or len(names) == len(chosen):
            yield note.changed(stocks=())
        elif names:
            yield note.changed(stocks=names)


def build_stock(
    draft: StockParts, options: ReadingOptions, resilience: str | None, use_index: str | None
) -> Stock:
    """Make the `Stock`. `use_index` is the caller's choice, which overrides the study file."""
    spec = StockSpec.model_construct(**draft.given)
    parts = {id(entry): entry for entry in (draft.catch, draft.lengths, draft.weights) if entry}
    notes = [note for entry in parts.values() for note in entry.notes]
    faults: dict[str, str] = {}
    data: dict[str, Any] = {}
    if draft.catch is not None:
        interpolate = draft.given.get("interpolate", options.interpolate)
        interpolate = interpolate or draft.options.interpolate
        catch = data["catch"] = catch_series(draft.catch, spec, interpolate, notes, faults)
        if catch is not None:
            whole = draft.catch.series.get("catch", {})
            offered = [*draft.indices, *offered_by(draft.catch)]
            offered = [replace(each, catch=each.catch or whole) for each in offered]
            wanted = use_index or draft.given.get(
                "use_index", draft.options.use_index or options.use_index
            )
            main, data["indices"] = indices_of(offered, spec, wanted, catch, notes, faults)
            notes += series_doubts(catch)
            if main:
                data |= {"index": main.series, "index_kind": main.kind}
                notes += series_doubts(main.series, "index")
            if spec.mid and spec.mid_year and not catch.year[0] <= spec.mid_year <= catch.year[-1]:
                draft.problems.append(
                    f"The mid year {spec.mid_year} lies outside the catch years of "
                    f"{draft.catch.source}, {catch.year[0]}-{catch.year[-1]}. Choose one of them."
                )
    if spec.mid_year and not spec.mid:
        notes.append(f"The mid year {spec.mid_year} has no mid range, and was not used.")
    for kind, entry in (("lengths", draft.lengths), ("weights", draft.weights or draft.lengths)):
        if entry is not None:
            data[kind] = getattr(entry, kind)
            if found := [flaw.message for flaw in entry.flaws if flaw.series == kind]:
                faults[kind] = paragraph(found)
    if draft.lengths:
        notes += linf_doubts(draft.lengths.lengths, spec.known.get("linf"), draft.lengths.source)
    if draft.problems:
        faults["catch"] = paragraph([*draft.problems, *filter(None, [faults.get("catch")])])
    priors = spec.priors()
    if priors.resilience is None and priors.r is None:
        priors = replace(priors, resilience=resilience)  # type: ignore[arg-type]
    stock = Stock(
        draft.name,
        **data,
        q_years=spec.q_years,
        effort_creep=spec.effort_creep,
        temperature=spec.temperature,
        annual_catch=spec.annual_catch,
        priors=priors,
        known=spec.known,
        settings=spec.method,
        advice=spec.advice,
        status_basis=spec.status_basis,
        accept=spec.accept,
        scenarios={label: PriorSpec(**ranges).priors() for label, ranges in spec.scenario.items()},
        notes=tuple(dict.fromkeys(notes)),
        faults=faults,
    )
    source = Place(draft.catch.source if draft.catch else "")
    place_of = (draft.catch and draft.catch.place_of) or (lambda _: source)
    return replace(stock, notes=(*far_value_doubts(stock, place_of), *stock.notes))


def lacks_growth_prior(stock: Stock) -> bool:
    return stock.catch is not None and stock.priors.resilience is None and stock.priors.r is None


def needs(stock: Stock) -> list[str]:
    """List what a stock lacks, each as the end of the sentence "It still needs …"."""
    found = []
    if lacks_growth_prior(stock):
        found.append("a `resilience` (FishBase lists it by species) or a range for `r`")
    if stock.catch is not None and len(stock.catch) < FEWEST_YEARS:
        found.append(f"a longer series, as this one is too short: at least {FEWEST_YEARS} years")
    if stock.lengths is not None:
        if stock.temperature is None and "m" not in stock.known:
            found.append("the water `temperature` for Pauly's M, or `m` under `known`")
        if not all(stock.lengths.date) and not {"linf", "growth_k"} <= set(stock.known):
            found.append("dates for its samples, or `linf` and `growth_k` under `known`")
    return found
