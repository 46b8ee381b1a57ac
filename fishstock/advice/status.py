"""From the class of a method's estimates to what is known: the evidence and the chances."""

from statistics import NormalDist

import numpy as np

from fishstock.core.joined_index import index_shortfall, measured_index
from fishstock.core.results import INTERVAL, Answer, Estimate, Result, Span, Status
from fishstock.core.stock import Floats, Stock

LIKELY = 0.75  # the least chance that is called "probably"
FEWEST_DRAWS = 100  # inside a given range, for their shape to be trusted
EVEN_LEVELS = (np.arange(1000) + 0.5) / 1000


def answer(chance: float) -> Answer:
    if chance in (0, 1):
        return "yes" if chance else "no"
    if chance >= LIKELY:
        return "probably"
    return "probably not" if chance <= 1 - LIKELY else "cannot tell"


def is_measured(stock: Stock, basis: Result | None) -> bool:
    """Whether the basis follows an index that is a measurement."""
    return basis is not None and basis.rests_on == "index" and measured_index(stock) is not None


def _chance(draws: np.ndarray) -> float:
    """To the whole percent that is printed. Draws alone never show certainty."""
    return float(np.clip(draws.mean().round(2), 0.01, 0.99))


def _draws(result: Result, name: str) -> Floats | None:
    """The result's own, or else those of a lognormal with its interval."""
    if name in result.draws:
        return np.asarray(result.draws[name], dtype=float)
    e = result.estimates.get(name, Estimate(value=None))
    if not (e.value and e.low and e.high and min(e.value, e.low) > 0):
        return None
    sd = np.log(e.high / e.low) / (2 * NormalDist().inv_cdf(INTERVAL[1]))
    return e.value * np.exp(sd * np.array([*map(NormalDist().inv_cdf, EVEN_LEVELS)]))


def _with_chances(status: Status, source: Result, given: Span | None) -> Status:
    b_bmsy, f_fmsy = _draws(source, "b_bmsy"), _draws(source, "f_fmsy")
    if b_bmsy is None:
        return status
    if given:
        inside = (given.low <= b_bmsy) & (b_bmsy <= given.high)
        if inside.sum() < FEWEST_DRAWS:
            b_bmsy, f_fmsy = given.low + (given.high - given.low) * EVEN_LEVELS, None
        else:
            paired = f_fmsy is not None and len(f_fmsy) == len(b_bmsy)
            b_bmsy, f_fmsy = (
                b_bmsy[inside],
                f_fmsy[inside] if f_fmsy is not None and paired else None,
            )
    below = _chance(b_bmsy < 1)
    if given and not given.low < 1 < given.high:
        below = float(given.high <= 1)
    over = None if f_fmsy is None else _chance(f_fmsy > 1)
    low, high = np.quantile(b_bmsy, INTERVAL)
    return status.replace(
        p_below_bmsy=below,
        p_overfishing=over,
        range=Span(low=low, high=high),
        given_range=given,
        is_overfished=answer(below),
        is_fished_too_hard=None if over is None else answer(over),
    )


def _without_chance(found: bool, basis: Result, measured: bool) -> Answer:
    """A verdict on values that the user gave follows from them; one on samples is only likely."""
    if not basis.is_firm:
        return "cannot tell"
    if measured:
        return "probably" if found else "probably not"
    return "yes" if found else "no"


def _with_consensus(status: Status, stock: Stock) -> Status:
    """Methods that disagree withhold any verdict. They give one only to their own basis."""
    joint = next((r.consensus for r in stock.earlier.values() if r.consensus), None)
    if joint is None or not (joint.basis == status.basis or joint.reason):
        return status
    return status.replace(
        is_fished_too_hard=joint.answer,
        p_overfishing=joint.chance,
        disagreement=joint.reason or None,
    )


def add_probabilities(status: Status, stock: Stock, calibration: Result | None) -> Status:
    """Add what is known to the class of the basis, which is among `stock.earlier`.

    A method's own interval leaves out the error of its assumptions. So the chances come from
    the `calibration` where there is one, and a range that the user gave narrows them.
    """
    basis = stock.earlier.get(status.basis or "")
    source = calibration or basis
    if source is None:
        return status
    from_catches = calibration is not None or source.rests_on is not None
    measured = is_measured(stock, basis or source) if from_catches else stock.has("lengths")
    share, end = float((basis or source).dynamics.bmsy_share()), stock.priors.end
    given = Span(low=end[0] / share, high=end[1] / share) if end and from_catches else None
    untested = calibration is None and not (measured or given) and stock.has("catch")
    # A chance that could not be believed would still be printed, and would set the advice.
    if calibration is not None or (source.is_firm and not (untested and status.biomass)):
        status = _with_chances(status, source, given)
    status = status.replace(
        evidence="measured" if measured else "assumed",
        calibrated=calibration is not None,
        index_shortfall=index_shortfall(stock),
    )
    if stock.catch and not stock.catch.value[-1] and status.p_overfishing is not None:
        status = status.replace(p_overfishing=0, is_fished_too_hard="no")
    if untested and status.biomass:
        return status.replace(is_overfished="cannot tell", is_fished_too_hard="cannot tell")
    if basis and status.p_below_bmsy is None:
        found = {
            "is_overfished": status.biomass and status.biomass != "healthy",
            "is_fished_too_hard": status.overfishing,
        }
        status = status.replace(
            **{
                n: _without_chance(bool(x), basis, measured)
                for n, x in found.items()
                if x is not None
            }
        )
    return status if from_catches or status.biomass else _with_consensus(status, stock)
