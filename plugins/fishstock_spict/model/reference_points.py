"""The growth rate and the reference points (Pedersen & Berg 2017)."""

from collections.abc import Callable
from math import expm1

import numpy as np

from fishstock import Floats

NAMES = ("b_msy", "f_msy", "msy")
DIFFERENCE = 1e-6


def log_bmsy_share(log_n: float) -> float:
    """Return the log of the deterministic Bmsy/K = n^(-1/(n - 1)), which is 1/e at n = 1."""
    return -log_n / expm1(log_n) if log_n else -1.0


def log_r(log_m: float, log_k: float, log_n: float) -> float:
    """Return the log of r = m n^(n/(n - 1)) / K."""
    return log_m - log_k + log_n - log_bmsy_share(log_n)


def log_r_by_log_n(log_n: float) -> float:
    """Return the derivative of ln r by ln n."""
    if abs(log_n) < 1e-4:
        return 0.5 + log_n / 6
    lost = -expm1(-log_n)
    return (lost - log_n * (1 - lost)) / lost**2


def reference_points(logs: Floats, stochastic: bool) -> Floats:
    """Return Bmsy, Fmsy and MSY from the logs of m, K, n and σb.

    The stochastic ones are approximations for a small σb, and can be negative.
    """
    m, k, n, sd = np.exp(logs)
    b = k * np.exp(log_bmsy_share(logs[2]))
    f = m / b
    if not stochastic:
        return np.array([b, f, m])
    return np.array(
        [
            b * (1 - sd**2 * (1 + f * (n - 2) / 2) / (f * (2 - f) ** 2)),
            f - sd**2 * (n - 1) * (1 - f) / (2 - f) ** 2,
            m * (1 - sd**2 * n / (2 * f * (2 - f))),
        ]
    )


def log_with_slopes(function: Callable[[Floats], Floats], x: Floats) -> tuple[Floats, Floats]:
    """Return the log of a function's values, NaN where they are negative, and its Jacobian."""
    value = function(x)
    slopes = [function(x + step) - function(x - step) for step in DIFFERENCE * np.eye(len(x))]
    return np.log(np.where(value > 0, value, np.nan)), (slopes / (2 * DIFFERENCE * value)).T
