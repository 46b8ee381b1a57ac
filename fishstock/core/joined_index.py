"""Join a stock's indices into one series, if they are long and recent enough to be used."""

import numpy as np

from fishstock.core.stock import Index, Stock, YearSeries

FEWEST_YEARS = 10
LONGEST_GAP = 3  # years from the last index to the last catch


def _log_values(index: Index, stock: Stock) -> dict[int, float]:
    """Return the logs of the index's usable values by year, corrected for effort creep."""
    assert stock.catch is not None
    series = index.series.between(int(stock.catch.year[0]), int(stock.catch.year[-1]))
    creep = np.log1p(-stock.effort_creep / 100) if index.kind == "cpue" else 0
    usable = (pair for pair in zip(series.year, series.value, strict=True) if 0 < pair[1] < np.inf)
    return {int(year): np.log(value) + creep * (year - series.year[0]) for year, value in usable}


def _join_indices(indices: list[dict[int, float]]) -> YearSeries:
    """Return the year effects of the model ln I = year + index, fitted by least squares."""
    years = sorted({year for logs in indices for year in logs})
    rows = [(year, at, log) for at, logs in enumerate(indices) for year, log in logs.items()]
    year, index, log = np.array(rows).T
    design = np.hstack([year[:, None] == years, index[:, None] == np.arange(1, len(indices))])
    return YearSeries(years, np.exp(np.linalg.lstsq(design, log)[0][: len(years)]))


def _overlapping_series(stock: Stock) -> list[YearSeries]:
    """Return one series for each set of indices that overlap, the most recent first."""
    groups: list[list[dict[int, float]]] = []
    usable = stock.has("catch") and "index" not in stock.faults
    for logs in filter(None, (_log_values(index, stock) for index in stock.all_indices if usable)):
        touching = [group for group in groups if any(logs.keys() & other for other in group)]
        groups = [group for group in groups if group not in touching]
        groups.append([*(other for group in touching for other in group), logs])
    return sorted(map(_join_indices, groups), key=lambda series: (-series.year[-1], -len(series)))


def _shortfall(series: YearSeries, stock: Stock) -> str | None:
    assert stock.catch is not None
    if (gap := stock.catch.year[-1] - series.year[-1]) > LONGEST_GAP:
        return f"The index ends in {series.year[-1]}, {gap} years before the last catch."
    if len(series) < FEWEST_YEARS:
        return f"The index has only {len(series)} of the {FEWEST_YEARS} years that are needed."
    return None


def measured_index(stock: Stock) -> YearSeries | None:
    """Return the stock's indices as one series, or None if they say too little of its recent size.

    Indices that overlap are joined by the model ln I = year + index. The series must have at least
    10 years, and must end no more than 3 years before the last catch.

    Args:
        stock: A stock with catches. Index values outside the years of the catches are left out.

    Examples:
        >>> len(fishstock.measured_index(stock).year)
        30
    """
    return next(
        (series for series in _overlapping_series(stock) if not _shortfall(series, stock)), None
    )


def index_shortfall(stock: Stock) -> str | None:
    """Return the reason why `measured_index` refuses the stock's indices, if it does."""
    reasons = [_shortfall(series, stock) for series in _overlapping_series(stock)]
    return reasons[0] if reasons and all(reasons) else None
