"""Take a method's own result as the status, where the analyst accepts it and it is fit for that."""

from collections.abc import Mapping

import numpy as np

from fishstock.core.joined_index import index_shortfall, measured_index
from fishstock.core.method import Method
from fishstock.core.results import Failure
from fishstock.core.status import ACCEPT, Span, own_status
from fishstock.core.stock import Stock
from fishstock.status.basis import are_lengths_of_another_time, repeats_given_values
from fishstock.status.claims import Decision, with_claims
from fishstock.status.draws import fishing_ratio, own_draws


def _objection(stock: Stock, method: Method) -> str | None:
    if (result := stock.earlier.get(method.name)) is None:
        return "it did not run on this stock, or gave no answer"
    if method.calibrates:
        return "it gives the tested status, which is the default"
    if own_status(result).basis is None:
        return "it gives no status"
    if result.diagnostics.get("converged") is False:
        return "its fit did not converge"
    draws = own_draws(result)
    if not all(np.ptp(x) or not x.any() for x in (draws.b_bmsy, draws.f_fmsy) if x is not None):
        return "it has no interval from which to take a chance"
    from_lengths = "catch" not in method.needs and not repeats_given_values(stock, result)
    if from_lengths and are_lengths_of_another_time(stock):
        return "its lengths are of other years than the last catch"
    return None


def refusal(stock: Stock, methods: Mapping[str, Method]) -> Failure | None:
    """Return why the method in `stock.accept` cannot be accepted, or None if it can."""
    name = stock.accept
    if name is None or not (objection := _objection(stock, methods[name])):
        return None
    others = [other for other in stock.earlier if not _objection(stock, methods[other])]
    remedy = f"--accept can name {', '.join(others)}." if others else "No other method can be."
    return Failure(
        method=ACCEPT,
        reason=f"The result of {methods[name].title} was to be accepted, but {objection}. The "
        f"status is therefore the tested one, if there is any. {remedy}",
    )


def accepted_status(stock: Stock, method: Method) -> Decision:
    """Take the method's own estimates, draws and series as the status."""
    result = stock.earlier[method.name]
    ratio, from_catches = fishing_ratio(result), "catch" in method.needs
    is_given = repeats_given_values(stock, result)
    measured = stock.has("lengths") and not is_given
    if stock.has("catch"):
        measured = result.rests_on == "index" and measured_index(stock) is not None
    end, is_users = result.prior_b_bmsy("end"), result.prior_sources.get("end") == "given"
    assumed = Span(low=end[0], high=end[1]) if end and (is_users or not measured) else None
    series = {name: result.series[name] for name in ("b_bmsy", "f_fmsy") if name in result.series}
    otherwise = "given values" if is_given else "lengths"
    status = own_status(result).replace(
        source="accepted",
        evidence="measured" if measured else "assumed",
        b_bmsy=result.estimates.get("b_bmsy"),
        f_fmsy=result.estimates.get(ratio),
        series=series if from_catches else {},
        overfishing_from="catches" if from_catches else otherwise,
        assumed_range=assumed,
        given_range=assumed if is_users else None,
        interval_coverage=None if is_given else method.interval_coverage,
        index_shortfall=index_shortfall(stock),
    )
    return with_claims(status, own_draws(result), is_f_m=ratio == "f_m")
