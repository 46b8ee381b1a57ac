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
from fishstock_length.inputs import GIVEN, handed_on, linf_of, positive, table_of
from fishstock_length.length_classes import class_edges
from fishstock_length.life_history import NO_MATURITY
from fishstock_length.uncertainty import STATED_ERRORS
from fishstock_length.verdict.basis import gives_status, second_opinion
from fishstock_length.verdict.firmness import could_reverse, e_from, is_clear
from fishstock_length.verdict.sample_caveats import doubts
from fishstock_length.years import Year, by_year, years_of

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
POOLED = (
    "The samples have no dates, so they are pooled. If they are years, head each with its year."
)


@dataclass(frozen=True, eq=False)
class LbsprYearFit:
    """`values` and `errors` are in the order of `FITTED`."""

    year: Year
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

    linf, m_k, b = linf_of(stock).value, life_history.m_over_k(stock), positive(stock, "b")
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


def fit_year(species: Species, edges: Floats, year: Year, settings: LbsprSettings) -> LbsprYearFit:
    from fishstock_lbspr.model.fit import NO_FISHING, likelihood, standard_errors
    from fishstock_lbspr.model.population import padded, population

    count = year.catch
    if np.count_nonzero(count[edges[:-1] < species.longest]) < FEWEST_CLASSES:
        raise MethodError(
            f"{year.name}: LBSPR needs fish in {FEWEST_CLASSES} or more classes under Linf "
            f"({species.linf:.4g} cm). Use finer classes, and check Linf and the unit of length."
        )
    if settings.corrected:
        edges, count = padded(edges, count, species)
    elif edges[-1] < species.linf:
        raise MethodError("The last class ends below Linf. Set lbspr.corrected to true.")
    fit, model = (
        likelihood(species, edges, count, settings.penalty).fit(),
        population(species, edges),
    )
    sl50, sl95, f_m = fit.fishery
    values = np.array([sl50, sl95, f_m * (f_m > NO_FISHING), model.spr(fit.fishery)])
    return LbsprYearFit(year, fit, model, values, standard_errors(fit, model, settings.corrected))


def _measures(
    model: PerRecruitPopulation, now: Fishery, effort: Floats | None, target: float
) -> Measures:
    from fishstock_lbspr.model.fit import NO_FISHING
    from fishstock_lbspr.model.measures import by_effort, by_size

    found: dict[str, Any] = {"target_spr": target, "capture_now": now.sl50}
    if now.f_m > NO_FISHING and (present := model.yield_(now)) > 0:
        if aim := by_effort(model, now, target):
            found["effort"] = with_interval(aim.f_m / now.f_m, effort)
            found["effort_yield"] = model.yield_(aim) / present
        if aim := by_size(model, now, target):
            found |= {"capture": aim.sl50, "capture_yield": model.yield_(aim) / present}
    return Measures(**found)


def _series(fits: list[LbsprYearFit]) -> dict[str, Any]:
    from fishstock_lbspr.model.fit import smoothed

    years, series = [each.year for each in fits], {}
    values, limits = np.array([f.values for f in fits]), np.array([f.limits for f in fits])
    for at, name in enumerate(FITTED):
        if np.isfinite(values[:, at]).all():
            series[name] = by_year(years, values[:, at], limits[:, at])
            if len(fits) > 1:
                series[f"{name}_smoothed"] = by_year(years, smoothed(values[:, at]))
    return series


def _estimates(
    last: LbsprYearFit, draws: dict[str, Floats], steepness: float
) -> dict[str, Estimate]:
    found = {}
    for (name, unit), value, (low, high) in zip(
        FITTED.items(), last.values, last.limits, strict=True
    ):
        own = Estimate(value=value, low=low, high=high, unit=unit)
        found[name] = with_interval(value, draws[name], unit) if draws else own
    found["e"] = e_from(found["f_m"], "LBSPR's F/M")
    if found["spr"].value is not None:
        found["ssb_share"] = Estimate(value=last.model.spawners(last.fit.fishery, steepness))
    return {name: found[name] for name in ("spr", "f_m", *found) if found[name].value is not None}


def _inputs(stock: Stock, species: Species) -> dict[str, Estimate]:
    m_k = life_history.m_over_k(stock)
    found = {"m_k": handed_on(m_k)} if m_k else {}
    if np.isfinite(species.lm50):
        source = GIVEN if "lm95" in stock.known else f"{life_history.LM95_OVER_LM50} × Lm50"
        found["lm50"] = handed_on(Quantity(species.lm50, GIVEN), "cm")
        found["lm95"] = handed_on(Quantity(species.lm95, source), "cm")
    return found


def _unclear(e: Estimate, chance: float | None) -> list[str]:
    """Why LBSPR's E gives no firm verdict. Its own interval, without replicates, never does."""
    if chance is None:
        return ["Without replicates the error of E is unknown. Raise lbspr.replicates."]
    return [] if is_clear(e) else [could_reverse(chance)]


def _run(stock: Stock, settings: LbsprSettings, rng: np.random.Generator) -> Result:
    from fishstock_lbspr.methods.lbspr_intervals import replicates

    table, species = table_of(stock), species_of(stock, settings)
    edges, fits, left_out = class_edges(table.midpoint), [], []
    for year in years_of(table, settings, "lbspr"):
        try:
            fits.append(fit_year(species, edges, year, settings))
            stale = []
        except MethodError as error:
            left_out.append(str(error))
            stale = [f"LBSPR has no answer for {year.name}, so it shows an earlier year."]
    if not fits:
        raise MethodError(left_out[-1])
    last, mature = fits[-1], np.isfinite(species.lm50)
    catch, now = last.year.catch, last.fit.fishery
    draws = (
        replicates(stock, species, edges, catch, now, settings, rng) if settings.replicates else {}
    )
    chance = chance_above(draws.get("f_m"), 1)
    found = doubts(stock, table.midpoint, catch, species.linf)
    flags = [*last.flags(), *stale]
    estimates, is_basis = _estimates(last, draws, settings.steepness), gives_status(stock, "lbspr")
    return Result(
        estimates=estimates | _inputs(stock, species),
        series=_series(fits),
        labels=LABELS,
        draws=draws,
        measures=_measures(last.model, now, draws.get("effort"), settings.target)
        if mature
        else None,
        status_rank=int(is_basis),
        firmness="doubtful" if found.raised or flags or chance is None else "firm",
        caveats=[*found.new, *flags, *_unclear(estimates["e"], chance) * is_basis],
        warnings=[
            *[NO_MATURITY] * (not mature),
            *[POOLED] * (last.year.number is None and len(last.year.samples) > 1),
            *left_out,
            *(flag for each in fits[:-1] for flag in each.flags()),
        ],
        diagnostics={
            "year": last.year.number,
            "p_overfishing": chance,
            "objective": [each.fit.objective for each in fits],
            "se": dict(zip(FITTED, np.transpose([each.errors for each in fits]), strict=True)),
            "midpoint": table.midpoint,
            "observed": catch / catch.sum(),
            "fitted": last.model.composition(now)[: len(catch)],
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
    run=second_opinion("lbspr", _run),
    settings=LbsprSettings,
    needs=("lengths", "linf"),
    uses=("m", "growth_k", "m_k", "b", "lm50", "lm95", *STATED_ERRORS),
)
