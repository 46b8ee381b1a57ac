import numpy as np
import pytest

from fishstock import MethodError
from fishstock_catch_msy.method import CATCH_MSY, catch_verdict
from fishstock_catch_msy.settings import CatchMsySettings
from tests import made_up


def run(stock, **settings):
    return CATCH_MSY.run(stock, CatchMsySettings(**settings), np.random.default_rng(1))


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


def test_without_viable_pairs_the_responsible_prior_is_named():
    with pytest.raises(
        MethodError, match=r"The end range 0\.01-0\.05 removed most.*Raise or widen"
    ):
        run(made_up.stock(k=(5e4, 9e4), end=(0.01, 0.05)))
