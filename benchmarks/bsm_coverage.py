"""Do BSM's 95% intervals hold the truth, for stocks drawn from the model's own priors?

Each stock has made-up catches and ranges. Its parameters and biomass are drawn from the priors and
the process model, and kept with the probability that the soft limits give them. Its index is then
drawn, with gaps. The prior of q is fixed beforehand, since a prior may not depend on the index that
it generates. The simulation shares no code with the sampled density.

    python benchmarks/bsm_coverage.py [--stocks 200] [--seed 1]
"""

import argparse
from dataclasses import replace
from typing import Literal

import numpy as np

from fishstock import Floats, Priors, Stock, YearSeries, schaefer
from fishstock.schaefer import Lognormal
from fishstock_bsm.method import fit_model
from fishstock_bsm.model import build_model
from fishstock_bsm.settings import BsmSettings
from fishstock_bsm.state_space import Model

TARGET = (0.91, 0.99)
CANDIDATES = 2000
QUANTITIES = ("r", "k", "biomass", "b_bmsy")
Kind = Literal["cpue", "biomass"]


def made_up_stock(kind: Kind, rng: np.random.Generator) -> Stock:
    """Return a stock whose catches rise and then ease, with a flat stand-in for its index."""
    n = int(rng.integers(15, 41))
    years = np.arange(2020 - n, 2020)
    shape = np.interp(range(n), [0, n * rng.uniform(0.3, 0.8), n], [0.3, 1, rng.uniform(0.3, 1)])
    catch = 10 ** rng.uniform(3, 5.5) * shape * rng.lognormal(0, 0.15, n)
    indexed = years[(years >= years[rng.integers(n // 2)]) & (rng.random(n) < 0.9)]
    priors = Priors(
        resilience="medium" if rng.random() < 0.7 else "low",
        start=(0.5, 0.9),
        mid=(0.2, 0.9),
        mid_year=int(years[n // 2]),
        end=(0.2, 0.6) if rng.random() < 0.5 else (0.4, 0.8),
    )
    index = YearSeries(indexed, np.full(len(indexed), 5 * catch.max()))
    return Stock("Simulated", YearSeries(years, catch), index, kind, priors=priors)


def draw_truth(model: Model, rng: np.random.Generator) -> tuple[float, float, Floats]:
    """Draw r, k and the yearly P from the priors, by rejection under the soft limits."""
    n, late = len(model.years), model.edition == "2019"

    def lognormal(prior: Lognormal, z: Floats) -> Floats:
        return prior.median * np.exp(prior.sd * z)

    while True:
        z = rng.standard_normal((3, CANDIDATES))
        rho = rng.beta(2.52, 3.37, CANDIDATES) - 1 if late else 0.0
        r = lognormal(model.r, z[0])
        k = lognormal(model.k, rho * z[0] + np.sqrt(1 - rho**2) * z[1])
        tau = rng.gamma(model.process_shape, 1 / 0.01, CANDIDATES) ** -0.5
        p, median = np.empty((n, CANDIDATES)), lognormal(model.alpha, z[2])
        for t in range(n):
            p[t] = median * rng.lognormal(0, tau)
            removed = model.catch[t] * rng.lognormal(0, 0.15 if late else 0, CANDIDATES)
            median = np.maximum(p[t] + schaefer.surplus(p[t], r) - removed / k, 0.01)
        outside = np.log(np.where(p > 1, p / 0.99, np.minimum(p / 0.011, 1)))[1:]
        overcaught = np.maximum(model.catch[:, None] - 0.9 * k * p, 0) / 1000
        penalty = 10_000 * (outside**2).sum(axis=0) + 1000 * (overcaught**2).sum(axis=0)
        for t, limits in model.depletion_ranges:
            penalty += 100 * np.log(p[t] / p[t].clip(*limits)) ** 2
        if len(kept := np.flatnonzero(rng.random(CANDIDATES) < np.exp(-penalty / 2))):
            return r[kept[0]], k[kept[0]], p[:, kept[0]]


def simulate_and_fit(edition: schaefer.Edition, kind: Kind, rng: np.random.Generator) -> list[bool]:
    """Return whether each interval held its true value, and whether the fit converged."""
    stock = made_up_stock(kind, rng)
    model = build_model(stock, edition)
    r, k, p = draw_truth(model, rng)
    q = model.q.median * rng.lognormal(0, model.q.sd) if model.q else 1.0
    sigma = np.sqrt(1 / rng.gamma(2, 1 / 0.01) + (0.15**2 if edition == "2019" else 0))
    index = np.where(np.isnan(model.index), np.nan, q * k * p * rng.lognormal(0, sigma, len(p)))
    result = fit_model(stock, replace(model, index=index), BsmSettings(edition=edition), rng)
    held = []
    for name, truth in zip(QUANTITIES, (r, k, k * p[-1], 2 * p[-1]), strict=True):
        low, high = result.estimates[name].low, result.estimates[name].high
        held.append(low is not None and high is not None and low <= truth <= high)
    return [*held, result.diagnostics["converged"]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng, missed = np.random.default_rng(options.seed), False
    print(f"{'':14}" + "".join(f"{name:>11}" for name in (*QUANTITIES, "converged")))
    editions: tuple[schaefer.Edition, ...] = ("2017", "2019")
    kinds: tuple[Kind, ...] = ("cpue", "biomass")
    for edition in editions:
        for kind in kinds:
            shares = np.mean(
                [simulate_and_fit(edition, kind, rng) for _ in range(options.stocks)], axis=0
            )
            met = all(TARGET[0] <= share <= TARGET[1] for share in shares[:-1])
            missed |= not met
            cells = "".join(f"{share:11.1%}" for share in shares)
            print(f"{edition} {kind:9}{cells}{'' if met else '  outside 91-99%'}", flush=True)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
