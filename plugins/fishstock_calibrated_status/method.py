"""Calibrated status as a method: the prediction, and how it stands to the end prior."""

from collections.abc import Iterator, Mapping

import numpy as np

from fishstock import (
    Check,
    Estimate,
    Floats,
    Method,
    Range,
    Result,
    Settings,
    Stock,
    measured_index,
    schaefer,
)
from fishstock_calibrated_status.features import all_features, fished_years, resilience_of
from fishstock_calibrated_status.model import (
    CATCHES,
    FAMILIAR_YEARS,
    INDEX,
    StatusModel,
    shipped_models,
    shipped_tables,
)

UNFAMILIAR_SDS = 0.5  # beyond a feature's range in training
FEW_STOCKS = 10  # of a resilience class, in training
MEASURES_OF_LENGTH = {"log_years", "log_total"}  # a short series has a warning of its own


def run(
    stock: Stock,
    settings: Settings,
    rng: np.random.Generator,
    models: Mapping[str, StatusModel] | None = None,
) -> Result:
    """Predict B/Bmsy and F/Fmsy in the last year, from regressions on fully assessed stocks.

    `model.py` gives the equations.

    Args:
        stock: It needs catches, in tonnes, and a resilience or a range of r.
        settings: The method has none.
        rng: It is not used, as the draws are evenly spaced quantiles.
        models: They replace the shipped ones, to score a stock that those were fitted to.
    """
    catch, resilience = schaefer.catch_of(stock), resilience_of(stock.priors)
    index = measured_index(stock)
    tier = INDEX if index else CATCHES
    model, shape = (models or shipped_models())[tier], all_features(catch, index, resilience)
    draws = model.draws(shape)
    b_bmsy, end = Estimate.from_draws(draws["b_bmsy"]), _end_prior(stock)
    unlike = list(
        _differences(catch.value, resilience, model.biomass.unfamiliar(shape, UNFAMILIAR_SDS))
    )
    warnings = [
        f"This series is unlike those that the model learnt from: {'; '.join(unlike)}. "
        "Its error may be larger than the interval shows."
    ]
    chances = {"p_below_bmsy": draws["b_bmsy"] < 1, "p_overfishing": draws["f_fmsy"] > 1}
    return Result(
        estimates={"b_bmsy": b_bmsy} | {n: Estimate(value=x.mean()) for n, x in chances.items()},
        draws=draws,
        warnings=warnings if unlike else [],
        checks=[_agreement(b_bmsy, end, given=stock.priors.end is not None)],
        labels={
            "p_below_bmsy": "Probability of B < Bmsy",
            "p_overfishing": "Probability of F > Fmsy",
        },
        probabilities=[*chances],
        rests_on="index" if index else None,
        diagnostics={
            "resilience": resilience,
            "resilience_from_r": stock.priors.resilience is None,
            "end_prior": end,
            "unlike_training": bool(unlike),
            "training": {key: shipped_tables()["training"][key] for key in ("stocks", "species")},
            "cross_validation": shipped_tables()[tier]["cross_validation"],
        },
    )


def _end_prior(stock: Stock) -> Range:
    """The last year's B/k as CMSY assumes it. It is compared with the estimate, never used."""
    if "cmsy" in stock.earlier:
        low, high = stock.earlier["cmsy"].priors["end"]
        return low, high
    return schaefer.cmsy_priors(stock, "2017").end


def _agreement(b_bmsy: Estimate, end: Range, given: bool) -> Check:
    """Passed if the estimate is in the prior's range, failed if its interval misses it too."""
    low, high = 2 * end[0], 2 * end[1]
    value, least, most = np.array([b_bmsy.value, b_bmsy.low, b_bmsy.high])
    side = "under" if value < low else "over" if value > high else "within"
    apart = most < low or least > high
    whose = "the given" if given else "CMSY's default"
    figure = f"calibrated B/Bmsy is {side} {whose} range of {low:g}–{high:g}"
    return Check(
        name="Calibrated status against the end prior",
        verdict="passed" if side == "within" else "failed" if apart else "doubtful",
        figure=f"{figure}, as is all of its interval" if apart else figure,
    )


def _differences(catch: Floats, resilience: str, unfamiliar: list[str]) -> Iterator[str]:
    training, years = shipped_tables()["training"], len(fished_years(catch))
    strange = set(unfamiliar) - MEASURES_OF_LENGTH
    fewest, most = FAMILIAR_YEARS, training["most_years"]
    if not fewest <= years <= most:
        yield f"it has {years} years since its first catch, and they had {fewest} to {most}"
    elif strange - {"log_r"}:
        yield "its level, timing or year-to-year changes are beyond all of theirs"
    if (count := training["resilience"][resilience]) < FEW_STOCKS:
        yield f"only {count} of them had {resilience} resilience"


METHOD = Method(
    name="calibrated-status",
    title="Calibrated status",
    summary="Gives the chances of the status, and uses no depletion priors: a regression on the "
    "shape of the catches, the resilience and any index, fitted to fully assessed stocks. Its "
    "range comes from its errors on species that it had not seen.",
    citation="A method of fishstock. Its data: Ricard, D., Minto, C., Jensen, O. P. & Baum, J. K. "
    "(2012). Examining the knowledge base and status of commercially exploited marine species "
    "with the RAM Legacy Stock Assessment Database. Fish and Fisheries 13, 380–398.",
    run=run,
    needs=("catch",),
    calibrates=True,
)
