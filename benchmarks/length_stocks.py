"""Simulated stocks with length samples, and their true status.

Each stock has its own Linf (25-100 cm), K (about φ′ = 2.6 to 3.4, kept within 0.2-1.2) and E
(0.25-0.7). M is Pauly's at 25 °C, or departs from it by a lognormal error. Fish are born once a
year, with an sd of a month; their own Linf varies by 5%; selection is logistic, with L50 at 30% of
Linf. Half are mature at 50 to 65% of Linf, and eggs go as the cube of length. Twelve monthly
samples of 200 fish fall in classes a thirtieth of Linf wide. Year classes are equal, or lognormal.
"""

import datetime as dt
from dataclasses import replace

import numpy as np

from fishstock import Floats, LengthTable, Stock
from fishstock_length.growth import pauly_t0
from fishstock_length.length_classes import decimal_year
from fishstock_mortality.model.natural_mortality import pauly
from fishstock_ypr.model import Recruit, age_at, reference_points

TEMPERATURE, ANNUAL_CATCH, FISH, CLASSES = 25.0, 1e5, 200, 30
L50, L95, LENGTH_CV, BIRTH_SD = 0.3, 0.38, 0.05, 1 / 12
LM95_OVER_LM50 = 1.15
DATES = tuple(dt.date(2021, month, 15) for month in range(1, 13))
STEP, YEARS = 0.01, 30
AGE = np.arange(STEP / 2, YEARS, STEP)


def _ogive(length: Floats, half: float, most: float) -> Floats:
    return 1 / (1 + 19 ** -((length - half) / (most - half)))


def _cohort(linf: float, k: float, m: float, f: float) -> tuple[Floats, Floats, Floats]:
    """By age: the mean length, the share that the gear retains, and the share alive."""
    length = linf * -np.expm1(-k * AGE)
    retained = _ogive(length, L50 * linf, L95 * linf)
    return length, retained, np.exp(-np.cumsum(m + f * retained) * STEP)


def _eggs(linf: float, k: float, m: float, f: float, lm50: float) -> float:
    length, _, alive = _cohort(linf, k, m, f)
    return float(alive @ (_ogive(length, lm50, LM95_OVER_LM50 * lm50) * length**3))


def true_stock(m_error: float, rng: np.random.Generator) -> dict[str, float]:
    linf, e = rng.uniform(25, 100), rng.uniform(0.25, 0.7)
    k = float(np.clip(10 ** rng.uniform(2.6, 3.4) / linf**2, 0.2, 1.2))
    m, t0 = pauly(linf, k, TEMPERATURE) * rng.lognormal(0, m_error), pauly_t0(linf, k)
    z, tc, lm50 = m / (1 - e), age_at(L50 * linf, linf, k, t0), linf * rng.uniform(0.5, 0.65)
    f_01 = float(reference_points(Recruit(1, k, t0, m, t0, tc))["f_01"])
    return {"linf": linf, "growth_k": k, "m": m, "z": z, "e": e, "lm50": lm50} | {
        "msy": ANNUAL_CATCH / (2 * e),
        "f_m": z / m - 1,
        "f_f01": (z - m) / f_01,
        "spr": _eggs(linf, k, m, z - m, lm50) / _eggs(linf, k, m, 0, lm50),
    }


def sample(truth: dict[str, float], year_class_sd: float, rng: np.random.Generator) -> LengthTable:
    linf, k, m, z = (truth[name] for name in ("linf", "growth_k", "m", "z"))
    mean, retained, alive = _cohort(linf, k, m, z - m)
    season, strength = rng.uniform(), rng.lognormal(0, year_class_sd, YEARS + 4)
    edges, columns = linf / CLASSES * (np.arange(1.3 * CLASSES) + rng.uniform()), []
    for date in DATES:
        born = decimal_year(date) - AGE - season
        year = np.round(born)
        share = retained * alive * np.exp(-0.5 * ((born - year) / BIRTH_SD) ** 2)
        share *= strength[(date.year + 1 - year).astype(int)]
        length = rng.choice(mean, FISH, p=share / share.sum()) * rng.normal(1, LENGTH_CV, FISH)
        columns.append(np.histogram(length, edges)[0])
    count = np.transpose(columns)
    first, last = np.flatnonzero(count.any(axis=1))[[0, -1]]
    return LengthTable(
        ((edges[1:] + edges[:-1]) / 2)[first : last + 1], DATES, count[first : last + 1]
    )


def simulated(
    number: int, year_class_sd: float, m_error: float, growth_known: bool
) -> tuple[dict[str, float], Stock]:
    """The truth, and what the assessor has. The stock's number is its seed."""
    rng = np.random.default_rng(number)
    truth = true_stock(m_error, rng)
    known = {"lm50": truth["lm50"], "lm95": LM95_OVER_LM50 * truth["lm50"]}
    if growth_known:
        known |= {name: truth[name] for name in ("linf", "growth_k")}
    return truth, Stock(
        str(number),
        lengths=sample(truth, year_class_sd, rng),
        temperature=TEMPERATURE,
        annual_catch=ANNUAL_CATCH,
        known=known,
    )


def with_measured_m(truth: dict[str, float], stock: Stock, error: float, undated: bool) -> Stock:
    """The assessor also has M within this error, and states it, and that Linf is exact.

    Undated, the samples are pooled into one, and M/K takes the place of M and K.
    """
    m = truth["m"] * np.random.default_rng([int(stock.name), 1]).lognormal(0, error)
    known, table = {**stock.known, "m_error": error, "linf_error": 0.0}, stock.lengths
    if not undated or table is None:
        return replace(stock, known=known | {"m": m})
    known["m_k"] = m / known.pop("growth_k")
    pooled = LengthTable(table.midpoint, (None,), table.count.sum(axis=1, keepdims=True))
    return replace(stock, known=known, lengths=pooled, temperature=None)
