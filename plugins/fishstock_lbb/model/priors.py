"""LBB's priors: first from all years together, then for each year."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishstock import Floats, MethodError
from fishstock_lbb.model.samples import LengthRows

FEWEST_ROWS = 4
USUAL_M_K, M_K_SD, GIVEN_M_K_SD = 1.5, 0.15, 0.075
LINF_CV, LC_CV, GIVEN_LC_CV, ALPHA_CV = 0.01, 0.1, 0.05, 0.025
LC_SHIFT = 1.02
LOG_F_K_SD, LEAST_F_K = 0.5, 0.3
PEAK_CV, SPREAD_CV, LEAST_SPREAD = 0.1, 0.2, 0.25  # of a gill net's selection


class NormalPrior(NamedTuple):
    mean: float
    sd: float


@dataclass(frozen=True)
class UserPriors:
    """The values that the user gave, with lengths in cm."""

    linf: float | None = None
    m_k: float | None = None
    lc: float | None = None
    l_start: float | None = None


@dataclass(frozen=True, eq=False)
class PooledPriors:
    """First guesses from the pooled lengths, and the curve fitted to the fully caught ones."""

    l10: float
    l90: float
    lc: float
    alpha: float
    l_mean: float
    first_z_k: float
    l_start: float
    fitted_lengths: Floats
    linf: NormalPrior
    z_k: NormalPrior


class YearPriors(NamedTuple):
    """One year's priors. `centre` and `shape` are Lc and α, or a gill net's mean and sd.

    `f_k` is the median of a lognormal, or for a gill net the end of a uniform range from 0.
    """

    linf: NormalPrior
    m_k: NormalPrior
    centre: NormalPrior
    shape: NormalPrior
    f_k: float


def _first_fully_caught(length: Floats, peak: int, guess: float) -> float:
    row = int(np.searchsorted(length, guess))
    start = guess if row > peak else length[min(peak + 1, len(length) - 1)]
    return float(length[max(row - 1, 0)] if len(length) - 1 - row < FEWEST_ROWS else start)


def _fit_decline(
    rows: LengthRows, z_k: float, linf: float, linf_given: bool
) -> tuple[NormalPrior, NormalPrior]:
    """Fit Z/K and Linf by least squares of (Linf − L)^(Z/K) on the shares; both sum to 1."""
    from scipy.optimize import least_squares

    def misfit(x: Floats) -> Floats:
        curve = np.maximum(1 - rows.length / (linf if linf_given else x[1]), 0) ** x[0]
        return curve / curve.sum() - rows.fish / rows.fish.sum()

    if linf_given:
        start, low, high = [z_k], [0.7], [1.3]
    else:
        start, low, high = [z_k, linf], [0.5, 0.999], [1.5, 1.2]
    bounds = np.multiply(start, low), np.multiply(start, high)
    fit = least_squares(misfit, start, bounds=bounds, xtol=1e-12, ftol=1e-14, gtol=1e-14)
    variance = 2 * fit.cost / (len(rows.length) - len(start))
    se = np.sqrt(variance * np.diag(np.linalg.pinv(fit.jac.T @ fit.jac)))
    found = [NormalPrior(float(x), float(sd)) for x, sd in zip(fit.x, se, strict=True)]
    return found[0], NormalPrior(linf, LINF_CV * linf) if linf_given else found[1]


def pooled_priors(pooled: LengthRows, median_longest: float, given: UserPriors) -> PooledPriors:
    rows, linf = pooled.trimmed(), given.linf or median_longest
    length, f = rows.length, rows.fish / rows.fish.max()
    l10, l90 = length[f > 0.1][0], length[f > 0.9][0]
    lc = given.lc or (l10 + l90) / 2
    if lc <= l10:
        raise MethodError(
            f"The lengths do not rise before Lc ({lc:.3g} cm), so LBB cannot fit the gear's "
            "selection. Use finer classes, include the small fish, or set lbb.lc higher."
        )
    l_mean = np.average(length[length >= lc], weights=f[length >= lc]) if lc < length[-1] else lc
    alpha = math.log(f[f > 0.1][0]) / (l10 - lc)
    guess = lc + math.log(19) / alpha if alpha > 0 else math.inf
    start = given.l_start or _first_fully_caught(length, int(f.argmax()), guess)
    caught = rows.where((length >= start) & (length < linf))
    if len(caught.length) < FEWEST_ROWS or not caught.fish.any() or not lc < l_mean < linf:
        raise MethodError(
            f"LBB needs {FEWEST_ROWS} or more classes between full selection ({start:.3g} cm) and "
            f"Linf ({linf:.3g} cm). Use finer classes, lower lbb.l_start, or check Linf."
        )
    first_z_k = (linf - l_mean) / (l_mean - lc)
    z_k, fitted = _fit_decline(caught, first_z_k, linf, given.linf is not None)
    return PooledPriors(l10, l90, lc, alpha, l_mean, first_z_k, start, caught.length, fitted, z_k)


def half_peak(rows: LengthRows) -> float:
    """Return the first length that has at least half the fish of the fullest."""
    return float(rows.length[rows.fish >= rows.fish.max() / 2][0])


def year_priors(
    rows: LengthRows, pooled: PooledPriors, given: UserPriors, gill_net: bool
) -> YearPriors:
    most = LINF_CV * pooled.linf.mean
    linf = NormalPrior(pooled.linf.mean, min(pooled.linf.sd or most, most))
    m_k = NormalPrior(
        given.m_k or USUAL_M_K, GIVEN_M_K_SD if given.m_k and not gill_net else M_K_SD
    )
    if gill_net:
        if pooled.z_k.mean <= USUAL_M_K:
            raise MethodError(
                f"The lengths give a Z/K of {pooled.z_k.mean:.2g}, which leaves a gill net no room "
                f"for fishing above an M/K of {USUAL_M_K}. Check Linf and lbb.gill_net."
            )
        peak = float(rows.length[rows.fish.argmax()])
        spread = max(peak - half_peak(rows), LEAST_SPREAD * peak)
        selection = NormalPrior(peak, PEAK_CV * peak), NormalPrior(spread, SPREAD_CV * spread)
        return YearPriors(linf, m_k, *selection, pooled.z_k.mean - USUAL_M_K)
    lc = given.lc or LC_SHIFT * pooled.lc
    rise = rows.fish.max() / rows.fish[rows.fish > 0.1 * rows.fish.max()][0]
    alpha = linf.mean * math.log(rise) / (pooled.lc - pooled.l10)
    if alpha <= 0:
        raise MethodError(
            "Its lengths jump straight to their peak, so LBB cannot fit the gear's selection. "
            "Use finer classes, or set lbb.merge_years."
        )
    f_k = pooled.z_k.mean - m_k.mean
    selection = (
        NormalPrior(lc, lc * (GIVEN_LC_CV if given.lc else LC_CV)),
        NormalPrior(alpha, ALPHA_CV * alpha),
    )
    return YearPriors(linf, m_k, *selection, f_k if f_k > 0 else LEAST_F_K)
