"""Check the units that were assumed against the rest of the table."""

import numpy as np

from fishstock.core.issue import Fix, Issue
from fishstock.core.stock import Floats
from fishstock.readers.extract.sizes import (
    CARAPACE_CONDITION,
    IMPOSSIBLE_MEDIAN,
    POSSIBLE_CONDITION,
    USUAL_CONDITION,
    condition_factor,
    is_carapace,
)
from fishstock.readers.infer.column import Column
from fishstock.readers.parse import headings, units
from fishstock.readers.plan import ReadingPlan
from fishstock.readers.table import Entry, InputTable
from fishstock.readers.wording import unit_fixes

WORLD_CATCH = 1.5e8  # tonnes in a year; no estimate of all capture fisheries is higher
LARGEST_LIKELY = 5e5  # only a few dozen stocks have ever yielded this
LARGEST_IN_RECORDS = 2e5  # tables by month or day come from ports, which mostly weigh in kg
LARGEST_DAY = 2  # tonnes, as the usual figure in a table with a row for each landing
LARGEST_BOAT = 5000  # tonnes in a year; only the largest pelagic vessels land more
PRICE_OF_A_KG = (0.1, 40)  # in dollars or euros; a tonne costs a thousand times that
LIKE_MILLIMETRES = 150  # cm; few fish are longer
CATCH_UNITS = unit_fixes("catch_unit", "kg", "lb", "t")
ASSUMED = {"length_unit": "the lengths are in cm", "weight_unit": "the weights are in g"}


def check_assumed_tonnes(table: InputTable, plan: ReadingPlan, entries: list[Entry]) -> None:
    """Ask if tonnes are impossible. If they are unlikely, a doubt replaces the assumption."""
    assumed = [entry for entry in entries if entry.assumed]
    if not assumed:
        return
    yearly = (value for entry in assumed for value in entry.series["catch"].values())
    largest = max((value for value in yearly if value > 0), default=0)
    if largest > WORLD_CATCH:
        raise table.question(
            f"the catches have no unit, and {largest:,.0f} t in a year is more than the whole "
            "world catches. Say which is right:",
            *CATCH_UNITS,
        )
    if reason := _against(table, plan, largest):
        table.doubt(
            f"the catches have no unit, and were taken as tonnes, but {reason}.", *CATCH_UNITS
        )
        for entry in assumed:
            entry.assumed = ""


def _against(table: InputTable, plan: ReadingPlan, largest: float) -> str | None:
    catch = Column(table, min(table.record.assumed))
    is_within_year = bool(plan.all("month", "day", "date")) and bool(table.record.summed)
    if largest > (LARGEST_IN_RECORDS if is_within_year else LARGEST_LIKELY):
        return f"{largest:,.0f} t in a year is more than almost any stock yields"
    name = units.parted_words(table.source)
    if units.stated_mass_unit(name) not in (None, 1) or {"numbers", "nos"} & set(name.split()):
        return "the file's name says otherwise"
    if headings.says(table.title, "counted"):
        return "the title speaks of numbers"
    if not catch.values.any():
        return None
    if plan.has_records and (usual := np.median(catch.values)) > LARGEST_DAY:
        return f"{usual:g} t is a lot for one landing"
    for other in (Column(table, at) for at in plan.all("ignore", "effort")):
        if reason := _beside(other, catch):
            return reason
    for at, effort in zip(plan.all("cpue"), plan.all("effort"), strict=False):
        rate = Column(table, at)
        product = rate.aligned * Column(table, effort).aligned
        unit = units.mass_unit(rate.heading)
        if unit not in (None, 1) and abs(_usual_ratio(product, catch.aligned) - 1) < 0.05:
            return f"they equal the effort times {rate.heading!r}"
    return None


def _beside(other: Column, catch: Column) -> str | None:
    """Return what a column of money or of boats says against tonnes, if anything."""
    heading = other.heading
    if headings.says(heading, "boats") and other.is_whole and not other.is_constant:
        if (each := _usual_ratio(catch.aligned, other.aligned)) > LARGEST_BOAT:
            return f"{heading!r} then gives {each:,.0f} t for each boat"
    elif other.means("money", "value") and not units.mass_unit(heading):
        price = _usual_ratio(other.aligned, catch.aligned)
        if PRICE_OF_A_KG[0] < price < PRICE_OF_A_KG[1] and not headings.says(heading, "price"):
            return f"{heading!r} then gives a price of only {price:.2g} for a tonne"
    return None


def _usual_ratio(above: np.ndarray, below: np.ndarray) -> float:
    both = (above > 0) & (below > 0)
    return float(np.median(above[both] / below[both])) if both.any() else np.nan


def check_assumed_sizes(
    table: InputTable, plan: ReadingPlan, entries: list[Entry], longest: float
) -> None:
    """Ask if the assumed units are impossible, doubt them if unlikely, and else state them."""
    no_weight_unit = plan.one("weight") in table.record.assumed
    no_length_unit = len(table.record.assumed) > no_weight_unit
    if not table.record.assumed:
        return
    lacking = ["length_unit"] if no_length_unit else []
    lacking += ["weight_unit"] if no_weight_unit else []
    condition = condition_factor(*_weighed(entries))
    if condition and not POSSIBLE_CONDITION[0] < condition < POSSIBLE_CONDITION[1]:
        _ask_by_condition(table, entries, condition, lacking)
    plumpest = (CARAPACE_CONDITION if is_carapace(table, plan) else USUAL_CONDITION)[1]
    is_usual = condition and USUAL_CONDITION[0] < condition < plumpest
    if no_length_unit and not is_usual and (doubt := _against_cm(table, longest)):
        table.doubt(doubt, *unit_fixes("length_unit", "mm", "cm", "in"))
    elif condition and not is_usual:
        text = f"a unit is not stated, and {_example(entries)}, which is unusual."
        table.doubt(text, Fix("you know it", dict.fromkeys(lacking), is_complete=False))
    else:
        for entry in entries:
            own = [each for each in lacking if each == "length_unit" or entry.weights is not None]
            if own:
                text = (
                    f"{' and '.join(map(ASSUMED.__getitem__, own))}, as {table.source} states "
                    "no unit."
                )
                entry.assumed = Issue(
                    "assumption", text, table.source, [Fix("", dict.fromkeys(own), False)]
                )


def _weighed(entries: list[Entry]) -> tuple[Floats, Floats]:
    found = [entry.weights for entry in entries if entry.weights is not None]
    length = np.concatenate([[], *(fish.length for fish in found)])
    return length[length > 0], np.concatenate([[], *(fish.weight for fish in found)])[length > 0]


def _example(entries: list[Entry]) -> str:
    length, weight = map(np.median, _weighed(entries))
    return f"a fish of {length:.4g} cm would weigh {weight:.4g} g"


def _ask_by_condition(
    table: InputTable, entries: list[Entry], condition: float, lacking: list[str]
) -> None:
    """Offer each pair of units that gives the fish a possible shape."""
    median, fixes = np.median(_weighed(entries)[0]), []
    for length in units.CENTIMETRES if "length_unit" in lacking else ["cm"]:
        for weight in ("g", "kg", "lb") if "weight_unit" in lacking else ["g"]:
            cm, grams = units.CENTIMETRES[length], 1e6 * (units.mass_unit(weight) or 1)
            is_possible = USUAL_CONDITION[0] < condition * grams / cm**3 < POSSIBLE_CONDITION[1]
            if is_possible and median * cm < IMPOSSIBLE_MEDIAN:
                both = {"length_unit": length, "weight_unit": weight}
                options = {option: both[option] for option in lacking}
                fixes.append(Fix(f"the file is in {' and '.join(options.values())}", options))
    if fixes:
        raise table.question(
            f"lacks a unit, and {_example(entries)}, which is impossible. Say which is right:",
            *fixes,
        )


def _against_cm(table: InputTable, longest: float) -> str | None:
    if longest > LIKE_MILLIMETRES:
        return f"lengths reach {longest:g}, which looks like millimetres."
    start = "the lengths have no unit, and were taken as cm, but"
    if units.length_unit(table.source) not in (None, "cm"):
        return f"{start} the file's name says otherwise."
    for heading in table.headings:
        if units.length_unit(heading) in ("mm", "in") and headings.says(heading, "body"):
            return f"{start} {heading!r} is in another unit."
    return None
