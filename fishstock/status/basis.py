"""Choose the method that gives MSY and the projections, and check one that the analyst accepts."""

from collections.abc import Mapping, Sequence

from fishstock.core.method import Method
from fishstock.core.results import Failure, Result
from fishstock.core.status import ACCEPT, Status, own_status
from fishstock.core.stock import Stock


def choose_basis(
    results: Sequence[Result], methods: Mapping[str, Method], chosen: str | None
) -> Status:
    """Return the class of the user's chosen method if it has one, else of the highest in rank."""

    def rank(result: Result) -> int:
        own = result.status_rank
        return methods[result.method].status_rank if own is None else own

    eligible = [r for r in results if rank(r) > 0 or r.method == chosen]
    eligible.sort(key=lambda r: (r.method != chosen, -rank(r)))
    return next((status for status in map(own_status, eligible) if status.basis), Status())


def _objection(result: Result | None, method: Method) -> str | None:
    if result is None:
        return "it did not run on this stock, or gave no answer"
    if method.calibrates:
        return "it gives the tested status, which is the default"
    if own_status(result).basis is None:
        return "it gives no status"
    if result.diagnostics.get("converged") is False:
        return "its fit did not converge"
    return None


def refusal(stock: Stock, methods: Mapping[str, Method]) -> Failure | None:
    """Return why the method in `stock.accept` cannot be accepted, or None if it can."""
    name = stock.accept
    if name is None or not (objection := _objection(stock.earlier.get(name), methods[name])):
        return None
    others = [n for n, result in stock.earlier.items() if not _objection(result, methods[n])]
    remedy = f"--accept can name {', '.join(others)}." if others else "No other method can be."
    return Failure(
        method=ACCEPT,
        reason=f"The result of {methods[name].title} was to be accepted, but {objection}. The "
        f"status is therefore the tested one, if there is any. {remedy}",
    )
