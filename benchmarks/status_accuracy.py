"""Set each catch-only method's B/Bmsy beside that of full assessments, and write the doc page.

python benchmarks/status_accuracy.py ../shared/data/ram/ram_v2_5.csv --network ffnn.bin
"""

import argparse
import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from fishstock import Estimate, Floats, Priors, Stock, YearSeries, assess, schaefer
from fishstock_calibrated_status.assessed_stocks import AssessedCase, training_cases
from fishstock_calibrated_status.features import features
from fishstock_calibrated_status.model import CATCHES, shipped_models
from fishstock_calibrated_status.training import accuracy, held_out_models

PAGE = Path(__file__).parents[1] / "docs" / "status-accuracy.md"
PUBLISHED: dict[str, tuple[str, dict[str, str]]] = {
    "Catch-MSY": ("catch-msy", {}),
    "CMSY 2017": ("cmsy", {"edition": "2017"}),
    "CMSY 2019": ("cmsy", {"edition": "2019"}),
    "CMSY 2023": ("cmsy", {"edition": "2023"}),
}
OURS, GUESS = "Calibrated status", "The guess B = Bmsy"
COLUMNS = ["Stocks", "Median bias", "Median error", "Right side of Bmsy", "Inside 95% interval"]
RESAMPLES = 2000
SHORT_YEARS = (30, 20, 15, 10, 7)
CHANCE_BANDS = ((0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 1))

Answers = Sequence[Estimate | None]


def read_cases(path: Path) -> list[AssessedCase]:
    """From the columns stock, scientific_name, resilience, year, catch and assessed_b_bmsy."""
    cases = []
    for name, rows in pd.read_csv(path).sort_values("year").groupby("stock"):
        last, catch = rows.iloc[-1], YearSeries(rows.year, rows.catch)
        stock = Stock(name, catch, priors=Priors(last.resilience.lower()))
        cases.append(AssessedCase(stock, last.scientific_name, last.assessed_b_bmsy))
    return cases


def published_answers(
    cases: Sequence[AssessedCase], label: str, network: str, jobs: int | None
) -> Answers:
    method, settings = PUBLISHED[label]
    if settings.get("edition") == "2023":
        settings = settings | {"network": network}
    assessment = assess(
        [case.stock for case in cases],
        methods=[method],
        settings={method: settings},
        diagnostics=False,
        jobs=jobs,
    )
    results = (stock.result(method) for stock in assessment.stocks)
    return [result.estimates["b_bmsy"] if result else None for result in results]


def scores(answers: Answers, cases: Sequence[AssessedCase]) -> list[str]:
    """A row under `COLUMNS`, over the stocks that have an answer."""
    pairs = [(a, case.b_bmsy) for a, case in zip(answers, cases, strict=True) if a is not None]
    found = accuracy([answer for answer, _ in pairs], [true for _, true in pairs])
    return [
        str(len(pairs)),
        f"{round(100 * found['bias']):+}%".replace("-", "−"),
        f"{found['error']:.0%}",
        f"{found['right_side']:.0%}",
        "none given" if pairs[0][0].low is None else f"{found['coverage']:.0%}",
    ]


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def sampling_error(estimates: Sequence[Estimate], cases: Sequence[AssessedCase]) -> str:
    """How far the figures move when whole species are drawn with replacement."""
    _, species = np.unique([case.species for case in cases], return_inverse=True)
    groups = [np.flatnonzero(species == one) for one in range(species.max() + 1)]
    rng, figures = np.random.default_rng(1), []
    for _ in range(RESAMPLES):
        drawn = np.concatenate([groups[one] for one in rng.integers(len(groups), size=len(groups))])
        truth = [cases[place].b_bmsy for place in drawn]
        ours = accuracy([estimates[place] for place in drawn], truth)
        gain = np.median(np.abs(1 / np.array(truth) - 1)) - ours["error"]
        figures.append((ours["error"], ours["right_side"], gain))
    error, side, gain = (100 * np.quantile(figures, (0.025, 0.975), axis=0)).T
    return (
        f"Resampling whole species gives 95% ranges of {error[0]:.0f}–{error[1]:.0f}% for the "
        f"calibrated status's median error, {side[0]:.0f}–{side[1]:.0f}% for its share on the "
        f"right side, and {gain[0]:.0f} to {gain[1]:.0f} points for its lead over the guess in "
        "median error."
    ).replace(" -", " −")


def chance_rows(predictions: Sequence[Floats], cases: Sequence[AssessedCase]) -> list[list[str]]:
    chance = np.array([(draws < 1).mean() for draws in predictions])
    below = np.array([case.b_bmsy < 1 for case in cases])
    return [
        [f"{100 * low:.0f}–{high:.0%}", str(band.sum())]
        + [f"{values[band].mean():.0%}" for values in (chance, below)]
        for low, high in CHANCE_BANDS
        if (band := (low < chance) & (chance <= high)).any()
    ]


def _last_years(case: AssessedCase, years: int) -> dict[str, float]:
    """Return the features of the last `years`, and of as many more as it takes to have a catch."""
    catch = schaefer.catch_of(case.stock).value
    idle = int(np.argmax(catch[::-1] > 0))
    return features(catch[-max(years, idle + 1) :], case.predictors.resilience)


def page(
    cases: Sequence[AssessedCase], training: Sequence[AssessedCase], network: str, jobs: int | None
) -> str:
    unseen = held_out_models(training)
    held_out = [(unseen.get(case.species, shipped_models())[CATCHES], case) for case in cases]
    predictions = [model.draws(case.predictors.features)["b_bmsy"] for model, case in held_out]
    ours = [Estimate.from_draws(draws) for draws in predictions]
    answers = {label: published_answers(cases, label, network, jobs) for label in PUBLISHED}
    answers |= {OURS: ours, GUESS: [Estimate(value=1)] * len(cases)}
    by_all = [None not in row for row in zip(*answers.values(), strict=True)]
    common = {
        label: [answer if keep else None for answer, keep in zip(row, by_all, strict=True)]
        for label, row in answers.items()
    }
    short = {
        str(years): [
            Estimate.from_draws(model.draws(_last_years(case, years))["b_bmsy"])
            for model, case in held_out
        ]
        for years in SHORT_YEARS
    }

    def side_by_side(heading: str, rows: dict[str, Answers]) -> str:
        return table([heading, *COLUMNS], [[k, *scores(row, cases)] for k, row in rows.items()])

    parts = [
        "# How accurate is catch-only status?",
        f"Each method was given the catches and the resilience of {len(cases)} stocks of "
        f"{len({case.species for case in cases})} species, with default priors and settings. Its "
        "B/Bmsy for the last year is compared with that of the stock's full assessment, which is "
        "itself an estimate. The stocks are mostly large, temperate and managed: their catches "
        "often fall because of quotas, which the default priors read as depletion. With priors "
        "from knowledge of the stock, or in an unmanaged fishery, the figures may differ.",
        side_by_side("Method", answers),
        "Bias is estimate / assessed − 1, and error is its absolute value. A method is scored on "
        "the stocks for which it gave an answer. The guess counts as not under Bmsy. Each "
        "[calibrated status](calibrated-status.md) comes from a model that was fitted to version 4 "
        "of the database, without any stock of that species. The [back-test](advice-tests.md) "
        "scores it on more cases, and with an index.",
        "CMSY 2023 is [CMSY++](catch-methods.md#the-2023-edition), with its authors' networks. "
        "Some of these stocks may be among those that the networks were trained on.",
        sampling_error(ours, cases),
        "## On the stocks that every method answered",
        side_by_side("Method", {**common}),
        "## The calibrated probability of B < Bmsy",
        table(
            ["Stated chance", "Stocks", "Mean stated", "Assessed as under Bmsy"],
            chance_rows(predictions, cases),
        ),
        "## The calibrated status on short series",
        "The same held-out models, shown only each stock's last years. A record that starts "
        "well after the fishery did tells little.",
        side_by_side("Years", {**short}),
        "## Source",
        "RAM Legacy Stock Assessment Database 2.5 (Ricard et al. 2012, Fish and Fisheries 13, "
        "380–398), as distributed with the R package datalimited. The "
        "[data](contributing.md#public-data) do not ship with fishstock. This page is written, "
        "with seed 1, by:",
        "    python benchmarks/status_accuracy.py $SHARED/data/ram/ram_v2_5.csv --network ffnn.bin",
    ]
    wrapped = (
        part if part[0] in "#| " else textwrap.fill(part, 100, break_on_hyphens=False)
        for part in parts
    )
    return "\n\n".join(wrapped) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the table of catches and assessed B/Bmsy")
    parser.add_argument("--network", required=True, help="your copy of CMSY++'s ffnn.bin")
    parser.add_argument("-o", "--output", type=Path, default=PAGE)
    parser.add_argument("--jobs", type=int, help="processes to use; by default one for each core")
    arguments = parser.parse_args()
    if not arguments.data.is_file():
        parser.error(f"there is no file {arguments.data}")
    cases, training = read_cases(arguments.data), training_cases(arguments.data.parent)
    text = page(cases, training, arguments.network, arguments.jobs)
    arguments.output.write_text(text, encoding="utf-8")
    print(f"Wrote {arguments.output}")


if __name__ == "__main__":
    main()
