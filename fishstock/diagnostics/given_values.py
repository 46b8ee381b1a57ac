"""Tell the user when a value that they gave did not do what they would expect."""

from collections.abc import Iterator, Sequence

from fishstock.core.method import Method, alternatives
from fishstock.core.results import Failure, Result
from fishstock.core.rounding import format_number
from fishstock.core.stock import GIVEN, Stock

CATCH_METHOD_ESTIMATES = (
    "r",
    "k",
    "q",
    "msy",
    "b_msy",
    "f_msy",
    "b_bmsy",
    "f_fmsy",
    "allowable_catch",
)


def unused_known(stock: Stock, methods: Sequence[Method]) -> list[str]:
    """Return the names of the known values that the status and the advice would ignore."""
    needs = (need for method in methods for need in method.needs)
    used = {name for need in needs for way in alternatives(need) for name in way}
    used.update(name for method in methods for name in method.uses)
    if not stock.has("catch"):  # there, a known value stands in for the method that provides it
        used.update(name for method in methods for name in method.provides)
    return [name for name in stock.known if name in CATCH_METHOD_ESTIMATES and name not in used]


def unused_known_failure(names: Sequence[str]) -> Failure:
    """Return the failure that tells the user to remove these known values."""
    return Failure(
        method="known",
        reason=f"Under `known`, {', '.join(f'`{name}`' for name in names)} cannot be used: the "
        "status and the advice come from the methods' own estimates. Remove them, and give what "
        "you know as the ranges `r`, `k` and `end`.",
    )


def outside_given_ranges(result: Result) -> Iterator[str]:
    """Yield a warning for each estimate that lies outside the range that the user gave."""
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
