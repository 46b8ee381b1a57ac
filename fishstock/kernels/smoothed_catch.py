"""The smoothed catch that CMSY and BSM work on."""

from typing import Literal, TypeAlias

import numpy as np

from fishstock.core.stock import Floats

Edition: TypeAlias = Literal["2017", "2019"]

WINDOW = 3  # years: the year itself and the two before it
BANDWIDTH = 3.0  # years
SD_PER_BANDWIDTH = 0.3706506  # puts the kernel's quartiles at ± a quarter of the bandwidth
CUT_OFF_SDS = 4


def smooth_catch(catch: Floats, edition: Edition, bandwidth: float = BANDWIDTH) -> Floats:
    """Return the smoothed catch, in the unit of `catch`.

    Args:
        catch: The catches of consecutive years.
        edition: "2017" takes a trailing three-year mean, and "2019" a Gaussian kernel mean.
        bandwidth: The width of that kernel, in years.

    Examples:
        >>> schaefer.smooth_catch(np.array([3.0, 9.0, 6.0, 12.0]), "2017").tolist()
        [3.0, 6.0, 6.0, 9.0]
    """
    lag = np.subtract.outer(np.arange(len(catch)), np.arange(len(catch)))
    if edition == "2017":
        weight = ((lag >= 0) & (lag < WINDOW)).astype(float)
    else:
        z = lag / (SD_PER_BANDWIDTH * bandwidth)
        weight = np.where(np.abs(z) <= CUT_OFF_SDS, np.exp(-0.5 * z**2), 0.0)
    # Extended precision makes equal windows tie exactly: the priors break ties by year.
    total = (weight * catch).sum(axis=1, dtype=np.longdouble)
    return (total / weight.sum(axis=1, dtype=np.longdouble)).astype(float)
