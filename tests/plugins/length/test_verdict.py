"""The intervals, the one verdict, the advice and the flags, through the whole chain."""

import datetime as dt
import html
import shutil
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishstock
from fishstock import Estimate, LengthTable, Result, Stock
from fishstock_lbspr.model.population import Fishery, Species, population, populations
from tests import made_up
from tests.plugins.length.recorded_runs import run
from tests.plugins.length.samples import assessed, study, warned

EDGES = np.arange(0.0, 74, 2)
SPECIES = Species(60.0, 1.5, cv=0.05, lm50=32.0, lm95=37.0)
KNOWN = {"linf": 60.0, "growth_k": 0.4, "m": 0.6, "lm50": 32.0, "lm95": 37.0}
MEASURED = KNOWN | {"m_error": 0.05, "linf_error": 0.01}
QUICK = {"lbspr": {"replicates": 40, "cv_linf": 0.05}, "catch-curve": {"replicates": 100}}
MIDPOINT = EDGES[1:] - 1


def catch(f_m, fish=5000, sl50=20.0):
    stock = populations([SPECIES], EDGES, 0.0, 7)[0]
    return np.round(fish * stock.composition(Fishery(sl50, sl50 + 5, f_m)))


def stock_of(*catches, known=MEASURED, **fields):
    dates = [dt.date(2020 + year, 7, 1) for year in range(len(catches))]
    table = LengthTable(MIDPOINT, dates, np.transpose(catches))
    return Stock("Made-up", lengths=table, known=known, **fields)


def assess_lengths(stock, methods=("length-status", "ypr"), **settings):
    merged = {name: QUICK.get(name, {}) | settings.get(name, {}) for name in {*QUICK, *settings}}
    return assessed(stock, merged, methods=methods)


def report_text(found, tmp_path):
    whole = fishstock.Assessment(provenance={"version": "0", "seed": 1}, stocks=[found])
    assert fishstock.write_report(whole, tmp_path / "r.html", jobs=1) == []
    text = html.unescape((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert "failed to show" not in text
    return text


@pytest.fixture(scope="module")
def heavy():
    return assess_lengths(stock_of(catch(2.5)))


def test_methods_that_agree_give_a_verdict_with_its_chance(heavy, tmp_path):
    assert (heavy.status.basis, heavy.status.is_fished_too_hard) == ("catch-curve", "probably")
    assert heavy.status.p_overfishing > 0.9
    text = report_text(heavy, tmp_path)
    for words in ("very likely being fished", "Advice: fish less", "yield per young fish)", "LBB"):
        assert words in text


def test_light_fishing_is_never_advised_to_rise(tmp_path):
    found = assess_lengths(stock_of(catch(0.25)))
    assert found.status.is_fished_too_hard == "probably not"
    assert found.result("lbspr").measures.effort.value > 1
    assert "Advice: do not increase fishing" in report_text(found, tmp_path)


def test_near_the_limit_the_status_is_less_sure_than_lbsprs_own_interval():
    found = assess_lengths(stock_of(catch(1.25, fish=50_000)))
    assert found.result("lbspr").series["f_m"].low[-1] > 1
    assert found.status.f_fmsy.low < 1
    assert found.status.overfishing_words == "likely"


def test_an_m_without_a_stated_error_widens_the_status(heavy):
    found = assess_lengths(stock_of(catch(2.5), known=KNOWN))
    assert found.status.f_fmsy.low < 1 < heavy.status.f_fmsy.low
    assert 0.8 < found.status.p_overfishing < heavy.status.p_overfishing


def test_no_formula_outweighs_a_measured_m():
    measured, plain = (
        assess_lengths(stock_of(catch(0.25), known=known, temperature=3))
        for known in (MEASURED, KNOWN)
    )
    assert plain.basis.firmness == "flips"
    assert measured.status.is_fished_too_hard == "probably not"


def test_a_stated_error_of_m_reaches_a_given_z():
    known = {"z": 1.0, "m": 0.6}
    assert assessed(known=known).status.is_fished_too_hard == "no"
    status = assessed(known=known | {"m_error": 0.3}).status
    assert (status.source, status.overfishing_words) == ("given", "unlikely")


def test_an_error_in_percent_is_refused():
    found = assess_lengths(stock_of(catch(2.5), known=KNOWN | {"m_error": 10}))
    assert "0.1 means" in found.failures[0].reason


@pytest.mark.parametrize("date", [None, dt.date(2020, 7, 1)])
def test_linf_and_m_over_k_are_enough_where_growth_cannot_be_followed(date, tmp_path):
    known = {"linf": 60, "m_k": 1.5, "lm50": 32, "m_error": 0.05, "linf_error": 0.01}
    stock = Stock("A", lengths=LengthTable(MIDPOINT, [date], catch(3)[:, None]), known=known)
    found = assess_lengths(stock, methods=())
    assert (found.failures, found.result("elefan")) == ([], None)
    assert (found.status.basis, found.status.is_fished_too_hard) == ("lbspr", "probably")
    assert "Advice: fish less" in report_text(found, tmp_path)
    asked = assess_lengths(stock, methods=["elefan"])
    assert [each.method for each in (*asked.results, *asked.failures)] == ["elefan"]
    rough = assess_lengths(stock, methods=(), lbspr={"replicates": 0})
    assert rough.status.f_fmsy.low < found.status.f_fmsy.low


@pytest.mark.parametrize(
    ("method", "words"),
    [("lbspr", "very likely"), ("lbb", "likely"), ("length-indicators", "likely")],
)
def test_each_method_alone_gives_a_status(method, words, tmp_path):
    found = assess_lengths(stock_of(catch(2.5)), methods=[method])
    status = found.status
    assert (status.basis, status.overfishing, status.overfishing_words) == (method, True, words)
    assert found.basis.value("e") == pytest.approx(2.5 / 3.5, abs=0.06)
    assert status.p_below_bmsy is None
    assert f"was {words} being" in report_text(found, tmp_path)


def test_a_method_that_was_to_give_the_status_and_cannot_is_a_failure():
    found = assess_lengths(stock_of(catch(2.5), known={"linf": 600, "m_k": 1.5}), methods=())
    assert [failure.method for failure in found.failures] == ["lbspr", "lbb", "length-indicators"]
    assert "over 5 times the longest fish" in found.failures[0].reason


def test_an_spr_clearly_under_its_target_asks_for_less_fishing_without_a_verdict(tmp_path):
    known = {"linf": 60, "m_k": 1.5, "lm50": 32, "m_error": 0.05, "linf_error": 0.01}
    found = assess_lengths(stock_of(catch(1.15), known=known), methods=(), lbspr={"target": 0.6})
    assert (found.status.basis, found.status.is_fished_too_hard) == ("lbspr", "cannot tell")
    assert "Advice: fish less" in report_text(found, tmp_path)


def test_beside_a_catch_method_lbb_is_not_the_basis():
    stock = replace(made_up.stock(), lengths=stock_of(catch(2.5)).lengths)
    found = assess_lengths(stock, methods=["cmsy", "lbb"])
    assert (found.status.basis, found.result("lbb").status_rank) == ("cmsy", 0)


def test_methods_that_disagree_cannot_tell(tmp_path):
    found = assess_lengths(stock_of(catch(3, fish=100_000), catch(0.2)))
    assert found.basis.is_firm and found.status.overfishing
    assert (found.status.basis, found.status.is_fished_too_hard) == ("catch-curve", "cannot tell")
    assert found.result("lbspr").series["f_m"].x == [2020, 2021]
    assert "The methods disagree: fishing is too hard by the catch curve" in report_text(
        found, tmp_path
    )


def test_the_advice_meets_its_target(heavy):
    result = heavy.result("lbspr")
    now, ways = Fishery(*map(result.value, Fishery._fields)), result.measures
    stock = population(SPECIES, EDGES)
    less = now._replace(f_m=now.f_m * ways.effort.value)
    larger = Fishery(ways.capture, ways.capture + now.sl95 - now.sl50, now.f_m)
    assert [stock.spr(less), stock.spr(larger)] == pytest.approx([0.4, 0.4], abs=1e-3)
    assert ways.effort.low < ways.effort.value < ways.effort.high
    assert ways.capture_yield == pytest.approx(stock.yield_(larger) / stock.yield_(now))


@pytest.mark.parametrize("source", ["m_error", "linf_error", "year_class_sd"])
def test_each_error_widens_the_intervals_and_moves_no_estimate(source):
    def with_errors(**errors):
        chosen = {"m_error": 0, "linf_error": 0} | errors
        uneven = {"year_class_sd": chosen.pop("year_class_sd", 0)}
        settings = {name: own | uneven for name, own in QUICK.items()}
        found = assessed(
            stock_of(catch(1.5), known=KNOWN | chosen), settings, methods=["lbspr", "ypr"]
        )
        wanted = (("catch-curve", "e"), ("lbspr", "spr"), ("lbspr", "f_m"), ("ypr", "f_f01"))
        return [found.result(method).estimates[name] for method, name in wanted]

    wider = with_errors(**{source: {"m_error": 0.3, "linf_error": 0.1, "year_class_sd": 1}[source]})
    for narrow, wide in zip(with_errors(), wider, strict=True):
        assert wide.value == narrow.value
        assert wide.high - wide.low > 1.3 * (narrow.high - narrow.low)


def test_without_maturity_there_is_f_over_m_and_no_spr():
    found = assess_lengths(stock_of(catch(2.5), known={"linf": 60.0, "growth_k": 0.4, "m_k": 1.5}))
    result = found.result("lbspr")
    assert not found.failures
    assert result.value("f_m") == pytest.approx(2.5, rel=0.2)
    assert (result.value("spr"), result.measures) == (None, None)
    assert "lm50" in warned(found, "lbspr")


@pytest.mark.parametrize(
    ("count", "known", "words"),
    [
        (catch(2.5, fish=150), {}, "too small for a verdict"),
        (catch(6, sl50=12.0) + catch(2.5, sl50=38.0), {}, "two gears"),
        (np.round(catch(2.5) / (1 + np.exp(MIDPOINT - 32))), {}, "misses large fish"),
        (catch(0.5), {"linf": 42.0}, "longer than Linf"),
    ],
)
def test_a_doubtful_sample_is_flagged_once_and_widens_the_status(count, known, words):
    found = assess_lengths(stock_of(count, known=MEASURED | known))
    *methods, joint = (result for result in found.results if result.method != "ypr")
    assert sum(words in caveat for result in methods for caveat in result.caveats) == 1
    assert any(words in caveat for caveat in joint.caveats)
    assert 0.25 <= found.status.p_overfishing <= 0.75
    assert not found.result("lbspr").is_firm


@pytest.mark.parametrize(
    ("known", "words"), [({"lm50": 320}, "under Linf"), ({"lm95": 30}, "above")]
)
def test_impossible_maturity_is_explained_and_fails_nothing(known, words):
    found = assess_lengths(stock_of(catch(2.5), known=MEASURED | known))
    assert not found.failures
    assert words in warned(found, "lbspr")


@pytest.mark.slow
def test_the_knifefishs_page_one_fits_one_page_with_the_advice(tmp_path):
    stock = shutil.copytree(study("raw").parent, tmp_path / "study") / "raw.toml"
    stock.write_text(stock.read_text().replace("{ a =", "{ lm50 = 44, a ="))  # a made-up maturity
    quick = {"elefan": {"replicates": 30}, "lbspr": {"replicates": 30}}
    fishstock.write_report(fishstock.assess(stock, settings=quick, jobs=1), tmp_path / "r.pdf")
    first = " ".join(made_up.pdf_text(tmp_path / "r.pdf").split("\f")[0].split())
    for words in ("likely being fished too hard", "Advice:", "would most improve"):
        assert words in first
    assert "Months sampled" not in first


@given(
    st.lists(st.sampled_from([0, 0, 0.3, 1, 7, 60, 400, 1e6]), min_size=2, max_size=24).filter(any),
    st.sampled_from([0, 0.5, 12]),
    st.sampled_from([0.3, 1, 1.3, 4]),
    st.sampled_from([0.2, 1.5, 9]),
    st.booleans(),
)
def test_no_table_makes_a_method_fail_that_only_checks_the_catch_curve(
    counts, first, share, m_k, gill_net
):
    midpoint = first + 2.0 * np.arange(len(counts))
    table = LengthTable(midpoint, (None,), np.array(counts)[:, None])
    linf = share * midpoint[-1]
    stock = Stock("Odd", lengths=table, known={"linf": linf, "m_k": m_k, "lm50": linf / 2})
    stock = replace(stock, earlier={"catch-curve": Result(estimates={"z": Estimate(value=1)})})
    lbb = {"draws": 100, "max_iterations": 100, "gill_net": gill_net}
    lbb["priors_from"] = "lengths" if share == 1 else "stock"
    for name, settings in (("lbspr", {"replicates": 3}), ("lbb", lbb), ("length-indicators", {})):
        result = run(name, stock, **settings)
        assert result.estimates or result.warnings[0].startswith("No answer")
