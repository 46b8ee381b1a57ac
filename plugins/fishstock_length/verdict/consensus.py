"""The method `length-status`: one set of draws of F/M from the methods that read the lengths."""

import numpy as np

from fishstock import Check, Consensus, Method, Result, Settings, Stock
from fishstock_length.verdict.basis import TITLES
from fishstock_length.verdict.tested_draws import tested_draws

PROBABLY = 0.75  # the chance from which `Consensus.answer` is "probably"


def _lbb_f_m(result: Result) -> float | None:
    """Return LBB's F/M with the pile-up corrected, whichever setting the user chose."""
    other = result.diagnostics.get("other_pile") or {}
    return other["f_m"] if other.get("pile") == 1 else result.value("f_m")


def f_m_by_method(stock: Stock) -> dict[str, float]:
    """Return each method's estimate of F/M, the best method first."""
    curve, lbspr, lbb, indicators = (stock.earlier.get(name, Result()) for name in TITLES)
    values = (
        curve.value("f_m"),
        lbspr.value("f_m"),
        _lbb_f_m(lbb),
        indicators.diagnostics.get("f_m"),
    )
    return {name: value for name, value in zip(TITLES, values, strict=True) if value is not None}


def _names(methods: list[str]) -> str:
    *others, last = (TITLES[method] for method in methods)
    return f"{', '.join(others)} and {last}" if others else last


def _disagreement(estimates: dict[str, float]) -> str:
    above = [name for name, f_m in estimates.items() if f_m > 1]
    below = [name for name in estimates if name not in above]
    if not (above and below):
        return ""
    return (
        f"The methods disagree: fishing is too hard by {_names(above)}, but not by {_names(below)}."
    )


def _doubts(stock: Stock) -> list[str]:
    """Return the signs that the sample, or what is assumed of the fish, may be unfit."""
    found = {name: stock.earlier.get(name, Result()).diagnostics for name in TITLES}
    doubts = [doubt for each in found.values() for doubt in each.get("doubts", ())]
    if "no_status" in found["catch-curve"]:
        doubts.append("The catch curve finds fewer deaths than natural causes alone should give.")
    return [*dict.fromkeys(doubts)]


def run(stock: Stock, settings: Settings, rng: np.random.Generator) -> Result:
    """Give the draws of F/M from which the status says whether the stock is fished too hard.

    The replicates of the catch curve and of LBSPR count equally, so the draws are wider where the
    two disagree. A doubt about the sample widens them further. Chong et al. (2020) compare such
    methods.

    Args:
        stock: The stock, with the results of the earlier methods.
        settings: The method has none.
        rng: It orders the draws.

    Returns:
        The draws, and each method's opinion. There are no draws if the user gave Z, F or E, and
        the result is empty if no method has an answer.
    """
    estimates = f_m_by_method(stock)
    if not estimates:
        return Result()
    chosen = stock.status_basis
    counted = {chosen: estimates[chosen]} if chosen in estimates else estimates
    first, doubts = next(iter(counted)), _doubts(stock)
    consensus = Consensus(basis=first, answer="cannot tell", reason=_disagreement(estimates))
    draws = {}
    if first != "catch-curve" or stock.earlier[first].estimates["z"].source is None:
        draws["f_m"] = tested_draws(stock, counted, bool(doubts), rng)
        chance = float(np.mean(draws["f_m"] > 1))
        if abs(chance - 0.5) >= PROBABLY - 0.5:
            consensus = consensus.replace(answer="probably" if chance > 0.5 else "probably not")
        consensus = consensus.replace(chance=chance)
    above = sum(f_m > 1 for f_m in estimates.values())
    agreement = Check(
        name="Agreement of the length methods",
        verdict="doubtful" if consensus.reason else "passed",
        figure=f"{above} of {len(estimates)} put F above M",
    )
    opinions = [{"method": name, "too_hard": f_m > 1} for name, f_m in estimates.items()]
    return Result(
        consensus=consensus,
        draws=draws,
        caveats=doubts if draws else [],
        checks=[agreement] if len(estimates) > 1 else [],
        diagnostics={"opinions": opinions},
    )


LENGTH_STATUS = Method(
    name="length-status",
    title="Status from lengths",
    summary="Joins the errors of the catch curve and of LBSPR into one chance of overfishing, "
    "which was tested on simulated stocks. It sets the other length methods beside them.",
    citation="Chong, L. et al. (2020). Performance evaluation of data-limited, length-based stock "
    "assessment methods. ICES Journal of Marine Science 77, fsz212.",
    run=run,
    needs=("lengths",),
    uses=tuple(TITLES),
    calibrates=True,
)
