import numpy as np
import pytest

from fishstock_production import index_conflicts
from fishstock_production.indices import ObservedIndex


def observed(name, logs):
    return ObservedIndex(name, np.arange(len(logs)), np.exp(logs), np.zeros(len(logs)), 0, 0)


def test_indices_of_one_stock_are_rarely_called_a_conflict():
    rng, alarms = np.random.default_rng(1), []
    for _ in range(200):
        biomass = rng.normal(0, 0.08, 25).cumsum()
        indices = [observed(name, biomass + rng.normal(0, 0.3, 25)) for name in "ABCD"]
        alarms.append(
            any(pair["conflict"] for pair in index_conflicts.compare_pairs(indices, 2000))
        )
    assert np.mean(alarms) <= index_conflicts.FALSE_ALARM_RATE


def test_indices_that_swing_against_each_other_conflict_without_a_trend():
    swing = np.cos(np.linspace(0, 4 * np.pi, 21))
    (pair,) = index_conflicts.compare_pairs([observed("A", swing), observed("B", -swing)], 2000)
    assert pair["conflict"] and pair["drift"] == pytest.approx(1)
