from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishstock import Index, YearSeries, assess, load_results, save_results, write_report
from fishstock_production.method import PRODUCTION
from fishstock_production.settings import ProductionSettings
from tests import made_up
from tests.plugins.production.made_up import SHORT, YEARS, K, R, fit, history, index, stock

QUICK = {"production": {"draws": 1000, "peels": 0, "compare_shapes": False}}


def verdicts(checks):
    return {check.name: check.verdict for check in checks}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "m"), [("schaefer", 2), ("fox", 1.001), ("pella", 1.188), ("pella-estimated", 1.188)]
)
def test_a_known_stock_is_recovered(shape, m):
    result, b_msy = fit(stock(m=m), shape=shape, draws=1000), K * m ** (-1 / (m - 1))
    truths = {"r": R, "k": K, "b_msy": b_msy, "f_msy": R / m, "msy": R / m * b_msy}
    for name, truth in (truths | {"b_bmsy": history(m)[1][-1] / b_msy, "f_fmsy": 0.6}).items():
        assert result.estimates[name].low < truth < result.estimates[name].high, name
    for fitted, q in zip(result.diagnostics["indices"], (0.002, 0.3), strict=True):
        assert fitted["q"]["low"] < q < fitted["q"]["high"]
    assert result.is_firm and "end" not in result.priors
    draws = result.draws
    share = result.dynamics.bmsy_share(draws.get("shape"))
    np.testing.assert_allclose(draws["depletion"] / share, draws["b_bmsy"])


@pytest.mark.slow
def test_units_change_nothing_but_the_scale():
    tonnes = stock()
    scaled = [
        replace(i, series=YearSeries(i.series.year, i.series.value * 1e9)) for i in tonnes.indices
    ]
    one, other = fit(tonnes), fit(stock(*scaled, catch=YearSeries(YEARS, history()[0] * 100)))
    for name, factor in (("r", 1), ("k", 100), ("b_bmsy", 1), ("f_fmsy", 1)):
        assert other.value(name) == pytest.approx(one.value(name) * factor, rel=0.03)
    assert "JABBA would cut it off" in other.warnings[-1]


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(7, 40), st.sampled_from(["fox", "pella-estimated"]))
def test_erratic_data_give_finite_estimates_and_a_caveat(seed, n, shape):
    rng, years = np.random.default_rng(seed), np.arange(2000, 2000 + n)
    catch = 10 ** rng.uniform(0, 6) * rng.lognormal(0, 1, n) * (rng.random(n) > 0.1)
    wild = [Index(name, YearSeries(years, rng.lognormal(0, 1.5, n))) for name in "AB"]
    result = fit(stock(*wild, catch=YearSeries(years, catch)), shape=shape, **SHORT)
    assert all(0 <= e.low <= e.value <= e.high < np.inf for e in result.estimates.values())
    assert "did not converge" in result.caveats[0]  # 400 draws are too few


@pytest.mark.slow
def test_a_zero_catch_removes_nothing():
    catch = YearSeries(YEARS, history()[0] * np.isin(YEARS, [1990, 2018, 2019], invert=True))
    closed, chosen = stock(catch=catch), {"draws": 1000, "peels": 2, "compare_shapes": False}
    result = fit(closed, **chosen)
    assert result.diagnostics["converged"]
    assert [result.series["f"].value[at] for at in (0, 28, 29)] == [0, 0, 0]
    found = PRODUCTION.diagnose(
        closed, ProductionSettings(**chosen), np.random.default_rng(1), result
    )
    assert abs(found.diagnostics["retrospective"]["rho"]["f"]) < 0.5
    assert found.diagnostics["retrospective"]["forecast_rho"]["f"] is None


@pytest.mark.slow
@pytest.mark.parametrize(("count", "basis"), [(1, "bsm"), (2, "production")])
def test_it_runs_by_default_and_gives_the_status_with_several_indices(count, basis):
    tuna = stock(*stock().indices[:count])
    (found,) = assess(tuna, settings=QUICK, diagnostics=False).stocks
    assert found.result("production") and not found.failures
    assert found.status.basis == basis and found.advice


@pytest.mark.slow
def test_the_sensitivity_runs_move_priors_that_the_settings_gave():
    given = {"production": QUICK["production"] | {"r_prior": (0.4, 0.1), "start_prior": (0.9, 0.1)}}
    (found,) = assess(stock(), methods=["production"], settings=given).stocks
    msy = {run.label: run.estimates["msy"].value for run in found.diagnostics.sensitivity.runs}
    assert len(set(msy.values()) | {found.basis.value("msy")}) == 5  # the seed is the same in all
    assert msy["r higher"] > msy["r lower"]
    assert not found.diagnostics.retrospective


@pytest.mark.slow
def test_the_report_shows_a_conflict_and_a_failure_to_converge_beside_the_status(tmp_path):
    torn = stock(index("Trawl"), index("Survey", trend=0.06))
    chosen = {"production": SHORT | {"shape": "fox", "projection": "catch"}}
    done = assess(torn, methods=["production"], settings=chosen, jobs=1)
    assert verdicts(done.stocks[0].checklist)["Agreement between the indices"] == "doubtful"
    save_results(done, tmp_path / "results.json")
    assert write_report(load_results(tmp_path / "results.json"), tmp_path / "report.pdf") == []
    pages = [" ".join(p.split()) for p in made_up.pdf_text(tmp_path / "report.pdf").split("\f")]
    assert "did not converge" in pages[0] and "contradict each other" in pages[0]
    shown = ("Fox (used)", "Their ratio", "Runs test", "MASE", "Trace plots", "Mohn's rho over 5")
    assert [words for words in (*shown, "JABBA's projection") if words not in " ".join(pages)] == []
