import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock.validation import Pair, Tolerance
from fishstock.validation.agreement import judge

NAN, INF = float("nan"), float("inf")


@pytest.mark.parametrize(
    ("python", "r", "verdict"),
    [
        (1.0, 1.0 + 5e-9, "passed"),
        (1.0, 1.0 + 5e-8, "failed"),
        (None, NAN, "passed"),
        (None, 0.0, "failed"),
        (1.0, NAN, "failed"),
        (1.0, INF, "failed"),
        (INF, 1.0, "failed"),
        ([1, 2], [1, 2, 3], "failed"),
        ([1, 1], 1, "failed"),
        ([], [], "failed"),
        (np.ones((2, 3)), np.ones((3, 2)), "failed"),
    ],
)
def test_verdicts(python, r, verdict):
    row = judge(Pair("x", python, r))
    assert row["verdict"] == verdict
    json.dumps(row, allow_nan=False)


@pytest.mark.parametrize("relative", [NAN, INF])
def test_an_undefined_tolerance_passes_no_difference(relative):
    assert judge(Pair("x", 1.0, 1.1, Tolerance(relative)))["verdict"] == "failed"


@given(st.lists(st.floats(0.01, 1e9), min_size=2, max_size=30), st.data())
def test_one_wrong_element_fails_an_array_and_is_the_one_shown(values, data):
    place = data.draw(st.integers(0, len(values) - 1))
    ours = np.array(values) * 1.005
    ours[place] = values[place] * 1.02
    row = judge(Pair("x", ours, values, Tolerance(0.01), x=range(len(values))))
    assert (row["verdict"], row["at"], row["r"]) == ("failed", place, values[place])
