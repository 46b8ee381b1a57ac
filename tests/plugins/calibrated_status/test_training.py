import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fishstock import Estimate, Priors, Stock, YearSeries
from fishstock_calibrated_status import training
from fishstock_calibrated_status.model import shipped_tables
from scripts.train_calibrated_status import model_text


def simulated(count, seed):
    """Random walks, two to a species, whose B/Bmsy is a noisy function of one feature."""
    rng, cases = np.random.default_rng(seed), []
    for number in range(count):
        catch = YearSeries(range(1980, 2010), np.exp(rng.normal(0, 0.25, 30).cumsum()))
        stock = Stock(str(number), catch, priors=Priors("medium"))
        case = training.Case(stock, f"species {number // 2}", 1)
        root = 0.4 + case.features["root_last_3"] + rng.normal(0, 0.1)
        cases.append(replace(case, b_bmsy=root**2))
    return cases


def test_the_fit_finds_a_planted_signal_and_covers_new_stocks():
    model, new = training.fit(simulated(200, 1)), simulated(400, 2)
    estimates = [model.predict(case.features).estimate() for case in new]
    found = training.accuracy(estimates, [case.b_bmsy for case in new])
    assert found["error"] < 0.16  # the noise alone gives about 0.13
    assert 0.9 <= found["coverage"] <= 0.99


def test_nothing_of_a_held_out_species_reaches_its_model():
    cases = simulated(24, 3)
    altered = [cases[0], replace(cases[1], b_bmsy=50), *cases[2:]]  # of one species
    before, after = (
        [model.predict(cases[0].features).estimate() for model in training.held_out_models(c, 2)]
        for c in (cases, altered)
    )
    assert before[0] == after[0]
    assert before[2] != after[2]


def test_accuracy_by_hand():
    estimates = [Estimate(value=value, low=0.3, high=1.5) for value in (0.5, 0.9, 1.2)]
    expected = {"bias": -0.4, "error": 0.4, "right_side": 2 / 3, "coverage": 2 / 3}
    assert training.accuracy(estimates, [0.4, 1.5, 2.0]) == pytest.approx(expected)


def test_the_accuracy_page_describes_the_shipped_model():
    page = (Path(__file__).parents[3] / "docs" / "status-accuracy.md").read_text(encoding="utf-8")
    measured = shipped_tables()["cross_validation"]
    row = next(line for line in page.splitlines() if line.startswith("| Calibrated status"))
    assert row.endswith("| {error:.0%} | {right_side:.0%} | {coverage:.0%} |".format(**measured))


def test_the_shipped_file_is_what_the_script_makes(shared):
    shipped = shipped_tables()
    cases = training.read_cases(shared / "data" / "ram" / "ram_v2_5.csv")
    made = tomllib.loads(model_text(cases, shipped["training"]["sha256"]))
    assert made["training"] == shipped["training"]
    for table in ("cross_validation", "fit", "features"):
        assert made[table].keys() == shipped[table].keys()
        for key, numbers in made[table].items():
            assert numbers == pytest.approx(shipped[table][key], rel=1e-4, abs=1e-7), key
    assert made["cross_validation"]["right_side"] >= 0.68
    assert 0.9 <= made["cross_validation"]["coverage"] <= 0.99
