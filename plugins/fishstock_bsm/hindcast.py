"""The hindcast tests whether the model could have predicted the index (Kell et al. 2016).

Each of the last index years is predicted by a fit that has every catch, but no index from that
year on. MASE (Hyndman & Koehler 2006) is the mean absolute error of those predictions, in logs,
over that of the naive one: the index as last observed.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from fishstock import MethodError, Stock
from fishstock.diagnostics import mase
from fishstock.sampling import ROUGH
from fishstock_bsm import state_space
from fishstock_bsm.model import model_of, without_index_from
from fishstock_bsm.settings import BsmSettings


def hindcast(stock: Stock, settings: BsmSettings, rng: np.random.Generator) -> dict[str, Any]:
    """Return the predictions, oldest first, and their MASE. A year without a fit is left out."""
    model = model_of(stock, settings)
    indexed = np.flatnonzero(~np.isnan(model.index))
    predictions = []
    for before, at in list(pairwise(indexed))[-settings.hindcast_years :]:
        year = int(model.years[at])
        try:
            peel = model_of(without_index_from(stock, year), settings)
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
    return {"predictions": predictions, "mase": mase_in_logs(predictions)}


def mase_in_logs(predictions: list[dict[str, Any]]) -> float | None:
    """Return MASE, or None if there are no predictions or the index never changed."""
    errors = [np.log(p["predicted"] / p["observed"]) for p in predictions]
    naive_errors = [np.log(p["naive"] / p["observed"]) for p in predictions]
    return mase(errors, naive_errors)
