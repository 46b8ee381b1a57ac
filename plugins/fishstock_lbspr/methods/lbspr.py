"""The method `lbspr`: selection, F/M and the spawning potential ratio, for each year."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishstock import Estimate, Floats, Measures, Method, MethodError, Quantity, Result, Stock
from fishstock_lbspr.settings import LbsprSettings
from fishstock_length import life_history
from fishstock_length.bootstrap import chance_above, with_interval
from fishstock_length.exploitation import e_from_f_m
from fishstock_length.inputs import (
    GIVEN,
    as_estimate,
    checked_linf,
    length_table,
    positive_quantity,
)
from fishstock_length.length_classes import class_edges
from fishstock_length.life_history import NO_MATURITY
from fishstock_length.uncertainty import STATED_ERRORS
from fishstock_length.verdict.basis import fail_only_if_basis, gives_status
from fishstock_length.verdict.sample_caveats import sample_caveats
from fishstock_length.years import SampleYear, group_by_year, yearly_series

if TYPE_CHECKING:
    from fishstock_lbspr.model.fit import LbsprFit
    from fishstock_lbspr.model.population import Fishery, PerRecruitPopulation, Species


LABELS = life_history.LABELS | {
    "spr": "SPR, spawning potential ratio",
    "f_m": "F/M",
    "sl50": "SL50, length at which half are retained",
    "sl95": "SL95, length at which 95% are retained",
    "ssb_share": "SSB/SSB0, share of the unfished spawning biomass",
}
FITTED = {"sl50": "cm", "sl95": "cm", "f_m": "", "spr": ""}  # with their units
FEWEST_CLASSES = 4  # with fish, for three parameters
LATE_SELECTION, HEAVY_F_M = 0.85, 5.0  # the package's flags: SL50 over Linf, and F/M
NORMAL_95 = 1.96
POOLED_WARNING = (
    "The samples have no dates, so they are pooled. If they are years, head each with its year."
)


@dataclass(frozen=True, eq=False)
class LbsprYearFit:
    """One year's fit. `values` and `errors` are in the order of `FITTED`."""

    year: SampleYear
    fit: LbsprFit
    model: PerRecruitPopulation
    values: Floats
    errors: Floats

    @property
    def limits(self) -> Floats:
        """LBSPR's own interval, which holds only the sampling of fish."""
        limits = self.values[:, None] + NORMAL_95 * np.outer(self.errors, (-1, 1))
        return np.clip(limits, 0, np.array([[np.inf], [np.inf], [np.inf], [1]]))

    def flags(self) -> Iterator[str]:
        from fishstock_lbspr.model.fit import NO_FISHING

        (sl50, _, f_m), start = self.fit.fishery, f"{self.year.name}: LBSPR"
        if f_m <= NO_FISHING:
            yield f"{start} finds no fishing at all. Linf may be too small, or M/K too high."
        elif self.fit.covariance is None:
            yield f"{start} cannot fix the selection curve. Finer classes or more fish may help."
        if sl50 > LATE_SELECTION * self.model.species.linf:
            yield f"{start} puts first capture near Linf, which is unlikely. Check Linf."
        if f_m > HEAVY_F_M:
            yield (
                f"{start} gives an F/M over {HEAVY_F_M:g}, which is unlikely. Linf may be too "
                "large, or the gear may miss large fish."
            )


def species_of(stock: Stock, settings: LbsprSettings) -> Species:
    from fishstock_lbspr.model.population import Species

    linf, m_k, b = (
        checked_linf(stock).value,
        life_history.m_over_k(stock),
        positive_quantity(stock, "b"),
    )
    if m_k is None:
        raise MethodError("LBSPR needs M/K. Give m_k, or m and growth_k, under `known`.")
    mature = life_history.maturity_of(stock, linf)
    return Species(
        linf,
        m_k.value,
        settings.cv_linf,
        settings.m_power,
        egg_power=settings.egg_power,
        weight_power=b.value if b else 3.0,
        **(vars(mature) if mature else {}),
    )


def fit_year(
    species: Species, edges: Floats, year: SampleYear, settings: LbsprSettings
) -> LbsprYearFit:
    from fishstock_lbspr.model.fit import NO_FISHING, likelihood, standard_errors
    from fishstock_lbspr.model.population import pad_classes, population

    count = year.catch
    if np.count_nonzero(count[edges[:-1] < species.longest]) < FEWEST_CLASSES:
        raise MethodError(
            f"{year.name}: LBSPR needs fish in {FEWEST_CLASSES} or more classes under Linf "
            f"({species.linf:.4g} cm). Use finer classes, and check Linf and the unit of length."
        )
    if settings.corrected:
        edges, count = pad_classes(edges, count, species)
    elif edges[-1] < species.linf:
        raise MethodError("The last class ends below Linf. Set lbspr.corrected to true.")
    fit = likelihood(species, edges, count, settings.penalty).fit()
    model = population(species, edges)
    sl50, sl95, f_m = fit.fishery
    values = np.array([sl50, sl95, f_m if f_m > NO_FISHING else 0.0, model.spr(fit.fishery)])
    return LbsprYearFit(year, fit, model, values, standard_errors(fit, model, settings.corrected))


def _measures(
    model: PerRecruitPopulation, now: Fishery, effort: Floats | None, target: float
) -> Measures:
    from fishstock_lbspr.model.fit import NO_FISHING
    from fishstock_lbspr.model.measures import target_by_effort, target_by_size

    found: dict[str, Any] = {"target_spr": target, "capture_now": now.sl50}
    if now.f_m > NO_FISHING and (present := model.yield_(now)) > 0:
        if aim := target_by_effort(model, now, target):
            found["effort"] = with_interval(aim.f_m / now.f_m, effort)
            found["effort_yield"] = model.yield_(aim) / present
        if aim := target_by_size(model, now, target):
            found |= {"capture": aim.sl50, "capture_yield": model.yield_(aim) / present}
    return Measures(**found)


def _series(fits: list[LbsprYearFit]) -> dict[str, Any]:
    from fishstock_lbspr.model.fit import smooth_years

    years, series = [each.year for each in fits], {}
    values, limits = np.array([f.values for f in fits]), np.array([f.limits for f in fits])
    for at, name in enumerate(FITTED):
        if np.isfinite(values[:, at]).all():
            series[name] = yearly_series(years, values[:, at], limits[:, at])
            if len(fits) > 1:
                series[f"{name}_smoothed"] = yearly_series(years, smooth_years(values[:, at]))
    return series


def _estimates(
    last: LbsprYearFit, draws: dict[str, Floats], steepness: float
) -> dict[str, Estimate]:
    estimates = {}
    for (name, unit), value, (low, high) in zip(
        FITTED.items(), last.values, last.limits, strict=True
    ):
        own = Estimate(value=value, low=low, high=high, unit=unit)
        estimates[name] = with_interval(value, draws[name], unit) if draws else own
    estimates["e"] = e_from_f_m(estimates["f_m"], "LBSPR's F/M")
    if estimates["spr"].value is not None:
        estimates["ssb_share"] = Estimate(value=last.model.spawners(last.fit.fishery, steepness))
    return {
        name: estimates[name]
        for name in ("spr", "f_m", *estimates)
        if estimates[name].value is not None
    }


def _inputs(stock: Stock, species: Species) -> dict[str, Estimate]:
    m_k = life_history.m_over_k(stock)
    found = {"m_k": as_estimate(m_k)} if m_k else {}
    if np.isfinite(species.lm50):
        source = GIVEN if "lm95" in stock.known else f"{life_history.LM95_OVER_LM50} × Lm50"
        found["lm50"] = as_estimate(Quantity(species.lm50, GIVEN), "cm")
        found["lm95"] = as_estimate(Quantity(species.lm95, source), "cm")
    return found


def run(stock: Stock, settings: LbsprSettings, rng: np.random.Generator) -> Result:
    """Estimate selection, F/M and the spawning potential ratio by LBSPR (Hordyk et al. 2016).

    A steady stock of growth groups, each with its own Linf, is fitted to each year's lengths. SPR
    is the eggs per recruit of that stock over those of an unfished stock.

    Args:
        stock: It has lengths and Linf in cm, and M/K or both M and K. SPR needs lm50 (cm).
        settings: The spread of Linf, the target SPR and the number of replicates.
        rng: It draws the resamples and the errors of M, growth and year classes.

    Returns:
        The last year's SPR, F/M, SL50 and SL95 (cm), their series, and ways to meet the target.
    """
    from fishstock_lbspr.methods.lbspr_intervals import draw_replicates

    table, species = length_table(stock), species_of(stock, settings)
    edges, fits, left_out = class_edges(table.midpoint), [], []
    for year in group_by_year(table, settings, "lbspr"):
        try:
            fits.append(fit_year(species, edges, year, settings))
            stale = []
        except MethodError as error:
            left_out.append(str(error))
            stale = [f"LBSPR has no answer for {year.name}, so it shows an earlier year."]
    if not fits:
        raise MethodError(left_out[-1])
    last, has_maturity = fits[-1], np.isfinite(species.lm50)
    catch, fishery = last.year.catch, last.fit.fishery
    draws = {}
    if settings.replicates:
        draws = draw_replicates(stock, species, edges, catch, fishery, settings, rng)
    chance = chance_above(draws.get("f_m"), 1)
    doubts = sample_caveats(stock, table.midpoint, catch, species.linf)
    flags = [*last.flags(), *stale]
    estimates, is_basis = _estimates(last, draws, settings.steepness), gives_status(stock, "lbspr")
    caveats = [*doubts.new, *flags]
    measures, warnings = None, []
    if has_maturity:
        measures = _measures(last.model, fishery, draws.get("effort"), settings.target)
    else:
        warnings.append(NO_MATURITY)
    if last.year.number is None and len(last.year.samples) > 1:
        warnings.append(POOLED_WARNING)
    warnings += left_out + [flag for each in fits[:-1] for flag in each.flags()]
    return Result(
        estimates=estimates | _inputs(stock, species),
        series=_series(fits),
        labels=LABELS,
        draws=draws,
        measures=measures,
        status_rank=int(is_basis),
        firmness="doubtful" if doubts.raised or flags or chance is None else "firm",
        caveats=caveats,
        warnings=warnings,
        diagnostics={
            "year": last.year.number,
            "p_overfishing": chance,
            "doubts": [*doubts.raised, *flags],
            "objective": [each.fit.objective for each in fits],
            "se": dict(zip(FITTED, np.transpose([each.errors for each in fits]), strict=True)),
            "midpoint": table.midpoint,
            "observed": catch / catch.sum(),
            "fitted": last.model.composition(fishery)[: len(catch)],
        },
    )


LBSPR = Method(
    name="lbspr",
    title="LBSPR",
    summary="Compares the measured lengths with those of an unfished stock. It gives F/M and, "
    "with the length at maturity, the share of the eggs that fishing leaves (SPR).",
    citation="Hordyk, A. R., Ono, K., Prince, J. D. and Walters, C. J. (2016). A simple "
    "length-structured model based on life history ratios and incorporating size-dependent "
    "selectivity. Canadian Journal of Fisheries and Aquatic Sciences. "
    "doi:10.1139/cjfas-2015-0422.",
    run=fail_only_if_basis("lbspr", run),
    settings=LbsprSettings,
    needs=("lengths", "linf"),
    uses=("m", "growth_k", "m_k", "b", "lm50", "lm95", *STATED_ERRORS),
    interval_coverage=0.96,
)
