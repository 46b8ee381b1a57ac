"""Could the model have predicted the index? Hindcast cross-validation (Kell et al. 2016).

Each of the last index years is predicted by a fit that has every catch, but no index from that
year on. MASE (Hyndman & Koehler 2006) is the mean absolute error of those predictions, in logs,
over that of the naive one: the index as last observed.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from fishstock import Check, MethodError, Stock
from fishstock.sampling import ROUGH
from fishstock_bsm import state_space
from fishstock_bsm.model import without_index_from

GOOD_MASE, POOR_MASE = 1.0, 2.0
FEWEST_PREDICTIONS = 3


def hindcast(
    stock: Stock,
    model_of: Callable[[Stock], state_space.Model],
    peels: int,
    rng: np.random.Generator,
) -> dict[str, Any]:
    """The predictions, oldest first, and their MASE. A peel that cannot be fitted is left out."""
    model = model_of(stock)
    indexed = np.flatnonzero(~np.isnan(model.index))
    predictions = []
    for before, at in list(pairwise(indexed))[-peels:]:
        year = int(model.years[at])
        try:
            peel = model_of(without_index_from(stock, year))
        except MethodError:
            continue
        fit, draws = state_space.fit("bsm", peel, ROUGH, rng)
        start, end = np.median(draws.fitted_index[[before, at]], axis=1)
        predictions.append(
            {
                "year": year,
                "observed": model.index[at],
                "predicted": end,
                "naive": model.index[before],
                "from_year": int(model.years[before]),
                "from_fitted": start,
                "converged": fit.converged,
            }
        )
    return {"predictions": predictions, "mase": mase(predictions)}


def mase(predictions: list[dict[str, Any]]) -> float | None:
    """None without predictions, or where the index never changed."""
    model, naive = (
        sum(abs(np.log(p[guess] / p["observed"])) for p in predictions)
        for guess in ("predicted", "naive")
    )
    return float(model / naive) if naive else None


def hindcast_check(found: dict[str, Any]) -> Check:
    name, score, count = "Hindcast of the index, BSM", found["mase"], len(found["predictions"])
    if score is None:
        why = "the index is constant" if count else "too few index years to leave one out"
        return Check(name=name, verdict="doubtful", figure=why)
    figure = f"MASE is {score:.2f} over {count} year{'s' if count > 1 else ''}; under 1 passes"
    unsure = sum(not prediction["converged"] for prediction in found["predictions"])
    if unsure or count < FEWEST_PREDICTIONS:
        why = f"{unsure} of the fits did not converge" if unsure else "these are too few to judge"
        return Check(name=name, verdict="doubtful", figure=f"{figure}, but {why}")
    return Check(
        name=name,
        verdict="passed" if score < GOOD_MASE else "failed" if score > POOR_MASE else "doubtful",
        figure=figure,
    )
