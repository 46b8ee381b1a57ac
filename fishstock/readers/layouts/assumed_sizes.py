"""Sizes without a unit are taken as cm and g, unless the fish speak against it."""

import numpy as np

from fishstock.core.errors import InputError
from fishstock.core.stock import Floats
from fishstock.readers import headings, units
from fishstock.readers.layouts.body_sizes import (
    CARAPACE_CONDITION,
    IMPOSSIBLE_MEDIAN,
    POSSIBLE_CONDITION,
    USUAL_CONDITION,
    condition_factor,
    is_carapace,
)
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Entry
from fishstock.readers.table import Table

LIKE_MILLIMETRES = 150  # cm; few fish are longer
LENGTH_OPTION = "Give the unit: --length-unit mm, cm or in."


def question(
    table: Table, plan: Plan, entries: list[Entry], lengths: Floats, counts: Floats
) -> None:
    """Ask if the assumed units are impossible, doubt them if unlikely, and else state them."""
    no_weight_unit = plan.one("weight") in plan.assumed
    no_length_unit = len(plan.assumed) > no_weight_unit
    if not plan.assumed or not counts.any():
        return
    condition = condition_factor(*_weighed(entries))
    if condition and not POSSIBLE_CONDITION[0] < condition < POSSIBLE_CONDITION[1]:
        _ask_by_condition(table, entries, condition, no_length_unit, no_weight_unit)
    plumpest = (CARAPACE_CONDITION if is_carapace(table, plan) else USUAL_CONDITION)[1]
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
