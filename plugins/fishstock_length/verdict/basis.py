"""LBSPR, LBB and the indicators check the catch curve. Without it, the first gives the status."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from fishstock import MethodError, Result, Stock

Run = Callable[[Stock, Any, np.random.Generator], Result]
TITLES = {
    "catch-curve": "the catch curve",
    "lbspr": "LBSPR",
    "lbb": "LBB",
    "length-indicators": "the mean length",
}


def gives_status(stock: Stock, method: str) -> bool:
    """Whether the status falls to this method: by the user's choice, or for want of a better."""
    answered = any(stock.earlier[name].estimates for name in TITLES if name in stock.earlier)
    return stock.status_basis == method or not (answered or stock.has("catch"))


def second_opinion(method: str, run: Run) -> Run:
    """Where the data do not suit it, that is a failure only if it was to give the status."""

    @wraps(run)
    def guarded(stock: Stock, settings: Any, rng: np.random.Generator) -> Result:
        try:
            return run(stock, settings, rng)
        except MethodError as error:
            if gives_status(stock, method):
                raise
            return Result(warnings=[f"No answer. {error}"], firmness="doubtful")

    return guarded
