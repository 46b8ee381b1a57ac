from dataclasses import replace

import numpy as np
import pytest

from fishstock.engine.method_chain import generator_for
from fishstock_bsm.method import BSM
from fishstock_bsm.settings import BsmSettings
from tests import recorded
from tests.plugins.bsm.made_up import fit
from tests.plugins.cmsy.recorded_stocks import recorded_stock, run_cmsy


@pytest.mark.slow
@pytest.mark.parametrize("seed", recorded.SEEDS)
def test_every_recorded_run_is_met(shared, seed):
    cases = [case for case in recorded.cases(shared, "cmsy_bsm.json") if case.get("bsm")]
    assert len(cases) >= 9
    for case in cases:
        name, edition = label = case["stock"], case["edition"]
        stock = recorded_stock(shared, name)
        if edition == "2017":
            cmsy = run_cmsy(shared, name, edition, seed)
            stock = replace(stock, earlier={"cmsy": cmsy})
        result = BSM.run(stock, BsmSettings(edition=edition), generator_for(seed, name, "bsm"))

        assert result.diagnostics["converged"], label
        recorded.assert_estimates_near(result, case["bsm"], (0.06, 0.06, 0.05), 0.1, label)
        for part, tolerance in (("value", 0.025), ("low", 0.04), ("high", 0.04)):
            ours = getattr(result.series["depletion"], part)[-1]
            assert ours == pytest.approx(case["bsm"]["depletion"][part][-1], abs=tolerance), label


@pytest.mark.parametrize("seed", recorded.SEEDS)
def test_a_minor_mode_of_the_process_error_is_found(shared, seed):
    """Kattegat cod has a mode at τ near 0.3, and a far smaller one near 0.05."""
    stocks = recorded.stocks(shared, "cmsy/Stocks_Catch_EU_1.csv", "cmsy/Stocks_ID_EU_8.csv")
    assert 0.03 < np.mean(fit(stocks["cod-kat"], seed).draws["process_sd"] < 0.12) < 0.12
