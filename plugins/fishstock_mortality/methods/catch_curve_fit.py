"""Fit one stock's catch curve: pooled, by sample, over other ranges, and resampled."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishstock import Floats, LengthTable, MethodError, Stock
from fishstock_length import bootstrap, uncertainty
from fishstock_length.growth import Growth
from fishstock_length.inputs import required_quantity, sample_name
from fishstock_length.length_classes import ClassRange
from fishstock_length.mean_length import beverton_holt_z
from fishstock_length.uncertainty import draws_with_error, growth_source
from fishstock_mortality.model.catch_curve import (
    CatchCurve,
    automatic_range,
    curve_points,
    fit_curve,
    selection_ogive,
)
from fishstock_mortality.settings import CatchCurveSettings


@dataclass(frozen=True, eq=False)
class CatchCurveData:
    table: LengthTable
    samples: list[int]
    growth: Growth
    settings: CatchCurveSettings

    def _fit(self, catch: Floats, classes: ClassRange | None) -> CatchCurve:
        points = curve_points(self.table.midpoint, catch, self.growth)
        return fit_curve(points, classes or automatic_range(points, self.settings.min_count))

    def pooled(self, count: Floats) -> CatchCurve:
        return self._fit(count[:, self.samples].sum(axis=1), self.settings.classes)

    def z(self, curve: CatchCurve) -> float:
        if self.settings.z_from == "curve":
            return curve.z
        catch, first = curve.points.catch, curve.classes[0]
        return beverton_holt_z(self.table.midpoint, catch, self.growth, first)

    def by_sample(self) -> Iterator[dict[str, Any]]:
        """Yield each sample's points, and its line if it has one."""
        ranges = self.settings.sample_classes
        for place, sample in enumerate(self.samples):
            catch = self.table.count[:, sample]
            points = curve_points(self.table.midpoint, catch, self.growth)
            found = {"name": sample_name(self.table, sample), "fish": catch.sum(), "y": points.y}
            with suppress(MethodError):
                found |= curve_summary(self._fit(catch, ranges[place] if ranges else None))
            yield found

    def other_ranges(self, curve: CatchCurve) -> Iterator[dict[str, Any]]:
        """Yield Z over each range that another assessor might choose.

        The ranges start at the peak, just past it, or where the curve does. They end anywhere from
        one class short of the curve's end, or of the automatic one, to the last candidate.
        """
        points, (first, last) = curve.points, curve.classes
        with suppress(MethodError):
            last = min(last, automatic_range(points, self.settings.min_count)[1])
        ends = {int(i) + 1 for i in np.flatnonzero(points.candidate) if i + 2 >= last}
        for start in sorted({points.peak, points.peak + 1, first}):
            for end in sorted(ends | {curve.classes[1]}):
                with suppress(MethodError):
                    yield {"classes": (start, end), "z": self.z(fit_curve(points, (start, end)))}

    def refit(self, stock: Stock, rng: np.random.Generator) -> dict[str, Floats]:
        """Return Z and L50 of each resampled table under its own growth, or NaN if it has none.

        Each table also gets year classes of its own, and each Z gets the method's residual error.
        """
        tables = bootstrap.earlier_resamples(stock)
        if tables is None:
            tables = bootstrap.resample(self.table.count, self.settings.replicates, rng)
        linf, k, z, l50 = np.full((4, len(tables)), np.nan)
        linf[:] = draws_with_error(stock, "linf", len(tables), rng)
        k[:] = bootstrap.draws_or_value(required_quantity(stock, "growth_k"), len(tables))
        midpoint, sd = self.table.midpoint, self.settings.year_class_sd
        year_classes = uncertainty.year_class_factors(midpoint, linf, k, sd, rng)
        for i in np.flatnonzero(np.isfinite(linf * k)):
            replicate = replace(self, growth=Growth(linf[i], k[i]))
            with suppress(MethodError):
                curve = replicate.pooled(tables[i] * year_classes[i, :, None])
                z[i] = replicate.z(curve)
                if ogive := selection_ogive(curve):
                    l50[i] = replicate.growth.length_at(ogive.age_at(0.5))
        z *= uncertainty.CATCH_CURVE_RESIDUAL[growth_source(stock)].factors(len(z), rng)
        return {"z": z, "l50": np.where(l50 > 0, l50, np.nan)} if len(tables) else {}


def curve_summary(curve: CatchCurve) -> dict[str, Any]:
    """Return a fitted line in the form in which the results save it."""
    return {
        "classes": curve.classes,
        "used": curve.used,
        "z": curve.z,
        "z_interval": curve.z_interval,
        "se": curve.line.slope_se,
        "intercept": curve.line.intercept,
        "r2": curve.line.r2,
    }
