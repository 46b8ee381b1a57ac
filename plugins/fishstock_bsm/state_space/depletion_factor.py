"""The 2023 edition's weight on a year's depletion: the density of a beta plus a little noise."""

import numpy as np

from fishstock import Floats, Range

RANGE_SDS = 3.92
NOISE_SD = 0.01
CELLS = 1000  # from 0 to 1
REACH = 120  # of the noise, in cells


def beta_of(limits: Range) -> tuple[float, float]:
    """The beta whose mean is the range's middle, and whose sd is its width / 3.92."""
    mean, sd = sum(limits) / 2, (limits[1] - limits[0]) / RANGE_SDS
    size = mean * (1 - mean) / sd**2 - 1
    return mean * size, (1 - mean) * size


def log_factor(limits: Range) -> Floats:
    """The log density at P = (i - 1/2) / CELLS, for each i from 0 to a little past P = 1.1."""
    from scipy.special import betainc

    (a, b), edges = beta_of(limits), np.linspace(0, 1, CELLS + 1)
    # Each tail comes from its own end, where the differences keep their digits.
    lower, upper = np.diff(betainc(a, b, edges)), -np.diff(betainc(b, a, 1 - edges))
    mass = np.where(edges[1:] < a / (a + b), lower, upper)
    z = np.arange(-REACH, REACH + 1) / CELLS / NOISE_SD
    noise = np.exp(-0.5 * z**2) / (NOISE_SD * np.sqrt(2 * np.pi))
    table = np.log(np.maximum(np.convolve(mass, noise), 1e-300))
    return table[REACH - 1 : -REACH // 10]
