from dataclasses import replace

import numpy as np
import pytest

import fishstock
from fishstock import Estimate, Priors, Result
from fishstock.diagnostics.sensitivity import sensitivity
from tests import made_up


def test_sensitivity_shifts_each_prior_and_runs_the_listed_ones():
    listed = {"slow": Priors(r=(0.2, 0.4)), "fast": Priors(r=(0.5, 1)), "no": Priors(k=(10, 20))}
    stock = replace(made_up.stock(), scenarios=listed)
    result = fishstock.assess(stock, methods=["cmsy"]).stocks[0]
    found = result.diagnostics.sensitivity
    runs = {run.label: run for run in found.runs}
    shifts = [f"{n} {way}" for n in ("r", "start", "mid", "end") for way in ("lower", "higher")]
    assert list(runs) == [*shifts, *listed]
    assert runs["end higher"].priors["end"] == pytest.approx([0.425, 0.775])
    lower, higher = (runs[f"end {way}"].estimates["b_bmsy"].value for way in ("lower", "higher"))
    assert lower < result.basis.value("b_bmsy") < higher
    assert lower < 1 < higher
    assert found.survives is False
    assert "Too few viable" in runs["no"].failure
    msy = [runs[label].estimates["msy"].value for label in ("slow", "fast")]
    assert found.listed_mean_msy == pytest.approx(np.mean(msy))


def test_no_diagnostics_skips_the_reruns_and_keeps_the_advice():
    stock = fishstock.assess(made_up.stock(), methods=["cmsy"], diagnostics=False).stocks[0]
    assert not stock.diagnostics.sensitivity and not stock.diagnostics.retrospective
    assert stock.advice.catch > 0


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
