import pandas as pd
import pytest

from fishstock.engine.method_chain import generator_for
from fishstock_catch_msy.method import CATCH_MSY
from fishstock_catch_msy.settings import CatchMsySettings
from tests import recorded

PAKISTAN = "pakistan/groups_catch.csv", "pakistan/zhang_2021.csv"


@pytest.mark.parametrize("seed", recorded.SEEDS)
def test_every_recorded_run_is_met(shared, seed):
    stocks, cases = recorded.stocks(shared, *PAKISTAN), recorded.cases(shared, "catch_msy.json")
    assert len(cases) >= 8
    for case in cases:
        name, noisy = case["stock"], case["process_sd"] > 0
        draws = 100_000 if name == "Anchovies" else case["draws"]  # as the recorded runs prescribe
        settings = CatchMsySettings(draws=draws, process_sd=case["process_sd"])
        result = CATCH_MSY.run(stocks[name], settings, generator_for(seed, name, "catch-msy"))
        tolerances = (0.14, 0.10, 0.07) if noisy else (0.06, 0.06, 0.03)
        recorded.assert_estimates_near(result, case, tolerances, 0.20, name)


def test_msy_is_that_of_zhang_et_al(shared):
    published = pd.read_csv(shared / "data" / PAKISTAN[1]).query("revised_by_fao == 'no'")
    ours = {}
    for name, stock in recorded.stocks(shared, *PAKISTAN).items():
        result = CATCH_MSY.run(stock, CatchMsySettings(), generator_for(1, name, "catch-msy"))
        ours[name] = result.value("msy")
    assert len(ours) == 24
    errors = published.stock.map(ours) / published.published_msy_t - 1
    assert (abs(errors) <= 0.04).sum() >= len(published) - 1
