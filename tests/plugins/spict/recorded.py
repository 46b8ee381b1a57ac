"""The package's recorded cases. Three of the twelve may ship, and the others need ../shared."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from benchmarks.spict_stocks import recorded_stock
from fishstock_spict.method import SPICT

TESTS = Path(__file__).parents[2]
SHIPPED = TESTS / "recorded" / "spict.json"
ALL = TESTS.parents[1] / "shared" / "reference" / "spict" / "spict.json"
WITH_RESULT = [
    "albacore-default",
    "hake-schaefer",
    "swordfish-five-indices",
    "herring-timing",
    "flounder-short-priors",
    "yellowtail-gaps",
    "albacore-effort",
    "bigeye-sd-factors",
    "cod-depleted",
    "ling-uncertain",
]
CONVERGED = [*WITH_RESULT, "cod-negative-fmsy"]


@cache
def case(name):
    for path in filter(Path.is_file, (SHIPPED, ALL)):
        for each in json.loads(path.read_text())["cases"]:
            if each["name"] == name:
                return each
    return pytest.skip("../shared, with the recorded results and third-party data, is absent")


def tolerance(name):
    return 0.02 if name in ("ling-uncertain", "cod-negative-fmsy") else 0.005


def stock(name):
    return recorded_stock(case(name))[0]


def run(name, stock=None, diagnose=False, **changes):
    """Run the method on a case, or with its settings on another stock."""
    own, settings = recorded_stock(case(name))
    given = stock or own, SPICT.settings(**dict(settings) | changes), np.random.default_rng(1)
    result = SPICT.run(*given)
    return SPICT.diagnose(*given, result) if diagnose else result
