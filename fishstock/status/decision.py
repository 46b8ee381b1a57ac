"""Turn a stock's results into one set of draws, and those into its status."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishstock.core.joined_index import LONGEST_GAP, index_shortfall, measured_index
from fishstock.core.method import Method
from fishstock.core.results import Estimate, Failure, Result
from fishstock.core.status import LengthFinding, Span, Status, own_status
from fishstock.core.stock import Floats, Stock
from fishstock.status.basis import choose_basis, refusal
from fishstock.status.draws import (
    StatusDraws,
    chance,
    fishing_ratio,
    moved_biomass,
    moved_fishing,
    own_draws,
    summary,
    with_fishing,
    within,
)
from fishstock.status.words import older_answer, words_for, words_of

RunMethod = Callable[[Method, Stock], Result | None]


@dataclass(frozen=True, eq=False)
class Decision:
    """The status, the draws that it comes from, and why an acceptance was refused, if it was."""

    status: Status
    draws: StatusDraws
    refusal: Failure | None = None


def decide(
    stock: Stock, methods: Mapping[str, Method], run: RunMethod, methods_named: bool = False
) -> Decision:
    """Decide the status from the results in `stock.earlier`.

    Args:
        stock: The stock, with the result of each method that ran.
        methods: All the methods, by name.
        run: It runs a calibrating method that was not asked for, or returns None if that fails.
        methods_named: Whether the user named the methods to run.
    """
    refused = refusal(stock, methods)
    if stock.accept and not refused:
        return _accepted(stock, methods[stock.accept])
    status = choose_basis([*stock.earlier.values()], methods, stock.status_basis)
    basis = stock.earlier.get(status.basis or "")
    chosen = methods_named or stock.status_basis == status.basis
    without_index = chosen and basis is not None and basis.rests_on == "prior"
    by_catches = _tested_result(stock, methods, run, "catch", without_index)
    by_lengths = _tested_result(stock, methods, run, "lengths")
    if by_lengths and by_lengths.consensus:
        status = status.replace(disagreement=by_lengths.consensus.reason or None)
    fishing = own_draws(by_lengths).f_fmsy if by_lengths else None
    if by_catches and own_draws(by_catches).b_bmsy is not None:
        decision = _from_catches(stock, status, by_catches, fishing)
    elif fishing is not None:
        status = status.replace(source="tested", evidence="measured", overfishing_from="lengths")
        decision = _with_claims(status, StatusDraws(f_fmsy=fishing), is_f_m=True)
    else:
        decision = _without_test(stock, status)
    if decision.status.has_words:
        shortfall = index_shortfall(stock)
        decision = replace(decision, status=decision.status.replace(index_shortfall=shortfall))
    return replace(decision, refusal=refused)


def _tested_result(
    stock: Stock,
    methods: Mapping[str, Method],
    run: RunMethod,
    kind: str,
    without_index: bool = False,
) -> Result | None:
    """Return the result of the method that calibrates this kind of data, asked for or not."""
    method = next((m for m in methods.values() if m.calibrates and kind in m.needs), None)
    if method is None or not stock.has(kind):
        return None
    own = stock.earlier.get(method.name)
    if without_index and (own is None or own.rests_on == "index"):
        return run(method, replace(stock, index=None, indices=()))
    return own or run(method, stock)


def _with_claims(status: Status, draws: StatusDraws, is_f_m: bool = False) -> Decision:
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


def _as_b_bmsy(stock: Stock, status: Status, end: tuple[float, float]) -> Span:
    """Convert a range of B/k by the basis's curve, or else by Schaefer's."""
    share = float(stock.earlier.get(status.basis or "", Result()).dynamics.bmsy_share())
    return Span(low=end[0] / share, high=end[1] / share)


def _accepted(stock: Stock, method: Method) -> Decision:
    """Take the method's own estimates, draws and series as the status."""
    result = stock.earlier[method.name]
    status, draws, ratio = own_status(result), own_draws(result), fishing_ratio(result)
    from_catches = "catch" in method.needs
    has_index = result.rests_on == "index" and measured_index(stock) is not None
    measured = has_index if from_catches else stock.has("lengths")
    end, given = result.prior_range("end"), result.prior_sources.get("end") == "given"
    assumed = _as_b_bmsy(stock, status, end) if end and (given or not measured) else None
    series = {name: result.series[name] for name in ("b_bmsy", "f_fmsy") if name in result.series}
    status = status.replace(
        source="accepted",
        evidence="measured" if measured else "assumed",
        b_bmsy=result.estimates.get("b_bmsy"),
        f_fmsy=result.estimates.get(ratio),
        series=series if from_catches else {},
        overfishing_from="catches" if from_catches else "lengths" if measured else "given values",
        assumed_range=assumed,
        given_range=assumed if given else None,
        interval_coverage=method.interval_coverage,
        index_shortfall=index_shortfall(stock),
    )
    return _with_claims(status, draws, is_f_m=ratio == "f_m")


def _from_catches(
    stock: Stock, status: Status, tested: Result, by_lengths: Floats | None
) -> Decision:
    """Take the tested draws, narrowed by the user's end range and joined with any lengths."""
    assert stock.catch is not None
    draws = own_draws(tested)
    given = _as_b_bmsy(stock, status, stock.priors.end) if stock.priors.end else None
    if given:
        draws = within(draws, given)
    status = status.replace(
        source="given" if given else "tested",
        evidence="measured" if tested.rests_on == "index" else "assumed",
        calibrated=True,
        given_range=given,
        assumed_range=given,
        overfishing_from="catches",
    )
    if draws.f_fmsy is not None and not stock.catch.value[-1]:
        draws = replace(draws, f_fmsy=np.zeros_like(draws.f_fmsy))
    if by_lengths is not None:
        status, draws = _join_lengths(stock, status, draws, by_lengths)
    decision = _with_claims(status, draws, is_f_m=status.overfishing_from == "lengths")
    status, series = decision.status, {}
    if status.b_bmsy and (trend := tested.series.get("biomass_trend")):
        series["b_bmsy"] = moved_biomass(trend, status.b_bmsy)
    if status.f_fmsy and (trend := tested.series.get("fishing_trend")):
        series["f_fmsy"] = moved_fishing(trend, status.f_fmsy)
    return replace(decision, status=status.replace(series=series))


def _join_lengths(
    stock: Stock, status: Status, draws: StatusDraws, by_lengths: Floats
) -> tuple[Status, StatusDraws]:
    """Let the clearer kind of data give F/Fmsy. If they lean opposite ways, both count equally."""
    assert stock.catch is not None and stock.lengths is not None
    year = max((date.year for date in stock.lengths.date if date), default=None)
    finding = LengthFinding(year=year, p_overfishing=chance(by_lengths > 1))
    is_other_time = year is not None and abs(year - stock.catch.year[-1]) > LONGEST_GAP
    if is_other_time or not stock.catch.value[-1]:
        return status.replace(lengths=finding), draws
    by_catches = draws.f_fmsy
    chances = finding.p_overfishing, 0.5 if by_catches is None else chance(by_catches > 1)
    length_lean, catch_lean = (each - 0.5 for each in chances)
    both_lean = all(words_for(each) != "cannot tell" for each in chances)
    if by_catches is not None and both_lean and length_lean * catch_lean < 0:
        both = with_fishing(draws, by_catches, by_lengths)
        return status.replace(overfishing_from="both", lengths=finding), both
    if abs(length_lean) >= abs(catch_lean):
        return status.replace(overfishing_from="lengths"), with_fishing(draws, by_lengths)
    return status, draws


def _without_test(stock: Stock, status: Status) -> Decision:
    """Decide where no test applies. Only values that the user gave, or a consensus, then tell."""
    basis = stock.earlier.get(status.basis or "")
    if basis is None:
        return Decision(status, StatusDraws())
    status = status.replace(evidence="assumed")
    draws, ratio = own_draws(basis), fishing_ratio(basis)
    has_data = stock.has("catch") or stock.has("lengths")
    is_derived = "e" in basis.estimates and basis.estimates["e"].source is not None
    is_given = status.biomass is None and bool(stock.known) and (is_derived or not has_data)
    if is_given:
        status = status.replace(overfishing_from="given values")
    if is_given and draws.f_fmsy is not None and (basis.is_firm or np.ptp(draws.f_fmsy)):
        own = basis.estimates.get(ratio)
        status = status.replace(source="given", f_fmsy=own)
        return _with_claims(status, draws, is_f_m=ratio == "f_m")
    if status.biomass is not None:
        status = status.replace(overfished_words="cannot tell", is_overfished="cannot tell")
    status = status.replace(overfishing_words="cannot tell", is_fished_too_hard="cannot tell")
    joint = next((r.consensus for r in stock.earlier.values() if r.consensus), None)
    if joint and joint.basis == status.basis and status.biomass is None:
        status = status.replace(
            overfishing_words=words_of(joint),
            is_fished_too_hard=joint.answer,
            p_overfishing=joint.chance,
            disagreement=joint.reason or None,
        )
    return Decision(status, StatusDraws())
