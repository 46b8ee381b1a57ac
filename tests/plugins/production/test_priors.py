import pytest

from fishstock import Priors
from fishstock_production.model import build_model
from fishstock_production.settings import ProductionSettings
from tests.plugins.production.made_up import stock


def test_a_setting_comes_before_the_stocks_range_and_the_default():
    ranged = stock(priors=Priors(r=(0.1, 0.4), start=(0.2, 0.8), end=(0.1, 0.2)))
    model = build_model(ranged, ProductionSettings(r_prior=(0.5, 0.2)))
    assert (model.priors.r.median, model.priors.start.median) == pytest.approx((0.5, 0.4))
    assert model.priors.given == {"r", "start"} and "`end`" in model.warnings[0]
    assert "--resilience" in build_model(stock(priors=Priors()), ProductionSettings()).caveats[0]
