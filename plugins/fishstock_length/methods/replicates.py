"""Growth and M for each replicate, with their errors."""

import numpy as np
from pydantic import Field

from fishstock import Floats, MethodError, Stock
from fishstock_length import uncertainty
from fishstock_length.bootstrap import draws_or_value
from fishstock_length.methods.inputs import SampleSettings, required


class ErrorSettings(SampleSettings):
    year_class_sd: float = Field(
        uncertainty.YEAR_CLASS_SD,
        ge=0,
        le=2,
        description="How uneven year classes may be, as the sd of their log.",
    )


STATED_ERRORS = ("m_error", "linf_error")  # names under `known`
_USUAL_AND_MOST = {"m": (uncertainty.M_ERROR, 2.0), "linf": (uncertainty.LINF_ERROR, 0.5)}


def error_factors(stock: Stock, of: str, size: int, rng: np.random.Generator) -> Floats:
    """For "m" or "linf": factors with the error that the user stated, or else the usual one."""
    usual, most = _USUAL_AND_MOST[of]
    if not 0 <= (error := stock.known.get(f"{of}_error", usual)) <= most:
        raise MethodError(
            f"{of}_error is {error:g}, but it is a share: 0.1 means a standard error of 10%. Give "
            f"a value from 0 to {most:g} under `known`."
        )
    return uncertainty.lognormal_factors(error, size, rng)


def with_error(stock: Stock, name: str, size: int, rng: np.random.Generator) -> Floats:
    """The replicates of M or Linf; without any, its value with its error."""
    quantity = required(stock, name)
    if quantity.draws is not None:
        return draws_or_value(quantity, size)
    return quantity.value * error_factors(stock, name, size, rng)


def growth_is_fitted(stock: Stock) -> bool:
    """Whether F/M rests on growth that came from the lengths. With M/K known, K cancels out."""
    known = set(stock.known)
    return not ("linf" in known and ("growth_k" in known or known & {"m", "m_k"} == {"m_k"}))
