"""The authors' scripts on the demo's albacore, within the tolerances of all recorded runs."""

import json
from pathlib import Path

import pytest

import fishstock
from tests import recorded

FOLDER = Path(recorded.__file__).parent
# Of r, k and MSY; of their limits; of the last B/k; of its limits. CMSY 2017 has few viable pairs.
TOLERANCES = {
    ("cmsy", "2017"): ((0.16, 0.16, 0.06), 0.35, 0.06, 0.12),
    ("cmsy", "2019"): ((0.05, 0.06, 0.06), 0.14, 0.05, 0.08),
    ("bsm", "2017"): ((0.06, 0.06, 0.05), 0.1, 0.025, 0.04),
    ("bsm", "2019"): ((0.06, 0.06, 0.05), 0.1, 0.025, 0.04),
}


def assess_albacore(method, seed, settings):
    demo = fishstock.bundled("reports", "demo", "study.toml")
    options = {"methods": [method], "settings": settings, "seed": seed, "diagnostics": False}
    return fishstock.assess(demo, select="South Atlantic albacore", **options).stocks[0]


def assert_same_priors(result, case):
    for prior, expected in case["priors"].items():
        assert result.priors[prior] == pytest.approx(expected, rel=5e-5), prior


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_catch_msy(seed):
    case = json.loads((FOLDER / "albacore_catch_msy.json").read_text())
    result = assess_albacore("catch-msy", seed, {"catch-msy": {"draws": case["draws"]}}).basis
    assert_same_priors(result, case)
    recorded.assert_estimates_near(result, case, (0.06, 0.06, 0.03), 0.2, seed)


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("edition", ["2017", "2019"])
def test_cmsy_and_bsm(edition, seed):
    cases = json.loads((FOLDER / "albacore_cmsy_bsm.json").read_text())["cases"]
    (case,) = (case for case in cases if case["edition"] == edition)
    stock = assess_albacore("bsm", seed, {name: {"edition": edition} for name in ("cmsy", "bsm")})
    for method in ("cmsy", "bsm"):
        assert_run_is_met(stock.result(method), case, method, edition, seed)


def assert_run_is_met(result, case, method, edition, seed):
    values, limits, last, last_limits = TOLERANCES[method, edition]
    assert_same_priors(result, case)
    recorded.assert_estimates_near(result, case[method], values, limits, seed)
    ours, theirs = result.series["depletion"].last(), case[method]["last_depletion"]
    assert ours.value == pytest.approx(theirs["value"], abs=last)
    assert (ours.low, ours.high) == pytest.approx((theirs["low"], theirs["high"]), abs=last_limits)
