"""Decide which length method is the basis of the status.

LBSPR, LBB and the indicators check the catch curve. Where neither it nor a catch method has an
answer, the first of them that has one is the basis.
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
    answered = any(
        result.rests_on or (name in TITLES and result.estimates)
        for name, result in stock.earlier.items()
    )
    return method in (stock.status_basis, stock.accept) or not answered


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
