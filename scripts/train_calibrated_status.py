"""Fit calibrated-status to the RAM Legacy stocks, and write its model.toml.

python scripts/train_calibrated_status.py ../shared/data/ram
"""

import argparse
import hashlib
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

from fishstock import Estimate, schaefer
from fishstock_calibrated_status import training
from fishstock_calibrated_status.assessed_stocks import AssessedCase, training_cases
from fishstock_calibrated_status.features import CLASSES, fished_years
from fishstock_calibrated_status.model import COLUMNS, MODEL_FILE, Regression

HEADER = """\
# The models of calibrated-status, written by scripts/train_calibrated_status.py.
#
# A feature's row has its coefficient, mean, sd, lowest and highest value. model.py gives the
# equations and the levels of the errors' quantiles. The cross-validation holds whole species out.
#
# Fitted to stocks of the RAM Legacy Stock Assessment Database, version 4, in the extract of
# github.com/DanOvando/assessing-global-fisheries. Ricard, D., Minto, C., Jensen, O. P. & Baum,
# J. K. (2012). Examining the knowledge base and status of commercially exploited marine species
# with the RAM Legacy Stock Assessment Database. Fish and Fisheries 13, 380-398. None of its records
# is in this file.
"""


def listed(numbers: Iterable[float]) -> str:
    return ", ".join(repr(float(f"{number:.6g}")) for number in numbers)


def block(numbers: Iterable[float]) -> str:
    return "\n".join(["[", textwrap.indent(textwrap.fill(listed(numbers), 94), "    "), "]"])


def regression_lines(table: str, fit: Regression) -> list[str]:
    rows = zip(fit.names, *(getattr(fit, column) for column in COLUMNS), strict=True)
    return [
        f"\n[{table}]",
        f"intercept = {listed([fit.intercept])}",
        f"widening = [{listed(fit.widening)}]",
        f"errors = {block(fit.errors)}",
        f"short_errors = {block(fit.short_errors)}",
        f"\n[{table}.features]",
        *(f"{name:<22} = [{listed(numbers)}]" for name, *numbers in rows),
    ]


def model_text(cases: Sequence[AssessedCase], checksum: str) -> str:
    held_out = training.held_out_models(cases)
    years = max(len(fished_years(schaefer.catch_of(case.stock).value)) for case in cases)
    stocks = {case.stock.name.rpartition(" ")[0]: case.stock.priors.resilience for case in cases}
    counts = ", ".join(f'"{name}" = {[*stocks.values()].count(name)}' for name in CLASSES)
    lines = [
        HEADER,
        "[training]",
        f'sha256 = "{checksum}"',
        f"cases = {len({case.stock.name for case in cases})}",
        f"stocks = {len(stocks)}",
        f"species = {len(held_out)}",
        f"most_years = {years}",
        f"resilience = {{ {counts} }}",
    ]
    for tier, model in training.fit(cases).items():
        own = [case for case in cases if case.predictors.tier == tier]
        draws = (held_out[case.species][tier].draws(case.predictors.features) for case in own)
        estimates = [Estimate.from_draws(drawn["b_bmsy"]) for drawn in draws]
        measured = training.accuracy(estimates, [case.b_bmsy for case in own])
        lines += [f"\n[{tier}.cross_validation]", *(f"{n} = {x:.4f}" for n, x in measured.items())]
        lines += regression_lines(f"{tier}.biomass", model.biomass)
        lines += regression_lines(f"{tier}.fishing", model.fishing)
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of v4_series.csv and v4_stocks.csv")
    parser.add_argument("-o", "--output", type=Path, default=MODEL_FILE)
    arguments = parser.parse_args()
    series = arguments.data / "v4_series.csv"
    if not series.is_file():
        parser.error(f"there is no file {series}")
    checksum = hashlib.sha256(series.read_bytes()).hexdigest()
    text = model_text(training_cases(arguments.data), checksum)
    arguments.output.write_text(text, encoding="utf-8")
    print(f"Wrote {arguments.output}")


if __name__ == "__main__":
    main()
