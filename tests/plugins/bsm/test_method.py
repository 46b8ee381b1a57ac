from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishstock import MethodError, YearSeries, assess, load_results, save_results, write_report
from fishstock_bsm.method import BSM
from fishstock_bsm.settings import BsmSettings
from tests import made_up
from tests.plugins.bsm.made_up import K, Q, R, biomass, fit, indexed

SHORT = {"draws": 100, "max_iterations": 100}


@pytest.mark.parametrize("edition", ["2017", "2019"])
@pytest.mark.parametrize("kind", ["cpue", "biomass"])
def test_a_known_stock_is_recovered(edition, kind):
    stock = indexed(kind)
    result = fit(stock, edition=edition)
    truths = {"r": R, "k": K, "msy": R * K / 4, "biomass": biomass(stock.catch)[-1]}
    for name, truth in (truths | ({"q": Q} if kind == "cpue" else {})).items():
        assert result.estimates[name].low < truth < result.estimates[name].high, name
    assert result.diagnostics["rhat"] <= 1.01 and result.diagnostics["ess"] >= 1000
    assert not result.caveats and result.checks[0].verdict == "passed"
    assert {len(draws) for draws in result.draws.values()} == {4000}
    assert np.median(result.draws["f_fmsy"]) == pytest.approx(result.value("f_fmsy"), rel=0.05)


def test_sampling_goes_on_until_the_rule_is_met():
    result = fit(indexed(), draws=100, min_ess=2000)
    assert result.diagnostics["iterations"] > 100
    assert result.diagnostics["converged"] and result.diagnostics["ess"] >= 2000


def test_the_unit_of_cpue_changes_q_alone():
    stock = indexed()
    rescaled = replace(stock, index=YearSeries(stock.index.year, stock.index.value * 1e-9))
    one, other = fit(stock), fit(rescaled)
    for name, factor in (("r", 1), ("k", 1), ("b_bmsy", 1), ("q", 1e-9)):
        assert other.value(name) == pytest.approx(one.value(name) * factor, rel=0.03)


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.sampled_from(["2017", "2019"]), st.integers(7, 40))
def test_erratic_data_give_finite_estimates_or_a_reason(seed, edition, n):
    rng, years = np.random.default_rng(seed), np.arange(2000, 2000 + n)
    catch = 10 ** rng.uniform(0, 6) * rng.lognormal(0, 1, n) * (rng.random(n) > 0.1)
    index = YearSeries(years[::2], rng.lognormal(0, 1.5, len(years[::2])))
    try:
        result = fit(indexed(catch=YearSeries(years, catch), index=index), edition=edition, **SHORT)
    except MethodError as error:
        assert "widen `r`" in str(error)
        return
    assert all(0 <= e.low <= e.value <= e.high < np.inf for e in result.estimates.values())
    assert "did not converge" in result.caveats[0]  # 400 draws are too few


def test_too_many_draws_are_refused():
    with pytest.raises(MethodError, match=r"bsm\.draws"):
        fit(indexed(), chains=16, draws=20_000, edition="2019")


def test_cmsy_gives_the_status_when_the_index_is_bad():
    (stock,) = assess(indexed(q_years=(1950, 1960)), methods=["bsm"], diagnostics=False).stocks
    assert stock.status.basis == "cmsy"
    assert [failure.method for failure in stock.failures] == ["bsm"]


def hindcast_of(stock):
    result = BSM.diagnose(stock, BsmSettings(), np.random.default_rng(1), fit(stock, **SHORT))
    return result.diagnostics["hindcast"], result.checks[-1]


def test_the_hindcast_predicts_each_year_blind_and_steps_over_gaps():
    index = indexed(noise=0.02).index
    kept = index.year != 2016
    spiked = np.where(index.year == 2019, 10, 1) * index.value
    found, _ = hindcast_of(indexed(index=YearSeries(index.year[kept], spiked[kept])))
    years = [(made["from_year"], made["year"]) for made in found["predictions"]]
    assert years == [(2013, 2014), (2014, 2015), (2015, 2017), (2017, 2018), (2018, 2019)]
    assert found["predictions"][-1]["predicted"] == pytest.approx(index.value[-1], rel=0.1)


def test_two_index_years_give_no_hindcast():
    found, check = hindcast_of(indexed(index=indexed().index.between(2018, 2019)))
    assert found["mase"] is None and check.verdict == "doubtful"


@pytest.mark.slow
def test_saved_results_report_the_fit_and_a_failure_to_converge(tmp_path):
    done = assess(indexed(), methods=["bsm"], settings={"bsm": SHORT}, jobs=1)
    assert done.stocks[0].status.basis == "bsm"
    save_results(done, tmp_path / "results.json")
    write_report(load_results(tmp_path / "results.json"), tmp_path / "report.pdf")
    pages = [" ".join(p.split()) for p in made_up.pdf_text(tmp_path / "report.pdf").split("\f")]
    assert "BSM did not converge" in pages[0]
    for words in ("Runs test", "MASE is", "posteriors", "Convergence, BSM"):
        assert words in " ".join(pages)
