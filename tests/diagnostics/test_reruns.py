from dataclasses import replace

import numpy as np
import pytest

import fishstock
from fishstock import Check, Estimate, Method, Priors, Result, Series, YearSeries
from fishstock.core.assessment_records import Diagnostics, Retrospective, Sensitivity
from fishstock.core.results import Failure
from fishstock.diagnostics import checklist
from fishstock.diagnostics.kobe import kobe
from fishstock.diagnostics.retrospective import mohns_rho, peeled, retrospective
from fishstock.diagnostics.sensitivity import sensitivity
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import Registry
from tests import made_up


def test_a_peel_is_compared_with_the_full_run_in_its_own_last_year():
    full = Series(x=[1, 2, 3, 4], value=[1, 2, 4, 8])
    peels = [Series(x=[1, 2, 3], value=[9, 9, 6]), Series(x=[1, 2], value=[9, 1.8])]
    assert mohns_rho(full, peels) == pytest.approx((0.5 - 0.1) / 2)


@pytest.mark.parametrize("bias", [1.0, 1.3])
def test_rho_of_a_method_with_a_known_last_year_bias(bias):
    """The series is steep, so comparing any other pair of years would show."""

    def run(stock, settings, rng):
        values = 1.5 ** np.arange(len(stock.catch))
        values[-1] *= bias
        series = Series(x=stock.catch.year, value=values)
        return Result(series={"b_bmsy": series, "f_fmsy": series})

    chain = MethodChain(
        Registry([made_up.plugin(Method("toy", "", "", "", run, needs=("catch",)))])
    )
    stock = made_up.stock()
    found = retrospective(stock, chain.rerun(stock, "toy"), lambda s: chain.rerun(s, "toy"))
    assert [peel["last_year"] for peel in found["peels"]] == [2018, 2017, 2016, 2015, 2014]
    assert found["rho"]["b_bmsy"] == pytest.approx(bias - 1)


def test_a_peel_loses_later_data_and_priors_that_describe_them():
    index = YearSeries([2000, 2016, 2018], [3, 2, 1])
    stock = replace(made_up.stock(mid=(0.2, 0.6)), index=index, q_years=(2015, 2019))
    recent, older = peeled(stock, 2017, mid_year=2016), peeled(stock, 2015, mid_year=2016)
    assert (list(recent.index.year), recent.q_years) == ([2000, 2016], (2015, 2017))
    assert list(recent.catch.year) == list(range(1990, 2018))
    assert peeled(stock, 2016, mid_year=2016).priors.mid_year is None
    assert (recent.priors.mid, recent.priors.mid_year) == ((0.2, 0.6), 2016)
    assert (older.q_years, older.priors.mid, older.priors.end) == (None, None, stock.priors.end)


def test_sensitivity_shifts_each_prior_and_runs_the_listed_ones():
    listed = {"slow": Priors(r=(0.2, 0.4)), "fast": Priors(r=(0.5, 1)), "no": Priors(k=(10, 20))}
    stock = replace(made_up.stock(), scenarios=listed)
    result = fishstock.assess(stock, methods=["cmsy"]).stocks[0]
    found = result.diagnostics["sensitivity"]
    runs = {run["label"]: run for run in found["runs"]}
    shifts = [f"{n} {way}" for n in ("r", "start", "mid", "end") for way in ("lower", "higher")]
    assert list(runs) == [*shifts, *listed]
    assert runs["end higher"]["priors"]["end"] == pytest.approx([0.425, 0.775])
    lower, higher = (
        runs[f"end {way}"]["estimates"]["b_bmsy"]["value"] for way in ("lower", "higher")
    )
    assert lower < result.basis.value("b_bmsy") < higher
    assert lower < 1 < higher
    assert found["survives"] is False
    assert "Too few viable" in runs["no"]["failure"]
    msy = [runs[label]["estimates"]["msy"]["value"] for label in ("slow", "fast")]
    assert found["listed_mean_msy"] == pytest.approx(np.mean(msy))


def test_no_diagnostics_skips_the_reruns_and_keeps_the_advice():
    stock = fishstock.assess(made_up.stock(), methods=["cmsy"], diagnostics=False).stocks[0]
    assert not {"sensitivity", "retrospective"} & set(stock.diagnostics)
    assert stock.advice["catch"] > 0


def test_kobe_regions_hold_their_share_of_the_draws():
    from matplotlib.path import Path

    cloud = np.random.default_rng(1).multivariate_normal([0, 0], [[4, -3], [-3, 9]], 4000)
    b, f = np.exp(cloud.T / 10)
    found = kobe(b, f)
    assert found["quadrants"]["red"] == pytest.approx(1 / 3, abs=0.03)  # for a correlation of -0.5
    assert sum(found["quadrants"].values()) == pytest.approx(1)
    assert len(found["regions"]) == 3
    for region in found["regions"]:
        held = sum(
            Path(np.transpose(o)).contains_points(np.c_[b, f]).mean() for o in region["outlines"]
        )
        assert held == pytest.approx(region["level"], abs=0.02)
    assert kobe(b, 1 / b)["regions"] == []


@pytest.mark.parametrize(
    ("values", "verdicts"),
    [
        ([1, *[9] * 18, 5], ["passed", "passed"]),
        (range(1, 13), ["doubtful", "doubtful"]),
        ([9, 10, 9, 8, 9, 9, 8], ["failed", "failed"]),
    ],
)
def test_series_checks(values, verdicts):
    catch = YearSeries(range(len(values)), list(values))
    assert [check.verdict for check in checklist.series_checks(catch)] == verdicts


@pytest.mark.parametrize(("r", "verdict"), [(0.4, "passed"), (0.79, "doubtful"), (1.2, "failed")])
def test_edge_check(r, verdict):
    result = Result(priors={"r": (0.2, 0.8)}, estimates={"r": Estimate(value=r)})
    assert checklist.edge_check(result).verdict == verdict


def test_a_method_without_an_answer_counts_against_the_checklist():
    def lines(draws):
        (stock,) = fishstock.assess(
            made_up.stock(end=(0.3, 0.32)),
            methods=["cmsy", "catch-msy"],
            settings={"catch-msy": {"draws": draws}},
            diagnostics=False,
        ).stocks
        return [(c.verdict, c.figure) for c in stock.checklist if "each method" in c.name]

    assert lines(100) == [("doubtful", "none from catch-msy")]
    assert lines(100_000) == []


@pytest.mark.parametrize(
    ("other", "verdict"), [((110, 0.6), "passed"), ((110, 1.1), "doubtful"), ((150, 1.1), "failed")]
)
def test_agreement_check(other, verdict):
    results = [
        Result(estimates={"msy": Estimate(value=msy), "b_bmsy": Estimate(value=b_bmsy)})
        for msy, b_bmsy in ((100, 0.8), other)
    ]
    assert checklist.agreement_check(results).verdict == verdict


@pytest.mark.parametrize(
    ("answered", "changed", "verdict"),
    [
        (8, 0, "passed"),
        (6, 0, "doubtful"),
        (8, 1, "doubtful"),
        (8, 4, "doubtful"),
        (8, 5, "failed"),
        (0, 0, "doubtful"),
    ],
)
def test_sensitivity_check(answered, changed, verdict):
    runs = [{"label": "", "priors": {}, "listed": False}] * 8
    found = Sensitivity(
        runs=runs, answered=answered, changed=changed, survives=None, listed_mean_msy=None
    )
    check = checklist.sensitivity_check(found)
    assert check.verdict == verdict
    assert f"in {changed} of {answered} reruns" in check.figure


@pytest.mark.parametrize(
    ("rho", "lost", "verdict"),
    [
        *((rho, 0, "passed") for rho in (-0.15, 0.2)),
        *((rho, 0, "doubtful") for rho in (-0.22, -0.16, 0.21, 0.3, None)),
        *((rho, 0, "failed") for rho in (-0.23, 0.31)),
        (0, 1, "doubtful"),
    ],
)
def test_retrospective_check(rho, lost, verdict):
    done = {"last_year": 2000, "series": {"b_bmsy": Series(x=[1], value=[1])}}
    peels = [done] * 3 + [{"last_year": 1999, "failure": "No."}] * lost
    check = checklist.retrospective_check(Retrospective(peels=peels, rho={"b_bmsy": rho}))
    assert check.verdict == verdict
    assert ("1 more gave no answer" in check.figure) == bool(lost)


def test_the_contrast_names_the_year_of_the_highest_catch():
    _, contrast = checklist.series_checks(YearSeries(range(2010, 2016), [29, 50, 60, 70, 100, 90]))
    assert contrast.figure.startswith("the lowest is 29% of the highest; the highest came in 2014")


@pytest.mark.parametrize(
    ("b_bmsy", "verdict", "figure"),
    [(0.6, "passed", "at 25% of"), (0.38, "doubtful", "below"), (1.4, "failed", "above")],
)
def test_the_last_biomass_against_the_end_prior(b_bmsy, verdict, figure):
    result = Result(priors={"end": (0.2, 0.6)}, estimates={"b_bmsy": Estimate(value=b_bmsy)})
    check = checklist.edge_check(result)
    assert (check.verdict, check.figure) == (verdict, f"last B/k {figure} its range")


def test_the_checklist_has_a_line_for_each_finding():
    def result(msy, b_bmsy, **more):
        return Result(
            estimates={"msy": Estimate(value=msy), "b_bmsy": Estimate(value=b_bmsy)}, **more
        )

    own = Check(name="Own", verdict="failed", figure="")
    results = [result(100, 1.1, priors={"r": (0.2, 0.8)}, checks=[own]), result(120, 2.5)]
    runs = [{"label": "", "priors": {}, "listed": False}] * 2
    found = Diagnostics(
        sensitivity=Sensitivity(
            runs=runs, answered=1, changed=1, survives=False, listed_mean_msy=None
        ),
        retrospective=Retrospective(peels=[], rho={"b_bmsy": None}),
    )
    catch = YearSeries(range(2001, 2011), [4, 5, 6, 7, 8, 9, 9, 10, 9, 9])
    lines = checklist.checklist(catch, results, [Failure(method="m", reason="")], results[0], found)
    assert [(line.verdict, line.figure) for line in lines] == [
        ("doubtful", "10 years of catch; 20 or more pass"),
        ("passed", "the lowest is 40% of the highest"),
        ("passed", ""),
        ("failed", ""),
        ("failed", "the quadrant changes in 1 of 1 reruns; 1 more gave no answer"),
        ("doubtful", "no peel gave an answer"),
        ("passed", "MSY differs by up to 20%; B/Bmsy is 1.1 to 2.5"),
        ("doubtful", "none from m"),
    ]


def test_sensitivity_changes_one_range_at_a_time_and_counts_the_changed_verdicts():
    def result(priors):
        b_bmsy = Estimate(value=sum(priors.end))
        ranges = {"r": priors.r, "end": priors.end}
        return Result(
            method="m", priors=ranges, estimates={"b_bmsy": b_bmsy, "msy": Estimate(value=9)}
        )

    def rerun(stock):
        tried.append((*(stock.priors.r or (0, 0)), *stock.priors.end))
        return result(stock.priors)

    stock, tried = made_up.stock(r=(0.3, 0.6), end=(0.1, 0.7)), []
    found = sensitivity(
        replace(stock, scenarios={"own": Priors("low")}), result(stock.priors), rerun
    )
    assert np.array(tried) == pytest.approx(
        np.array(
            [
                [0.225, 0.45, 0.1, 0.7],
                [0.4, 0.8, 0.1, 0.7],
                [0.3, 0.6, 0.01, 0.4],
                [0.3, 0.6, 0.4, 1],
                [0, 0, 0.1, 0.7],
            ]
        )
    )
    assert [run.same_verdict for run in found.runs] == [True, True, True, False, True]
    assert (found.answered, found.changed, found.survives) == (5, 1, False)
    assert found.listed_mean_msy is None


def test_kobe_regions_lie_where_the_draws_are():
    b, f = np.random.default_rng(1).lognormal(np.log([0.4, 2]), 0.1, (2000, 2)).T
    (outline,) = kobe(b, f).regions[-1].outlines
    assert np.mean(outline, axis=1) == pytest.approx([0.4, 2], rel=0.05)
