import pytest

from fishstock.core.evaluation_records import Trajectory
from fishstock.evaluation import scores


def path(b, catch):
    return Trajectory(
        b_bmsy=[b] * 5 + [1.2] * 15, f_fmsy=[2] * 10 + [0.5] * 10, catch_msy=[1] * 10 + [catch] * 10
    )


def test_the_scores_by_hand():
    found = scores.rule_scores("a", "", [path(0.4, 0.5), path(1.1, 0.7)], 2021)
    assert (found.depleted_share, found.green_share) == (0.125, 0.5)
    assert (found.early_yield, found.late_yield) == pytest.approx((1, 0.6))
    assert found.standard_errors["late_yield"] == pytest.approx(0.1)
    assert (
        found.starting_depleted.depleted_share,
        found.starting_sound.late_yield,
    ) == pytest.approx((0.25, 0.7))
    assert found.starting_depleted.catch_change == pytest.approx(0.5 / 19 / 0.75)


def test_the_best_rule_and_those_that_cannot_be_told_from_it():
    paths = {
        "safe": [path(0.6, c) for c in (0.5, 0.6, 0.7)],
        "alike": [path(0.6, c) for c in (0.55, 0.5, 0.7)],
        "meagre": [path(0.6, c) for c in (0.4, 0.5, 0.61)],
        "bold": [path(0.4, 0.9)] * 3,
        "true-fmsy": [path(0.6, 1)] * 3,
    }
    rules = [scores.rule_scores(name, "", each, 2021) for name, each in paths.items()]
    assert [scores.best_rule(rules, risk).rule for risk in (0.2, 0.25)] == ["safe", "bold"]
    assert scores.best_rule(rules[3:], 0).rule == "bold"
    assert scores.tied_with("safe", paths) == ["alike"]
