import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fishstock import MethodError
from fishstock.sampling import Layout, Plan, Posterior, sample
from fishstock.sampling.adaptation import WhiteningRegressions
from fishstock.sampling.whitening import unwhiten, white_gradient, whiten
from tests.derivatives import derivatives

API = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
(EXAMPLE,) = re.findall(r"`fishstock.sampling`\n.*?```python\n(.*?)```", API, re.S)
PLAN = Plan()


def ridge(sds, x):
    """The log of a Gamma(3) variable, and normals of these sds, each around the one before."""
    total = 3 * x[0] - np.exp(x[0])
    for i in range(1, len(x)):
        total -= 0.5 * ((x[i] - x[i - 1]) / sds[i - 1]) ** 2
    return total


def fit_ridge(sds, seed=1, plan=PLAN, start=0.0):
    posterior = Posterior(
        ridge, np.array(sds), lambda count, rng: rng.normal(start, 1, (count, len(sds) + 1))
    )
    return sample("toy", posterior, plan, np.random.default_rng(seed))


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("sds", [[], [0.005], [0.01, 30.0, 1.0, 0.1, 0.3, 2.0, 0.02]])
def test_a_density_alone_gives_its_distribution(sds, seed):
    fit = fit_ridge(sds, seed)
    assert fit.converged and fit.check("Toy").verdict == "passed" and fit.caveats("Toy") == []
    levels = [stats.gamma.cdf(np.exp(fit.draws[0]), 3)]
    levels += list(stats.norm.cdf(np.diff(fit.draws, axis=0) / np.array(sds)[:, None]))
    for level in levels:  # 0.06 is the 0.1% point of this distance for 1,000 independent draws
        assert stats.kstest(level, "uniform").statistic < 0.06


def test_a_fit_that_falls_short_says_so():
    fit = fit_ridge([1.0], plan=Plan(draws=100, most_iterations=100))
    assert not fit.diagnostics()["converged"] and fit.check("Toy").verdict != "passed"
    assert "`toy.max_iterations`" in fit.caveats("Toy")[0]


def test_an_impossible_start_is_refused():
    with pytest.raises(MethodError, match="impossible"):
        fit_ridge([1.0], start=1000.0)


@pytest.mark.parametrize(
    "layout",
    [
        Layout(3),
        Layout(9),
        Layout(5, {6: [7]}),
        Layout(5, {2: [1]}),
        Layout(5, funnel=range(5, 9)),
        Layout(5, log_sds=[6]),
        Layout(5, low_mode={1: 0.0}),
    ],
)
def test_a_wrong_layout_is_refused(layout):
    with pytest.raises(ValueError):
        layout.check(8)


@given(st.integers(0, 10**6), st.integers(5, 12))
def test_white_coordinates_have_the_right_inverse_jacobian_and_gradient(seed, parameters):
    rng, size = np.random.default_rng(seed), 12
    states = range(parameters, size)
    parents = {at: rng.integers(0, at, 2).tolist() for at in states}
    layout = Layout(parameters, parents, states[1:], (0, 1))
    whitening = WhiteningRegressions(layout, size).fit_map(
        rng.normal(0, 1, (40, size)).cumsum(axis=1)
    )
    whitening.spread[[0, 1, -1]] = 0.6, 0.2, 0.3
    point, point_slope = rng.normal(0, 1, (2, size))
    white, slope = np.empty((2, size))

    def linear_density_and_point(at):
        mapped = np.empty(size)
        jacobian = white_gradient(
            whitening, unwhiten(whitening, at, mapped), at, point_slope.copy(), slope
        )
        return np.append(point_slope @ mapped + jacobian, mapped)

    whiten(whitening, point, white)
    numeric = derivatives(linear_density_and_point, white)
    density, *mapped = linear_density_and_point(white)
    np.testing.assert_allclose(mapped, point, atol=1e-9)
    assert density - point_slope @ point == pytest.approx(
        np.linalg.slogdet(numeric[:, 1:])[1], abs=1e-5
    )
    np.testing.assert_allclose(slope, numeric[:, 0], rtol=1e-5, atol=1e-6)


@pytest.mark.slow
def test_the_documented_example_runs_is_saved_and_follows_an_edit(tmp_path):
    def mean_and_reuse(code):
        code += "from fishstock.sampling.kernel import compile_sampler as c\n"
        code += "print(round(mean.mean()), len(c(log_density)[1].stats.cache_hits))\n"
        if not script.exists() or script.read_text() != code:
            script.write_text(code)
        saving = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, script], env=saving, text=True).split()

    script = tmp_path / "example.py"
    assert [mean_and_reuse(EXAMPLE), mean_and_reuse(EXAMPLE)] == [["3", "0"], ["3", "1"]]
    assert mean_and_reuse(EXAMPLE.replace("value - mean", "value + mean")) == ["-3", "0"]
