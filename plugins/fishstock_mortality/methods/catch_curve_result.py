"""Turn the fitted catch curve into a result with Z, selection, warnings and checks."""

from collections.abc import Iterator

import numpy as np

from fishstock import Check, Estimate, MethodError, Result, Series, Stock
from fishstock_length.bootstrap import with_interval
from fishstock_length.checks import make_check
from fishstock_length.inputs import PER_YEAR, chosen_samples, growth_curve, length_table
from fishstock_length.length_classes import class_edges, describe_range
from fishstock_length.verdict.sample_caveats import FEWEST_FISH, sample_caveats
from fishstock_mortality.methods.catch_curve_fit import CatchCurveData, curve_summary
from fishstock_mortality.model.catch_curve import CatchCurve, selection_ogive
from fishstock_mortality.settings import CatchCurveSettings

GOOD_FISH = 1000
GOOD_POINTS, GOOD_R2, POOR_R2 = 5, 0.9, 0.6
MOST_LOST = 0.1  # the share of replicates that may give no answer without a warning
RETAINED = {"l50": 0.5, "l75": 0.75, "l95": 0.95}


def _checks(curve: CatchCurve) -> Iterator[Check]:
    fish, points, r2 = float(curve.points.catch.sum()), len(curve.used), curve.line.r2
    figure = f"{fish:,.0f}; {GOOD_FISH:,} or more pass"
    yield make_check("Fish measured", figure, passed=fish >= GOOD_FISH, failed=fish < FEWEST_FISH)
    yield make_check(
        "Fit of the catch curve",
        f"r² is {r2:.2f} over {points} points; {GOOD_R2} over {GOOD_POINTS} or more passes",
        passed=r2 >= GOOD_R2 and points >= GOOD_POINTS,
        failed=r2 < POOR_R2,
    )


def _past_linf_warning(curves: CatchCurveData) -> str:
    """Return a warning about the fish at or above Linf, or "" if there are none."""
    catch = curves.table.count[:, curves.samples].sum(axis=1)
    fish = catch[class_edges(curves.table.midpoint)[:-1] >= curves.growth.linf].sum()
    share = fish / catch.sum()
    if not fish:
        return ""
    warning = (
        f"{fish:,.0f} fish ({share:.1%}) are longer than Linf ({curves.growth.linf:.4g} cm). They "
        "have no age, and are left out; if they are many, give a larger linf."
    )
    if share > 0.5:
        warning += ' The lengths look like millimetres: set length_unit = "mm".'
    return warning


def _with_selection(curves: CatchCurveData, curve: CatchCurve, result: Result) -> Result:
    """Add the ogive's lengths. Without an ogive, set Lc where the curve's peak begins."""
    ogive, growth, midpoint = selection_ogive(curve), curves.growth, curves.table.midpoint
    if ogive is None or ogive.age_at(0.5) <= growth.t0:
        edge = max(0, class_edges(midpoint)[min(curve.points.peak, curve.classes[0]) - 1])
        warning = (
            "Too few classes rise to the catch curve for a selection ogive, so the length at first "
            f"capture is taken as {edge:.3g} cm, where the peak begins. Give lc if it is known."
        )
        return result.replace(
            estimates=result.estimates | {"lc": Estimate(value=edge, unit="cm")},
            warnings=[*result.warnings, warning],
        )
    lengths = {
        name: with_interval(float(growth.length_at(ogive.age_at(p))), result.draws.get(name), "cm")
        for name, p in RETAINED.items()
    }
    shown = np.linspace(0, growth.length_at(ogive.age_at(0.999)), 50)
    with np.errstate(over="ignore"):
        retained = 1 / (1 + np.exp(ogive.t1 - ogive.t2 * growth.age_at(shown)))
    series = {
        "retained": Series(x=midpoint[ogive.used - 1], value=ogive.observed[ogive.used - 1]),
        "ogive": Series(x=shown, value=retained),
    }
    return result.replace(estimates=result.estimates | lengths, series=result.series | series)


def catch_curve_result(
    stock: Stock, settings: CatchCurveSettings, rng: np.random.Generator
) -> Result:
    table = length_table(stock)
    curves = CatchCurveData(
        table, chosen_samples(table, settings, "catch-curve"), growth_curve(stock), settings
    )
    if len(settings.sample_classes) not in (0, len(curves.samples)):
        raise MethodError(
            f"catch-curve.sample_classes has {len(settings.sample_classes)} ranges for "
            f"{len(curves.samples)} samples. Give one for each."
        )
    too_long = _past_linf_warning(curves)
    try:
        curve = curves.pooled(table.count)
    except MethodError as error:
        raise MethodError(f"{error} {too_long}".strip()) from None
    draws, warnings = curves.refit(stock, rng), [too_long] if too_long else []
    z = with_interval(curves.z(curve), draws.get("z"), PER_YEAR)
    if z.low is None and settings.z_from == "curve":
        z = z.replace(low=curve.z_interval[0], high=curve.z_interval[1])
    if draws and (lost := np.isnan(draws["z"]).mean()) > MOST_LOST:
        warnings.append(f"{lost:.0%} of the resamples gave no catch curve; intervals omit them.")
    doubts = sample_caveats(stock, table.midpoint, curve.points.catch, curves.growth.linf)
    result = Result(
        estimates={"z": z},
        series={"catch_curve": Series(x=curve.points.age, value=curve.points.y)},
        diagnostics={
            "curve": curve_summary(curve),
            "range": describe_range(table.midpoint, curve.classes),
            "range_source": "given" if settings.classes else "automatic",
            "other_ranges": [*curves.other_ranges(curve)],
            "samples": [*curves.by_sample()] if len(curves.samples) > 1 else [],
            "doubts": doubts.raised,
        },
        draws=draws,
        warnings=warnings,
        caveats=doubts.new,
        checks=[*_checks(curve)],
    )
    return _with_selection(curves, curve, result)
