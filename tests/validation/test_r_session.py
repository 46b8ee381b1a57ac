import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from hypothesis import given
from hypothesis.extra.numpy import array_shapes, arrays

from fishstock.validation import RError, RSession

pytestmark = pytest.mark.r
CODE = """
corner <- function(x) x[1, 3]
crash <- function() tools::pskill(Sys.getpid(), tools::SIGKILL)
noisy <- function() { print(1:50); message("hello"); system("echo hello"); 7 }
child <- function() as.numeric(system("sleep 60 >/dev/null 2>&1 & echo $!", intern = TRUE))
"""


@pytest.fixture(scope="module")
def call(with_r, tmp_path_factory):
    file = tmp_path_factory.mktemp("r") / "it's here.R"
    file.write_text(CODE)
    with RSession() as session:
        yield lambda name, seed=1, limit=60, **given: session.call([file], name, given, seed, limit)


@given(arrays(float, array_shapes(max_dims=3, min_side=2)))
def test_arrays_cross_unchanged(call, array):
    np.testing.assert_array_equal(call("identity", x=array), array)


def test_rows_and_columns_keep_their_meaning(call):
    assert call("corner", x=np.arange(6).reshape(2, 3)) == 2


def test_text_is_data_and_never_code(call):
    value = {"name": '"); stop("ran") # مچھلی', "none": None, "inner": {"flag": True}}
    assert call("identity", x=value) == value


def test_printing_does_not_disturb_the_answer(call):
    assert call("noisy") == 7


def test_the_seed_fixes_r_s_random_numbers(call):
    assert call("runif", 5, n=1) == call("runif", 5, n=1) != call("runif", 6, n=1)


def test_an_error_a_crash_and_a_hang_each_cost_one_call(call):
    with pytest.raises(RError, match="subscript out of bounds"):
        call("corner", x=np.ones((2, 2)))
    with pytest.raises(RError, match="R crashed"):
        call("crash")
    folder, child = Path(call("getwd")), psutil.Process(int(call("child")))
    with pytest.raises(RError, match=r"stopped after 0\.5 seconds"):
        call("Sys.sleep", limit=0.5, time=600)
    assert call("noisy") == 7
    assert not folder.exists()
    time.sleep(0.2)
    assert not child.is_running() or child.status() == psutil.STATUS_ZOMBIE
