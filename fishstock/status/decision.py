"""Turn a stock's results into one set of draws, and those into its status."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from fishstock.core.joined_index import index_shortfall
from fishstock.core.method import Method
from fishstock.core.results import Result
from fishstock.core.status import LengthFinding, Span, Status
from fishstock.core.stock import Floats, Stock
from fishstock.status.accepted import accepted_status, refusal
from fishstock.status.basis import (
    are_lengths_of_another_time,
    choose_basis,
    last_sample_year,
    repeats_given_values,
)
from fishstock.status.claims import Decision, with_claims
from fishstock.status.draws import (
    StatusDraws,
    chance,
    fishing_ratio,
    own_draws,
    summary,
    with_fishing,
    within,
)
from fishstock.status.trends import ending_at, moved_biomass, moved_fishing
from fishstock.status.words import words_for, words_of

RunMethod = Callable[[Method, Stock], Result | None]
BMSY_SHARE = 0.5  # of k, for a given end range. It is Schaefer's, whatever curve the basis has.
TRENDS = (("b_bmsy", "biomass_trend", moved_biomass), ("f_fmsy", "fishing_trend", moved_fishing))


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
        return accepted_status(stock, methods[stock.accept])
    status = choose_basis([*stock.earlier.values()], methods, stock.status_basis)
    basis = stock.earlier.get(status.basis or "")
    used_index = any(result.rests_on == "index" for result in stock.earlier.values())
    chosen = (methods_named and not used_index) or stock.status_basis == status.basis
    without_index = chosen and basis is not None and basis.rests_on == "prior"
    by_catches = _tested_result(stock, methods, run, "catch", without_index)
    by_lengths = _tested_result(stock, methods, run, "lengths")
    if by_lengths and by_lengths.consensus:
        status = status.replace(disagreement=by_lengths.consensus.reason or None)
    fishing = own_draws(by_lengths).f_fmsy if by_lengths else None
    if by_catches and by_catches.diagnostics.get("outside_tests"):
        decision = _without_catches(stock, status, fishing)
    elif by_catches and own_draws(by_catches).b_bmsy is not None:
        decision = _from_catches(stock, status, by_catches, fishing)
    elif fishing is not None:
        status = status.replace(source="tested", evidence="measured", overfishing_from="lengths")
        decision = with_claims(status, StatusDraws(f_fmsy=fishing), is_f_m=True)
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


def _without_catches(stock: Stock, status: Status, by_lengths: Floats | None) -> Decision:
    """Decide for catches that lie outside the tests. Given values or lengths may still tell."""
    status = status.replace(
        outside_tests=True,
        evidence="assumed",
        overfished_words="cannot tell",
        is_overfished="cannot tell",
    )
    if (by_values := _fishing_by_values(stock)) is not None:
        status = status.replace(source="given", overfishing_from="given values")
        return with_claims(status, StatusDraws(f_fmsy=by_values), is_f_m=True)
    if by_lengths is not None and not are_lengths_of_another_time(stock):
        status = status.replace(source="tested", overfishing_from="lengths")
        return with_claims(status, StatusDraws(f_fmsy=by_lengths), is_f_m=True)
    status = status.replace(overfishing_words="cannot tell", is_fished_too_hard="cannot tell")
    return Decision(status, StatusDraws())


def _fishing_by_values(stock: Stock) -> Floats | None:
    known = (_given_fishing(stock, result) for result in stock.earlier.values())
    return next((drawn for drawn in known if drawn is not None), None)


def _given_fishing(stock: Stock, result: Result) -> Floats | None:
    """Return the draws of F/Fmsy that given values imply. One value counts only if it is firm."""
    drawn = own_draws(result).f_fmsy if repeats_given_values(stock, result) else None
    return drawn if drawn is not None and (result.is_firm or np.ptp(drawn)) else None


def _from_catches(
    stock: Stock, status: Status, tested: Result, by_lengths: Floats | None
) -> Decision:
    """Take the tested draws, narrowed by the user's end range and joined with any lengths."""
    assert stock.catch is not None
    whole = draws = own_draws(tested)
    end, given = stock.priors.end, None
    if end:
        given = Span(low=end[0] / BMSY_SHARE, high=end[1] / BMSY_SHARE)
        draws = within(draws, given)
    status = status.replace(
        source="given" if given else "tested",
        evidence="measured" if tested.rests_on == "index" else "assumed",
        calibrated=True,
        given_range=given,
        assumed_range=given,
        overfishing_from="catches",
    )
    by_values = _fishing_by_values(stock)
    if draws.f_fmsy is not None and not stock.catch.value[-1]:
        draws, by_values = replace(draws, f_fmsy=np.zeros_like(draws.f_fmsy)), None
    if by_values is not None:
        status = status.replace(overfishing_from="given values")
        draws = with_fishing(draws, by_values)
    elif by_lengths is not None:
        status, draws = _join_lengths(stock, status, draws, by_lengths)
    decision = with_claims(status, draws, status.overfishing_from in ("lengths", "given values"))
    series = {}
    for name, trend, move in TRENDS:
        before, last = getattr(whole, name), getattr(decision.status, name)
        if trend in tested.series and last:
            series[name] = ending_at(last, tested.series[trend], summary(before), move)
    return replace(decision, status=decision.status.replace(series=series))


def _join_lengths(
    stock: Stock, status: Status, draws: StatusDraws, by_lengths: Floats
) -> tuple[Status, StatusDraws]:
    """Let the clearer kind of data give F/Fmsy. If they lean opposite ways, both count equally."""
    assert stock.catch is not None
    finding = LengthFinding(year=last_sample_year(stock), p_overfishing=chance(by_lengths > 1))
    if are_lengths_of_another_time(stock) or not stock.catch.value[-1]:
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
    if repeats_given_values(stock, basis):
        status, ratio = status.replace(overfishing_from="given values"), fishing_ratio(basis)
        if (drawn := _given_fishing(stock, basis)) is not None:
            status = status.replace(source="given", f_fmsy=basis.estimates.get(ratio))
            return with_claims(status, StatusDraws(f_fmsy=drawn), is_f_m=ratio == "f_m")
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
