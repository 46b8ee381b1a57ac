"""Made-up studies whose status or advice is easy to get wrong, read as a manager reads them."""

import html
import re
import shutil
from pathlib import Path
from unittest.mock import patch

import pytest
from typer.testing import CliRunner

import fishstock
from fishstock import AdviceRule, Proposal, Registry, hookimpl
from fishstock.cli import app
from fishstock.testing import ContractError, check_plugin
from tests import made_up


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("cases"), tmp_path / "cases"))


def report(source, *options, status=0):
    """The stock, the text of its report, and what the terminal said."""
    with patch("fishstock.report.figure_to_svg.draw", return_value="<svg/>"):
        done = CliRunner().invoke(app, ["report", source, "-o", "r.html", "--jobs", "1", *options])
    assert done.exit_code == status, done.output
    if status == 2:
        return done.stderr
    page = Path("r.html").read_text(encoding="utf-8").partition("<body>")[2]
    page = html.unescape(re.sub(r"<(?!div class=.verdict)[^>]*>", " ", page))
    return fishstock.load_results("r.json").stocks[0], " ".join(page.split()), done.output


def quick(source, *options, **expected):
    return report(source, "--no-diagnostics", *options, **expected)


@pytest.mark.slow
def test_an_old_index_is_named_and_measures_nothing():
    stock, page, said = quick("oldindex.toml")
    assert (stock.status.basis, stock.status.evidence) == ("bsm", "assumed")
    assert "19 years before the last catch. The status mostly repeats the range" in page
    assert "If biomass ended at 1.2 to 1.8 times" in page
    assert "trusts the index" not in page
    assert "The last 19 years have no index" in page
    assert "assumption" in said


def test_failed_reruns_are_counted_and_an_estimate_outside_its_range_is_explained():
    stock, page, _ = report("sens.toml", "--method", "catch-msy")
    assert stock.diagnostics.sensitivity.survives is None
    (check,) = (c for c in stock.checklist if c.name == "Sensitivity to the priors")
    assert check.verdict == "doubtful"
    assert "2 more gave no answer" in page and "Another 2 gave no answer" in page
    assert re.search(r"The estimate of k, 4,1\d\d, lies outside the given range of 4,300", page)


def test_known_values_that_nothing_uses_are_refused_by_name():
    stock, page, said = quick("known.toml", status=1)
    assert stock.known == {}
    assert all("`msy`, `b_bmsy` cannot be used" in text for text in (page, said))


def test_a_one_year_rule_is_tested_over_one_year():
    stock, page, _ = quick("fmsy.toml")
    assert stock.advice.within_risk
    assert "be safe" not in page


@pytest.mark.parametrize("rule", ["auto", "risk"])
@pytest.mark.parametrize("study", ["h1.toml", "closed.toml"])
def test_neither_a_short_horizon_nor_a_closure_keeps_a_fishery_closed(study, rule):
    assert quick(study, "--rule", rule)[0].advice.catch > 0


def test_the_end_prior_is_compared_with_its_own_year():
    stock, page, _ = quick("cmsy_end.toml", "--method", "catch-msy")
    assert stock.basis.value("b_bmsy") > 0.5 > stock.basis.end_b_bmsy.value
    assert [c.verdict for c in stock.checklist if "edges" in c.name] == ["passed"]
    assert "0.2 to 0.5 times Bmsy, and it returned 0.36" in page


def test_a_status_from_catches_alone_is_never_green_or_red_and_has_its_advice():
    stock, page, said = quick("cal.toml")
    assert '"verdict mixed"> Catches alone cannot tell' in page
    assert f"the chance is {stock.status.p_below_bmsy:.0%}" in page
    assert re.search(
        rf"{stock.status.overfished_words}, {stock.status.p_below_bmsy:.0%} .* catches", said
    )
    assert "Advice: catch no more than" in page


def test_rounding_never_contradicts_the_verdict():
    _, page, said = quick("e.toml")
    assert "If the given values are right, the stock was very likely being fished too hard" in page
    assert "Share of deaths due to fishing 1.01 0.51" in page
    assert "1.01 times Fopt" in page
    assert re.search("given values +1.01", said)


def test_an_index_leaves_no_rival_opinion_on_page_one():
    demo = str(fishstock.bundled("reports", "demo", "study.toml"))
    stock, page, _ = quick(demo, "--stock", "South Atlantic albacore")
    assert stock.status.evidence == "measured"
    assert stock.status.p_below_bmsy == round(
        stock.result("calibrated-status").value("p_below_bmsy"), 2
    )
    assert "disagrees" not in page
    assert re.search(
        "most improve this assessment: a survey[^.]*. Symbols: [^.]*. Catch options", page
    )


def test_what_a_meeting_asks_for():
    asked = "--quota", "180", "--quota", "333", "--last-advice", "300", "--interim-catch", "900"
    stock, page, _ = quick("h1.toml", *asked, "--rule", "recent-catch")
    assert (stock.advice.catch, stock.advice.first_year) == (240, 2016)
    assert "240 t a year from 2016 to 2018, 20% less than the last advice of 300 t" in page
    assert "Assess again in 2018" in page
    assert "The catch of 2015 is taken as 900 t" in page
    assert "Quota of 333 t" in page
    assert "No advice comes from ices-msy, ices-rfb, ices-chr, ices-rb" in page
    without = quick("h1.toml")[0].diagnostics.projection
    assert stock.diagnostics.projection.years[0] == without.years[1]
    assert stock.diagnostics.projection.options[0].b_bmsy[0] < without.options[0].b_bmsy[1] - 0.3


def test_a_stock_has_advice_options_of_its_own():
    made_up.write_catches(Path("two.csv"), ["Cod", "Ling"])
    Path("two.toml").write_text(
        'catch = "two.csv"\nresilience = "medium"\n[advice]\nrule = "recent-catch"\n'
        "[advice.recent-catch]\nshare = 0.5\n[stock.Cod.advice]\nlast_advice = 300\n"
    )
    assert quick("two.toml", "--method", "cmsy")[0].advice.catch == 150
    assert "cannot hold for all 2 stocks" in quick("two.toml", "--quota", "5", status=2)
    assert "Did you mean 'ices-rb'" in quick("two.toml", "--rule", "ices-br", status=2)
    assert "`last_advice` cannot be -1" in quick("two.toml", "--last-advice", "-1", status=2)


def test_a_named_rule_without_its_data_says_what_it_needs():
    stock, page, said = quick("h1.toml", "--rule", "ices-rb", status=1)
    assert not stock.advice
    assert "There is no advice. The rule needs an index of abundance" in page
    assert "needs an index" in said


@pytest.mark.parametrize(
    "advise", [lambda *_: 1 / 0, lambda *_: 5, lambda *_: Proposal(float("nan"), "Why not.")]
)
def test_a_faulty_rule_costs_only_its_own_advice(advise):
    class Plugin:
        @hookimpl
        def register_advice_rules(self):
            return [AdviceRule("odd", "Odd", "It fails.", "None.", advise)]

    options = {"methods": ["cmsy"], "diagnostics": False, "registry": Registry([Plugin()])}
    found = fishstock.assess(made_up.stock(), **options)
    assert found.stocks[0].advice.catch > 0
    assert not found.failed
    (stock,) = fishstock.assess(made_up.stock(), advice={"rule": "odd"}, **options).stocks
    assert "fault in the plugin" in stock.no_advice
    assert stock.status.p_below_bmsy is not None
    assert stock.diagnostics.projection
    with pytest.raises(ContractError, match=r"rule odd, (clear errors|declared outputs)"):
        check_plugin(Plugin(), [made_up.stock()])


def test_the_released_default_gives_what_it_gave_when_its_method_is_accepted():
    folder = Path(__file__).parents[1] / "released" / "1ff7ebb" / "demo"
    found = fishstock.assess(
        folder / "study.toml", diagnostics=False, jobs=1, advice={"rule": "risk"}, accept="bsm"
    )
    for before in fishstock.load_results(folder / "results.json").stocks:
        now = found.stock(before.name).advice
        assert now.catch == pytest.approx(before.advice.catch, rel=0.1)  # a step of its rounding
        assert now.keys() >= before.advice.keys()
