"""Find the signs that a length sample cannot support a verdict by any method."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fishstock import Floats, Stock
from fishstock_length.inputs import DOUBTFUL_LINF_RATIO
from fishstock_length.length_classes import class_edges

FEWEST_FISH = 200
MOST_PAST_LINF = 0.05  # fish vary about the curve, so a few longer than Linf are normal
# Even at Z/K = 7, a gear that takes fish from 0.3 Linf on has 0.3% of its catch above 0.7 Linf.
LARGE, FEWEST_LARGE = 0.7, 0.001
MODE_WINDOWS = 15  # the range of lengths is smoothed over this many windows
SECOND_MODE, DIP, DIP_SDS = 0.2, 0.5, 3.0


class SampleCaveats(NamedTuple):
    """`raised` has every caveat that holds, and `new` those that no earlier method gave."""

    raised: list[str]
    new: list[str]


def two_modes(midpoint: Floats, catch: Floats) -> tuple[float, float] | None:
    """Return the lengths of two peaks, if the dip between them is too deep to be chance.

    The lower peak is at least a fifth of the higher, and the dip is under half of the lower.
    """
    window = 2 * int(np.ptp(np.flatnonzero(catch)) / MODE_WINDOWS / 2 + 0.25) + 1
    fish = np.convolve(catch, np.ones(window), "same")
    left, right = np.maximum.accumulate(fish), np.maximum.accumulate(fish[::-1])[::-1]
    lower = np.minimum(left, right)
    is_dip = (lower >= SECOND_MODE * fish.max()) & (fish < DIP * lower)
    is_dip &= lower - fish > DIP_SDS * np.sqrt(lower + fish)
    if not is_dip.any():
        return None
    dip = int(np.where(is_dip, lower - fish, 0).argmax())
    return float(midpoint[fish[:dip].argmax()]), float(midpoint[dip + fish[dip:].argmax()])


def _linf_caveats(midpoint: Floats, catch: Floats, linf: float) -> Iterator[str]:
    edges, longest = class_edges(midpoint), midpoint[catch > 0][-1]
    if (share := catch[edges[:-1] >= linf].sum() / catch.sum()) > MOST_PAST_LINF:
        yield (
            f"{share:.0%} of the fish are longer than Linf ({linf:.4g} cm). Linf is probably too "
            "small, which makes fishing look lighter than it is."
        )
    if linf > DOUBTFUL_LINF_RATIO * longest:
        yield (
            f"Linf ({linf:.4g} cm) is {linf / longest:.1f} times the longest fish. If Linf is too "
            "large, or the gear misses large fish, fishing looks heavier than it is."
        )
    elif catch[edges[1:] > LARGE * linf].sum() < FEWEST_LARGE * catch.sum():
        yield (
            f"Hardly any fish is longer than {LARGE * linf:.3g} cm, {LARGE:.0%} of Linf. Heavy "
            "fishing would explain that, but so would a gear that misses large fish, such as a "
            "gill net. A sample from a trawl or a survey would tell which."
        )


def sample_caveats(stock: Stock, midpoint: Floats, catch: Floats, linf: float) -> SampleCaveats:
    caveats = [*_linf_caveats(midpoint, catch, linf)]
    if (lm50 := stock.known.get("lm50", 0)) > midpoint[catch > 0][-1]:
        caveats.append(
            f"No fish reaches the length at maturity ({lm50:g} cm). The gear may miss large fish, "
            "or they may live elsewhere. Sample the adults too, and check lm50."
        )
    if catch.sum() < FEWEST_FISH:
        caveats.append(
            f"A sample of {catch.sum():,.0f} fish is too small for a verdict. Measure at least "
            f"{FEWEST_FISH} in a year, and give numbers of fish, not percentages."
        )
    if modes := two_modes(midpoint, catch):
        caveats.append(
            f"The lengths have two peaks, near {modes[0]:.3g} and {modes[1]:.3g} cm. They may come "
            "from two gears or from a strong year class, and the methods allow for neither. Give "
            "the samples of one gear, over a whole year."
        )
    earlier = {caveat for result in stock.earlier.values() for caveat in result.caveats}
    return SampleCaveats(caveats, [caveat for caveat in caveats if caveat not in earlier])
