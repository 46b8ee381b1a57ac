"""The length-based chain on simulated samples: its error, and how often intervals hold the truth.

Each stock has its own Linf (25-100 cm), K (about φ′ = 2.6 to 3.4, kept within 0.2-1.2) and E
(0.25-0.7). M is Pauly's at 25 °C, so the error of that equation is left out. Fish are born once a
year, with an sd of a month; their own Linf varies by 5%; selection is logistic, with L50 at 30% of
Linf. Twelve monthly samples of 200 fish fall in classes a thirtieth of Linf wide. Year classes are
equal, or vary with a log sd of 0.5.

    python benchmarks/length_accuracy.py [--stocks 60]
"""

import argparse
import datetime as dt
from dataclasses import replace

import numpy as np

from fishstock import LengthTable, Stock, assess
from fishstock_length.classes import decimal_year
from fishstock_length.growth import pauly_t0
from fishstock_length.natural_mortality import pauly
from fishstock_ypr.model import Recruit, age_at, reference_points

TEMPERATURE, ANNUAL_CATCH, FISH, CLASSES = 25.0, 1e5, 200, 30
L50, L95, LENGTH_CV, BIRTH_SD = 0.3, 0.38, 0.05, 1 / 12
DATES = tuple(dt.date(2021, month, 15) for month in range(1, 13))
QUANTITIES = {
    "linf": ("elefan", "Linf"),
    "growth_k": ("elefan", "K"),
    "z": ("catch-curve", "Z"),
    "e": ("catch-curve", "E"),
    "msy": ("gulland", "MSY"),
    "f_f01": ("ypr", "F/F0.1"),
}
# The label, the log sd of year classes, and ELEFAN's search; None gives it the true growth.
SCENARIOS = (
    ("K-scan (default)", 0.0, "k-scan"),
    ("Surface", 0.0, "surface"),
    ("Growth known", 0.0, None),
    ("K-scan, uneven year classes", 0.5, "k-scan"),
    ("Growth known, uneven year classes", 0.5, None),
)


def true_stock(rng: np.random.Generator) -> dict[str, float]:
    linf, e = rng.uniform(25, 100), rng.uniform(0.25, 0.7)
    k = float(np.clip(10 ** rng.uniform(2.6, 3.4) / linf**2, 0.2, 1.2))
    m, t0 = pauly(linf, k, TEMPERATURE), pauly_t0(linf, k)
    z, tc = m / (1 - e), age_at(L50 * linf, linf, k, t0)
    f_01 = float(reference_points(Recruit(1, k, t0, m, t0, tc))["f_01"])
    derived = {"msy": ANNUAL_CATCH / (2 * e), "f_f01": (z - m) / f_01}
    return {"linf": linf, "growth_k": k, "m": m, "z": z, "e": e} | derived


def sample(truth: dict[str, float], year_class_sd: float, rng: np.random.Generator) -> LengthTable:
    linf, k, m, z = (truth[name] for name in ("linf", "growth_k", "m", "z"))

    def retained(length: np.ndarray) -> np.ndarray:
        return 1 / (1 + 19 ** -((length / linf - L50) / (L95 - L50)))

    step, years = 0.01, 30
    age = np.arange(step / 2, years, step)
    mean = linf * -np.expm1(-k * age)
    caught = retained(mean) * np.exp(-np.cumsum(m + (z - m) * retained(mean)) * step)
    season, strength = rng.uniform(), rng.lognormal(0, year_class_sd, years + 4)
    edges, columns = linf / CLASSES * (np.arange(1.3 * CLASSES) + rng.uniform()), []
    for date in DATES:
        born = decimal_year(date) - age - season
        year = np.round(born)
        share = caught * np.exp(-0.5 * ((born - year) / BIRTH_SD) ** 2)
        share *= strength[(date.year + 1 - year).astype(int)]
        length = rng.choice(mean, FISH, p=share / share.sum()) * rng.normal(1, LENGTH_CV, FISH)
        columns.append(np.histogram(length, edges)[0])
    count = np.transpose(columns)
    first, last = np.flatnonzero(count.any(axis=1))[[0, -1]]
    return LengthTable(
        ((edges[1:] + edges[:-1]) / 2)[first : last + 1], DATES, count[first : last + 1]
    )


def run(stocks: int, year_class_sd: float, search: str | None) -> list[str]:
    """One row of the table: a cell for each quantity, then one for the verdict."""
    truths, simulated = [], []
    for number in range(stocks):
        rng = np.random.default_rng(number)
        truths.append(true_stock(rng))
        table = sample(truths[-1], year_class_sd, rng)
        stock = Stock(
            str(number), lengths=table, temperature=TEMPERATURE, annual_catch=ANNUAL_CATCH
        )
        growth = {name: truths[-1][name] for name in ("linf", "growth_k")}
        simulated.append(stock if search else replace(stock, known=growth))
    settings = {"elefan": {"search": search or "k-scan"}}
    found = assess(simulated, methods=("gulland", "ypr"), settings=settings, jobs=1).stocks
    pairs, cells = list(zip(truths, found, strict=True)), []
    for name, (method, _) in QUANTITIES.items():
        answers = [
            (truth[name], result.estimates[name])
            for truth, stock in pairs
            if (result := stock.result(method)) and result.value(name)
        ]
        error = np.array([(x.value or 0) / true - 1 for true, x in answers])
        held = np.mean(
            [x.low is not None and x.low <= true <= (x.high or 0) for true, x in answers]
        )
        cell = f"{np.median(error):+.0%}, {np.median(abs(error)):.0%}, {held:.0%}"
        cells.append(cell.replace("-", "−") if error.any() else "given")
    verdicts = [
        (stock.status.overfishing == (truth["e"] > 0.5), not stock.basis.caveats)
        for truth, stock in pairs
        if stock.basis
    ]
    firm = [right for right, is_firm in verdicts if is_firm]
    right = sum(right for right, _ in verdicts)
    return [*cells, f"{right} of {len(verdicts)}", f"{sum(firm)} of {len(firm)}"]


def main() -> None:
    parser = argparse.ArgumentParser(description="The length-based chain on simulated samples.")
    parser.add_argument("--stocks", type=int, default=60)
    stocks = parser.parse_args().stocks
    print(
        f"{stocks} stocks. Each cell: median error, median absolute error, intervals that hold.\n"
    )
    header = ["", *(label for _, label in QUANTITIES.values()), "Right verdicts", "Right when firm"]
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    for label, year_class_sd, search in SCENARIOS:
        print("|", " | ".join([label, *run(stocks, year_class_sd, search)]), "|", flush=True)


if __name__ == "__main__":
    main()
