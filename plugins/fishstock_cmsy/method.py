"""CMSY as a method: priors, search, estimates, status."""

import numpy as np
from pydantic import Field

from fishstock import Dynamics, Method, Result, Series, Stock, schaefer
from fishstock_cmsy.edition_2023 import EditionSettings
from fishstock_cmsy.estimates import estimates_2017, estimates_2019, inside
from fishstock_cmsy.plus_plus import run_2023
from fishstock_cmsy.search import Search, search_2017, search_2019
from fishstock_cmsy.simulation import CmsyModel

PAIRS = {"2017": 10_000, "2019": 20_000}
CATCH_CV = {"2017": 0.1, "2019": 0.3}
MOST_PAIRS = 200_000


class CmsySettings(EditionSettings):
    pairs: int | None = Field(
        None,
        ge=100,
        le=MOST_PAIRS,
        description="r-k pairs in a pass; by default 10,000 (2017) or 20,000 (2019).",
    )
    catch_cv: float | None = Field(
        None, ge=0, le=1, description="CV of the catch; by default 0.1 (2017) or 0.3 (2019)."
    )
    process_sd: float = Field(0.1, ge=0, le=1, description="Sd of the log of yearly growth.")


def build_model(stock: Stock, settings: CmsySettings) -> CmsyModel:
    """What the first pass simulates."""
    catch, edition = schaefer.catch_of(stock), settings.edition
    assert edition != "2023"
    return CmsyModel(
        catch=schaefer.smooth_catch(catch.value, edition),
        first_year=int(catch.year[0]),
        priors=schaefer.cmsy_priors(stock, edition),
        catch_cv=CATCH_CV[edition] if settings.catch_cv is None else settings.catch_cv,
        process_sd=settings.process_sd,
    )


def run(stock: Stock, settings: CmsySettings, rng: np.random.Generator) -> Result:
    if settings.edition == "2023":
        result, defaults = run_2023(stock, settings, rng), CmsySettings()
        unused = [
            f"The 2023 edition does not use `cmsy.{name}`."
            for name in ("pairs", "catch_cv", "process_sd")
            if getattr(settings, name) != getattr(defaults, name)
        ]
        return result.model_copy(update={"warnings": [*result.warnings, *unused]})
    catch, model = schaefer.catch_of(stock), build_model(stock, settings)
    pairs = settings.pairs or PAIRS[settings.edition]
    if settings.edition == "2017":
        search = search_2017(model, pairs, rng)
        r, k, msy = estimates_2017(search.r, search.k, model.priors.r)
    else:
        search = search_2019(model, catch.value, pairs, rng)
        r, k, msy = estimates_2019(search.r, search.k)
    assert r.value is not None and k.value is not None

    central = bool(inside(search.r, search.k, r, k).any())
    parts = [
        done.trajectories(inside(done.r, done.k, r, k) | (not central)) for done in search.passes
    ]
    path_r, path_k, paths = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
    depletion = schaefer.depletion_series(catch.year, paths)
    series = schaefer.status_series(catch, depletion, r.value, k.value)
    kept = schaefer.thinned(len(path_r))
    warnings, caveats = _remarks(search, central)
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
            "trajectory_years": sum(done.trajectory_years for done in search.passes),
            "pairs_tried": sum(len(done.r) for done in search.passes),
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


def _remarks(search: Search, central: bool) -> tuple[list[str], list[str]]:
    """Warnings, and the caveats that belong beside the status."""
    warnings, caveats = [], []
    if search.doubled:
        warnings.append(
            "So few trajectories fitted the priors that the search doubled the catch and process "
            "errors. The priors may be at odds with the catches."
        )
    if not central:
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
    quick={"pairs": 1000},
)
