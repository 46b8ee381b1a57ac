import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import Estimate, format_estimate, format_number
from fishstock.core.rounding import format_catch, format_ratio


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((411_160, 393_360, 430_980), "411,000 (393,000–431,000)"),
        ((79_222, 39_959, 157_060), "79,000 (40,000–160,000)"),
        ((0.5912, 0.0361, 0.7862), "0.59 (0.04–0.79)"),
        ((0.999, 0.61, 1.57), "0.99 (0.61–1.6)"),
        ((-0.32, -0.51, -0.2), "−0.32 (−0.51 to −0.20)"),
        ((1.2, 0.97, 1.52), "1.2 (1.0–1.5)"),
        ((1.2, 0.004, 30), "1.2 (0.004–30)"),
        ((0, 0, 0), "0 (0–0)"),
        ((82.95, None, None), "83.0"),
        ((None, None, None), "–"),
    ],
)
def test_digits_follow_the_interval(numbers, text):
    assert format_estimate(Estimate(value=numbers[0], low=numbers[1], high=numbers[2])) == text


@given(st.floats(1e-9, 1e12), st.integers(1, 4))
def test_a_rounded_number_reads_back_close(value, digits):
    read = float(format_number(value, digits).replace(",", ""))
    assert read == pytest.approx(value, rel=0.501 * 10 ** (1 - digits), abs=0)


@pytest.mark.parametrize(
    ("tonnes", "text"), [(15, "15"), (3, "3"), (15.24, "15.2"), (1000, "1,000")]
)
def test_a_whole_catch_has_no_decimals(tonnes, text):
    assert format_catch(tonnes) == text


@given(st.sampled_from([0.2, 0.5, 1]), st.integers(-600, 600))
def test_a_ratio_is_never_rounded_onto_or_across_a_limit(limit, offset):
    value = limit + offset / 10_000
    for text in (format_ratio(value), format_estimate(Estimate(value=value))):
        assert np.sign(float(text) - limit) == np.sign(offset)
        assert float(text) == pytest.approx(value, abs=0.051)
