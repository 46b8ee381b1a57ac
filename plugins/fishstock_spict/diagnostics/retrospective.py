"""The package's retrospective: fits without the last years of all data, the catches too."""

from math import floor
from typing import Any

import numpy as np

from fishstock.diagnostics import mohns_rho
from fishstock_spict.estimates import DRAWN_STEP
from fishstock_spict.inputs import has_enough_values
from fishstock_spict.model.data import StateKind
from fishstock_spict.model.fit import Fit, fit_model
from fishstock_spict.model.kernel import STEP, STEPS_PER_YEAR
from fishstock_spict.model.starting_values import starting_values
from fishstock_spict.model.terms import Model

RATIOS: tuple[StateKind, ...] = ("b_bmsy", "f_fmsy")


def _fit_peel(full: Fit, years: int, from_estimates: bool) -> Fit | None:
    """Fit a peel. A series of which nothing is left goes, with its parameters."""
    whole = full.model.data
    data = whole.until(whole.status_time - years)
    if not has_enough_values(data):
        return None
    # Each parameter of the peel starts where that of the same series did in the full fit.
    kept = [at for at, series in enumerate(whole.indices, 1) if data.has(series.name)]
    renamed = {
        f"{name}{new}": f"{name}{old}"
        for new, old in enumerate(kept, 1)
        for name in ("logq", "logsdi")
    }
    theta, u = (full.mode.theta, full.mode.u) if from_estimates else starting_values(full.model)
    model, starts = Model(data), dict(zip(full.model.names, theta, strict=True))
    fit = fit_model(model, (np.array([starts[renamed.get(n, n)] for n in model.names]), u))
    return fit if isinstance(fit, Fit) and fit.has_reference_points else None


def _compare(full: Fit, peel: Fit) -> dict[str, Any]:
    """Return the two fits' means over the peel's last whole year, and the peel's paths."""
    data = peel.model.data
    year = floor(data.status_time + STEP) - 1
    points = year + STEP * np.arange(STEPS_PER_YEAR)
    times = np.append(np.arange(data.first_time, data.status_time, DRAWN_STEP), data.status_time)
    row = {"objective": peel.mode.objective, "year": year, "time": times, "within_interval": True}
    for kind in RATIOS:
        value, low, high = full.states(kind, points).with_limits.mean(axis=1)
        mean = np.exp(peel.states(kind, points).log).mean()
        path = np.exp(peel.states(kind, times).log).round(4)
        row |= {kind: mean, f"full_{kind}": value, f"path_{kind}": path}
        if not low <= mean <= high:
            row["within_interval"] = False
    return row


def retrospective(full: Fit, peels: int, from_estimates: bool = False) -> dict[str, Any]:
    """Return each peel that converged, the number that did not, and Mohn's rho.

    A peel starts from the full fit's starting values, or with `from_estimates` from its estimates.
    """
    fits = {years: _fit_peel(full, years, from_estimates) for years in range(1, peels + 1)}
    rows = [{"years": years} | _compare(full, fit) for years, fit in fits.items() if fit]
    rho = {
        kind: mohns_rho([row[kind] for row in rows], [row[f"full_{kind}"] for row in rows])
        for kind in RATIOS
    }
    return {"peels": rows, "unanswered": peels - len(rows), "rho": rho}
