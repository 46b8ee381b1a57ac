"""The length methods on simulated stocks: their errors, their intervals and their verdicts.

`length_stocks.py` describes the stocks. None of them was used to calibrate the intervals.

    python benchmarks/length_accuracy.py [--stocks 200] [--first 20000]
"""

import argparse
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, get_args

import numpy as np
from length_stocks import simulated, with_measured_m  # type: ignore[import-not-found]

from fishstock import Estimate, StockAssessment, assess
from fishstock.core.status import Words

METHODS = ("gulland", "ypr", "length-status")
NONE = "–"
QUANTITIES = {
    "e": ("catch-curve", "E"),
    "spr": ("lbspr", "SPR"),
    "f_m": ("lbspr", "LBSPR's F/M"),
    "f_f01": ("ypr", "F/F0.1"),
    "z": ("catch-curve", "Z"),
    "msy": ("gulland", "MSY"),
}


class Scenario(NamedTuple):
    """The sds are of logs. Without ELEFAN's settings, growth is known.

    `m_error` is how far the true M departs from Pauly's. With `measured`, the assessor has M
    itself, within that error.
    """

    label: str
    year_class_sd: float
    m_error: float
    elefan: dict[str, Any] | None
    measured: float | None = None
    undated: bool = False


SCENARIOS = (
    Scenario("Growth known", 0, 0, None),
    Scenario("Growth known, uneven year classes", 0.5, 0, None),
    Scenario("K-scan (default)", 0, 0, {}),
    Scenario("K-scan, uneven year classes", 0.5, 0, {}),
    Scenario("Growth known, uneven year classes, M in error", 0.5, 0.3, None),
    # With the default of 200 replicates this row alone would take as long as all the others.
    Scenario("Surface", 0, 0, {"search": "surface", "replicates": 50}),
    Scenario("K-scan, uneven year classes, M in error", 0.5, 0.3, {}),
    Scenario("Growth known, M measured", 0, 0.3, None, 0.1),
    Scenario("Growth known, uneven year classes, M measured", 0.5, 0.3, None, 0.1),
    Scenario("No dates, uneven year classes, M/K measured", 0.5, 0.3, None, 0.1, undated=True),
)
Outcomes = list[tuple[dict[str, float], StockAssessment]]
Answers = list[tuple[float, Estimate]]


def run(scenario: Scenario, numbers: range) -> Outcomes:
    _, year_class_sd, m_error, elefan, measured, undated = scenario
    made = [simulated(number, year_class_sd, m_error, elefan is None) for number in numbers]
    stocks = [s if measured is None else with_measured_m(t, s, measured, undated) for t, s in made]
    methods = ["length-status"] if undated else METHODS
    found = assess(stocks, methods=methods, settings={"elefan": elefan or {}}, jobs=1).stocks
    return [(truth, stock) for (truth, _), stock in zip(made, found, strict=True)]


def _answers(outcomes: Outcomes, name: str) -> Answers:
    """E is that of the method on which the status rests."""
    return [
        (truth[name], result.estimates[name])
        for truth, stock in outcomes
        if (result := stock.basis if name == "e" else stock.result(QUANTITIES[name][0]))
        and result.value(name) is not None
    ]


def held(answers: Answers) -> str:
    """An estimate without an interval counts as a miss."""
    inside = [x.low is not None and x.low <= true <= (x.high or 0) for true, x in answers]
    return f"{np.mean(inside):.0%}"


def width(answers: Answers) -> str:
    return f"{np.median([x.high - (x.low or 0) for _, x in answers if x.high is not None]):.2f}"


def error(answers: Answers) -> str:
    median = np.median([(x.value or 0) / true - 1 for true, x in answers])
    return f"{median:+.0%}".replace("-", "−")


def true_by_words(outcomes: Outcomes) -> list[str]:
    """Return how often there was overfishing under each wording, and the number of stocks."""
    cells = []
    for words in get_args(Words):
        true = [t["e"] > 0.5 for t, stock in outcomes if stock.status.overfishing_words == words]
        cells.append(f"{np.mean(true):.0%} of {len(true)}" if true else NONE)
    ranges = [
        (truth["f_m"], stock.status.f_fmsy) for truth, stock in outcomes if stock.status.f_fmsy
    ]
    return [*cells, held(ranges)]


def _table(title: str, header: list[str], rows: dict[str, list[str]]) -> Iterator[str]:
    yield f"\n| {' | '.join([title, *header])} |\n{'|---' * (len(header) + 1)}|"
    yield from (f"| {' | '.join([label, *cells])} |" for label, cells in rows.items())


def tables(found: dict[str, Outcomes]) -> Iterator[str]:
    measures: tuple[tuple[str, Callable[[Answers], str], list[str]], ...] = (
        ("Intervals that hold the truth", held, [*QUANTITIES]),
        ("Median width of the interval", width, [*QUANTITIES][:4]),
        ("Median error of the estimate", error, [*QUANTITIES]),
    )
    for title, measure, names in measures:
        rows = {
            row: [measure(some) if (some := _answers(x, name)) else NONE for name in names]
            for row, x in found.items()
        }
        yield from _table(title, [QUANTITIES[name][1] for name in names], rows)
    header = [*get_args(Words), "The status's range held"]
    rows = {row: true_by_words(x) for row, x in found.items()}
    yield from _table("How often there was overfishing", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description="The length methods on simulated stocks.")
    parser.add_argument("--stocks", type=int, default=200)
    parser.add_argument("--first", type=int, default=20_000, help="the seed of the first stock")
    parser.add_argument("--rows", default="", help="only the rows whose names have this text")
    given = parser.parse_args()
    numbers = range(given.first, given.first + given.stocks)
    chosen = [each for each in SCENARIOS if given.rows in each.label]
    print(*tables({each.label: run(each, numbers) for each in chosen}), sep="\n")


if __name__ == "__main__":
    main()
