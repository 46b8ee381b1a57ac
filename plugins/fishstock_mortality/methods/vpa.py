"""The method `vpa`."""

import numpy as np

from fishstock import Check, Estimate, Floats, Method, Result, Series, Stock
from fishstock_length.checks import agreement_check
from fishstock_length.inputs import (
    PER_YEAR,
    growth_curve,
    pooled_catch,
    positive_quantity,
    required_quantity,
)
from fishstock_length.length_classes import class_edges
from fishstock_length.verdict.sample_caveats import MOST_PAST_LINF
from fishstock_mortality.model.vpa import VirtualPopulation, merge_classes, reconstruct
from fishstock_mortality.settings import VpaSettings

GRAMS_PER_TONNE = 1e6
LABELS = {"f_mean": "F over all sizes, weighted by numbers", "vpa_biomass": "Biomass of the VPA"}


def _terminal_f(stock: Stock, settings: VpaSettings, m: float) -> tuple[float, str]:
    if settings.terminal_f:
        return settings.terminal_f, "as set"
    if settings.terminal_e:
        return m * settings.terminal_e / (1 - settings.terminal_e), "as set"
    f = positive_quantity(stock, "f")
    return (f.value, "the stock's F") if f else (m, "M, for want of an estimate of F")


def _length_classes(stock: Stock, settings: VpaSettings) -> tuple[Floats, Floats, list[str]]:
    """Return midpoints, catch and warnings. A few fish past Linf join the plus group."""
    midpoint, catch = pooled_catch(stock, settings, "vpa")
    if settings.merge_from:
        return *merge_classes(midpoint, catch, settings.merge_from), []
    under = int(np.sum(class_edges(midpoint)[:-1] < growth_curve(stock).linf))
    if settings.plus_group and 0 < (past := catch[under:].sum()) <= MOST_PAST_LINF * catch.sum():
        warning = f"{past:,.0f} fish longer than Linf were counted in the last class under it."
        return *merge_classes(midpoint, catch, under), [warning]
    end = np.flatnonzero(catch)[-1] + 1
    return midpoint[:end], catch[:end], []


def _agreement_checks(stock: Stock, cohort: VirtualPopulation) -> list[Check]:
    """Compare the VPA's catch-weighted F, without the last class, with the stock's F."""
    f, catch = positive_quantity(stock, "f"), cohort.catch[:-1]
    if f is None or not catch.any():
        return []
    return [agreement_check("F against the VPA", np.average(cohort.f[:-1], weights=catch), f.value)]


def run(stock: Stock, settings: VpaSettings, rng: np.random.Generator) -> Result:
    """Estimate the numbers and F at each length by virtual population analysis (Jones 1984).

    From the last class back, F solves C[i] / N[i+1] = (F/Z) (exp(Z dt) − 1), where Z = F + M and dt
    is the time to grow through class i.

    Args:
        stock: It has lengths and Linf in cm, and K and M per year. Weights need a and b.
        settings: The F of the last class, the plus group and the raising factor.
        rng: It is not used.

    Returns:
        F (per year) and numbers by length, their mean F and, if it can be raised, biomass (t).
    """
    (midpoint, catch, warnings), m = (
        _length_classes(stock, settings),
        required_quantity(stock, "m").value,
    )
    a, b, factor = (
        positive_quantity(stock, "a"),
        positive_quantity(stock, "b"),
        settings.raising_factor,
    )
    if factor is None and a and b and stock.annual_catch:
        length, fish = pooled_catch(stock, settings, "vpa")
        factor = stock.annual_catch * GRAMS_PER_TONNE / float(fish @ (a.value * length**b.value))
    terminal, origin = _terminal_f(stock, settings, m)
    options = {"jones": settings.analysis == "jones", "plus_group": settings.plus_group}
    cohort = reconstruct(
        midpoint, catch * (factor or 1), growth_curve(stock), m, terminal, **options
    )
    names = ("f", "survivors", "catch", "natural_losses", "mean_number")
    columns = {name: getattr(cohort, name) for name in names}
    f_mean = cohort.catch.sum() / cohort.mean_number.sum()
    estimates = {"f_mean": Estimate(value=f_mean, unit=PER_YEAR)}
    if a and b:
        weight = cohort.mean_weight(a.value, b.value) / GRAMS_PER_TONNE
        columns |= {"biomass": cohort.mean_number * weight, "yield": cohort.catch * weight}
        if factor:
            estimates["vpa_biomass"] = Estimate(value=columns["biomass"].sum(), unit="t")
    return Result(
        estimates=estimates,
        series={name: Series(x=midpoint, value=values) for name, values in columns.items()},
        labels=LABELS,
        warnings=warnings,
        diagnostics={
            "terminal_f": terminal,
            "terminal_source": origin,
            "raising_factor": factor,
            "m": m,
        },
        checks=_agreement_checks(stock, cohort),
    )


VPA = Method(
    name="vpa",
    title="Length VPA",
    summary="Works back from the largest fish to the numbers and the fishing mortality at each "
    "length, for a stock in a steady state.",
    citation="Jones, R. (1984). Assessing the effects of changes in exploitation pattern using "
    "length composition data. FAO Fisheries Technical Paper 256.",
    run=run,
    settings=VpaSettings,
    needs=("lengths", "linf", "growth_k", "m"),
    uses=("a", "b", "f"),
)
