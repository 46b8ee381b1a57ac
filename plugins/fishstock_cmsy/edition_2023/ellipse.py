"""CMSY++ estimates r and k as a point towards the high-r end of the ellipse of its draws."""

import numpy as np

from fishstock import Estimate, Floats

DROPPED_SHARE = 0.025  # the share of the draws, with the lowest r, that the limits leave out


def ellipse_point(r: Floats, k: Floats) -> tuple[float, float]:
    """Return the r and k half way from the centre to the focus with the lower k, in logs.

    The ellipse is the conic A u² + B u v + C v² + D u + E v + F with the least sum of squares at
    the draws, given 4 A C - B² = 1 (Fitzgibbon, Pilu & Fisher 1999; Halíř & Flusser 1998).
    """
    middle = np.log([r, k]).mean(axis=1)
    u, v = np.log([r, k]) - middle[:, None]
    terms = np.array([u * u, u * v, v * v, u, v, np.ones(len(u))])
    scatter = np.einsum("id,jd->ij", terms, terms)
    linear = -np.linalg.solve(scatter[3:, 3:], scatter[3:, :3])  # D, E and F, given A, B and C
    constraint = np.array([[0, 0, 2], [0, -1, 0], [2, 0, 0]])
    reduced = np.linalg.solve(constraint, scatter[:3, :3] + scatter[:3, 3:] @ linear)
    candidates = np.linalg.eig(reduced)[1].real.T
    a, b, c = max(candidates, key=lambda x: x @ constraint @ x)
    d, e, f = linear @ [a, b, c]

    form = np.array([[a, b / 2], [b / 2, c]])
    centre = np.linalg.solve(form, [-d / 2, -e / 2])
    curvatures, axes = np.linalg.eigh(form / (centre @ form @ centre - f))
    major = axes[:, 0] * (-1 if axes[1, 0] > 0 else 1)
    point = np.exp(middle + centre + major * np.sqrt(1 / curvatures[0] - 1 / curvatures[1]) / 2)
    return float(point[0]), float(point[1])


def estimates_2023(r: Floats, k: Floats) -> tuple[Estimate, ...]:
    """Return r, k and MSY. In the rare case that an interval misses its estimate, it is widened."""
    (best_r, best_k), kept = ellipse_point(r, k), r > np.quantile(r, DROPPED_SHARE)
    estimates = []
    for value, draws in ((best_r, r), (best_k, k), (best_r * best_k / 4, r * k / 4)):
        low, high = np.quantile(draws[kept], (0.025, 0.975))
        estimates.append(Estimate(value=value, low=min(low, value), high=max(high, value)))
    return tuple(estimates)
