"""The method's draws and diagnostics, and the features that it meets."""

from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

import fishstock
from benchmarks.spict_stocks import Truth, simulated_stock
from fishstock import Index, MethodError, Priors, Registry, YearSeries, assess, load_results
from fishstock.advice.catch_options import projector_for
from fishstock.app.forms import advice as advice_form
from fishstock.app.forms.method_settings import settings_fields
from fishstock.cli import app
from fishstock.engine.method_chain import MethodChain
from fishstock.evaluation.many_simulations import loop_settings
from fishstock_spict import estimates
from fishstock_spict.diagnostics.checklist import findings, with_checklist
from fishstock_spict.method import SPICT
from tests import made_up
from tests.plugins.spict.recorded import case, run, stock

pytestmark = pytest.mark.slow
HAKE = "hake-schaefer"


def accepted(given, advice=None, **settings):
    given = replace(given, advice={"rule": "ices-msy"} | (advice or {}))
    options = {"settings": {"spict": {"n": 2} | settings}, "diagnostics": False}
    return assess(given, methods=["spict"], accept="spict", **options).stocks[0]


def write_hake(folder):
    hake = stock(HAKE)
    rows = zip(hake.catch.year, hake.catch.value, hake.index.value, strict=True)
    lines = ["year,catch (t),cpue", *(",".join(map(str, row)) for row in rows)]
    (folder / "hake.csv").write_text("\n".join(lines))
    return folder / "hake.csv"


def test_it_runs_only_when_named_or_accepted_and_before_the_tested_status():
    def planned(given, *chosen):
        return [method.name for method in MethodChain(Registry(), chosen=chosen).plan(given)]

    assert "spict" not in planned(stock(HAKE))
    assert planned(stock(HAKE), "spict") == ["spict"]
    order = planned(replace(stock(HAKE), accept="spict"))
    assert order.index("spict") < order.index("calibrated-status")


def test_the_draws_have_the_intervals_and_the_reference_points_of_the_fit():
    result = run("albacore-default")
    draws = result.draws | {
        "f_msy": result.draws["r"] / result.draws["shape"],
        "b_msy": result.draws["k"] * result.dynamics.bmsy_share(result.draws["shape"]),
    }
    for name in ("b_bmsy", "f_fmsy", "f_msy", "b_msy"):
        logs, estimate = np.log(draws[name]), result.estimates[name]
        assert np.exp(np.median(logs)) == pytest.approx(estimate.value)
        assert logs.std() == pytest.approx(np.log(estimate.high / estimate.value) / 1.96, rel=1e-4)
    assert np.corrcoef(np.log(draws["b_bmsy"]), np.log(draws["f_fmsy"]))[0, 1] < -0.5


@pytest.mark.filterwarnings("error")
def test_the_draws_of_a_very_uncertain_fit_can_be_projected():
    result, rng = run("albacore-default"), np.random.default_rng(1)
    fit = result.forecast.fit
    wide = estimates.draws(replace(fit, covariance=400 * fit.covariance), 1989, rng)
    futures = projector_for(result.replace(draws=wide), 25_300, None, rng)
    assert np.isfinite([*vars(futures.project(None)).values()]).all()


def test_the_unit_of_an_index_does_not_matter():
    hake = stock(HAKE)
    scaled = YearSeries(hake.index.year, hake.index.value * 1e6)
    other = run(HAKE, replace(hake, index=scaled, indices=()))
    assert other.value("b_bmsy") == pytest.approx(run(HAKE).value("b_bmsy"), rel=1e-4)


def test_a_long_series_gives_back_its_parameters():
    f_fmsy = 1 - 0.7 * np.cos(np.arange(150) / 5)
    simulated, true = simulated_stock(Truth(), 150, np.random.default_rng(1), f_fmsy)
    result = run("albacore-default", simulated)
    for name in ("msy", "k", "b_bmsy"):
        assert result.estimates[name].low < true[name] < result.estimates[name].high


@pytest.mark.parametrize(("kind", "value"), [("b_bmsy", 0.9), ("f_fmsy", 0.8), ("depletion", 0.5)])
def test_a_narrow_status_prior_is_met(kind, value):
    result = run(HAKE, status_prior=[value, 0.002, 1985.94, kind])
    assert result.series[kind].value[1985 - 1965] == pytest.approx(value, rel=0.002)


def test_a_peel_drops_an_index_that_it_has_no_values_of():
    hake = stock(HAKE)
    late = Index("Late", YearSeries([1986, 1987, 1988], [30, 29, 31.5]))
    result = run(HAKE, replace(hake, indices=(late, *hake.indices)), diagnose=True, starts=0)
    peels, alone = (
        result.diagnostics["retrospective"]["peels"],
        case(HAKE)["retrospective"]["peels"],
    )
    assert peels[-1]["objective"] == pytest.approx(alone[-1]["objective"], abs=1e-4)


def test_the_checklist_has_seven_points_and_a_failure_is_one_caveat():
    passed, failed = run(HAKE, diagnose=True), run("albacore-default", diagnose=True)
    assert [check.verdict for check in passed.checks] == ["passed"] * 7
    assert passed.is_firm
    assert findings(failed)["retrospective pattern"][0] == "failed"
    assert with_checklist(failed, earlier=failed).caveats == failed.caveats != []
    assert len(run(HAKE).checks) == 4


@pytest.mark.parametrize(("rise", "verdict"), [(-0.1, "failed"), (1, "doubtful"), (9, "passed")])
def test_another_minimum_is_judged_by_its_objective(rise, verdict):
    result = run(HAKE)
    minima = [{"starts": 9, "objective": 3}, {"starts": 1, "objective": 3 + rise}]
    starts = {"starts": {"tried": 10, "converged": 10, "minima": minima}}
    judged = findings(result.replace(diagnostics=result.diagnostics | starts))
    assert judged["starting values"][0] == verdict


def test_the_best_start_is_never_worse_than_the_usual_one():
    best = run(HAKE, best_start=True).diagnostics["objective"]
    assert best == pytest.approx(case(HAKE)["objective"], abs=1e-4)


def test_accepted_it_gives_the_status_the_kobe_plot_and_the_projection():
    found = accepted(stock(HAKE))
    assert (found.status.source, found.failures) == ("accepted", [])
    assert found.status.b_bmsy == found.basis.estimates["b_bmsy"]
    assert found.diagnostics.kobe.quadrants["green"] > 0.9
    first_year = found.diagnostics.projection.options[0].b_bmsy[0]
    assert first_year == pytest.approx(case(HAKE)["advice"][0]["b_bmsy_start"], rel=0.03)
    assert found.basis.forecast is None  # it stays in the process that made it


def test_unaccepted_it_gives_msy_and_the_status_stays_the_tested_one():
    hake = replace(stock(HAKE), priors=Priors("medium"))
    settings = {"spict": {"intermediate_year": True, "peels": 0, "starts": 0}}
    (found,) = assess(hake, methods=["spict"], settings=settings).stocks
    assert (found.status.basis, found.status.source, found.failures) == ("spict", "tested", [])
    assert found.advice.first_year == 1989
    assert found.diagnostics.sensitivity.answered == 2


@pytest.mark.parametrize(("interim", "words"), [(0, "cannot be zero"), (1e-30, "cannot reconcile")])
def test_an_interim_catch_that_the_fit_cannot_take_gives_no_advice(interim, words):
    found = accepted(stock(HAKE), {"interim_catch": interim})
    assert not found.advice
    assert words in found.no_advice


def test_an_index_that_runs_into_the_advice_year_gives_no_ices_advice():
    hake = stock(HAKE)
    result = run(HAKE, replace(hake, catch=hake.catch.between(1965, 1986)))
    with pytest.raises(MethodError, match="advice is for 1988, but an index runs to 1988"):
        result.forecast.start_of(1988, None)


def test_zero_catches_at_both_ends_reach_the_report(tmp_path):
    hake = stock(HAKE)
    catch = YearSeries(np.arange(1963, 1990), [0, 0, *hake.catch.value, 0])
    found = assess(replace(hake, catch=catch), methods=["spict"], accept="spict")
    assert found.stocks[0].failures == []
    assert found.stocks[0].basis.series["b_bmsy"].value[:2] == [None, None]
    fishstock.write_report(found, tmp_path / "hake.html")
    page = (tmp_path / "hake.html").read_text("utf-8")
    assert "The catch is zero in" in page
    assert "failed to" not in page and "could not be drawn" not in page


def test_the_command_line_gives_the_packages_advice_and_the_reviewers_page(tmp_path):
    options = "--method spict --accept spict --rule ices-msy --set spict.n=2 --interim-catch 212000"
    arguments = ["report", str(write_hake(tmp_path)), "-o", str(tmp_path / "out.pdf")]
    done = CliRunner().invoke(app, [*arguments, *options.split()])
    assert done.exit_code == 0, done.output
    (found,) = load_results(tmp_path / "out.json").stocks
    assert found.advice.catch == pytest.approx(case(HAKE)["advice"][2]["catch"], rel=0.005)
    text = " ".join(made_up.pdf_text(tmp_path / "out.pdf").split())
    for words in ("7. Starting values passed", "Mohn's rho", "Ljung-Box: p = 0.401", "312,000 t"):
        assert words in text


def test_the_study_in_the_manual_gives_the_packages_advice(tmp_path):
    page = fishstock.bundled("docs", "from-spict.md").read_text("utf-8")
    write_hake(tmp_path)
    (tmp_path / "study.toml").write_text(page.split("```toml")[1].split("```")[0])
    (found,) = assess(tmp_path / "study.toml", methods=["spict"], diagnostics=False).stocks
    assert (found.status.source, found.failures) == ("accepted", [])
    assert found.advice.catch == pytest.approx(case(HAKE)["advice"][1]["catch"], rel=0.005)


def test_the_app_offers_to_accept_it():
    menus = [field.options for field in advice_form.fields({}, stock(HAKE))]
    assert any(menu.get("spict") == "SPiCT" for menu in menus)
    kinds = {field.label: field.kind for field in settings_fields(SPICT.settings, {}, "", (), {})}
    assert (kinds["n"], kinds["index_timing"], kinds["r_prior"]) == ("number", "list", "list")


@pytest.mark.parametrize("full_fits", [False, True])
def test_the_closed_loop_leaves_out_the_settings_of_the_real_data(full_fits):
    given = SPICT.settings(n=2, index_timing=[0.1, 0.9], effort="days", intermediate_year=True)
    assert loop_settings({"spict": given}, Registry(), full_fits)["spict"] == SPICT.settings(n=2)


def test_the_closed_loop_follows_its_advice(monkeypatch):
    from fishstock_spict.forecast import AdviceYear

    catches, catch = [], AdviceYear.catch
    monkeypatch.setattr(AdviceYear, "catch", lambda *given: catches.append(1) or catch(*given))
    hake = replace(stock(HAKE), accept="spict", priors=Priors("medium", start=(0.7, 1)))
    options = {"simulations": 2, "years": 10, "jobs": 1, "settings": {"spict": {"n": 2}}}
    found = fishstock.evaluate(hake, rules=["ices-msy"], **options)
    assert "ices-msy" in [scores.rule for scores in found.stocks[0].rules]
    assert len(catches) >= 2 * 5
