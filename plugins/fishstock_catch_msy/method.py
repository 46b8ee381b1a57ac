"""Catch-MSY as a method: two passes, the estimates, and the additions of Zhang et al. (2021)."""

import numpy as np
from pydantic import Field

from fishstock import (
    Dynamics,
    Estimate,
    Floats,
    Method,
    MethodError,
    Range,
    Result,
    Settings,
    Stock,
    schaefer,
)
from fishstock_catch_msy.estimates import estimates, narrowed_bounds, variation
from fishstock_catch_msy.priors import catch_msy_priors
from fishstock_catch_msy.simulation import CatchMsyModel, CatchMsyPass, run_pass

FEWEST_PAIRS = 10
MOST_DRAWS = 1_000_000
ALLOWABLE_SHARE = 0.9  # of MSY
SEVERE = 1.2  # catch / MSY
EXPLAINED_SAMPLE = 5000


class CatchMsySettings(Settings):
    draws: int = Field(100_000, ge=100, le=MOST_DRAWS, description="r-k pairs in each pass.")
    process_sd: float = Field(0.0, ge=0, le=1, description="Sd of the log of yearly biomass.")


def build_model(stock: Stock, settings: CatchMsySettings) -> CatchMsyModel:
    catch = schaefer.catch_of(stock)
    return CatchMsyModel(
        catch.value, int(catch.year[0]), catch_msy_priors(stock), settings.process_sd
    )


def _search(
    model: CatchMsyModel, bounds: tuple[Range, Range], draws: int, rng: np.random.Generator
) -> tuple[CatchMsyPass, np.ndarray]:
    """A pass within the bounds of r and k, and the positions of its viable pairs."""
    r, k = (schaefer.log_uniform(rng, limits, draws) for limits in bounds)
    done = run_pass(model, r, k, rng)
    viable = np.flatnonzero(done.winner > 0)
    if len(viable) < FEWEST_PAIRS:
        sample = schaefer.thinned(draws, EXPLAINED_SAMPLE)
        paths = done.paths(sample, np.arange(len(sample)) % len(model.starts))
        why = schaefer.explain_rejections(paths, model.limits, model.priors, model.first_year, 0)
        more = " More catch-msy.draws may also do." if len(viable) else ""
        raise MethodError(
            f"Too few viable r-k pairs: {len(viable)} of {draws:,}, and {FEWEST_PAIRS} are "
            f"needed. {why}{more}"
        )
    return done, viable


def catch_verdict(catch: Floats, msy: float) -> str:
    """What the last catch against MSY suggests, by the rule of Zhang et al. (2021)."""
    if catch[-1] > msy:
        return "severe overfishing" if catch[-1] > SEVERE * msy else "overfishing"
    return "possibly depleted" if (catch > msy).any() else "below MSY throughout"


def run(stock: Stock, settings: CatchMsySettings, rng: np.random.Generator) -> Result:
    catch, model = schaefer.catch_of(stock), build_model(stock, settings)
    priors = model.priors
    first, found = _search(model, (priors.r, priors.k), settings.draws, rng)
    bounds = narrowed_bounds(first.r[found], first.k[found], priors.r[0])
    second, viable = _search(model, bounds, settings.draws, rng)
    pair_r, pair_k = second.r[viable], second.k[viable]
    r, k, msy = estimates(pair_r, pair_k)
    assert r.value and k.value and msy.value and msy.low and msy.high

    paths = second.paths(viable, second.winner[viable].astype(np.intp) - 1)
    paths, after_last_catch = paths[:-1], paths[-1]
    depletion = schaefer.depletion_series(catch.year, paths)
    series = schaefer.status_series(catch, depletion, r.value, k.value, reduced_recruitment=False)
    last, kept = catch.value[-1], schaefer.thinned(len(viable))
    return Result(
        priors=priors.as_dict(),
        prior_sources=schaefer.prior_sources(stock.priors, priors),
        estimates={
            **schaefer.reference_points(r, k, msy),
            **schaefer.status_estimates(series),
            "allowable_catch": msy.scaled(ALLOWABLE_SHARE, "t"),
            "catch_msy": Estimate(value=last / msy.value, low=last / msy.high, high=last / msy.low),
        },
        series=series,
        diagnostics={
            **schaefer.pair_diagnostics(pair_r, pair_k),
            "first_pass_pairs": len(found),
            "second_pass": {"r": bounds[0], "k": bounds[1]},
            "cv": variation(pair_r, pair_k),
            "catch_verdict": catch_verdict(catch.value, msy.value),
        },
        labels={"catch_msy": "Last catch / MSY"},
        dynamics=Dynamics(reduced_recruitment=False),
        rests_on="prior",
        end_b_bmsy=Estimate.from_draws(2 * after_last_catch),
        checks=[schaefer.pair_check("Catch-MSY", len(viable))],
        draws=schaefer.status_draws(
            series, pair_r[kept], pair_k[kept], paths[-1, kept], settings.process_sd
        ),
    )


CATCH_MSY = Method(
    name="catch-msy",
    title="Catch-MSY",
    summary="Keeps the pairs of growth rate r and unfished biomass k under which the stock "
    "survives its catches and ends in the assumed depletion range, and averages MSY over them.",
    citation="Martell, S. & Froese, R. (2013). A simple method for estimating MSY from catch and "
    "resilience. Fish and Fisheries 14, 504–514.",
    run=run,
    settings=CatchMsySettings,
    needs=("catch",),
    status_rank=10,
    quick={"draws": 20_000},
)
