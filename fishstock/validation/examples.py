"""`fishstock validate` uses these stocks when it has no input."""

from dataclasses import replace
from typing import Any

import numpy as np

from fishstock.core.bundled_files import bundled
from fishstock.core.stock import Floats, Index, Priors, Stock, YearSeries


def _simulate_fishery(
    first_year: int, r: float, k: float, f: Floats
) -> tuple[YearSeries, YearSeries]:
    """Return the catches and a noisy index of a Schaefer stock, fished from 0.6 k at rates `f`."""
    biomass = [0.6 * k]
    for rate in f[:-1]:
        biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / k) - rate))
    years = first_year + np.arange(len(f))
    catch = f * biomass * (1 + 0.08 * np.sin(1.7 * years))
    index = np.array(biomass) * np.exp(0.2 * np.sin(2.3 * years))
    return YearSeries(years, catch.round()), YearSeries(years, index.round())


def indexed_stocks() -> list[Stock]:
    """Return a stock with CPUE, effort creep and given ranges, fished to under a quarter of k.

    Examples:
        >>> [each.name for each in examples.indexed_stocks()]
        ['Made-up snapper']
    """
    catch, index = _simulate_fishery(
        2005, 0.55, 20_000, np.interp(range(16), [0, 10, 15], [0.2, 0.5, 0.45])
    )
    ranges = Priors(r=(0.35, 0.8), start=(0.4, 0.8), mid=(0.2, 0.6), mid_year=2011, end=(0.1, 0.4))
    cpue = YearSeries(index.year[2:], index.value[2:] / 2500)
    return [Stock("Made-up snapper", catch, cpue, effort_creep=1.0, priors=ranges)]


def catch_stocks() -> list[Stock]:
    """Return the indexed stock, and one that has the default priors and process error.

    Examples:
        >>> [each.name for each in examples.catch_stocks()]
        ['Made-up snapper', 'Made-up sardine']
    """
    catch, _ = _simulate_fishery(
        2000, 0.5, 90_000, np.interp(range(20), [0, 11, 19], [0.1, 0.42, 0.25])
    )
    settings = {"catch-msy": {"process_sd": 0.05, "draws": 50_000}}
    defaults = Stock("Made-up sardine", catch, priors=Priors("medium"), settings=settings)
    return [*indexed_stocks(), defaults]


def classed_stocks() -> list[Stock]:
    """Return the indexed stock with the 2023 edition's default ranges, and their classes given.

    Examples:
        >>> [each.name for each in examples.classed_stocks()]
        ['Made-up grouper']
    """
    classes = {"start_class": "above", "mid_class": "below", "end_class": "below"}
    settings = dict.fromkeys(("cmsy", "bsm"), classes)
    return [
        replace(stock, name="Made-up grouper", priors=Priors(r=stock.priors.r), settings=settings)
        for stock in indexed_stocks()
    ]


def surveyed_stocks() -> list[Stock]:
    """Return a stock with CPUE, a shorter survey, their standard errors, and a shape to estimate.

    Examples:
        >>> [each.name for each in examples.surveyed_stocks()]
        ['Made-up tuna']
    """
    catch, index = _simulate_fishery(
        2003, 0.4, 50_000, np.interp(range(18), [0, 9, 17], [0.1, 0.38, 0.12])
    )
    cpue, years = YearSeries(index.year, index.value / 20_000), index.year[6::2]
    survey = YearSeries(years, index.value[6::2] * np.exp(0.25 * np.cos(1.9 * years)) / 300)
    indices = (
        Index("Trawl CPUE", cpue, se=np.full(len(cpue), 0.1)),
        Index("Survey", survey, se=np.linspace(0.25, 0.15, len(survey))),
    )
    ranges, settings = Priors(r=(0.2, 0.6), start=(0.4, 0.9)), {"shape": "pella-estimated"}
    tuna = Stock("Made-up tuna", catch, cpue, priors=ranges, indices=indices)
    return [replace(tuna, settings={"production": settings})]


def length_stocks() -> list[Stock]:
    """Return the bundled knifefish with the default settings, and a made-up stock with others.

    Examples:
        >>> [each.name for each in examples.length_stocks()]
        ['Clown knifefish', 'Example bream']
    """
    from fishstock.readers import load_study
    from fishstock.validation.simulated_stock import example_stock

    surface = {"linf_range": (50, 70), "linf_steps": 5, "k_range": (0.2, 1.2), "k_steps": 12}
    settings: dict[str, dict[str, Any]] = {
        "elefan": surface | {"amplitude": 0.3, "phase": 0.25, "square_root": True, "replicates": 0},
        "natural-mortality": {"schooling": True},
        "catch-curve": {"replicates": 0},
        "vpa": {"analysis": "jones"},
    }
    bream = replace(example_stock(), known={"tmax": 9.0}, settings=settings)
    return [*load_study(bundled("reports", "knifefish", "raw.toml")).stocks, bream]
