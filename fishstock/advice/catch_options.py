"""The table of catch options: what a projection gives under each of several catches."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishstock import schaefer
from fishstock.core.assessment_records import CatchOption, OptionKind, Projection
from fishstock.core.projection import ProjectedYears, Projector
from fishstock.core.results import Result
from fishstock.core.study import AdviceOptions
from fishstock.status.draws import StatusDraws

YEARS = 15
SHARES_OF_LAST_CATCH = (0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4)
LOWEST_F_FMSY = 0.01  # lengths can show no fishing at all, which no k would explain
NEEDED_DRAWS = ("r", "k", "depletion", "process_sd")
FEWEST_DRAWS, MOST_DRAWS = 1000, 2000  # fewer are repeated, and more are thinned


def projector_for(
    result: Result, last_catch: float, interim_catch: float | None, rng: np.random.Generator
) -> Projector | None:
    """Return a projector of the result's draws, or None if it is no production model."""
    if not all(name in result.draws for name in NEEDED_DRAWS):
        return None
    count = len(result.draws["r"])
    chosen = np.tile(schaefer.thinned(count, MOST_DRAWS), -(-FEWEST_DRAWS // count))
    r, k, depletion, sd = (np.asarray(result.draws[name])[chosen] for name in NEEDED_DRAWS)
    return Projector(
        r,
        k,
        depletion,
        last_catch,
        noise=np.exp(
            sd * rng.standard_normal((YEARS + 1 + (interim_catch is not None), len(chosen)))
        ),
        dynamics=result.dynamics,
        interim_catch=interim_catch,
        shape=np.asarray(result.draws["shape"])[chosen] if "shape" in result.draws else None,
    )


def started_at(futures: Projector, status: StatusDraws, rng: np.random.Generator) -> Projector:
    """Start a projection from the draws of the status, and keep the method's rates of growth.

    Each draw gets the k at which the last catch gives its F/Fmsy. Fmsy is not lowered at low
    biomass, as it is not in the full assessments on which the status was tested.
    """
    assert status.b_bmsy is not None
    count = len(futures.r)
    chosen = np.resize(rng.permutation(len(status.b_bmsy)), count)
    dynamics = futures.dynamics.replace(reduced_recruitment=False)
    depletion, k = status.b_bmsy[chosen] * dynamics.bmsy_share(futures.shape), futures.k
    if status.paired and status.f_fmsy is not None and futures.last_catch > 0:
        f = np.maximum(status.f_fmsy[chosen], LOWEST_F_FMSY) * dynamics.f_msy(
            1, futures.r, futures.shape
        )
        k = futures.last_catch / f / depletion
    return replace(futures, depletion=depletion, k=k, dynamics=dynamics)


def summarise(label: str, kind: OptionKind, outcome: ProjectedYears, risk: float) -> CatchOption:
    """Summarise a projection as one row of the Kobe II table.

    `years_to_rebuild` counts from the option's first year until B ≥ Bmsy has, and keeps, a
    probability of at least 1 - risk. It is None if that does not happen within the projection.
    """
    p_biomass = outcome.biomass_ok.mean(axis=1)
    short = np.flatnonzero(p_biomass < 1 - risk)
    rebuild = int(short[-1]) + 1 if len(short) else 0
    return CatchOption(
        label=label,
        kind=kind,
        catch=np.median(outcome.catch, axis=1).round(3).tolist(),
        b_bmsy=np.median(outcome.b_bmsy, axis=1).round(3).tolist(),
        p_biomass=p_biomass.round(3).tolist(),
        p_fishing=outcome.fishing_ok.mean(axis=1).round(3).tolist(),
        p_both=outcome.p_both.round(3).tolist(),
        years_to_rebuild=rebuild if rebuild < len(p_biomass) else None,
    )


def standard_options(
    last_catch: float, msy: float, options: AdviceOptions
) -> Iterator[tuple[str, OptionKind, float | None]]:
    """Yield each option's label, kind and constant catch; None stands for F = Fmsy."""
    yield "No catch", "none", 0.0
    for share in SHARES_OF_LAST_CATCH if last_catch > 0 else ():
        yield f"{share:.0%} of last catch", "last" if share == 1 else "other", share * last_catch
    yield f"{options.msy_share:g} MSY", "other", options.msy_share * msy
    yield "F = Fmsy", "other", None
    for quota in options.quotas:
        yield f"Quota of {quota:,.10g} t", "quota", quota


def projection(
    futures: Projector, msy: float, advised: float | None, first_year: int, options: AdviceOptions
) -> Projection:
    """Project the standard options, the user's quotas, and the advised catch if there is one."""
    listed = [*standard_options(futures.last_catch, msy, options)]
    if advised is not None:
        listed.append(("Advised catch", "advised", advised))
    return Projection(
        years=[*range(first_year, first_year + YEARS)],
        options=[
            summarise(label, kind, futures.project(catch), options.risk)
            for label, kind, catch in listed
        ],
    )
