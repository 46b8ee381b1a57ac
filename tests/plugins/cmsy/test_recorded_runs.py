import pytest

from fishstock.pipeline import generator_for
from fishstock_cmsy.method import CMSY, CmsySettings
from tests import recorded

USUAL = (0.05, 0.06, 0.06), 0.14, 0.05, 0.08
FEW_PAIRS = (0.16, 0.16, 0.06), 0.35, 0.06, 0.12


@pytest.mark.parametrize("seed", recorded.SEEDS)
def test_every_recorded_run_is_met(shared, seed):
    stocks = recorded.stocks(shared, "cmsy/cases_catch.csv", "cmsy/cases_id.csv")
    cases = recorded.cases(shared, "cmsy_bsm.json")
    assert len(cases) >= 13
    for case in cases:
        name, edition = label = case["stock"], case["edition"]
        loose = name == "her-30-biomass" or label == ("albacore", "2017")
        values, limits, depletion, depletion_limits = FEW_PAIRS if loose else USUAL
        rng = generator_for(seed, name, "cmsy")
        result = CMSY.run(stocks[name], CmsySettings(edition=edition), rng)

        for prior, expected in case["priors"].items():
            assert result.priors[prior] == pytest.approx(expected, rel=5e-5), (label, prior)
        recorded.assert_estimates_near(result, case["cmsy"], values, limits, label)
        ours, theirs = result.series["depletion"], case["cmsy"]["depletion"]
        assert ours.value[-1] == pytest.approx(theirs["value"][-1], abs=depletion), label
        assert ours.low[-1] == pytest.approx(theirs["low"][-1], abs=depletion_limits), label
        assert ours.high[-1] == pytest.approx(theirs["high"][-1], abs=depletion_limits), label
