import datetime as dt

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fishstock import LengthTable, MethodError, Stock
from fishstock_growth.model.restructuring import restructure
from fishstock_growth.model.scoring import ScoringRules, score_curve
from fishstock_growth.model.search import SearchGrid, even_anchors, search
from fishstock_length.growth import Growth, Season
from tests.plugins.length.recorded_runs import run


@settings(max_examples=100)
@given(
    st.integers(0, 2**32),
    st.booleans(),
    st.sampled_from([0, 0.4, 1]),
    st.sampled_from([None, 0.5, 2.3, 40]),
)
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


def test_restructuring_refuses_an_even_window_and_an_empty_sample():
    with pytest.raises(MethodError, match="odd"):
        restructure(np.ones((6, 1)), 4)
    with pytest.raises(MethodError, match="Sample 2 is empty"):
        restructure(np.ones((6, 2)) * [1, 0])


def test_elefan_finds_the_season_of_growth():
    clock, midpoint = Season(0.8, 0.25).clock, np.arange(2.5, 50)
    times, births = (np.arange(12) + 0.5) / 12, 0.1 - np.arange(4.0)[:, None]
    mean = 50 * -np.expm1(-0.6 * (clock(times) - clock(births)))
    count = (200 * np.exp(-0.5 * (midpoint[:, None, None] - mean) ** 2)).sum(axis=1).round()
    table = LengthTable(midpoint, [dt.date(2020, month, 15) for month in range(1, 13)], count)
    stock = Stock("Seasonal", lengths=table, known={"linf": 50})
    quick = {"k_range": (0.3, 1.2), "k_steps": 41, "replicates": 20}
    plain, seasonal = (run("elefan", stock, fit_season=fit, **quick) for fit in (False, True))
    assert seasonal.value("amplitude") == pytest.approx(0.8, abs=0.21)
    assert seasonal.value("phase") == pytest.approx(0.25, abs=0.09)
    assert seasonal.value("growth_k") == pytest.approx(0.6, rel=0.05)
    assert seasonal.diagnostics["rn"] > plain.diagnostics["rn"]
