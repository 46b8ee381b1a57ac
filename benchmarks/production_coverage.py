"""Do the production model's 95% intervals hold the truth, for stocks drawn from its own priors?

    python benchmarks/production_coverage.py [--stocks 200] [--seed 1] [--plain-q]

Each stock has made-up catches, one of the four shapes, and one to three indices with gaps. The rest
is drawn from the priors and the model, and kept with the probability that the soft limits give it.
The priors are the defaults for medium resilience. The simulation shares no code with the
sampled density.

The prior of q is uniform, so an index of a given size is likelier to come from a small stock: each
weighs a draw by 1 / its geometric mean. `--plain-q` leaves that out, as nature does. It shows
what JABBA's prior of q costs.
"""

import argparse
from dataclasses import replace

import numpy as np

from fishstock import Floats, Index, Priors, Stock, YearSeries
from fishstock.schaefer import Lognormal
from fishstock_production.method import fit_model
from fishstock_production.model import ProductionModel, build_model
from fishstock_production.settings import SHAPES, ProductionSettings

TARGET = (0.91, 0.99)
CANDIDATES = 5000
LOWEST_LEVEL = 0.1  # of an index over q k; the weight of the rare lower one is capped
QUANTITIES = ("r", "k", "msy", "biomass", "b_bmsy", "f_fmsy")
LOG_TAUS = np.linspace(-5, 0.3, 2000)


def made_up_model(rng: np.random.Generator) -> ProductionModel:
    """Return a model whose catches rise and then ease. Its indices are flat placeholders."""
    n = int(rng.integers(15, 41))
    years = np.arange(2020 - n, 2020)
    level = np.interp(range(n), [0, n * rng.uniform(0.3, 0.8), n], [0.3, 1, rng.uniform(0.3, 1)])
    catch = YearSeries(years, 10 ** rng.uniform(3, 5.5) * level * rng.lognormal(0, 0.15, n))
    indices = []
    for name in "ABC"[: rng.integers(1, 4)]:
        seen = years[(years >= years[rng.integers(n // 2)]) & (rng.random(n) < 0.9)]
        indices.append(Index(name, YearSeries(seen, np.ones(len(seen)))))
    stock = Stock("Simulated", catch, priors=Priors("medium"), indices=tuple(indices))
    settings = {"shape": rng.choice(list(SHAPES)), "draws": 1000}
    return build_model(stock, ProductionSettings.model_validate(settings))


def soft_limit(log_x: Floats, low: float, high: float) -> Floats:
    return -500 * (log_x - log_x.clip(low, high)) ** 2


def draw_candidates(
    model: ProductionModel, uniform_q: bool, rng: np.random.Generator
) -> dict[str, Floats]:
    """Draw parameters and biomass, and leave out the draws that the soft limits reject."""

    def lognormal(prior: object) -> Floats:
        assert isinstance(prior, Lognormal)
        return prior.median * rng.lognormal(0, prior.sd, CANDIDATES)

    priors = model.priors
    r, k, m, median = map(lognormal, (priors.r, priors.k, priors.shape, priors.start))
    k *= np.exp(-(priors.k.sd**2) * len(model.indices) * uniform_q)  # a lognormal weighted by 1/k
    sigma = rng.gamma(4, 1 / 0.01, CANDIDATES) ** -0.5
    p = np.empty((len(model.years), CANDIDATES))
    for t, catch in enumerate(model.catch):
        p[t], removed = median * rng.lognormal(0, sigma), catch * rng.lognormal(0, 0.1, CANDIDATES)
        median = np.maximum(p[t] + r / (m - 1) * (p[t] - p[t] ** m) - removed / k, 0.001)
    weight = soft_limit(np.log(p), np.log(0.02), np.log(1.3)).sum(axis=0)
    kept = rng.random(CANDIDATES) < np.exp(weight + soft_limit(np.log(sigma), -np.inf, np.log(0.2)))
    b_msy, biomass = k * m ** (-1 / (m - 1)), k * p[-1]
    truths = r, k, r / m * b_msy, biomass, biomass / b_msy, removed / biomass / (r / m), p
    return {name: x[..., kept] for name, x in zip((*QUANTITIES, "p"), truths, strict=True)}


def draw_stock(
    model: ProductionModel, uniform_q: bool, rng: np.random.Generator
) -> tuple[ProductionModel, dict[str, float]]:
    """Return the model with simulated indices, and the true values, by rejection sampling."""
    # 1/τ² is Gamma(0.001, 0.001), under a soft limit at τ = 1.
    prior = -0.002 * LOG_TAUS - 0.001 * np.exp(-2 * LOG_TAUS) + soft_limit(LOG_TAUS, -np.inf, 0)
    while True:
        found, values = draw_candidates(model, uniform_q, rng), []
        p = found.pop("p")
        kept = np.ones(p.shape[1], dtype=bool)
        for index in model.indices:
            tau = np.exp(rng.choice(LOG_TAUS, len(kept), p=np.exp(prior) / np.exp(prior).sum()))
            values.append(
                p[index.positions]
                * rng.lognormal(0, np.hypot(tau, 0.001), p[index.positions].shape)
            )
            if uniform_q:
                kept &= rng.random(len(kept)) < LOWEST_LEVEL / np.exp(np.log(values[-1]).mean(0))
        if kept.any():
            one = int(kept.argmax())
            seen = (replace(i, value=x[:, one]) for i, x in zip(model.indices, values, strict=True))
            return replace(model, indices=tuple(seen)), {n: x[one] for n, x in found.items()}


def simulate_and_fit(uniform_q: bool, rng: np.random.Generator) -> list[bool]:
    """Return whether each interval held its true value, and whether the fit converged."""
    model, truth = draw_stock(made_up_model(rng), uniform_q, rng)
    result = fit_model(model, rng)
    found = [(result.estimates[name], value) for name, value in truth.items()]
    held = [(e.low or 0) <= value <= (e.high or 0) for e, value in found]
    return [*held, result.diagnostics["converged"]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--plain-q", action="store_true", help="draw q apart from the stock's size")
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    shares = np.mean(
        [simulate_and_fit(not options.plain_q, rng) for _ in range(options.stocks)], axis=0
    )
    for name, share in zip((*QUANTITIES, "converged"), shares, strict=True):
        print(f"{name:10}{share:7.1%}")
    return int(not all(TARGET[0] <= share <= TARGET[1] for share in shares[:-1]))


if __name__ == "__main__":
    raise SystemExit(main())
