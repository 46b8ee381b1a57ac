"""Sizes without a unit are taken as cm and g, unless the fish speak against it."""

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats
from fishstock.readers import headings, units
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Entry
from fishstock.readers.table import Table

IMPOSSIBLE_MEDIAN = 300  # cm; no fishery's usual fish is this long
LIKE_MILLIMETRES = 150  # cm; few fish are longer
LARGEST_SHELLFISH = 25  # cm, for the usual shrimp, crab or clam
# Fulton's condition factor, 100 g / cm³. It is near 1 for most fish, 0.05 for a hairtail, and 50
# for a crab or a lobster that is measured by its carapace.
POSSIBLE_CONDITION = (0.02, 200)
USUAL_CONDITION = (0.1, 8)
FEWEST_WEIGHED = 10
CORRELATED = 0.7  # log length with log weight, if the weights are those of these fish
LENGTH_OPTION = "Give the unit: --length-unit mm, cm or in."


def question(
    table: Table, plan: Plan, entries: list[Entry], lengths: Floats, counts: Floats
) -> None:
    """Ask if the assumed units are impossible, doubt them if unlikely, and else state them."""
    no_weight_unit = plan.one("weight") in plan.assumed
    no_length_unit = len(plan.assumed) > no_weight_unit
    if not plan.assumed or not counts.any():
        return
    condition = _condition(entries)
    if condition and not POSSIBLE_CONDITION[0] < condition < POSSIBLE_CONDITION[1]:
        _ask_by_condition(table, entries, condition, no_length_unit, no_weight_unit)
    is_usual = condition and USUAL_CONDITION[0] < condition < USUAL_CONDITION[1]
    doubt = None
    if no_length_unit and not is_usual:
        doubt = _against_cm(table, plan, entries, lengths, counts)
    if not doubt and condition and not is_usual:
        doubt = f"{_example(entries)}, which is unusual. Give the unit that the file lacks: " + (
            _options(no_length_unit, no_weight_unit) + "."
        )
    if doubt:
        table.doubt(doubt)
        return
    for entry in entries:
        is_weighed = no_weight_unit and entry.weights is not None
        said = ["the lengths are in cm"] * no_length_unit + ["the weights are in g"] * is_weighed
        if said:
            entry.assumed = (
                f"Assumed: {' and '.join(said)}, as {table.source} states no unit. Confirm or "
                f"change that with {_options(no_length_unit, is_weighed)}."
            )


def _options(for_lengths: bool, for_weights: bool) -> str:
    return " and ".join(["--length-unit"] * for_lengths + ["--weight-unit"] * for_weights)


def _weighed(entries: list[Entry]) -> tuple[Floats, Floats]:
    found = [entry.weights for entry in entries if entry.weights is not None]
    length = np.concatenate([[], *(fish.length for fish in found)])
    return length[length > 0], np.concatenate([[], *(fish.weight for fish in found)])[length > 0]


def _condition(entries: list[Entry]) -> float | None:
    """The median condition factor, if the weights grow with the lengths."""
    length, weight = _weighed(entries)
    if len(length) < FEWEST_WEIGHED or not (np.ptp(length) and np.ptp(weight)):
        return None
    if np.corrcoef(np.log(length), np.log(weight))[0, 1] < CORRELATED:
        return None
    return float(np.median(100 * weight / length**3))


def _example(entries: list[Entry]) -> str:
    length, weight = map(np.median, _weighed(entries))
    return f"a fish of {length:.4g} cm would weigh {weight:.4g} g"


def _ask_by_condition(
    table: Table, entries: list[Entry], condition: float, of_lengths: bool, of_weights: bool
) -> None:
    """Offer each pair of units that gives the fish a possible shape."""
    longest = np.median(_weighed(entries)[0])
    offers = [
        "  " + f"--length-unit {length} " * of_lengths + f"--weight-unit {weight}" * of_weights
        for length in (units.CENTIMETRES if of_lengths else ["cm"])
        for weight in (("g", "kg", "lb") if of_weights else ["g"])
        for cm in [units.CENTIMETRES[length]]
        for changed in [condition * 1e6 * (units.mass_unit(weight) or 1) / cm**3]
        if USUAL_CONDITION[0] < changed < POSSIBLE_CONDITION[1] and longest * cm < IMPOSSIBLE_MEDIAN
    ]
    if offers:
        raise InputError(
            "\n".join(
                [
                    f"{table.source}: lacks a unit, and {_example(entries)}, which is impossible. "
                    "Say which of these is right:",
                    *map(str.rstrip, offers),
                ]
            )
        )


def _against_cm(
    table: Table, plan: Plan, entries: list[Entry], lengths: Floats, counts: Floats
) -> str | None:
    order = np.argsort(lengths)
    usual = lengths[order][np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)]
    if usual > IMPOSSIBLE_MEDIAN:
        raise InputError(
            f"{table.source}: the lengths have no unit, and half of them are {usual:g} or more, "
            f"which is too long for cm. {LENGTH_OPTION}"
        )
    if (longest := lengths[counts > 0].max()) > LIKE_MILLIMETRES:
        return (
            f"lengths reach {longest:g}, which looks like millimetres. Give --length-unit mm, or "
            "cm to confirm."
        )
    start = "the lengths have no unit, and were taken as cm, but"
    names = [table.source, table.title, *(table.headings[at] for at in plan.all("length"))]
    is_shellfish = any(headings.says(name, "shellfish") for name in names) or all(
        headings.says(entry.name, "shellfish") for entry in entries
    )
    if is_shellfish and usual > LARGEST_SHELLFISH:
        return f"{start} {usual:g} cm is large for shellfish. {LENGTH_OPTION}"
    if units.length_unit(table.source) not in (None, "cm"):
        return f"{start} the file's name says otherwise. {LENGTH_OPTION}"
    for heading in table.headings:
        if units.length_unit(heading) in ("mm", "in") and headings.says(heading, "body"):
            return f"{start} {heading!r} is in another unit. {LENGTH_OPTION}"
    return None
