"""The originals' recorded runs, and their tolerances."""

import json
from functools import cache

import pytest

from fishstock import load_study

SEEDS = range(1, 6)


def cases(shared, name):
    return json.loads((shared / "reference" / "catch" / name).read_text())["cases"]


@cache
def stocks(shared, catch, table):
    study = load_study(shared / "data" / catch, stocks=shared / "data" / table)
    return {stock.name: stock for stock in study.stocks}


def assert_estimates_near(result, recorded, tolerances, limits, label):
    for name, tolerance in zip(("r", "k", "msy"), tolerances, strict=True):
        ours, theirs = result.estimates[name], recorded[name]
        assert ours.value == pytest.approx(theirs["value"], rel=tolerance), (label, name)
        expected = pytest.approx((theirs["low"], theirs["high"]), rel=limits)
        assert (ours.low, ours.high) == expected, (label, name)
