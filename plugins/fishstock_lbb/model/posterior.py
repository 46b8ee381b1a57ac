"""Prepare one year's model for the shared sampler."""

from functools import partial

import numpy as np

from fishstock import Floats
from fishstock.sampling import Posterior
from fishstock_lbb import kernel
from fishstock_lbb.kernel import F_K, LINF, PILE, LbbModel
from fishstock_lbb.model.priors import LOG_F_K_SD, YearPriors
from fishstock_lbb.model.samples import LengthRows

NAMES = ("linf", "m_k", "centre", "shape", "f_k", "pile")
PILE_RANGES = {0: (0.0, 0.01), 1: (0.99, 1.0), 999: (0.0, 1.0)}  # of π, by the ID file's code
START_SD = 0.3  # of the chains' starts about the mode, as a share of the priors' sds


def build_model(rows: LengthRows, priors: YearPriors, pile: int, gill_net: bool) -> LbbModel:
    mean, sd = np.transpose(priors[:4]).copy()
    piles = (1.0, 1.0) if gill_net else PILE_RANGES[pile]
    length = np.array(rows.length, dtype=float)
    return LbbModel(length, np.log(rows.fish), mean, sd, float(priors.f_k), *piles, gill_net)


def parameters(model: LbbModel, x: Floats) -> dict[str, Floats]:
    """Turn the sampler's coordinates, along the last axis, into parameters.

    Linf must be above the last row, so its coordinate is the log of the gap between them.
    """
    x = np.moveaxis(x, -1, 0)
    share = 1 / (1 + np.exp(-x[F_K:]))
    values = [
        model.length[-1] + np.exp(x[LINF]),
        *(model.mean[i] + model.sd[i] * x[i] for i in range(1, F_K)),
        model.f_k * (share[0] if model.gill_net else np.exp(LOG_F_K_SD * x[F_K])),
        model.least_pile + (model.most_pile - model.least_pile) * share[1],
    ]
    found = dict(zip(NAMES, values, strict=True))
    return found | {"f_m": found["f_k"] / found["m_k"], "z_k": found["f_k"] + found["m_k"]}


def _mode(model: LbbModel) -> Floats:
    """Find the mode from the priors' centres, where it is too steep for chains to start."""
    from scipy.optimize import minimize

    def downhill(x: Floats) -> tuple[float, Floats]:
        slope = np.zeros(PILE + 1)
        value = kernel.log_density(model, x, slope)
        return (-value, -slope) if np.isfinite(value) else (1e30, np.zeros(PILE + 1))

    start = np.zeros(PILE + 1)
    start[LINF] = np.log(max(model.mean[LINF] - model.length[-1], model.sd[LINF]))
    return minimize(downhill, start, jac=True, method="L-BFGS-B").x


def posterior(model: LbbModel) -> Posterior:
    def starts(count: int, rng: np.random.Generator) -> Floats:
        mode, sd = _mode(model), np.full(PILE + 1, START_SD)
        sd[LINF] *= min(1, model.sd[LINF] / np.exp(mode[LINF]))
        return rng.normal(mode, sd, (count, PILE + 1))

    return Posterior(kernel.log_density, model, starts, partial(_monitored_parameters, model))


def _monitored_parameters(model: LbbModel, points: Floats) -> dict[str, Floats]:
    found = parameters(model, points)
    return {name: found[name] for name in ("linf", "m_k", "centre", "shape", "f_m", "z_k")}


def composition(model: LbbModel, values: dict[str, float]) -> Floats:
    """Return the expected shares of all rows but the first."""
    q = kernel.expected_catch(model, np.array([values[name] for name in NAMES]))[:, -1]
    return q / q.sum()
