"""Turn a set of draws into the ratios, the chances and the words of a status."""

from dataclasses import dataclass
from typing import Any

from fishstock.core.results import Estimate, Failure
from fishstock.core.status import Span, Status
from fishstock.status.draws import StatusDraws, chance, summary
from fishstock.status.words import older_answer, words_for


@dataclass(frozen=True, eq=False)
class Decision:
    """The status, the draws that it comes from, and why an acceptance was refused, if it was."""

    status: Status
    draws: StatusDraws
    refusal: Failure | None = None


def with_claims(status: Status, draws: StatusDraws, is_f_m: bool = False) -> Decision:
    """Add the ratios, the chances and the words that the draws give."""
    claims: dict[str, Any] = {}
    if draws.b_bmsy is not None:
        b_bmsy, below = status.b_bmsy or summary(draws.b_bmsy), chance(draws.b_bmsy < 1)
        if (given := status.given_range) and status.source == "given":
            below = below if given.low < 1 < given.high else float(given.high <= 1)
        claims |= {"b_bmsy": b_bmsy, "p_below_bmsy": below}
        claims |= {"overfished_words": words_for(below), "is_overfished": older_answer(below)}
        if b_bmsy.low is not None and b_bmsy.high is not None:
            claims["range"] = Span(low=b_bmsy.low, high=b_bmsy.high)
    if draws.f_fmsy is not None:
        f_fmsy = status.f_fmsy or summary(draws.f_fmsy)
        over = chance(draws.f_fmsy > 1) if draws.f_fmsy.any() else 0.0
        claims |= {"f_fmsy": f_fmsy, "p_overfishing": over}
        claims |= {"overfishing_words": words_for(over), "is_fished_too_hard": older_answer(over)}
        if is_f_m:
            ratios = (f_fmsy.value, f_fmsy.low, f_fmsy.high)
            value, low, high = (x and max(x, 0) / (1 + max(x, 0)) for x in ratios)
            claims["e"] = Estimate(value=value, low=low, high=high)
    return Decision(status.replace(**claims), draws)
