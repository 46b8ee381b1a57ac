"""Sizes without a unit are taken as cm and g, unless the fish speak against it."""

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats
from fishstock.readers import headings, units
from fishstock.readers.cells import codes, combined
from fishstock.readers.layouts.figures import Places
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Entry
from fishstock.readers.table import Table

IMPOSSIBLE_MEDIAN = 300  # cm; no fishery's usual fish is this long
# By list of the vocabulary: the cm that half of a catch never reaches, and that no animal does.
TOO_LONG = {
    "large": (IMPOSSIBLE_MEDIAN, 550),
    "medium": (110, 170),
    "small": (40, 65),
    "shellfish": (25, 40),
    "tiny": (8, 15),
}
TOO_LONG_IF_UNNAMED = (200, 450)
MOST_SLIPS = 0.03  # of the fish
FEWEST_GIANTS = 5  # distinct lengths, which a code such as 999 is not
LIKE_MILLIMETRES = 150  # cm; few fish are longer
# Fulton's condition factor, 100 g / cm³. It is near 1 for most fish, 0.05 for a hairtail, and 50
# for a crab or a lobster that is measured by its carapace.
POSSIBLE_CONDITION = (0.02, 200)
USUAL_CONDITION = (0.1, 8)
CARAPACE_CONDITION = (4, 200)
FEWEST_WEIGHED = 10
CORRELATED = 0.7  # log length with log weight, if the weights are those of these fish
LENGTH_OPTION = "Give the unit: --length-unit mm, cm or in."


def are_millimetres(
    table: Table, plan: Plan, row: Places, lengths: Floats, counts: Floats, grams: Floats | None
) -> bool:
    """Whether lengths that state no unit cannot be cm. A doubt then gives the reason."""
    if not counts.any():
        return False
    limits = _limits(table, plan)[row]
    over, is_giant = lengths / limits[:, 0], (lengths > limits[:, 1]) & (counts > 0)
    has_giants = (
        len(np.unique(lengths[is_giant])) >= FEWEST_GIANTS
        and counts[over > 1].sum() > MOST_SLIPS * counts.sum()
    )
    is_carapace = _is_carapace(table, plan)
    reason = ""
    if _median(over, counts) > (1 / 4 if has_giants else 1):
        long = _median(lengths[over > 1], counts[over > 1])
        reason = f"{long:.4g} looks like millimetres, being too long for these animals in cm"
    elif grams is not None and (is_carapace or plan.one("weight") not in plan.assumed):
        leanest, plumpest = CARAPACE_CONDITION if is_carapace else USUAL_CONDITION
        condition = _condition(lengths[counts == 1], grams[row][counts == 1])
        if condition and leanest < condition * 1e3 < plumpest:
            reason = "only then do they fit the weights"
    if reason:
        table.doubt(
            f"the lengths have no unit, and were taken as mm, as {reason}. Confirm that with "
            "--length-unit mm."
        )
    return bool(reason)


def _has_shells(table: Table) -> bool:
    """A heading such as "Shell condition". "Shell" alone may be what a fish has eaten."""
    found = (name for name in table.headings if headings.key(name) != "shell")
    return any(headings.says(name, "of_shellfish") for name in found)


def _is_carapace(table: Table, plan: Plan) -> bool:
    return _has_shells(table) or any(table.keys[at] in ("cl", "cw") for at in plan.all("length"))


def _limits(table: Table, plan: Plan) -> Floats:
    """For each row, what is too long for its species, or else for the one that the file names."""

    def limits(name: str, otherwise: tuple[int, int]) -> tuple[int, int]:
        found = (cm for kind, cm in TOO_LONG.items() if headings.names_one_of(name, kind))
        return next(found, otherwise)

    columns = plan.all("stock", "species")
    place = combined([codes(table.columns[at])[1] for at in columns], len(table))
    first = np.unique(place, return_index=True)[1]
    about = [table.source, table.title, *(table.headings[at] for at in plan.all("length"))]
    unnamed = TOO_LONG["small"] if _has_shells(table) else TOO_LONG_IF_UNNAMED
    of_file = limits(" ".join(about) if len(first) == 1 else "", unnamed)
    names = (" ".join(table.columns[at][each] for at in columns) for each in first)
    return np.array([limits(name, of_file) for name in names], dtype=float)[place]


def _median(lengths: Floats, counts: Floats) -> float:
    order = np.argsort(lengths)
    return float(lengths[order][np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)])


def question(
    table: Table, plan: Plan, entries: list[Entry], lengths: Floats, counts: Floats
) -> None:
    """Ask if the assumed units are impossible, doubt them if unlikely, and else state them."""
    no_weight_unit = plan.one("weight") in plan.assumed
    no_length_unit = len(plan.assumed) > no_weight_unit
    if not plan.assumed or not counts.any():
        return
    condition = _condition(*_weighed(entries))
    if condition and not POSSIBLE_CONDITION[0] < condition < POSSIBLE_CONDITION[1]:
        _ask_by_condition(table, entries, condition, no_length_unit, no_weight_unit)
    plumpest = (CARAPACE_CONDITION if _is_carapace(table, plan) else USUAL_CONDITION)[1]
    is_usual = condition and USUAL_CONDITION[0] < condition < plumpest
    doubt = None
    if no_length_unit and not is_usual:
        doubt = _against_cm(table, lengths[counts > 0].max())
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


def _condition(length: Floats, weight: Floats) -> float | None:
    """The median condition factor, if the weights grow with the lengths."""
    known = (length > 0) & (weight > 0)
    length, weight = length[known], weight[known]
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


def _against_cm(table: Table, longest: float) -> str | None:
    if longest > LIKE_MILLIMETRES:
        return (
            f"lengths reach {longest:g}, which looks like millimetres. Give --length-unit mm, or "
            "cm to confirm."
        )
    start = "the lengths have no unit, and were taken as cm, but"
    if units.length_unit(table.source) not in (None, "cm"):
        return f"{start} the file's name says otherwise. {LENGTH_OPTION}"
    for heading in table.headings:
        if units.length_unit(heading) in ("mm", "in") and headings.says(heading, "body"):
            return f"{start} {heading!r} is in another unit. {LENGTH_OPTION}"
    return None
