"""Measure convergence by the rank-normalised split R-hat and the bulk effective sample size.

ArviZ gives the same numbers, but importing it takes longer than many fits.
"""

import numpy as np

from fishstock.core.stock import Floats


def _split_chains(draws: Floats) -> Floats:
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
    """Return the rank-normalised split R-hat, which is near 1 if the chains agree.

    Each chain is split into two halves of n draws, and the draws are replaced by the normal scores
    of their ranks. With W the mean variance within the halves and B the variance of their means,

        R-hat = sqrt((n - 1) / n + B / W)

    This is done for the draws and for their distances from the median, and the larger is returned.

    Args:
        draws: The draws of one quantity, in any unit, with a row for each chain.

    Returns:
        R-hat. It is infinite if the chains never moved.

    References:
        Vehtari, Gelman, Simpson, Carpenter & Bürkner (2021), Bayesian Analysis 16: 667-718.

    Examples:
        >>> chains = rng.normal(size=(4, 1000))
        >>> bool(sampling.rhat(chains) < 1.01)
        True
    """
    chains = _split_chains(draws)
    folded = np.abs(chains - np.median(chains))
    return max(_plain_rhat(_normal_scores(chains)), _plain_rhat(_normal_scores(folded)))


def bulk_ess(draws: Floats) -> float:
    """Return the bulk effective sample size: how many independent draws these draws are worth.

    The chains are split and ranked as for `rhat`. For N draws with autocorrelation ρ[t] at lag t,

        ESS = N / (1 + 2 Σ ρ[t])

    The sum is cut off by Geyer's initial monotone sequence.

    Args:
        draws: The draws of one quantity, in any unit, with a row for each chain.

    Returns:
        The effective sample size. It is 0 if all the draws are equal.

    References:
        Vehtari, Gelman, Simpson, Carpenter & Bürkner (2021), Bayesian Analysis 16: 667-718.

    Examples:
        >>> chains = rng.normal(size=(4, 1000))
        >>> bool(sampling.bulk_ess(chains) > 3000)
        True
    """
    chains = _normal_scores(_split_chains(draws))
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
    autocorrelation_time = 2 * np.minimum.accumulate(pairs[:last]).sum() - 1 + tail
    return float(chains.size / max(autocorrelation_time, 1 / np.log10(chains.size)))
