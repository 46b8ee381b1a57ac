"""Decide which length method gives the status.

LBSPR, LBB and the indicators check the catch curve. Without a catch curve, the first of them that
has an answer gives the status.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from fishstock import MethodError, Result, Stock

RunFunction = Callable[[Stock, Any, np.random.Generator], Result]
TITLES = {
    "catch-curve": "the catch curve",
    "lbspr": "LBSPR",
    "lbb": "LBB",
    "length-indicators": "the mean length",
}


def gives_status(stock: Stock, method: str) -> bool:
    """Return whether the user chose this method for the status, or no better one has answered."""
    answered = any(stock.earlier[name].estimates for name in TITLES if name in stock.earlier)
    return stock.status_basis == method or not (answered or stock.has("catch"))


def fail_only_if_basis(method: str, run: RunFunction) -> RunFunction:
    """Wrap a method so that unsuitable data give only a warning, unless it gives the status."""

    @wraps(run)
    def guarded(stock: Stock, settings: Any, rng: np.random.Generator) -> Result:
        try:
            return run(stock, settings, rng)
        except MethodError as error:
            if gives_status(stock, method):
                raise
            return Result(warnings=[f"No answer. {error}"], firmness="doubtful")

    return guarded
