import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock_gulland import model
from tests.plugins.length.samples import PAPER, assessed, knifefish, reasons


def test_z_and_biomass_alone():
    found = assessed(known={"z": 1.2, "biomass": 500})
    assert [result.method for result in found.results] == ["gulland"]
    assert not found.failures
    assert found.result("gulland").value("msy") == pytest.approx(300)
    assert found.result("gulland").estimates["biomass"].source == "given"


def test_a_given_biomass_wins_over_the_catch():
    found = assessed(known=PAPER | {"biomass": 1000}, annual_catch=311.9)
    assert found.result("gulland").value("msy") == pytest.approx(515)


def test_z_under_m():
    found = assessed(known={"z": 0.5, "m": 0.6}, annual_catch=10)
    assert "not above M" in reasons(found)["gulland"]


@pytest.mark.parametrize(
    ("catch", "words"), [(0.3, "is about the weight"), (311.9, "a thousand times"), (20, None)]
)
@pytest.mark.parametrize("weights", [{}, {"a": 0.0126, "b": 2.8968}])
def test_a_catch_that_is_the_weight_of_the_sample(catch, words, weights):
    stock = knifefish(annual_catch=catch, known=PAPER | weights)
    result = assessed(stock, methods=["gulland"]).result("gulland")
    assert result.diagnostics["catch_doubted"] == bool(words)
    assert [words in warning for warning in result.warnings] == ([True] if words else [])


@given(st.floats(0.01, 5), st.floats(0.01, 3), st.floats(1, 1e6))
def test_msy_only_repeats_e(f, m, catch):
    z, biomass = f + m, model.standing_stock(catch, f)
    assert model.gulland_msy(z, biomass) == pytest.approx(catch / (2 * f / z))
    assert model.annual_stock(catch, f, z) > max(biomass, catch)
