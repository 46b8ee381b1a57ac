import numpy as np
import pytest

from fishstock import MethodError, Priors, Stock, YearSeries, schaefer
from fishstock.schaefer.noise import normals
from fishstock_catch_msy.estimates import narrowed_bounds
from fishstock_catch_msy.method import CATCH_MSY, CatchMsySettings, build_model, catch_verdict
from fishstock_catch_msy.priors import catch_msy_priors
from fishstock_catch_msy.simulation import exact_paths, run_pass
from tests import made_up


def run(stock, **settings):
    return CATCH_MSY.run(stock, CatchMsySettings(**settings), np.random.default_rng(1))


@pytest.mark.parametrize("process_sd", [0, 0.05])
def test_the_fast_kernel_keeps_the_first_viable_start(process_sd):
    stock = made_up.stock(mid=(0.4, 0.7), mid_year=2005)
    model = build_model(stock, CatchMsySettings(process_sd=process_sd))
    rng, pairs, years = np.random.default_rng(2), 2500, len(model.limits)
    r, k = (schaefer.log_uniform(rng, limits, pairs) for limits in ((0.2, 0.8), (6e3, 2e4)))
    done = run_pass(model, r, k, rng)

    expected = np.zeros(pairs, int)
    for j, start in reversed(list(enumerate(model.starts))):
        drawn = normals(done.key, j * pairs + np.arange(pairs), years)
        yearly = drawn.transpose(1, 0, 2).reshape(-1, pairs)[:years].astype(float)
        paths, viable = exact_paths(model, r, k, np.full(pairs, start), yearly)
        expected[viable] = j + 1

    assert viable.sum() > 50
    np.testing.assert_array_equal(done.winner, expected)
    replayed = done.paths(np.flatnonzero(viable), np.zeros(viable.sum(), int))
    np.testing.assert_allclose(replayed, paths[:, viable], atol=1e-5)


def test_default_priors():
    catch = YearSeries(range(2000, 2008), [10, 20, 40, 80, 100, 90, 70, 60])
    priors = catch_msy_priors(Stock("x", catch, priors=Priors("medium")))
    assert priors.as_dict() == {
        "r": (0.2, 1),
        "k": (100, 5000),
        "start": (0.5, 0.9),
        "end": (0.3, 0.7),
    }
    falling = YearSeries(catch.year, catch.value[::-1])
    priors = catch_msy_priors(Stock("x", falling, priors=Priors("low", mid=(0.2, 0.5))))
    assert (priors.start, priors.end) == ((0.3, 0.6), (0.01, 0.4))
    assert priors.mid_year == schaefer.default_mid_year(falling)


def test_the_second_pass_bounds():
    r, k = np.array([0.21, 0.3, 0.5, 0.6]), np.array([900.0, 500, 400, 380])
    assert narrowed_bounds(r, k, 0.2) == ((0.2, 0.72), (342, 900))
    assert narrowed_bounds(r[1:], k[1:], 0.2) == ((0.2, 0.72), (342, 500))


def test_the_additions_of_zhang_et_al():
    stock = made_up.stock()
    result = run(stock)
    assert result.estimates["msy"].low < 1250 < result.estimates["msy"].high
    assert result.value("allowable_catch") == pytest.approx(0.9 * result.value("msy"))
    assert result.value("catch_msy") == pytest.approx(stock.catch.value[-1] / result.value("msy"))
    assert 0 < result.diagnostics["cv"]["msy"] < result.diagnostics["cv"]["r"]


@pytest.mark.parametrize(
    ("catch", "verdict"),
    [
        ([50, 121], "severe overfishing"),
        ([50, 119], "overfishing"),
        ([130, 60], "possibly depleted"),
        ([50, 60], "below MSY throughout"),
    ],
)
def test_catch_against_msy(catch, verdict):
    assert catch_verdict(np.array(catch), 100) == verdict


def test_without_viable_pairs_the_guilty_prior_is_named():
    with pytest.raises(
        MethodError, match=r"The end range 0\.01-0\.05 removed most.*Raise or widen"
    ):
        run(made_up.stock(k=(5e4, 9e4), end=(0.01, 0.05)))
