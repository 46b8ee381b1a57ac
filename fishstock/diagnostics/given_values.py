"""Say so when something that the user gave did not do what they would expect."""

from collections.abc import Iterator, Sequence

from fishstock.core.method import Method, alternatives
from fishstock.core.results import Failure, Result
from fishstock.core.rounding import format_number
from fishstock.core.stock import GIVEN, Stock

FROM_CATCHES = ("r", "k", "q", "msy", "b_msy", "f_msy", "b_bmsy", "f_fmsy", "allowable_catch")


def unused_known(stock: Stock, methods: Sequence[Method]) -> list[str]:
    """The known values that the status and the advice would ignore."""
    taken = {
        name for m in methods for need in m.needs for way in alternatives(need) for name in way
    }
    taken.update(name for method in methods for name in method.uses)
    if not stock.has("catch"):  # there, a known value stands in for the method that provides it
        taken.update(name for method in methods for name in method.provides)
    return [name for name in stock.known if name in FROM_CATCHES and name not in taken]


def refusal(names: Sequence[str]) -> Failure:
    return Failure(
        method="known",
        reason=f"Under `known`, {', '.join(f'`{name}`' for name in names)} cannot be used: the "
        "status and the advice come from the methods' own estimates. Remove them, and give what "
        "you know as the ranges `r`, `k` and `end`.",
    )


def outside_given_ranges(result: Result) -> Iterator[str]:
    """A warning for each estimate that lies outside the range that the user gave for it."""
    for name in ("r", "k"):
        value, limits = result.value(name), result.prior_range(name)
        given = result.prior_sources.get(name) == GIVEN
        if given and value and limits and not limits[0] <= value <= limits[1]:
            yield (
                f"The estimate of {name}, {format_number(value, 4)}, lies outside the given range "
                f"of {limits[0]:,.6g} to {limits[1]:,.6g}. The method starts from that range, but "
                "leaves it where the data and the other ranges fit better elsewhere. Check whether "
                "they contradict one another."
            )
