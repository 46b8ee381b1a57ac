"""Summarise the last year's draws for the Kobe plot."""

import numpy as np

from fishstock.core.assessment_records import Kobe, KobeRegion
from fishstock.core.stock import Floats

LEVELS = (0.95, 0.8, 0.5)
GRID_CELLS = 48
GRID_SDS = 4.5  # the distance from the centre of the grid to its edge
LINE_CORRELATION = 0.999  # draws this close to a line have no area to outline


def kobe(b_bmsy: Floats, f_fmsy: Floats) -> Kobe:
    """Return each quadrant's probability, and the regions that hold most of the draws."""
    healthy, overfishing = b_bmsy >= 1, f_fmsy > 1
    return Kobe(
        quadrants={
            "green": (healthy & ~overfishing).mean(),
            "yellow": (~healthy & ~overfishing).mean(),
            "orange": (healthy & overfishing).mean(),
            "red": (~healthy & overfishing).mean(),
        },
        regions=_probability_regions(b_bmsy, f_fmsy),
    )


def _probability_regions(b_bmsy: Floats, f_fmsy: Floats) -> list[KobeRegion]:
    """Outline 95, 80 and 50% of the draws, from a kernel density of their logs."""
    if min(b_bmsy.min(), f_fmsy.min()) <= 0 or min(np.ptp(b_bmsy), np.ptp(f_fmsy)) == 0:
        return []
    logs = np.log([b_bmsy, f_fmsy])
    if abs(np.corrcoef(logs)[0, 1]) > LINE_CORRELATION:
        return []
    from contourpy import contour_generator

    # The density is estimated where the cloud is round, and the outlines are mapped back.
    centre, cholesky = logs.mean(axis=1, keepdims=True), np.linalg.cholesky(np.cov(logs))
    white_x, white_y = np.linalg.solve(cholesky, logs - centre)
    edges = np.linspace(-GRID_SDS, GRID_SDS, GRID_CELLS + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    counts = np.histogram2d(white_y, white_x, (edges, edges))[0]
    bandwidth = 1.3 * len(b_bmsy) ** (-1 / 6)  # Scott's rule, widened for a smooth outline
    blur = np.exp(-0.5 * (np.subtract.outer(middles, middles) / bandwidth) ** 2)
    density = blur @ counts @ blur
    density[[0, -1], :] = density[:, [0, -1]] = 0  # closes every outline
    order = np.argsort(density, axis=None)[::-1]
    share_inside = np.cumsum(counts.ravel()[order]) / len(b_bmsy)
    contours = contour_generator(middles, middles, density, line_type="Separate")
    regions = []
    for level in LEVELS:
        height = density.ravel()[
            order[min(np.searchsorted(share_inside, level), share_inside.argmax())]
        ]
        lines = (np.asarray(line).T for line in contours.lines(height))
        outlines = [np.exp(cholesky @ line + centre).round(4) for line in lines]
        regions.append(KobeRegion(level=level, outlines=outlines))
    return regions
