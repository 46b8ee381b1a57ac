"""Choose the method that gives MSY and the projections, and tell what a result rests on."""

from collections.abc import Mapping, Sequence

from fishstock.core.joined_index import LONGEST_GAP
from fishstock.core.method import Method
from fishstock.core.results import Result
from fishstock.core.status import Status, own_status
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


def repeats_given_values(stock: Stock, result: Result) -> bool:
    """Return whether a result's fishing pressure follows from given values, not from data."""
    status = own_status(result)
    if status.basis is None or status.biomass is not None:
        return False
    if stock.has("catch") or stock.has("lengths"):
        return "z" in result.estimates and not {"z", "f", "e"}.isdisjoint(stock.known)
    return bool(stock.known)


def last_sample_year(stock: Stock) -> int | None:
    dates = stock.lengths.date if stock.lengths else ()
    return max((date.year for date in dates if date), default=None)


def are_lengths_of_another_time(stock: Stock) -> bool:
    """Return whether the lengths end too far from the last catch to describe the same year."""
    year = last_sample_year(stock)
    return bool(stock.catch and year and abs(year - stock.catch.year[-1]) > LONGEST_GAP)
