"""The method `calibrated-status`: the tested draws of B/Bmsy and F/Fmsy."""

from collections.abc import Iterator, Mapping

import numpy as np

from fishstock import (
    Check,
    Estimate,
    Floats,
    Method,
    Range,
    Result,
    Series,
    Settings,
    Stock,
    schaefer,
)
from fishstock_calibrated_status.features import fished_years
from fishstock_calibrated_status.model import (
    CATCHES,
    FAMILIAR_YEARS,
    StatusModel,
    shipped_models,
    shipped_tables,
)
from fishstock_calibrated_status.predictors import predictors_of

UNFAMILIAR_SDS = 0.5  # beyond a feature's range in training
# The features that grow as a few years outweigh all others, as they do after a typing slip. This
# many sds above their highest value in training, the errors that were measured no longer apply.
OUTSIDE_SDS = {"log_highest": 1.0, "cv": 2.0}
FEW_STOCKS = 10  # of a resilience class, in training
MEASURES_OF_LENGTH = {"log_years", "log_total"}  # a short series has a warning of its own


def run(
    stock: Stock,
    settings: Settings,
    rng: np.random.Generator,
    models: Mapping[str, StatusModel] | None = None,
) -> Result:
    """Predict B/Bmsy and F/Fmsy in the last year, from regressions on fully assessed stocks.

    With an index, a Fox model is fitted first. `fox_fit.py` and `model.py` give the equations.

    Args:
        stock: It needs catches, in tonnes, and an index, a resilience or a range of r.
        settings: The method has none.
        rng: It is not used, as the draws are evenly spaced quantiles.
        models: They replace the shipped ones, to score a stock that those were fitted to.
    """
    seen = predictors_of(stock)
    model = (models or shipped_models())[seen.tier]
    draws = model.draws(seen.features)
    b_bmsy, end = Estimate.from_draws(draws["b_bmsy"]), _end_prior(stock)
    unfamiliar = model.biomass.unfamiliar(seen.features, UNFAMILIAR_SDS)
    unlike = list(_differences(schaefer.catch_of(stock).value, seen.resilience, unfamiliar))
    warning = (
        f"This series is unlike those that the model learnt from: {'; '.join(unlike)}. "
        "Its error may be larger than the interval shows."
    )
    chances = {"p_below_bmsy": draws["b_bmsy"] < 1, "p_overfishing": draws["f_fmsy"] > 1}
    trends = (
        {"biomass_trend": seen.fit.b_bmsy, "fishing_trend": seen.fit.f_fmsy} if seen.fit else {}
    )
    return Result(
        estimates={"b_bmsy": b_bmsy} | {n: Estimate(value=x.mean()) for n, x in chances.items()},
        series={name: Series(x=trend.year, value=trend.value) for name, trend in trends.items()},
        draws=draws,
        warnings=[warning] if unlike else [],
        checks=[_agreement(b_bmsy, end, given=stock.priors.end is not None)] if end else [],
        labels={
            "p_below_bmsy": "Probability of B < Bmsy",
            "p_overfishing": "Probability of F > Fmsy",
        },
        probabilities=[*chances],
        rests_on="index" if seen.fit else None,
        diagnostics={
            "tier": seen.tier,
            "resilience": seen.resilience,
            "resilience_from_r": seen.priors.r is not None,
            "end_prior": end,
            "unlike_training": bool(unlike),
            "outside_tests": is_outside_tests(seen.features),
            "training": {key: shipped_tables()["training"][key] for key in ("stocks", "species")},
            "cross_validation": shipped_tables()[seen.tier]["cross_validation"],
        },
    )


def is_outside_tests(features: Mapping[str, float]) -> bool:
    """Return whether a few catches outweigh the rest far more than in any stock of the training."""
    model = shipped_models()[CATCHES].biomass
    limits = zip(model.names, model.highest, model.sd, strict=True)
    return any(
        features[name] > highest + OUTSIDE_SDS[name] * sd
        for name, highest, sd in limits
        if name in OUTSIDE_SDS
    )


def _end_prior(stock: Stock) -> Range | None:
    """Return the last year's B/k as CMSY assumes it, to be compared with the estimate."""
    if "cmsy" in stock.earlier:
        return stock.earlier["cmsy"].prior_range("end")
    if stock.priors.r or stock.priors.resilience:
        return schaefer.cmsy_priors(stock, "2017").end
    return stock.priors.end


def _agreement(b_bmsy: Estimate, end: Range, given: bool) -> Check:
    """Pass an estimate in the prior's range, and fail one whose interval misses it too."""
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
    strange = set(unfamiliar) - MEASURES_OF_LENGTH - {"fit_sd"}  # many indices make that small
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
    summary="Gives the status. With an index, it fits a production model with wide priors. It then "
    "corrects that fit, or reads the catches alone, by a regression on fully assessed stocks. Its "
    "range comes from its errors on species that it had not seen.",
    citation="A method of fishstock. Its data: Ricard, D., Minto, C., Jensen, O. P. & Baum, J. K. "
    "(2012). Examining the knowledge base and status of commercially exploited marine species "
    "with the RAM Legacy Stock Assessment Database. Fish and Fisheries 13, 380–398.",
    run=run,
    needs=("catch",),
    calibrates=True,
)
