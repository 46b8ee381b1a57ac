from dataclasses import replace

import numpy as np
import pytest

from fishstock import Estimate, Priors, Stock, YearSeries
from fishstock_calibrated_status import training
from fishstock_calibrated_status.assessed_stocks import AssessedCase, training_cases
from fishstock_calibrated_status.model import COLUMNS, shipped_models


def simulated(count, seed):
    """Random walks, two to a species, whose status is a noisy function of one feature."""
    rng, cases = np.random.default_rng(seed), []
    for number in range(count):
        catch = YearSeries(range(1980, 2010), np.exp(rng.normal(0, 0.25, 30).cumsum()))
        case = AssessedCase(Stock(str(number), catch, priors=Priors("medium")), f"{number // 2}", 1)
        root = 0.4 + case.predictors.features["root_last_3"] + rng.normal(0, 0.1)
        cases.append(replace(case, b_bmsy=root**2, f_fmsy=np.exp(1 - root + rng.normal(0, 0.1))))
    return cases


def draws(models, case):
    return models["catches"].draws(case.predictors.features)


@pytest.mark.slow
def test_the_fit_finds_a_planted_signal_and_covers_new_stocks():
    models, new = training.fit(simulated(200, 1)), simulated(400, 2)
    for name in ("b_bmsy", "f_fmsy"):
        estimates = [Estimate.from_draws(draws(models, case)[name]) for case in new]
        found = training.accuracy(estimates, [getattr(case, name) for case in new])
        assert found["error"] < 0.16  # the noise alone gives about 0.13
        assert 0.9 <= found["coverage"] <= 0.99


def test_nothing_of_a_held_out_species_reaches_its_model():
    cases = simulated(24, 3)
    altered = [cases[0], replace(cases[1], b_bmsy=50), *cases[2:]]  # of one species
    before, after = (training.held_out_models(given, 2) for given in (cases, altered))
    for species, same in (("0", True), ("1", False)):
        both = (draws(models[species], cases[0])["b_bmsy"] for models in (before, after))
        assert np.array_equal(*both) == same


def test_accuracy_by_hand():
    estimates = [Estimate(value=value, low=0.3, high=1.5) for value in (0.5, 0.9, 1.2)]
    expected = {"bias": -0.4, "error": 0.4, "right_side": 2 / 3, "coverage": 2 / 3}
    assert training.accuracy(estimates, [0.4, 1.5, 2.0]) == pytest.approx(expected)


@pytest.mark.slow
def test_the_shipped_models_are_what_the_data_give(shared):
    """The tier without a start range takes a minute to fit, so it is left to the script."""
    cases = training_cases(shared / "data" / "ram")
    models = training.fit([c for c in cases if c.stock.index is None or c.stock.priors.start])
    assert len(models) == 2
    for tier, model in models.items():
        for part, fit in vars(model).items():
            shipped = getattr(shipped_models()[tier], part)
            assert fit.names == shipped.names
            for name in (*COLUMNS, "intercept", "errors", "short_errors", "widening"):
                expected = pytest.approx(getattr(shipped, name), rel=1e-4, abs=1e-7)
                assert getattr(fit, name) == expected, (tier, part, name)
