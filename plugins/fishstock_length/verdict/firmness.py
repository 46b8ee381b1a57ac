"""Judge whether the exploitation rate E is clear of its limit."""

from fishstock import Estimate
from fishstock_length.exploitation import GULLAND_LIMIT


def is_clear(e: Estimate) -> bool:
    """Return whether the whole interval of E, as it is printed, lies on one side of the limit."""
    if e.low is None or e.high is None:
        return False
    return not round(e.low, 2) <= GULLAND_LIMIT <= round(e.high, 2)


def printed_chance(chance: float) -> float:
    """Round a chance and keep it within 1% to 99%, as replicates never show certainty."""
    return min(max(round(chance, 2), 0.01), 0.99)


def reversal_caveat(chance: float) -> str:
    return (
        "The errors of M, of growth and of the sample could reverse it: with them, the chance of "
        f"an E over 0.5 is {printed_chance(chance):.0%}."
    )


def e_from_f_m(f_m: Estimate, source: str) -> Estimate:
    """Return E = (F/M) / (1 + F/M), with its interval."""
    ratios = (f_m.value, f_m.low, f_m.high)
    value, low, high = (None if x is None else x / (1 + x) if x > 0 else 0 for x in ratios)
    return Estimate(value=value, low=low, high=high, source=source)


def is_mean_length_good(ratio: float) -> bool:
    """Return whether Lmean/L(F=M) reaches 1 at two decimals, as ICES's application judges it."""
    return round(ratio, 2) >= 1
