"""Rank-normalised split R-hat and bulk effective sample size.

Vehtari, Gelman, Simpson, Carpenter & Bürkner (2021), Bayesian Analysis 16, 667-718. Draws have a
row for each chain. ArviZ gives the same numbers, but takes longer to import than many fits.
"""

import numpy as np

from fishstock.core.stock import Floats


def _split(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Floats) -> Floats:
    from scipy.special import ndtri

    _, place, count = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    rank = count.cumsum() - (count - 1) / 2
    return np.asarray(ndtri((rank - 3 / 8) / (draws.size + 1 / 4))[place].reshape(draws.shape))


def _plain_rhat(chains: Floats) -> float:
    within, between = chains.var(axis=1, ddof=1).mean(), chains.mean(axis=1).var(ddof=1)
    return float(np.sqrt(1 - 1 / chains.shape[1] + between / within)) if within > 0 else np.inf


def rhat(draws: Floats) -> float:
    """The larger of R-hat for the ranks and for the ranks of the distance from the median.

    Examples:
        >>> chains = rng.normal(size=(4, 1000))
        >>> bool(sampling.rhat(chains) < 1.01)
        True
    """
    chains = _split(draws)
    folded = np.abs(chains - np.median(chains))
    return max(_plain_rhat(_normal_scores(chains)), _plain_rhat(_normal_scores(folded)))


def bulk_ess(draws: Floats) -> float:
    """Draws over their autocorrelation time, by Geyer's initial monotone sequence.

    Examples:
        >>> chains = rng.normal(size=(4, 1000))
        >>> bool(sampling.bulk_ess(chains) > 3000)
        True
    """
    chains = _normal_scores(_split(draws))
    n, means = chains.shape[1], chains.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(chains - means, 2 * n)) ** 2
    autocovariance = np.fft.irfft(power.mean(axis=0))[:n] / n
    variance = autocovariance[0] + means.var(ddof=1)
    if variance == 0:
        return 0.0
    correlation = 1 - (autocovariance[0] * n / (n - 1) - autocovariance) / variance
    correlation[0] = 1
    pairs = correlation[: (n - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    last = int(np.append(pairs[:-1] <= 0, True).argmax())
    tail = correlation[2 * last] if pairs[last] >= 0 else max(correlation[2 * last], 0)
    time = 2 * np.minimum.accumulate(pairs[:last]).sum() - 1 + tail
    return float(chains.size / max(time, 1 / np.log10(chains.size)))
