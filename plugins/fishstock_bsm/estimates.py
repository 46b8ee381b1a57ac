"""Summarise the draws as estimates and yearly series, by each edition's rules."""

import numpy as np

from fishstock import Estimate, Floats, Series, YearSeries, schaefer
from fishstock.schaefer import edition_2023
from fishstock_bsm.state_space import Draws, Model

Z_95 = 1.96
KEPT_R = (0.5, 1.5)  # 2017 drops draws under and over these multiples of the r range's ends


def kept_draws(model: Model, r: Floats) -> np.ndarray:
    """Return, for each draw, whether it counts towards r, k and MSY."""
    if model.edition != "2017":
        return np.full(len(r), True)
    low, high = np.multiply(model.ranges.r, KEPT_R)
    return (r > low) & (r < high)


def parameter_estimates(model: Model, draws: Draws, kept: np.ndarray) -> dict[str, Estimate]:
    """Return r, k, q and the reference points: exp(mean log ± 1.96 sd log), or 2023's quantiles."""
    if model.edition == "2023":
        return edition_2023.estimates_of(draws) | {"q": Estimate.from_draws(draws.q)}
    r, k = draws.r[kept], draws.k[kept]
    points = schaefer.reference_points(*(schaefer.log_estimate(x, Z_95) for x in (r, k, r * k / 4)))
    return points | {"q": schaefer.log_estimate(draws.q, Z_95) if model.q else Estimate(value=1.0)}


def status(
    model: Model, catch: YearSeries, draws: Draws, estimates: dict[str, Estimate]
) -> tuple[dict[str, Series], dict[str, Floats]]:
    """Return the yearly status, and the last year's draws in the form of `Result.draws`.

    2023 takes each draw's catch, and 2019 their median. 2017 reports F and F/Fmsy by CMSY's rule,
    from the estimates of r and k. Its biomass is still k P for each draw: CMSY's P k̂ leaves out the
    doubt about k, and its interval would be too narrow.
    """
    if model.edition == "2023":
        return draws.status(draws.removed)
    if model.edition == "2019":
        return draws.status(np.median(draws.removed, axis=1, keepdims=True))
    series, last = draws.status(catch.value[:, None])
    r, k = estimates["r"].value, estimates["k"].value
    assert r is not None and k is not None
    by_rule = schaefer.status_series(catch, series["depletion"], r, k)
    return series | {name: by_rule[name] for name in ("f", "f_fmsy")}, last
