from dataclasses import replace

import numpy as np
import pytest

import fishstock
from fishstock import WeighedFish
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import default_registry
from fishstock_length import uncertainty
from fishstock_length.bootstrap import RESAMPLED
from fishstock_length.growth import Growth
from fishstock_mortality.model.catch_curve import automatic_range, curve_points, fit_curve
from fishstock_mortality.model.natural_mortality import pauly
from tests import made_up
from tests.plugins.length.samples import PAPER, assessed, knifefish, steady_table, study, warned

GROWTH = {"linf": 82.95, "growth_k": 0.39}


@pytest.fixture(scope="module")
def raw():
    return fishstock.assess(study("raw"), jobs=1)


@pytest.mark.parametrize("with_file", [True, False])
def test_the_papers_values_give_its_f_e_biomass_and_msy(with_file):
    if with_file:
        found = fishstock.assess(study("paper"), jobs=1).stocks[0]
    else:
        found = assessed(known=PAPER, annual_catch=311.9)
    values = {n: x.value for r in reversed(found.results) for n, x in r.estimates.items()}
    expected = {"f": 0.395, "e": 0.3835, "biomass": 789.6, "msy": 406.7, "annual_stock": 1265}
    expected |= {"t0": -0.3193, "phi_prime": 3.4287}
    assert {name: values[name] for name in expected} == pytest.approx(expected, rel=2e-4)
    assert not found.failures
    assert found.status.overfishing is False
    assert found.basis.estimates["z"].source == "given"


def test_the_length_methods_run_in_their_order():
    """The entry points' names set this order, which decides the method that gives the status."""
    order = ["length-weight", "elefan", "natural-mortality", "catch-curve", "powell-wetherall"]
    order += ["vpa", "lbspr", "lbb", "length-indicators", "length-status"]
    assert [name for name in default_registry().methods if name in order] == order


def test_the_raw_table_runs_the_whole_chain_with_intervals(raw):
    found = raw.stocks[0]
    assert not found.failures
    assert found.result("elefan").value("linf") == pytest.approx(1.05 * 77)
    assert found.basis.diagnostics["curve"]["classes"] == [4, 9]
    assert found.status.overfishing is True
    assert found.basis.firmness == "flips"
    assert found.basis.caveats[0].startswith("The verdict flips with the sizes")
    wanted = {"elefan": "linf growth_k", "catch-curve": "z e", "gulland": "msy", "ypr": "f_f01"}
    for method, names in wanted.items():
        for estimate in map(found.result(method).estimates.get, names.split()):
            assert estimate.low <= estimate.value < estimate.high


def test_replicate_i_is_the_same_fish_all_down_the_chain(monkeypatch):
    monkeypatch.setitem(uncertainty.CATCH_CURVE_RESIDUAL, "fitted", uncertainty.ResidualError(0, 0))
    stock, methods = knifefish(known={"m_error": 0}), default_registry().methods
    plain = {"catch-curve": {"year_class_sd": 0}}
    settings = {name: methods[name].settings(**own) for name, own in plain.items()}
    chain = MethodChain(default_registry(), settings=settings, chosen=["catch-curve"])
    results = {r.method: r.draws for r in chain.run(stock)[0]}
    growth, curve = results["elefan"], results["catch-curve"]
    for i in np.flatnonzero(np.isfinite(curve["z"]))[:20]:
        linf, k, catch = growth["linf"][i], growth["growth_k"][i], growth[RESAMPLED][i].sum(axis=1)
        points = curve_points(stock.lengths.midpoint, catch, Growth(linf, k))
        z = fit_curve(points, automatic_range(points)).z
        assert curve["e"][i] == pytest.approx(1 - pauly(linf, k, 21) / z)


def test_the_seed_moves_intervals_and_never_values():
    runs = (assessed(knifefish(), seed=seed, methods=["catch-curve"]) for seed in (1, 1, 2))
    first, again, other = (found.basis.estimates["z"] for found in runs)
    assert first == again
    assert first.value == other.value
    assert first.high != other.high


@pytest.mark.parametrize(("name", "value"), [("linf", 90.0), ("growth_k", 0.3)])
def test_one_known_growth_parameter_is_held_and_the_other_fitted(name, value):
    estimates = assessed(knifefish(known={name: value}), methods=["elefan"]).results[0].estimates
    assert (estimates[name].value, estimates[name].source) == (value, "given")
    [other] = {"linf", "growth_k"} - {name}
    assert estimates[other].source is None
    assert estimates[other].low < estimates[other].high


@pytest.mark.parametrize("known", [{"f": 0.5, "m": 0.25}, {"e": 2 / 3, "m": 0.25}])
def test_z_follows_from_f_or_e(known):
    found = assessed(known=known)
    assert found.basis.value("z") == pytest.approx(0.75)
    assert found.status.overfishing is True


def test_a_clear_case_has_no_caveat():
    found = assessed(lengths=steady_table(z=1.5), known={"linf": 50, "growth_k": 0.4, "m": 0.4})
    assert found.basis.value("e") == pytest.approx(1 - 0.4 / 1.5, abs=0.01)
    assert found.basis.caveats == []
    assert found.basis.value("lc") == 10
    assert found.result("ypr").value("f_f01") > 1


def test_the_verdict_flips_with_the_estimator_of_m():
    assert "0.53 (Then, growth)" in assessed(known=PAPER).basis.caveats[0]


def test_second_opinions_are_used_only_when_asked_for(raw):
    second = raw.stocks[0].result("powell-wetherall")
    assert raw.stocks[0].result("ypr").diagnostics["linf"] != second.value("linf")
    found = assessed(knifefish(), {"elefan": {"linf_from": "powell-wetherall"}}, methods=["elefan"])
    assert found.result("elefan").value("linf") == second.value("linf")
    found = assessed(knifefish(), {"catch-curve": {"z_from": "mean-length"}})
    assert found.basis.value("z") == found.result("powell-wetherall").value("z_mean_length")


def test_a_given_range_wins_and_is_named():
    found = assessed(knifefish(known=GROWTH), {"catch-curve": {"classes": "3-8"}}).basis
    assert found.diagnostics["curve"]["used"] == [3, 4, 5, 6, 7, 8]
    assert found.diagnostics["range_source"] == "given"


def test_weights_give_winf_and_a_given_b_is_held():
    length = np.linspace(12, 70, 30)
    fish = WeighedFish(length, 0.01 * length**3.1 * np.exp(0.02 * np.sin(length)))
    free = assessed(weights=fish, known=GROWTH | {"m": 0.6})
    assert free.result("elefan").value("winf") == pytest.approx(0.01 * 82.95**3.1, rel=0.02)
    held = assessed(weights=fish, known={"b": 3.0}).result("length-weight")
    assert held.value("a") == pytest.approx(np.exp(np.log(fish.weight / length**3).mean()))
    assert "millimetres" in warned(
        assessed(weights=replace(fish, length=10 * length)), "length-weight"
    )


def test_absent_data_are_no_failure():
    found = assessed(knifefish(annual_catch=None, known={}))
    assert not found.failures
    assert not {"gulland", "length-weight"} & {result.method for result in found.results}
    plan = MethodChain(default_registry()).plan(made_up.stock())
    assert all("catch" in method.needs for method in plan)


@pytest.mark.slow
def test_the_report_shows_every_figure(raw, tmp_path):
    fishstock.write_report(raw, tmp_path / "raw.pdf")
    text = " ".join(made_up.pdf_text(tmp_path / "raw.pdf").split())
    for words in ("The verdict flips", "times Fopt", "The scan of K", "Selection:", "F by length"):
        assert words in text
    assert "could not be drawn" not in text
    assert "failed to show" not in text
