from dataclasses import replace

import numpy as np
import pytest

from fishstock import Index, InputError, MethodError, Priors, YearSeries, assess
from fishstock_production.model import build_model
from fishstock_production.settings import ProductionSettings
from tests.plugins.production.made_up import index, stock

A = index("A")
YEARS, VALUES = A.series.year, A.series.value


def model(tuna, **settings):
    return build_model(tuna, ProductionSettings(**settings))


def with_value(value):
    return Index("B", YearSeries(YEARS, np.where(YEARS == 2001, value, VALUES)))


@pytest.mark.parametrize(
    ("tuna", "settings", "words"),
    [
        (stock(A, with_value(0)), {}, "'B' is zero.* 2001.*leave those years blank"),
        (stock(A, with_value(np.inf)), {}, "'B' is zero.* 2001"),
        (stock(index("A", years=slice(2))), {}, "needs 3 or more.*'A' has 2. Add years"),
        (stock(A, A), {}, "named 'A'"),
        (stock(*(index(str(n)) for n in range(31))), {}, "31 indices.*30 or fewer"),
        (stock(replace(A, se=np.ones(3))), {}, "30 values and 3 standard errors"),
        (stock(index("A", se=20)), {}, "'A' is negative or over 5.*0.2 for 20%"),
        (stock(index("A", se=-0.1)), {}, "'A' is negative"),
        (stock(index("A", se=0)), {"estimate_index_sd": False}, "fixed_index_sd"),
        (stock(A), {"estimate_index_sd": False}, "fixed_index_sd"),
        (stock(Index("A", YearSeries(YEARS[::-1], VALUES))), {}, "in order"),
        (stock(), {"q_groups": [1, 1, 2]}, "3 numbers for 2 indices.*Trawl, Survey"),
        (stock(), {"catch_sd": [0.1, 0.2]}, "2 values for 30 years"),
        (stock(), {"status_prior": (0.5, 0.2, 1950, "b_bmsy")}, "1950.*1990-2019"),
        (stock(), {"k_prior": (10, 0.5)}, "under the highest catch.*in tonnes"),
        (stock(priors=Priors("low", start=(0, 0.5))), {}, "`start`.*above zero"),
        (stock(catch=YearSeries(range(1819, 2020), np.ones(201))), {}, "up to 200 years"),
    ],
)
def test_unusable_data_are_named_with_a_remedy(tuna, settings, words):
    with pytest.raises(MethodError, match=words):
        model(tuna, **settings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"shape": "logistic"}, "production.shape cannot be.*'fox'"),
        ({"bmsy_k": 0.9}, "production.bmsy_k cannot be 0.9.*0.77"),
        ({"r_prior": [-0.2, 0.5]}, "production.r_prior cannot be"),
        ({"k_prior": 5000}, "production.k_prior cannot be 5000.*median, CV"),
        ({"start_family": "beta", "start_prior": [0.9, 0.5]}, "a beta prior needs"),
        ({"k_limits": [5, 1]}, "lower of `k_limits` first"),
        ({"projection": "f", "projection_start": 11}, "within `projection_years`"),
    ],
)
def test_a_setting_out_of_range_stops_the_run(settings, words):
    with pytest.raises(InputError, match=words):
        assess(stock(), settings={"production": settings})


def test_a_short_index_among_others_is_left_out_with_a_caveat():
    found = model(stock(index("B", years=slice(2)), A), variance_groups=[1, 2])
    assert [(one.name, one.variance_group) for one in found.indices] == [("A", 0)]
    assert "'B' has 2" in found.caveats[0]


def test_a_missing_error_is_jabbas_and_is_told():
    found = model(stock(index("A", se=0.2), index("B")))
    assert found.indices[1].known_variance == pytest.approx(0.09**2 + 0.001**2)
    assert "'B' has no standard error in 1990-2019" in found.warnings[0]
