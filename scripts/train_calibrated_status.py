"""Fit calibrated-status to the RAM Legacy stocks, and write its model.toml.

python scripts/train_calibrated_status.py ../shared/data/ram/ram_v2_5.csv
"""

import argparse
import hashlib
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from fishstock import schaefer
from fishstock_calibrated_status import training
from fishstock_calibrated_status.features import CLASSES, fished_years
from fishstock_calibrated_status.model import COLUMNS, MODEL_FILE

HEADER = """\
# The model of calibrated-status, written by scripts/train_calibrated_status.py.
#
#   sqrt(B/Bmsy) = intercept + sum of coefficient * (feature - mean) / sd + error
#
# Fitted to stocks of the RAM Legacy Stock Assessment Database, version 2.5, as distributed with
# the R package datalimited. Ricard, D., Minto, C., Jensen, O. P. & Baum, J. K. (2012). Examining
# the knowledge base and status of commercially exploited marine species with the RAM Legacy Stock
# Assessment Database. Fish and Fisheries 13, 380-398. None of its records is in this file.
"""


def listed(numbers: Iterable[float]) -> str:
    return ", ".join(repr(float(f"{number:.6g}")) for number in numbers)


def block(numbers: Iterable[float]) -> str:
    return "\n".join(["[", textwrap.indent(textwrap.fill(listed(numbers), 94), "    "), "]"])


def model_text(cases: Sequence[training.Case], checksum: str) -> str:
    model = training.fit(cases)
    held_out = zip(training.held_out_models(cases), cases, strict=True)
    estimates = [fitted.predict(case.features).estimate() for fitted, case in held_out]
    measured = training.accuracy(estimates, [case.b_bmsy for case in cases])
    years = [len(fished_years(schaefer.catch_of(case.stock).value)) for case in cases]
    classes = Counter(str(case.stock.priors.resilience) for case in cases)
    counts = ", ".join(f'"{name}" = {classes[name]}' for name in CLASSES)
    rows = zip(model.names, *(getattr(model, column) for column in COLUMNS), strict=True)
    lines = [
        HEADER,
        "[training]",
        f'sha256 = "{checksum}"',
        f"stocks = {len(cases)}",
        f"species = {len({case.species for case in cases})}",
        f"years = [{min(years)}, {max(years)}]",
        f"resilience = {{ {counts} }}",
        "\n# Each species in turn was left out of the fit, the tuning and the calibration.",
        "[cross_validation]",
        *(f"{name} = {value:.4f}" for name, value in measured.items()),
        "\n[fit]",
        f"penalty = {model.penalty}",
        f"intercept = {listed([model.intercept])}",
        "# The error's quantiles at 0.5%, at 2.5% to 97.5% in steps of 2.5%, and at 99.5%.",
        f"errors = {block(model.errors)}",
        "# The same for a series shorter than any in training.",
        f"short_errors = {block(model.short_errors)}",
        f"\n# {', '.join(COLUMNS)}. Each feature is defined in features.py.",
        "[features]",
        *(f"{name:<21} = [{listed(numbers)}]" for name, *numbers in rows),
    ]
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the table of catches and assessed B/Bmsy")
    parser.add_argument("-o", "--output", type=Path, default=MODEL_FILE)
    arguments = parser.parse_args()
    if not arguments.data.is_file():
        parser.error(f"there is no file {arguments.data}")
    checksum = hashlib.sha256(arguments.data.read_bytes()).hexdigest()
    text = model_text(training.read_cases(arguments.data), checksum)
    arguments.output.write_text(text, encoding="utf-8")
    print(f"Wrote {arguments.output}")


if __name__ == "__main__":
    main()
