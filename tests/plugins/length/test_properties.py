import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fishstock import MethodError
from fishstock_growth.model.powell_wetherall import powell_wetherall
from fishstock_growth.model.restructuring import restructure
from fishstock_growth.model.scoring import ScoringRules, score_curve
from fishstock_growth.model.search import SearchGrid, even_anchors, search
from fishstock_length.bootstrap import resample
from fishstock_length.growth import Growth, Season
from fishstock_length.mean_length import beverton_holt_z
from fishstock_mortality.model.catch_curve import curve_points, fit_curve
from fishstock_mortality.model.vpa import reconstruct
from tests.plugins.length.samples import steady_table

seeds = st.integers(0, 2**32)


@settings(max_examples=100)
@given(seeds, st.booleans(), st.sampled_from([0, 0.4, 1]), st.sampled_from([None, 0.5, 2.3, 40]))
def test_the_kernel_gives_the_best_score_by_the_definition(seed, flagging, amplitude, max_age):
    rng = np.random.default_rng(seed)
    count = rng.poisson(rng.lognormal(1, 1.5, (rng.integers(4, 25), 3)))
    assume(count.any(axis=0).all())
    scores = restructure(count)
    assume((scores > 0).any())
    edges = rng.choice([0, 7.3]) + 2.0 * np.arange(len(count) + 1)
    times = 2020 + np.array([0, rng.uniform(), rng.uniform(1, 3)])
    linf, k = edges[-1] * rng.uniform(0.6, 1.5), np.geomspace(0.05, 5, 3) * rng.uniform(1, 2)
    anchors = even_anchors(10) if seed % 2 else np.sort(rng.uniform(size=7))
    rules = ScoringRules(Season(amplitude, rng.uniform()), max_age, flagging)
    slow = [
        [score_curve(scores, edges, times, Growth(linf, each), a, rules).rn for a in anchors]
        for each in k
    ]
    fast = search(scores, edges, times, SearchGrid(np.array([linf]), k, anchors), rules)
    np.testing.assert_allclose(fast.rn[0], np.max(slow, axis=1), rtol=1e-9)
    best = score_curve(scores, edges, times, Growth(linf, fast.k), fast.anchor, rules)
    assert best.rn == pytest.approx(fast.best_rn, rel=1e-9)


@given(st.floats(0.1, 1), st.floats(1.5, 4))
def test_a_steady_stock_returns_its_mortality(k, z_k):
    table, growth = steady_table(k=k, z=k * z_k), Growth(50, k)
    midpoint, catch = table.midpoint, table.count[:, 0]
    curve = fit_curve(curve_points(midpoint, catch, growth), (1, 30))
    assert curve.z == pytest.approx(k * z_k, rel=0.002)
    assert beverton_holt_z(midpoint, catch, growth, 1) == pytest.approx(k * z_k, rel=0.02)
    assert powell_wetherall(midpoint, catch, (1, 20)).linf == pytest.approx(50, rel=0.02)


@given(st.floats(0.1, 2), st.floats(0.1, 1))
def test_vpa_returns_a_constant_f(f, m):
    table = steady_table(z=f + m)
    cohort = reconstruct(table.midpoint, table.count[:, 0], Growth(50, 0.4), m, f)
    np.testing.assert_allclose(cohort.f, f, rtol=1e-8)
    np.testing.assert_allclose(cohort.natural_losses, cohort.catch * m / f, rtol=1e-7)


@given(seeds)
def test_a_resample_keeps_each_total_and_each_empty_class(seed):
    rng = np.random.default_rng(seed)
    count = rng.poisson(2, (9, 4)) * np.array([1, 0.37, 0, 12])
    tables = resample(count, 5, rng)
    np.testing.assert_allclose(tables.sum(axis=1), np.tile(count.sum(axis=0), (5, 1)))
    assert not tables[:, count == 0].any()


def test_restructuring_refuses_an_even_window_and_an_empty_sample():
    with pytest.raises(MethodError, match="odd"):
        restructure(np.ones((6, 1)), 4)
    with pytest.raises(MethodError, match="Sample 2 is empty"):
        restructure(np.ones((6, 2)) * [1, 0])
