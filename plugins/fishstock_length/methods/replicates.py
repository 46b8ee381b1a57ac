"""Growth and M for each replicate, with the errors of the values that the user gave."""

import numpy as np
from pydantic import Field

from fishstock import Floats, Quantity, Stock
from fishstock_length import uncertainty
from fishstock_length.bootstrap import draws_or_value
from fishstock_length.methods.inputs import SampleSettings


class ErrorSettings(SampleSettings):
    year_class_sd: float = Field(
        uncertainty.YEAR_CLASS_SD,
        ge=0,
        le=2,
        description="How uneven year classes may be, as the sd of their log.",
    )
    m_error: float = Field(
        uncertainty.M_ERROR,
        ge=0,
        le=2,
        description="The error of an M or M/K that you give, as the sd of its log.",
    )
    linf_error: float = Field(
        uncertainty.LINF_ERROR,
        ge=0,
        le=0.5,
        description="The error of a Linf that you give, as the sd of its log.",
    )


def with_error(quantity: Quantity, error: float, size: int, rng: np.random.Generator) -> Floats:
    """The quantity's own replicates; without any, its value with a lognormal error."""
    if quantity.draws is not None:
        return draws_or_value(quantity, size)
    return quantity.value * uncertainty.lognormal_factors(error, size, rng)


def growth_is_fitted(stock: Stock) -> bool:
    return not {"linf", "growth_k"} <= set(stock.known)
