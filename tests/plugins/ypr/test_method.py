import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock_ypr.model import Recruit, reference_points
from tests.plugins.length.samples import PAPER, assessed, reasons, warned

KNIFEFISH = {"winf": 4558.2471, "growth_k": 0.39, "t0": -0.495, "m": 0.635, "tr": 0, "tc": 1}


def test_given_parameters_alone():
    found = assessed(known=KNIFEFISH)
    assert not found.failures
    values = [found.result("ypr").value(name) for name in ("f_max", "f_01", "e_01")]
    assert values == pytest.approx([1.230, 0.528, 0.942 / (0.942 + 0.635)], abs=1e-3)


def test_a_length_stands_for_its_age_and_weight_moves_no_reference_point():
    known = {"linf": 80, "growth_k": 0.39, "t0": -0.495, "m": 0.635}
    by_length = assessed(known=known | {"lc": 80 * -math.expm1(-0.39 * 1.495)}).result("ypr")
    by_age = assessed(known=KNIFEFISH).result("ypr")
    assert by_length.value("f_01") == pytest.approx(by_age.value("f_01"))


def test_a_curve_that_keeps_rising_has_no_fmax():
    found = assessed(known={"winf": 64, "growth_k": 1, "t0": -0.2, "m": 1.8, "tr": 0.2, "tc": 1})
    assert found.result("ypr").value("f_max") is None
    assert "no Fmax" in warned(found, "ypr")


def test_without_a_size_at_first_capture_there_are_only_isopleths():
    found = assessed(known=PAPER)
    assert not found.result("ypr").estimates
    assert "give lc" in warned(found, "ypr")


@pytest.mark.parametrize(
    ("known", "words"),
    [
        ({"lc": 90}, "between 0 and Linf"),
        ({"tc": 1, "tr": 2}, "recruitment"),
        ({"tc": 5, "tmax": 4}, "tmax"),
    ],
)
def test_impossible_sizes(known, words):
    assert words in reasons(assessed(known=PAPER | known))["ypr"]


@given(st.floats(0.1, 2), st.floats(0.1, 2), st.floats(0.1, 2), st.floats(1, 20))
def test_yield_is_the_integral_of_catch_over_life(k, m, tc, span):
    recruit = Recruit(1, k, -0.1, m, 0, tc, tc + span)
    age = np.linspace(tc, tc + span, 20_001)
    catch = 0.7 * np.exp(-m * age - 0.7 * (age - tc)) * (1 - np.exp(-k * (age + 0.1))) ** 3
    assert recruit.yield_(0.7) == pytest.approx(np.trapezoid(catch, age), rel=1e-4)
    points = reference_points(recruit)
    if np.isfinite(f_max := points["f_max"]):
        assert points["f_01"] < f_max
        assert recruit.yield_(f_max) >= recruit.yield_(f_max * np.array([0.9, 1.1])).max()
