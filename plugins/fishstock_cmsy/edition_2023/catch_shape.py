"""CMSY++ takes a guess of MSY, the mid year and its networks' inputs from the catches."""

from dataclasses import dataclass

import numpy as np

from fishstock import Floats
from fishstock_cmsy.edition_2023.network import Networks

FEWEST_YEARS = 10  # for the default mid year and ranges
FLAGS = ("Flat", "LH", "LHL", "HL", "HLH", "OTH")
# Each network's inputs after the flags, in its own order.
_ENDS = ("x_start", "slope_start", "x_end", "slope_end")
INPUTS = {
    "start": ("min_max", "at_max", "at_min", "length", *_ENDS),
    "mid": ("min_max", "at_max", "at_min", "length", "at_mid", "x_mid", *_ENDS[2:], *_ENDS[:2]),
    "end": ("x_mid", "min_max", "at_max", "at_mid", "at_min", "length", *_ENDS),
}


@dataclass(frozen=True, eq=False)
class CatchShape:
    """The reported catch C and the smoothed catch c. Positions count from 0."""

    reported: Floats
    smoothed: Floats

    @property
    def contrast(self) -> float:
        """Return ρ, the lowest smoothed catch over the highest."""
        return float(self.smoothed.min() / self.smoothed.max())

    @property
    def msy(self) -> float:
        """Return the median of MSY's prior: near the top catches if they are recent or level."""
        c, highest = self.smoothed, np.sort(self.reported)
        level = c.std(ddof=1) / c.mean() < 0.1 and self.contrast > 0.66
        recent = c.argmax() >= len(c) - 4
        return float(highest[-3:].mean() if recent or level else 0.75 * highest[-5:].mean())

    @property
    def default_mid(self) -> int:
        """Return the position of the default mid year.

        This is the lowest catch of the last 30 years, away from the ends, or a deep low after
        a peak.
        """
        c, n = self.smoothed, len(self.smoothed)
        if self.contrast > 0.7:
            return (n - 1) // 2
        first = max(4, n - 30)
        window = c[first : n - 5]
        lowest, highest = int(window.argmin()), int(window.argmax())
        later = window[highest + 1 :]
        if lowest <= highest and len(later) and later.min() < 0.75 * window[highest]:
            return first + highest + 1 + int(later.argmin())
        return first + lowest

    def ratios(self, mid: int) -> dict[str, float]:
        """Return the catch around the start, mid and end years, over the guess of MSY."""
        levels = self.reported[:5].mean(), self.smoothed[mid], self.reported[-5:].mean()
        return {year: float(x / self.msy) for year, x in zip(INPUTS, levels, strict=True)}

    @property
    def flags(self) -> dict[str, bool]:
        """Return which pattern the catches follow: flat, a sequence of low and high, or other."""
        rho = self.contrast
        first, last = self.smoothed[[0, -1]] / self.smoothed.max()
        patterns = (
            first < 0.45 and last > 0.45,
            first < 0.45 and last < 0.25,
            first > 0.5 and last < 0.25,
            first >= 0.45 and last >= 0.45,
        )
        known = [rho >= 0.45, *(rho < 0.25 and pattern for pattern in patterns)]
        return dict(zip(FLAGS, [*known, not any(known)], strict=True))

    def features(self, mid: int) -> dict[str, float]:
        """Return the networks' numerical inputs, before scaling."""
        c, n = self.smoothed, len(self.smoothed)
        start, end = np.polyfit(range(10), np.transpose([c[:10], c[-10:]]) / c.mean(), 1)[0]
        places = {"at_max": int(c.argmax()), "at_min": int(c.argmin()), "at_mid": mid}
        return (
            {"min_max": self.contrast, "length": n, "slope_start": start, "slope_end": end}
            | {name: (at + 1) / n for name, at in places.items()}
            | {f"x_{year}": x for year, x in self.ratios(mid).items()}
        )

    def scores(self, networks: Networks, year: str, mid: int) -> Floats:
        """Return the outputs of the network of `year`, for "below" and "above" Bmsy."""
        features = self.features(mid)
        own = (networks.scaled(name, features[name]) for name in INPUTS[year])
        return networks.scores(year, [*self.flags.values(), *own])
