import numpy as np
import pytest

from fishstock import Index, YearSeries
from fishstock_production.model import build_model
from fishstock_production.retrospective import score_hindcast
from fishstock_production.settings import ProductionSettings
from tests.plugins.production.made_up import index, stock


def test_the_hindcast_steps_over_gaps_and_drops_an_error_without_a_naive_one():
    gappy = Index("A", YearSeries([2010, 2011, 2016, 2017, 2019], np.exp([0, 0, 1, 1.2, 1.6])))
    model = build_model(stock(gappy, index("B", years=slice(0, 26))), ProductionSettings())
    by_peel = [{"A": np.exp(1.5)}, {}, {"A": np.exp(1.4)}, {"A": 99.0}, {"B": 1.0}]
    found = score_hindcast(model, by_peel)
    assert found["indices"]["A"]["mase"] == pytest.approx((0.1 + 0.2) / (0.4 + 0.2))
    assert found["indices"]["B"]["mase"] is None and found["joint"]["count"] == 2
