"""The recorded runs of LBSPR, LBB and ICES's indicators, as stocks."""

import datetime as dt
import json

import numpy as np
import pytest

from fishstock import LengthTable, Stock
from fishstock.extension.registry import default_registry
from tests.plugins.length.cases import CHECKOUT, SHARED


def cases(name):
    """Those of ../shared; in a plain clone, the ones that may ship."""
    folders = SHARED / "reference", CHECKOUT / "tests" / "recorded"
    paths = (folder / "length-status" / f"{name}.json" for folder in folders)
    return json.loads(next(path for path in paths if path.exists()).read_text())["cases"]


def case_named(name, label):
    return next(case for case in cases(name) if case["id"] == label)


def each_case(name, kind=None):
    chosen = [case for case in cases(name) if case.get("kind") == kind]
    return pytest.mark.parametrize("case", chosen, ids=[case["id"] for case in chosen])


def stock_of(case, **known):
    counts = case["data"]["counts"]
    dates = [dt.date(int(year), 7, 1) for year in counts]
    table = LengthTable(case["data"]["midpoints"], dates, np.transpose([*counts.values()]))
    return Stock(case["id"], lengths=table, known=known)


def run(name, stock, seed=1, **settings):
    """One method alone, with the stock's own settings under those given."""
    method = default_registry().method(name)
    chosen = method.settings(**{**stock.settings.get(name, {}), **settings})
    return method.run(stock, chosen, np.random.default_rng(seed))


def near(expected, relative, absolute=1e-9):
    return pytest.approx(expected, rel=relative, abs=absolute)
