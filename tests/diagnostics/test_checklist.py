import pytest

import fishstock
from fishstock import Check, Estimate, Result, Series, YearSeries
from fishstock.core.assessment_records import Diagnostics, Retrospective, Sensitivity
from fishstock.core.results import Failure
from fishstock.diagnostics import checklist
from tests import made_up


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
