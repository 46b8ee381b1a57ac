"""Check the samples of a length table for signs that it was misread."""

from collections import defaultdict

import numpy as np

from fishstock.core.far_values import far_lengths
from fishstock.core.issue import Issue
from fishstock.core.stock import LengthTable
from fishstock.readers.check.assumed_units import check_assumed_sizes
from fishstock.readers.extract import FishTable
from fishstock.readers.extract.lengths import ExtractedLengths
from fishstock.readers.extract.sizes import weighted_median
from fishstock.readers.infer.column import MOST, Column
from fishstock.readers.infer.counts import FEW_FISH
from fishstock.readers.infer.lengths import MANY_IN_GROUP, UNLIKE
from fishstock.readers.parse import codes
from fishstock.readers.plan import IGNORE, ReadingPlan, label, reference
from fishstock.readers.table import InputTable
from fishstock.readers.wording import fix, quoted, role_fix, some

FEWEST_FILLED = 6  # classes with fish, to tell how wide the classes of one sample are
LONE_YEARS = 20  # between one sample and all the others
FEWEST_SAMPLES = 5
MOST_CODES = 4  # in a column that may sort the fish into groups
SMALL_SHARE = 0.2  # of the numbers beside the lengths, that was read as fish
# Stock Synthesis keeps fleets, and discarded and retained fish, in rows of their own.
SYNTHESIS_GROUPS = ("part", "partition", "fltsvy", "fleet")


def check_lengths(found: ExtractedLengths, plan: ReadingPlan) -> None:
    table = found.table
    if not any(fish.value.any() for fish in found.fish):
        return
    counted = [fish.take(fish.value > 0) for fish in found.fish]
    longest = max(f.length[~far_lengths(f.length, f.value)].max(initial=0) for f in counted)
    check_assumed_sizes(table, plan, found.entries, longest)
    for entry in found.entries:
        for check in (_changing_width, _lone_date, _one_class_each) if entry.lengths else ():
            assert entry.lengths is not None
            if doubt := check(entry.lengths):
                entry.notes.append(doubt.changed(place=table.source))
    unused = [Column(table, at) for at in plan.all(IGNORE) if at not in plan.named]
    _doubt_uncounted(table, plan, found.fish, unused)
    largest = max(found.fish, key=lambda fish: fish.value.sum())
    for column in [*unused, *(Column(table, c) for c in plan.all("fleet") if c not in plan.named)]:
        _doubt_pooled(table, plan, largest.take(largest.value > 0), column)


def _changing_width(lengths: LengthTable) -> Issue | None:
    """Doubt samples that fill only every second or third class, where others do not."""
    by_step = defaultdict(list)
    for at, date in enumerate(lengths.date):
        if len(filled := np.flatnonzero(lengths.count[:, at])) >= FEWEST_FILLED:
            gaps = np.diff(filled)
            step = int(np.gcd.reduce(gaps))
            if (gaps == step).sum() >= FEWEST_FILLED - 1:
                by_step[step].append(str(date or f"column {at + 1}"))
    if len(by_step) < 2:
        return None
    narrow, wide = (round(step * lengths.width, 6) for step in (min(by_step), max(by_step)))
    text = (
        f"the classes are {wide:g} cm wide in the sample of {some(by_step[max(by_step)], 3)}, "
        f"and {narrow:g} cm in others."
    )
    return Issue("doubt", text, fixes=[fix(f"all should be {wide:g} cm wide", bin_width=wide)])


def _lone_date(lengths: LengthTable) -> Issue | None:
    """Doubt one sample that lies decades from all the others, as a mistyped year does."""
    dates = sorted(filter(None, lengths.date))
    for lone, rest in ((dates[0], dates[1:]), (dates[-1], dates[:-1])) if len(dates) > 2 else ():
        gap = min(abs(lone.year - date.year) for date in rest)
        if gap >= LONE_YEARS and gap > rest[-1].year - rest[0].year:
            return Issue(
                "doubt",
                f"one sample is dated {lone}, {gap} years from all the others. Check its date.",
            )
    return None


def _one_class_each(lengths: LengthTable) -> Issue | None:
    """Doubt many samples of many fish in a single class, which is how mean lengths look."""
    is_single = (np.count_nonzero(lengths.count, axis=0) == 1) & (
        lengths.count.sum(axis=0) > FEW_FISH
    )
    if len(is_single) >= FEWEST_SAMPLES and is_single.mean() > MOST:
        return Issue(
            "doubt", "each sample has all its fish in one class, so these may be mean lengths."
        )
    return None


def _doubt_uncounted(
    table: InputTable, plan: ReadingPlan, stocks: list[FishTable], unused: list[Column]
) -> None:
    """Doubt classes that were read as one fish each, beside numbers that could count far more."""
    if plan.layout != "lengths" or plan.all("count"):
        return
    length = Column(table, plan.all("length")[0])
    places = sum(len(set(zip(fish.length, fish.sample, strict=True))) for fish in stocks)
    if places < len(table) or len(table) < FEWEST_FILLED or not length.is_listed:
        return
    counts = [
        c for c in unused if c.is_whole and not (c.is_serial or c.is_constant or c.holds_years)
    ]
    counts = [
        c for c in counts if c.values.min() <= FEW_FISH and not c.means("other", "month", "day")
    ]
    if len(length.values) < SMALL_SHARE * sum(column.values.sum() for column in counts):
        names = [reference(table.headings, column.at) for column in counts]
        table.doubt(
            f"each length class was read as one fish, and {some(map(quoted, names), 3)} were "
            "not used.",
            role_fix("they count the fish", "count", *names),
            role_fix("they are not needed", IGNORE, *names),
        )


def _doubt_pooled(table: InputTable, plan: ReadingPlan, fish: FishTable, column: Column) -> None:
    """Doubt an unused column of a few codes that splits samples into fish of unlike sizes."""
    is_synthesis = plan.has_lower_limits and table.keys[column.at] in SYNTHESIS_GROUPS
    is_unknown = plan.roles[column.at] == IGNORE and column.means("") and column.is_whole
    if not (
        is_synthesis or (is_unknown and plan.all("count") and len(column.distinct) <= MOST_CODES)
    ):
        return
    names, group = codes(table.text(column.at)[fish.row])
    if len(set(zip(group, fish.sample, strict=True))) == len(set(fish.sample)):
        return  # no sample holds more than one group
    sizes = np.bincount(group, fish.value)
    order = [at for at in np.argsort(-sizes) if is_synthesis or sizes[at] >= MANY_IN_GROUP]
    medians = [weighted_median(fish.length[group == at], fish.value[group == at]) for at in order]
    if len(order) > 1 and (is_synthesis or max(medians) > UNLIKE * min(medians)):
        name = label(table.headings, column.at)
        table.doubt(
            f"the fish of each {name} ({some(names[at] for at in order)}) were pooled without "
            f"weighting. Their median lengths are {some(f'{each:g}' for each in medians)} cm.",
            *(table.where(f"only {names[at]} is wanted", column.at, names[at]) for at in order[:3]),
            role_fix("they belong together", "fleet", reference(table.headings, column.at)),
        )
