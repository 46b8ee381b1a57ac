"""Choose the regression that suits a stock's data, and work out its features."""

from dataclasses import dataclass, replace

from fishstock import Priors, Stock, measured_index, schaefer
from fishstock_calibrated_status.features import (
    features,
    fished_years,
    index_features,
    resilience_of,
)
from fishstock_calibrated_status.fox_fit import FoxFit, fit_fox, fox_data
from fishstock_calibrated_status.model import CATCHES, FAMILIAR_YEARS, INDEX, INDEX_AND_START
from fishstock_calibrated_status.priors import UNKNOWN_R, given_priors, knows_start


@dataclass(frozen=True, eq=False)
class Predictors:
    """`tier` names the regression. Only a stock with an index has a fit."""

    tier: str
    priors: Priors
    resilience: str
    features: dict[str, float]
    fit: FoxFit | None = None


def predictors_of(stock: Stock) -> Predictors:
    catch, index, priors = schaefer.catch_of(stock), measured_index(stock), given_priors(stock)
    if index and not (priors.r or priors.resilience):
        priors = replace(priors, r=UNKNOWN_R)
    resilience = resilience_of(priors)
    shape = features(catch.value, resilience)
    if index is None:
        return Predictors(CATCHES, priors, resilience, shape)
    fit = fit_fox(fox_data(stock, catch, priors))
    is_long = len(fished_years(catch.value)) >= FAMILIAR_YEARS
    tier = INDEX_AND_START if knows_start(priors) and is_long else INDEX
    everything = shape | index_features(catch, index) | fit.features
    return Predictors(tier, priors, resilience, everything, fit)
