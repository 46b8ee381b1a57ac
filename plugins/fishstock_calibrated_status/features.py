"""The shape of the catches and an index, as numbers that depend on neither units nor dates."""

from typing import Any

import numpy as np

from fishstock import Floats, Priors, YearSeries, schaefer

FLOOR = 0.01  # of the peak catch, added before a log so that a year without catch has one
FEWEST_YEARS = 7
PARTS = 6
INDEX_YEARS = 30  # earlier values are left out
SLOW_FADING, FAST_FADING = 0.05, 0.2  # per year
CLASSES = ("very low", "low", "medium", "high")


def resilience_of(priors: Priors) -> str:
    """Return the class whose r range is centred nearest the given one, or else the given class."""
    if priors.r is None and priors.resilience in CLASSES:
        return priors.resilience
    centre = np.sqrt(np.prod(schaefer.growth_range(priors)))
    return min(CLASSES, key=lambda name: abs(np.log(max(centre, FLOOR) / typical_r(name))))


def typical_r(resilience: str) -> float:
    """Return the geometric mean of the ends of the class's r range."""
    return float(np.sqrt(np.prod(schaefer.growth_range(Priors(resilience)))))  # type: ignore[arg-type]


def fished_years(catch: Floats) -> Floats:
    """Return the series from its first catch on, but no fewer than `FEWEST_YEARS` of it."""
    return catch[min(int(np.argmax(catch > 0)), len(catch) - FEWEST_YEARS) :]


def features(catch: Floats, resilience: str) -> dict[str, float]:
    """Return the features of the catches. The peak is their highest mean over three years."""
    c = fished_years(catch)
    # Rounding makes equal catches, and equal sums of them, tie in any unit and on any machine.
    c = np.round(1e9 * c / c.max())
    running = (c[:-2] + c[1:-1] + c[2:]) / 3
    x, running, peak = c / running.max(), running / running.max(), int(running.argmax()) + 1
    n, r = len(x), typical_r(resilience)
    found = {
        **_levels(x, running, peak),
        **_timing(x, peak),
        **_changes(x),
        "recent_rank": np.mean(3 * c < c[-3:].sum()),
        "removals_at_half_r": _removals(x, r / 2),
        "removals_slow": _removals(x, SLOW_FADING),
        "removals_fast": _removals(x, FAST_FADING),
        "log_years": np.log(n),
        "log_r": np.log(r),
        "log_r_by_recent": np.log(r / typical_r("low")) * (np.sqrt(running[-1]) - 0.5),
        "is_medium": resilience == "medium",
        "is_very_low": resilience == "very low",
    }
    return {name: float(value) for name, value in found.items()}


def index_features(catch: YearSeries, index: YearSeries) -> dict[str, float]:
    """Return logs of the last values against the rest, and of catch / index against its mean."""
    year, value = index.year[-INDEX_YEARS:], index.value[-INDEX_YEARS:]
    logs, running = np.log(value), np.log((value[:-2] + value[1:-1] + value[2:]) / 3)
    recent = logs[-3:].mean()
    pressure = _log(catch.value[year - catch.year[0]] / catch.value.max()) - logs
    found = {
        "index_over_mean": recent - logs.mean(),
        "index_over_highest": recent - running.max(),
        "index_over_lowest": recent - running.min(),
        "index_over_first": recent - logs[:3].mean(),
        "index_two_over_three": logs[-2:].mean() - logs[-5:-2].mean(),
        "index_last": logs[-1] - recent,
        "index_sd": logs.std(),
        "index_years": np.log(len(logs)),
        "pressure_last_3": pressure[-3:].mean() - pressure.mean(),
        "pressure_last": pressure[-1] - pressure.mean(),
    }
    return {name: float(value) for name, value in found.items()}


def _log(share: Floats | float) -> Any:
    return np.log(share + FLOOR)


def _levels(x: Floats, running: Floats, peak: int) -> dict[str, Any]:
    """Return catches as shares of the peak."""
    return {
        "first": x[0],
        "root_first_5": np.sqrt(x[:5].mean()),
        "log_last": _log(x[-1]),
        "log_last_3": _log(running[-1]),
        "root_last_3": np.sqrt(running[-1]),
        "log_last_10": _log(x[-10:].mean()),
        "log_mean": _log(x.mean()),
        "log_last_3_over_mean": _log(running[-1] / x.mean()),
        "log_highest": np.log(x.max()),
        "log_lowest_since_peak": _log(running[peak - 1 :].min()),
        "log_mean_since_peak": _log(x[peak:].mean()),
        "years_over_half": np.mean(x > 0.5),
        "years_under_twentieth": np.mean(x < 0.05),
    }


def _timing(x: Floats, peak: int) -> dict[str, Any]:
    """Return when the catch was taken: its centre, and its share in each sixth of the years."""
    n, total = len(x), x.sum()
    taken = np.interp(np.linspace(0, n, PARTS + 1), range(n + 1), np.append(0, x.cumsum()))
    shares = np.maximum(np.diff(taken) / total, 0)
    return {
        "log_years_since_peak": np.log(n - peak),
        "peak_position": np.divide(peak, n),
        "centre": x @ np.arange(n) / total / n,
        "log_total": np.log(total),
        "log_total_to_peak": _log(x[: peak + 1].sum()),
        **{f"sixth_{part}": share for part, share in enumerate(shares, start=1)},
        **{f"root_sixth_{part}": np.sqrt(share) for part, share in enumerate(shares, start=1)},
    }


def _changes(x: Floats) -> dict[str, float]:
    logs = _log(x)
    steps = np.abs(np.diff(logs))
    ranks = (x[:, None] > x).sum(axis=1) + (x[:, None] == x).sum(axis=1) / 2
    return {
        "slope_5": _slope(logs[-5:]),
        "slope_10": _slope(logs[-10:]),
        "rank_trend": _correlation(ranks, np.arange(len(x), dtype=float)),
        "autocorrelation": _correlation(x[:-1], x[1:]),
        "cv": x.std() / x.mean(),
        "log_median_step": np.log(np.median(steps) + 2 * FLOOR),
        "log_recent_step": np.log(steps[-9:].mean() + 2 * FLOOR),
    }


def _slope(values: Floats) -> float:
    year = np.arange(len(values)) - (len(values) - 1) / 2
    return float(year @ values / (year @ year))


def _correlation(a: Floats, b: Floats) -> float:
    return float(np.corrcoef(a, b)[0, 1]) if np.ptp(a) and np.ptp(b) else 0.0


def _removals(x: Floats, fading: float) -> float:
    """Return the sum of past catches, each fading year by year, as a share of its highest."""
    total = np.convolve(x, np.exp(-fading * np.arange(len(x))))[: len(x)]
    return float(total[-1] / total.max())
