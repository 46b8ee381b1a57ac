"""A model's own forecast of the advice year, for rules that set F and not the catch."""

from typing import Protocol, runtime_checkable


class AdviceYear(Protocol):
    """The stock at the start of the year of the advice."""

    @property
    def b_bmsy(self) -> float:
        """The estimate of B/Bmsy."""

    def catch(self, f_fmsy: float, quantile: float) -> float:
        """Return a quantile of the year's catch in tonnes, if F is set to this share of Fmsy."""


@runtime_checkable
class Forecast(Protocol):
    """What a method may give as `Result.forecast`. Its functions may raise `MethodError`."""

    @property
    def interim_catch(self) -> float | None:
        """The catch that it expects in a year before the advice, or None if none lies between."""

    def start_of(self, year: int, interim_catch: float | None) -> AdviceYear:
        """Return the stock in that year. `interim_catch` is the user's, for the year before."""
