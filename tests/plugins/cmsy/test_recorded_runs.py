import numpy as np
import pytest

from tests import recorded
from tests.plugins.cmsy.recorded_stocks import run_cmsy

USUAL = (0.05, 0.06, 0.06), 0.14, 0.05, 0.08
FEW_PAIRS = (0.16, 0.16, 0.06), 0.35, 0.06, 0.12


CASES = [
    *((name, edition) for name in ("albacore", "bli-5a14", "fle-2732", "her-30-biomass", "pak-CBA")
      for edition in ("2017", "2019")),
    *((name, "2017") for name in ("cod-2224", "pak-POB", "pak-RES")),
]  # fmt: skip
KNOWN_MISS = "cod-2224", "2017", 4


def assert_run_is_met(shared, name, edition, seed):
    cases = {(c["stock"], c["edition"]): c for c in recorded.cases(shared, "cmsy_bsm.json")}
    assert set(cases) == set(CASES)
    case = cases[name, edition]
    loose = name == "her-30-biomass" or (name, edition) == ("albacore", "2017")
    values, limits, depletion, depletion_limits = FEW_PAIRS if loose else USUAL
    result = run_cmsy(shared, name, edition, seed)

    for prior, expected in case["priors"].items():
        assert result.priors[prior] == pytest.approx(expected, rel=5e-5), prior
    ours, theirs = result.series["depletion"], case["cmsy"]["depletion"]
    assert ours.value[-1] == pytest.approx(theirs["value"][-1], abs=depletion)
    assert ours.low[-1] == pytest.approx(theirs["low"][-1], abs=depletion_limits)
    assert ours.high[-1] == pytest.approx(theirs["high"][-1], abs=depletion_limits)
    recorded.assert_estimates_near(result, case["cmsy"], values, limits, name)


@pytest.mark.slow
@pytest.mark.parametrize("seed", recorded.SEEDS)
@pytest.mark.parametrize(("name", "edition"), CASES)
def test_the_recorded_run_is_met(shared, request, name, edition, seed):
    if (name, edition, seed) == KNOWN_MISS:
        reason = (
            "r is 5.8% low, against a tolerance of 5%: Monte Carlo error; see docs/catch-methods.md"
        )
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError))
    assert_run_is_met(shared, name, edition, seed)


@pytest.mark.slow
def test_the_known_miss_is_chance_and_not_bias(shared):
    name, edition, _ = KNOWN_MISS
    (case,) = (c for c in recorded.cases(shared, "cmsy_bsm.json") if c["stock"] == name)
    runs = [run_cmsy(shared, name, edition, seed) for seed in range(1, 41)]
    errors = np.array([run.value("r") for run in runs]) / case["cmsy"]["r"]["value"] - 1
    assert abs(errors.mean()) < 0.02
    assert (abs(errors) <= 0.05).mean() >= 0.95
