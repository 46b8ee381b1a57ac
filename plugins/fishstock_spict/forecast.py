"""Forecast the catch of an advice year as the package does, without fitting θ again."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, log
from statistics import NormalDist

import numpy as np

from fishstock import MethodError
from fishstock_spict.model.fit import Fit, LogNormals, covariance_at
from fishstock_spict.model.laplace import find_mode
from fishstock_spict.model.terms import Model


def extended(fit: Fit, time: float, f_change: tuple[int, float] | None = None) -> Fit:
    """Return the fit on a grid that runs on to a time, or raise MethodError."""
    if longer := fit.until(time, f_change):
        return longer
    raise MethodError(
        f"SPiCT could not carry the stock forward to {time:g}. Fix the shape with `spict.n = 2`, "
        "or give a range of r."
    )


def _with_catch(fit: Fit, year: int, tonnes: float) -> Fit:
    """Return the fit with one more catch. The states and V change, and θ does not."""
    if not tonnes:
        raise MethodError(
            "SPiCT takes the logarithm of the interim catch, which therefore cannot be zero. For a "
            f"closure, add a small catch to the catches as that of {year}."
        )
    data = fit.model.data
    catch = replace(
        data.catch,
        time=np.append(data.catch.time, year),
        value=np.append(data.catch.value, tonnes),
        sd_factor=np.append(data.catch.sd_factor, 1.0),
    )
    model = Model(replace(data, series=(catch, *data.series[1:])))
    mode = find_mode(model, fit.mode.theta, fit.mode.u)
    if mode is None or (covariance := covariance_at(mode)) is None:
        raise MethodError(
            f"SPiCT cannot reconcile an interim catch of {tonnes:,.10g} t with its fit, whose last "
            f"catch is {data.catch.value[-1]:,.0f} t. Check its unit. Or add it to the catches as "
            f"that of {year}, so that the model is fitted to it."
        )
    return Fit(mode, covariance)


@dataclass(frozen=True, eq=False)
class AdviceYear:
    """The stock at the start of an advice year."""

    fit: Fit
    year: int

    @property
    def b_bmsy(self) -> float:
        return exp(self.fit.states("b_bmsy", self.year).log)

    def log_catch(self, f_fmsy: float) -> LogNormals:
        """Return the year's catch if F starts it at this share of Fmsy, and then walks on."""
        change = log(f_fmsy) - float(self.fit.states("f_fmsy", self.year).log)
        start = int(self.fit.model.point(self.year))
        return extended(self.fit, self.year + 1, (start, change)).catches([self.year])

    def catch(self, f_fmsy: float, quantile: float) -> float:
        if not f_fmsy:
            return 0.0
        (mean,), (sd,) = self.log_catch(f_fmsy)
        return exp(mean + NormalDist().inv_cdf(quantile) * sd)


@dataclass(frozen=True, eq=False)
class SpictForecast:
    """The forecast of a fit whose catches end in `last_year`."""

    fit: Fit
    last_year: int
    intermediate_year: bool

    @cached_property
    def interim_catch(self) -> float | None:
        """The next year's catch at unchanged F, if the advice is for the year after that."""
        year = self.last_year + 1
        if not self.intermediate_year and self.fit.model.data.end_year <= year:
            return None
        return exp(extended(self.fit, year + 1).catches([year]).log[0])

    def start_of(self, year: int, interim_catch: float | None) -> AdviceYear:
        fit = self.fit
        if year < (end := fit.model.data.end_year):
            raise MethodError(
                f"The advice is for {year}, but an index runs to {end - 1}. Add the catches up to "
                f"{end - 2}, or leave the later index values out."
            )
        if interim_catch is not None:
            fit = _with_catch(fit, year - 1, interim_catch)
        return AdviceYear(extended(fit, year), year)
