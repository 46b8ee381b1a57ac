"""LBB's B/B0 and yield per recruit. B is the biomass that the gear can catch, not spawners."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fishstock import Floats

FIRST_CAUGHT_LOGIT, FIRST_CAUGHT_SDS = 4.59, 3.0  # where selection is about 1%
RECRUITMENT_LIMIT = 0.25  # the B/B0 under which recruitment falls


def _q(u: Floats, m_k: Floats, z: Floats) -> Floats:
    return u**m_k * (1 - 3 * u / (1 + 1 / z) + 3 * u**2 / (1 + 2 / z) - u**3 / (1 + 3 / z))


def per_recruit(
    lengths: Floats, values: Mapping[str, Any], gill_net: bool
) -> tuple[Floats, Floats]:
    """Return B/B0 and Y'/R, for one set of values or for arrays of draws. Lengths are in cm."""
    linf, m_k, f_k, centre, shape = (
        np.reshape(values[name], (-1, 1)) for name in ("linf", "m_k", "f_k", "centre", "shape")
    )
    least = centre - (FIRST_CAUGHT_SDS * shape if gill_net else FIRST_CAUGHT_LOGIT * linf / shape)
    first = lengths[np.minimum(np.searchsorted(lengths, least), len(lengths) - 1)]
    width = np.median(np.diff(lengths))
    length = first + width * np.arange(int((linf - first).max() / width) + 2)
    with np.errstate(all="ignore"):
        if gill_net:
            selection = np.exp(-((length - centre) ** 2) / (2 * shape**2))
        else:
            selection = 1 / (1 + np.exp(-shape * (length - centre) / linf))
        u = np.maximum(1 - length / linf, 0)
        u, u_next = u[:, :-1], u[:, 1:]
        s = np.where(u_next > 0, (selection[:, :-1] + selection[:, 1:]) / 2, selection[:, :-1])
        survival = np.where(u_next > 0, u_next / u, 0) ** (f_k * s)
        before = np.cumprod(np.hstack([np.ones_like(linf), survival[:, :-1]]), axis=1)
        z, phi = m_k + f_k * s, f_k / m_k
        in_class = before * (_q(u, m_k, z) - _q(u_next, m_k, z) * survival)
        biomass = (s / (1 + phi * s) * in_class).sum(axis=1)
        b_b0 = biomass / (s * (_q(u, m_k, m_k) - _q(u_next, m_k, m_k))).sum(axis=1)
    return b_b0, phi[:, 0] * biomass * np.minimum(1, b_b0 / RECRUITMENT_LIMIT)


def at_msy(
    lengths: Floats, values: Mapping[str, float], l_opt: float, gill_net: bool
) -> tuple[float, float]:
    """Return B/B0 and Y'/R at F = M, with first capture at the best size for that F."""
    best = l_opt if gill_net else 2.5 * values["linf"] / (3 + values["m_k"])
    b_b0, y_r = per_recruit(lengths, {**values, "f_k": values["m_k"], "centre": best}, gill_net)
    return float(b_b0[0]), float(y_r[0])


def script_limit_factors(summary: Mapping[str, Floats]) -> Floats:
    """Return the script's limits of B/B0 over its value, from triples (low, median, high).

    They count the errors of F/K and M/K twice, and the lower one can be negative.
    """
    triples = np.array([summary[name] for name in ("f_m", "m_k", "f_k", "linf")])
    distance = np.sqrt(((triples / triples[:, 1:2] - 1) ** 2).sum(axis=0))
    return 1 + distance * np.array([-1, 0, 1])
