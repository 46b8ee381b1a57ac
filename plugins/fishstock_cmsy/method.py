"""CMSY searches for viable r-k pairs, estimates from them, and derives the stock's status."""

import numpy as np

from fishstock import Dynamics, Method, Result, Series, Stock, schaefer
from fishstock_cmsy.edition_2023.method import run_2023
from fishstock_cmsy.estimates import estimates_2017, estimates_2019, within_intervals
from fishstock_cmsy.model import build_model
from fishstock_cmsy.search import PairSearch, search_2017, search_2019
from fishstock_cmsy.settings import PAIRS, CmsySettings


def run(stock: Stock, settings: CmsySettings, rng: np.random.Generator) -> Result:
    """Estimate r, k, MSY and the stock's status from its catches and resilience.

    Pairs of the growth rate r (per year) and the unfished biomass k (tonnes) are drawn from their
    priors. Each is taken through the smoothed catches c (tonnes), with process and catch errors:

        P[t+1] = P[t] + g r P[t] (1 - P[t]) - c[t]/k,    P = B/k,    g = min(1, 4 P[t])

    A pair is viable if P stays within the depletion ranges. The estimates come from the viable
    pairs with the higher r. The 2023 edition draws the pairs from a Bayesian model instead.

    Args:
        stock: A stock with catches, and with a resilience or a range of r.
        settings: The edition, the number of pairs in a pass, and the errors.
        rng: The source of all random numbers.

    Returns:
        r, k, MSY, the reference points and the yearly status.

    Raises:
        MethodError: The catches or priors are unusable, or too few pairs are viable.

    References:
        Froese et al. (2017), Fish and Fisheries 18: 506-526.
    """
    if settings.edition == "2023":
        return run_2023(stock, settings, rng)
    catch, model = schaefer.catch_of(stock), build_model(stock, settings)
    pairs = settings.pairs or PAIRS[settings.edition]
    if settings.edition == "2017":
        search = search_2017(model, pairs, rng)
        r, k, msy = estimates_2017(search.r, search.k, model.priors.r)
    else:
        search = search_2019(model, catch.value, pairs, rng)
        r, k, msy = estimates_2019(search.r, search.k)
    assert r.value is not None and k.value is not None

    any_within = bool(within_intervals(search.r, search.k, r, k).any())
    parts = []
    for one_pass in search.passes:
        chosen = within_intervals(one_pass.r, one_pass.k, r, k)
        if not any_within:
            chosen[:] = True
        parts.append(one_pass.trajectories(chosen))
    path_r, path_k, paths = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
    depletion = schaefer.depletion_series(catch.year, paths)
    series = schaefer.status_series(catch, depletion, r.value, k.value)
    kept = schaefer.thinned(len(path_r))
    warnings, caveats = _warnings_and_caveats(search, any_within)
    return Result(
        priors=model.priors.as_dict(),
        prior_sources=schaefer.prior_sources(stock.priors, model.priors),
        warnings=[*warnings, *settings.unused("cmsy")],
        caveats=caveats,
        estimates=schaefer.reference_points(r, k, msy) | schaefer.status_estimates(series),
        series=series | {"smoothed_catch": Series(x=catch.year, value=model.catch)},
        diagnostics={
            **schaefer.pair_diagnostics(search.r, search.k),
            "trajectories": search.trajectories,
            "trajectory_years": sum(one_pass.trajectory_years for one_pass in search.passes),
            "pairs_tried": sum(len(one_pass.r) for one_pass in search.passes),
            "steps": search.steps,
            "k_low_halved": search.k_low_halved,
        },
        dynamics=Dynamics(noise="growth"),
        rests_on="prior",
        checks=[schaefer.pair_check("CMSY", len(search.r))],
        draws=schaefer.status_draws(
            series, path_r[kept], path_k[kept], paths[-1, kept], settings.process_sd
        ),
    )


def _warnings_and_caveats(search: PairSearch, any_within: bool) -> tuple[list[str], list[str]]:
    warnings, caveats = [], []
    if search.errors_doubled:
        warnings.append(
            "So few trajectories fitted the priors that the search doubled the catch and process "
            "errors. The priors may be at odds with the catches."
        )
    if not any_within:
        warnings.append("No pair lies within both intervals, so biomass comes from all pairs.")
    if search.mid_dropped:
        caveats.append(
            "No biomass history fitted the mid-series range, so CMSY left that prior out."
        )
    return warnings, caveats


CMSY = Method(
    name="cmsy",
    title="CMSY",
    summary="Keeps the pairs of growth rate r and unfished biomass k under which the catches give "
    "a biomass history that fits the assumed depletion, and estimates from those with higher r. "
    "The 2023 edition, CMSY++, draws them from a Bayesian model.",
    citation="Froese, R., Demirel, N., Coro, G., Kleisner, K. M. & Winker, H. (2017). Estimating "
    "fisheries reference points from catch and resilience. Fish and Fisheries 18, 506–526.",
    run=run,
    settings=CmsySettings,
    needs=("catch",),
    status_rank=20,
    interval_coverage=0.31,
    quick={"pairs": 1000},
)
