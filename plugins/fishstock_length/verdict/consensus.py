"""The method `length-status`: one verdict from the methods that read the lengths."""

from dataclasses import asdict, dataclass

import numpy as np

from fishstock import Check, Consensus, Method, Result, Settings, Stock
from fishstock_length.exploitation import GULLAND_LIMIT
from fishstock_length.verdict.basis import TITLES
from fishstock_length.verdict.firmness import is_mean_length_good, printed_chance

SUPPORT = 0.8  # the least share of a second method's replicates that bears a verdict out


@dataclass(frozen=True)
class MethodOpinion:
    """Whether a method's estimate puts F above M, and the chance of that if it has one."""

    method: str
    too_hard: bool
    chance: float | None = None


def _lbb_f_m(result: Result) -> float | None:
    """Return LBB's F/M with the pile-up corrected, whichever setting the user chose."""
    other = result.diagnostics.get("other_pile") or {}
    return other["f_m"] if other.get("pile") == 1 else result.value("f_m")


def opinions(stock: Stock) -> list[MethodOpinion]:
    curve, lbspr, lbb, indicators = (stock.earlier.get(name, Result()) for name in TITLES)
    found = []
    for name, result in (("catch-curve", curve), ("lbspr", lbspr)):
        if (e := result.value("e")) is not None:
            found.append(
                MethodOpinion(name, e > GULLAND_LIMIT, result.diagnostics.get("p_overfishing"))
            )
    if (f_m := _lbb_f_m(lbb)) is not None:
        found.append(MethodOpinion("lbb", f_m > 1))
    if (ratio := indicators.value("l_mean_lfm")) is not None:
        found.append(MethodOpinion("length-indicators", not is_mean_length_good(ratio)))
    return found


def _names(chosen: list[MethodOpinion]) -> str:
    *others, last = (TITLES[opinion.method] for opinion in chosen)
    return f"{', '.join(others)} and {last}" if others else last


def _reason(stock: Stock, all_opinions: list[MethodOpinion]) -> str:
    """Return the reason against a verdict, apart from the catch curve's own caveats, or ""."""
    above = [each for each in all_opinions if each.too_hard]
    below = [each for each in all_opinions if not each.too_hard]
    if above and below:
        return f"The methods disagree: F is above M by {_names(above)}, but not by {_names(below)}."
    lbspr, basis = stock.earlier.get("lbspr", Result()), stock.earlier[all_opinions[0].method]
    if lbspr.caveats and lbspr is not basis:
        return f"LBSPR is in doubt. {lbspr.caveats[0]}"
    for each in all_opinions[1:] if basis.is_firm else ():
        if each.chance is not None and (each.chance if above else 1 - each.chance) < SUPPORT:
            return f"Much of the interval of {TITLES[each.method]} lies on the other side."
    return ""


def run(stock: Stock, settings: Settings, rng: np.random.Generator) -> Result:
    """Give one verdict on overfishing from the results of the length methods.

    The verdict is firm only if all methods put F on the same side of M, the first of them is firm,
    and no other is in doubt. Chong et al. (2020) compare such methods.

    Args:
        stock: The stock, with the results of the earlier methods.
        settings: The method has none.
        rng: It is not used.

    Returns:
        The consensus and each method's opinion. It is empty if no method has an answer.
    """
    all_opinions = opinions(stock)
    if not all_opinions:
        return Result()
    reason, first = _reason(stock, all_opinions), all_opinions[0]
    consensus = Consensus(basis=first.method, answer="cannot tell", reason=reason)
    if not reason and stock.earlier[first.method].is_firm:
        consensus = consensus.replace(
            answer="probably" if first.too_hard else "probably not",
            chance=None if first.chance is None else printed_chance(first.chance),
        )
    above = sum(each.too_hard for each in all_opinions)
    agreement = Check(
        name="Agreement of the length methods",
        verdict="passed" if above in (0, len(all_opinions)) else "doubtful",
        figure=f"{above} of {len(all_opinions)} put F above M",
    )
    return Result(
        consensus=consensus,
        checks=[agreement] if len(all_opinions) > 1 else [],
        diagnostics={"opinions": [asdict(each) for each in all_opinions]},
    )


LENGTH_STATUS = Method(
    name="length-status",
    title="Status from lengths",
    summary="Sets the length methods side by side. It gives a verdict only where all agree, and "
    "where the 95% interval of E is clear of its limit.",
    citation="Chong, L. et al. (2020). Performance evaluation of data-limited, length-based stock "
    "assessment methods. ICES Journal of Marine Science 77, fsz212.",
    run=run,
    needs=("lengths",),
    uses=tuple(TITLES),
)
