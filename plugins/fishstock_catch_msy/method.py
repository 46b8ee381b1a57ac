"""Catch-MSY searches twice for viable r-k pairs, and estimates from the second search."""

import numpy as np

from fishstock import (
    Dynamics,
    Estimate,
    Floats,
    Method,
    MethodError,
    Range,
    Result,
    Stock,
    schaefer,
)
from fishstock_catch_msy.estimates import (
    coefficients_of_variation,
    estimate_r_k_msy,
    narrowed_bounds,
)
from fishstock_catch_msy.model import CatchMsyModel, CatchMsyPass, build_model, run_pass
from fishstock_catch_msy.settings import CatchMsySettings

FEWEST_PAIRS = 10
ALLOWABLE_SHARE = 0.9  # of MSY
SEVERE_OVERFISHING = 1.2  # catch / MSY
EXPLAINED_SAMPLE = 5000  # trajectories from which a failure is explained


def _search(
    model: CatchMsyModel, bounds: tuple[Range, Range], draws: int, rng: np.random.Generator
) -> tuple[CatchMsyPass, np.ndarray]:
    """Run a pass within the bounds of r and k. Return it with the positions of its viable pairs."""
    r, k = (schaefer.log_uniform(rng, limits, draws) for limits in bounds)
    simulated = run_pass(model, r, k, rng)
    viable = np.flatnonzero(simulated.viable_start > 0)
    if len(viable) < FEWEST_PAIRS:
        sample = schaefer.thinned(draws, EXPLAINED_SAMPLE)
        paths = simulated.paths(sample, np.arange(len(sample)) % len(model.starts))
        why = schaefer.explain_rejections(paths, model.limits, model.priors, model.first_year, 0)
        more = " More catch-msy.draws may also do." if len(viable) else ""
        raise MethodError(
            f"Too few viable r-k pairs: {len(viable)} of {draws:,}, and {FEWEST_PAIRS} are "
            f"needed. {why}{more}"
        )
    return simulated, viable


def catch_verdict(catch: Floats, msy: float) -> str:
    """Return what the last catch suggests beside MSY, by the rule of Zhang et al. (2021)."""
    if catch[-1] > msy:
        return "severe overfishing" if catch[-1] > SEVERE_OVERFISHING * msy else "overfishing"
    return "possibly depleted" if (catch > msy).any() else "below MSY throughout"


def run(stock: Stock, settings: CatchMsySettings, rng: np.random.Generator) -> Result:
    """Estimate MSY from a stock's catches and resilience.

    Pairs of the growth rate r (per year) and the unfished biomass k (tonnes) are drawn from their
    priors. Each pair is taken through the catches C (tonnes) by the Schaefer model:

        B[t+1] = B[t] + r B[t] (1 - B[t]/k) - C[t]

    A pair is viable if B stays between 0 and k, and within the depletion ranges. A second pass
    draws again near the viable pairs. MSY is the geometric mean of r k / 4 over its viable pairs.

    Args:
        stock: A stock with catches, and with a resilience or a range of r.
        settings: The number of pairs in a pass, and the process error.
        rng: The source of all random numbers.

    Returns:
        r, k, MSY and the yearly status, with the allowable catch of Zhang et al. (2021).

    Raises:
        MethodError: The catches or priors are unusable, or too few pairs are viable.

    References:
        Martell & Froese (2013), Fish and Fisheries 14: 504-514.
    """
    catch, model = schaefer.catch_of(stock), build_model(stock, settings)
    priors = model.priors
    first, first_viable = _search(model, (priors.r, priors.k), settings.draws, rng)
    bounds = narrowed_bounds(first.r[first_viable], first.k[first_viable], priors.r[0])
    second, viable = _search(model, bounds, settings.draws, rng)
    pair_r, pair_k = second.r[viable], second.k[viable]
    r, k, msy = estimate_r_k_msy(pair_r, pair_k)
    assert r.value and k.value and msy.value and msy.low and msy.high

    paths = second.paths(viable, second.viable_start[viable].astype(np.intp) - 1)
    paths, after_last_catch = paths[:-1], paths[-1]
    depletion = schaefer.depletion_series(catch.year, paths)
    series = schaefer.status_series(catch, depletion, r.value, k.value, reduced_recruitment=False)
    last_catch, kept = catch.value[-1], schaefer.thinned(len(viable))
    return Result(
        priors=priors.as_dict(),
        prior_sources=schaefer.prior_sources(stock.priors, priors),
        estimates={
            **schaefer.reference_points(r, k, msy),
            **schaefer.status_estimates(series),
            "allowable_catch": msy.scaled(ALLOWABLE_SHARE, "t"),
            "catch_msy": Estimate(
                value=last_catch / msy.value, low=last_catch / msy.high, high=last_catch / msy.low
            ),
        },
        series=series,
        diagnostics={
            **schaefer.pair_diagnostics(pair_r, pair_k),
            "first_pass_pairs": len(first_viable),
            "second_pass": {"r": bounds[0], "k": bounds[1]},
            "cv": coefficients_of_variation(pair_r, pair_k),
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
    interval_coverage=0.40,
    quick={"draws": 20_000},
)
