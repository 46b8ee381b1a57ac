"""Make versions of a stock with too few data, which a method must refuse clearly."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishstock.core.stock import LengthTable, Priors, Stock, WeighedFish, YearSeries


def versions_with_too_few_data(stock: Stock, kinds: set[str]) -> Iterator[tuple[str, Stock]]:
    """Yield a label and a stock for each way of having too little of those kinds of data."""
    if "catch" in kinds and stock.catch is not None:
        year, value = stock.catch.year, stock.catch.value
        catches = {
            "one year of catch": YearSeries(year[-1:], value[-1:]),
            "three years of catch": YearSeries(year[-3:], value[-3:]),
            "every catch zero": YearSeries(year, 0 * value),
            "the same catch every year": YearSeries(year, np.full(len(year), value.mean())),
            "no catch in the first and last years": YearSeries(
                year, np.where((year > year[0]) & (year < year[-1]), value, 0.0)
            ),
        }
        yield from ((label, replace(stock, catch=reduced)) for label, reduced in catches.items())
        yield "no priors", replace(stock, priors=Priors())
    if "index" in kinds and stock.index is not None:
        last = YearSeries(stock.index.year[-1:], stock.index.value[-1:])
        yield "one year of the index", replace(stock, index=last)
    if "lengths" in kinds and stock.lengths is not None:
        midpoint, date, count = stock.lengths.midpoint, stock.lengths.date, stock.lengths.count
        one_fish = np.zeros(count.shape)
        one_fish[len(midpoint) // 2, 0] = 1
        tables = {
            "two length classes": LengthTable(midpoint[:2], date, count[:2] + 1),
            "one undated sample": LengthTable(midpoint, (None,), count[:, :1]),
            "one measured fish": LengthTable(midpoint, date, one_fish),
        }
        yield from ((label, replace(stock, lengths=reduced)) for label, reduced in tables.items())
    if "weights" in kinds and stock.weights is not None:
        length, weight = stock.weights.length, stock.weights.weight
        yield "one weighed fish", replace(stock, weights=WeighedFish(length[:1], weight[:1]))
        alike = WeighedFish(np.full(len(length), length[0]), weight)
        yield "weighed fish of one length", replace(stock, weights=alike)
