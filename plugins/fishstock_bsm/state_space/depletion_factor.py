"""The 2023 edition weights a year's depletion by the density of a beta plus a little noise."""

import numpy as np

from fishstock import Floats, Range

RANGE_SDS = 3.92
NOISE_SD = 0.01
CELLS = 1000  # from 0 to 1
NOISE_CELLS = 120  # how far the noise reaches to each side


def beta_shapes(limits: Range) -> tuple[float, float]:
    """Return the shapes of the beta with the range's middle as mean and its width / 3.92 as sd."""
    mean, sd = sum(limits) / 2, (limits[1] - limits[0]) / RANGE_SDS
    size = mean * (1 - mean) / sd**2 - 1
    return mean * size, (1 - mean) * size


def log_factor(limits: Range) -> Floats:
    """Return the log density at P = (i - 1/2) / CELLS, for i from 0 to a little past P = 1.1."""
    from scipy.special import betainc

    (a, b), edges = beta_shapes(limits), np.linspace(0, 1, CELLS + 1)
    # Each tail comes from its own end, where the differences keep their digits.
    lower, upper = np.diff(betainc(a, b, edges)), -np.diff(betainc(b, a, 1 - edges))
    mass = np.where(edges[1:] < a / (a + b), lower, upper)
    z = np.arange(-NOISE_CELLS, NOISE_CELLS + 1) / CELLS / NOISE_SD
    noise = np.exp(-0.5 * z**2) / (NOISE_SD * np.sqrt(2 * np.pi))
    table = np.log(np.maximum(np.convolve(mass, noise), 1e-300))
    return table[NOISE_CELLS - 1 : -NOISE_CELLS // 10]
