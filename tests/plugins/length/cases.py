"""The recorded TropFishR cases, and the tables that they name."""

import csv
import datetime as dt
import json
from pathlib import Path

import numpy as np
import pytest

from fishstock import LengthTable

CHECKOUT = Path(__file__).parents[3]
SHARED = CHECKOUT.parent / "shared"
SHIPPED = {"knifefish/length_frequency.csv": CHECKOUT / "reports/knifefish/length_frequency.csv"}


def each_case(name):
    """Run a test once for each case of a reference file; in a plain clone, for the knifefish."""
    folders = SHARED / "reference", CHECKOUT / "tests" / "recorded"
    paths = (folder / "length" / f"{name}.json" for folder in folders)
    path = next((path for path in paths if path.exists()), None)
    if path is None:
        return pytest.mark.skip(reason="../shared, with the recorded results, is absent")
    cases = json.loads(path.read_text())["cases"]
    return pytest.mark.parametrize("case", cases, ids=[case["id"] for case in cases])


def table_of(case):
    data = case["data"]
    with SHIPPED.get(data["file"], SHARED / "data" / data["file"]).open() as file:
        header, *rows = csv.reader(file)
    dates = data.get("dates", header[1:])
    return LengthTable(
        data.get("midpoints") or [float(row[0]) for row in rows],
        [dt.date.fromisoformat(date) if date.count("-") == 2 else None for date in dates],
        [[float(cell or 0) for cell in row[1:]] for row in rows],
    )


def pooled(case):
    table, samples = table_of(case), case["args"]["samples"]
    count = table.count if samples == "all" else table.count[:, np.array(samples) - 1]
    return table.midpoint, count.sum(axis=1)


def agree(found, expected, relative, absolute=1e-9):
    """Every expected field is found, within tolerance. Null is NaN."""
    assert set(expected) <= set(found)
    for name, value in expected.items():
        ours, theirs = np.array(found[name], dtype=float), np.array(value, dtype=float)
        np.testing.assert_allclose(ours, theirs, rtol=relative, atol=absolute, err_msg=name)
