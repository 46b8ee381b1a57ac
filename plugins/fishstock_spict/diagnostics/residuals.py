"""One-step-ahead residuals, and the package's tests of them.

Let D be the rise in L when an observation joins those that were known before it, and s the slope
of L by its log. The residual is the z-score of the normal that has this density and slope:

    residual = sign(s) sqrt(W(s² exp(2D) / (2π)))

W is Lambert's function.
"""

from math import log, pi
from typing import Any

import numpy as np
from scipy import special, stats

from fishstock import Floats
from fishstock_spict.model.fit import Fit
from fishstock_spict.model.laplace import find_mode

# When a value is known, after its time. A year's catch comes just before its effort.
DELAYS = {"index": 0.0, "catch": 1 - 1e-4, "effort": 1 - 1e-5}
FEWEST_TESTED = 3
LAGS, DEGREES_OF_FREEDOM = 4, 3
DRAWN_LAGS = 8


def one_step_residuals(fit: Fit) -> list[tuple[Floats, Floats]]:
    """Return the times and the residuals of each series. The first year has none.

    A residual is NaN if the states could not be found for it.
    """
    model, terms, theta = fit.model, fit.model.terms, fit.mode.theta
    given = (terms.series < 0) | (terms.time < model.data.first_time + 1)
    delays = np.array([DELAYS[series.kind] for series in model.data.series])
    order = np.lexsort((terms.series, terms.time + delays[terms.series], ~given))
    residuals, before = np.full(len(order), np.nan), None
    for count in range(int(given.sum()), len(order) + 1):
        mode = find_mode(model.with_terms(terms.subset(order[:count])), theta, fit.mode.u)
        if mode and before:
            slope, rise = mode.slope_by_last_term(), mode.objective - before.objective
            # Wright's omega of x is W(exp(x)), and does not overflow.
            exponent = 2 * (log(abs(slope) or 1e-300) + rise) - log(2 * pi)
            residuals[order[count - 1]] = np.sign(slope) * np.sqrt(special.wrightomega(exponent))
        before = mode
    chosen = ((terms.series == number) & ~given for number in range(len(model.data.series)))
    return [(terms.time[each], residuals[each]) for each in chosen]


def autocorrelations(residuals: Floats, lags: int) -> Floats:
    """Return the autocorrelation at lags from 1, as far as the series is long enough."""
    centred = residuals - residuals.mean()
    products = np.correlate(centred, centred, "full")[len(centred) :]
    return products[:lags] / (centred @ centred)


def p_values(residuals: Floats) -> dict[str, float]:
    """Return the p-values of a series' residuals, or none if there are too few to test.

    The test of autocorrelation is Box and Pierce's, which the package calls Ljung-Box.
    """
    count = len(residuals)
    if count < FEWEST_TESTED or not np.ptp(residuals):
        return {}
    rho = autocorrelations(residuals, LAGS)
    return {
        "bias": float(stats.ttest_1samp(residuals, 0).pvalue),
        "autocorrelation": float(stats.chi2.sf(count * rho @ rho, DEGREES_OF_FREEDOM)),
        "normality": float(stats.shapiro(residuals).pvalue),
        "least_lag": float(2 * special.ndtr(-np.abs(rho).max() * np.sqrt(count))),
    }


def tested_residuals(fit: Fit) -> list[dict[str, Any]]:
    """Return each series' residuals with their tests, for `Result.diagnostics`."""
    tested = []
    for series, (time, value) in zip(fit.model.data.series, one_step_residuals(fit), strict=True):
        known = np.isfinite(value)
        p = p_values(value[known])
        tested.append(
            {
                "name": series.name,
                "time": time[known],
                "value": value[known],
                "missing": int((~known).sum()),
                "p": p,
                "autocorrelation": autocorrelations(value[known], DRAWN_LAGS) if p else [],
            }
        )
    return tested
