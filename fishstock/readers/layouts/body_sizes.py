"""How long and how heavy animals can be, which shows when lengths without a unit are in mm."""

import numpy as np

from fishstock.core.stock import Floats
from fishstock.readers import headings
from fishstock.readers.cells import codes, combined
from fishstock.readers.guessing.columns import CARAPACE
from fishstock.readers.layouts.figures import Places
from fishstock.readers.plan import Plan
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
# Fulton's condition factor, 100 g / cm³. It is near 1 for most fish, 0.05 for a hairtail, and 50
# for a crab or a lobster that is measured by its carapace.
POSSIBLE_CONDITION = (0.02, 200)
USUAL_CONDITION = (0.1, 8)
CARAPACE_CONDITION = (4, 200)
FEWEST_WEIGHED = 10
CORRELATED = 0.7  # log length with log weight, if the weights are those of these fish


def are_millimetres(
    table: Table, plan: Plan, row: Places, lengths: Floats, counts: Floats, grams: Floats | None
) -> bool:
    """Whether lengths that state no unit cannot be cm. A doubt then gives the reason."""
    if not counts.any():
        return False
    has_carapace, condition = is_carapace(table, plan), None
    leanest, plumpest = CARAPACE_CONDITION if has_carapace else USUAL_CONDITION
    if grams is not None and (has_carapace or plan.one("weight") not in plan.assumed):
        condition = condition_factor(lengths[counts == 1], grams[row][counts == 1])
    if condition and leanest < condition < plumpest:
        return False
    reason = _too_long(_limits(table, plan)[row], lengths, counts)
    if not reason and condition and leanest < condition * 1e3 < plumpest:
        reason = "only then do they fit the weights"
    if reason:
        table.doubt(
            f"the lengths have no unit, and were taken as mm, as {reason}. Confirm that with "
            "--length-unit mm."
        )
    return bool(reason)


def _too_long(limits: Floats, lengths: Floats, counts: Floats) -> str | None:
    over, is_giant = lengths / limits[:, 0], (lengths > limits[:, 1]) & (counts > 0)
    has_giants = (
        len(np.unique(lengths[is_giant])) >= FEWEST_GIANTS
        and counts[over > 1].sum() > MOST_SLIPS * counts.sum()
    )
    if _median(over, counts) <= (1 / 4 if has_giants else 1):
        return None
    long = _median(lengths[over > 1], counts[over > 1])
    return f"{long:.4g} looks like millimetres, being too long for these animals in cm"


def _has_shells(table: Table) -> bool:
    """A heading such as "Shell condition". "Shell" alone may be what a fish has eaten."""
    found = (name for name in table.headings if headings.key(name) != "shell")
    return any(headings.says(name, "of_shellfish") for name in found)


def is_carapace(table: Table, plan: Plan) -> bool:
    return _has_shells(table) or any(table.keys[at] in CARAPACE for at in plan.all("length"))


def _limits(table: Table, plan: Plan) -> Floats:
    """For each row, what is too long for its species, or else for the one that the file names."""

    def limits(name: str, otherwise: tuple[int, int]) -> tuple[int, int]:
        if headings.says(name, "of_others") or headings.names_fish_of_unknown_size(name):
            return otherwise
        found = (cm for kind, cm in TOO_LONG.items() if headings.names_one_of(name, kind))
        return next(found, otherwise)

    columns = plan.all("stock", "species")
    place = combined([codes(table.columns[at])[1] for at in columns], len(table))
    first = np.unique(place, return_index=True)[1]
    about = [table.source, table.title, *(table.headings[at] for at in plan.all("length"))]
    unnamed = TOO_LONG["small"] if _has_shells(table) else TOO_LONG_IF_UNNAMED
    of_file = limits(
        " ".join(about) if len(first) == 1 or is_carapace(table, plan) else "", unnamed
    )
    names = (" ".join(table.columns[at][each] for at in columns) for each in first)
    return np.array([limits(name, of_file) for name in names], dtype=float)[place]


def _median(lengths: Floats, counts: Floats) -> float:
    order = np.argsort(lengths)
    return float(lengths[order][np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)])


def condition_factor(length: Floats, weight: Floats) -> float | None:
    """The median condition factor, if the weights grow with the lengths."""
    known = (length > 0) & (weight > 0)
    length, weight = length[known], weight[known]
    if len(length) < FEWEST_WEIGHED or not (np.ptp(length) and np.ptp(weight)):
        return None
    if np.corrcoef(np.log(length), np.log(weight))[0, 1] < CORRELATED:
        return None
    return float(np.median(100 * weight / length**3))
