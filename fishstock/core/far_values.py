"""Find the values that lie far from their neighbours, as a mistyped one does.

The readers raise these doubts with the place in the file. A stock that was built in Python gets
them when it is assessed.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fishstock.core.issue import Issue, Place
from fishstock.core.stock import Floats, LengthTable, Stock, WeighedFish, YearSeries

NEIGHBOURS = 2  # values on each side
# How many times above, or below, all its neighbours a value must be. With these limits, under 5%
# of the RAM stocks have such a catch. An index is noisier than a catch.
CATCH_ABOVE, CATCH_BELOW = 3, 6
INDEX_ABOVE, INDEX_BELOW = 6, 8
SLIGHT_SHARE = 0.05  # of the highest catch; among catches this small, a slip changes little
RECENT_YEARS = 3  # the advice may start from their catches, however small
TOKEN_CATCH = 0.001  # tonnes; a year's catch below this stands for none, as logarithms need
MOST_FAR = 0.01  # of the fish; more than this are a group of large fish, not a slip
LINF_MARGIN = 1.3  # a fish up to this many times a given Linf may be real
FEWEST_BELOW_LONE = 8  # distinct lengths under a lone class, for it to be far whatever it holds


def _neighbours(value: Floats) -> Floats:
    """Return a row for each value, with its neighbours, and NaN past the ends of the series."""
    padded = np.pad(value, NEIGHBOURS, constant_values=np.nan)
    return np.delete(sliding_window_view(padded, 2 * NEIGHBOURS + 1), NEIGHBOURS, axis=1)


def far_catches(catch: YearSeries) -> dict[int, float]:
    """Return the years of the far catches, each with its ratio to the nearest neighbour in size.

    The advice starts from the last catch, so that is held against the year before alone. A catch
    between years without any is held against all others. A catch is not far below at either end,
    since a fishery has to begin, and an incomplete last year has a doubt of its own.
    """
    if len(catch) <= NEIGHBOURS:
        return {}
    value = np.where(catch.value >= TOKEN_CATCH, catch.value, 0)
    around = _neighbours(value)
    highest, lowest = np.nanmax(around, axis=1), np.nanmin(around, axis=1)
    highest[-1] = value[-2] or highest[-1]
    highest[highest == 0] = np.sort(value)[-2]
    lowest[[0, -1]] = 0
    is_slight = np.maximum(value, lowest) < SLIGHT_SHARE * value.max()
    is_slight[-RECENT_YEARS:] = False
    value = np.where(is_slight, 0, value)
    return _far(catch.year, value, highest, lowest, CATCH_ABOVE, CATCH_BELOW)


def far_index_values(index: YearSeries) -> dict[int, float]:
    """Return the years of an index's far values, each with its ratio as in `far_catches`."""
    if len(index) <= NEIGHBOURS:
        return {}
    value = np.nan_to_num(index.value)
    around = _neighbours(value)
    highest, lowest = np.nanmax(around, axis=1), np.nanmin(around, axis=1)
    return _far(index.year, value, highest, lowest, INDEX_ABOVE, INDEX_BELOW)


def _far(
    year: NDArray[np.int64],
    value: Floats,
    highest: Floats,
    lowest: Floats,
    above: float,
    below: float,
) -> dict[int, float]:
    is_high = (highest > 0) & (value >= above * highest)
    is_low = (value > 0) & (below * value <= lowest)
    nearest = np.where(is_high, highest, lowest)
    return {int(year[at]): value[at] / nearest[at] for at in np.flatnonzero(is_high | is_low)}


def far_lengths(lengths: Floats, counts: Floats) -> NDArray[np.bool_]:
    """Find the few lengths that are over twice as long as every other, as a typing slip is."""
    distinct = np.unique(lengths)
    for at in np.flatnonzero(distinct[1:] > 2 * distinct[:-1]).tolist():
        is_far = lengths > distinct[at]
        is_few = counts[is_far].sum() <= max(1, MOST_FAR * counts.sum())
        is_lone = at == len(distinct) - 2 and at >= FEWEST_BELOW_LONE
        if at > 3 and (is_few or is_lone) and len(distinct) - at <= 6:
            return is_far
    return np.zeros(len(lengths), dtype=bool)


def _describe(series: YearSeries, far: dict[int, float], what: str, unit: str) -> tuple[int, str]:
    """Return the year that matters most, and the text of the doubt."""
    last = int(series.year[-1])
    year = last if last in far else max(far, key=lambda each: abs(np.log(far[each])))
    ratio, value = far[year], series.value[series.year == year][0]
    size = f"{ratio:,.0f} times" if ratio > 1 else f"only 1/{1 / ratio:,.0f} of"
    beside = "the one before" if year == last else "those around it"
    text = f"{what} of {year}, {value:,.6g}{unit}, is {size} {beside}. Check it for a typing slip."
    others = ", ".join(str(each) for each in far if each != year)
    return year, f"{text} Check {others} too." if others else text


def far_value_doubts(
    stock: Stock, place_of: Callable[[int], Place] = lambda _: Place()
) -> Iterator[Issue]:
    """Yield the doubts that the stock's notes still lack.

    Args:
        stock: The stock, as it was read or built.
        place_of: It gives the cell that holds the catch of a year.
    """
    raised = {note.subject for note in stock.notes if isinstance(note, Issue)}
    catches = far_catches(stock.catch) if stock.catch and stock.has("catch") else {}
    if stock.catch and catches and "far catch" not in raised:
        year, text = _describe(stock.catch, catches, "the catch", " t")
        yield Issue("doubt", text, place_of(year), subject="far catch")
    for index in stock.all_indices if "far index" not in raised else ():
        far = far_index_values(index.series)
        far = {year: far[year] for year in far if not (index.from_effort and year in catches)}
        if far:
            _, text = _describe(index.series, far, f"the index {index.name!r}", "")
            yield Issue("doubt", text, subject="far index")
    if "far length" not in raised and (gap := _gap_in_lengths(stock)):
        text = (
            f"the length class of {gap[1]:g} cm is far above all others, which end at "
            f"{gap[0]:g} cm. Correct it."
        )
        yield Issue("doubt", text, subject="far length")


def _gap_in_lengths(stock: Stock) -> tuple[float, float] | None:
    """Return the midpoints of the last usual class and of the first far one, if there is one."""
    if stock.lengths is None:
        return None
    fish = np.nansum(stock.lengths.count, axis=1)
    lengths = stock.lengths.midpoint[fish > 0]
    is_far = far_lengths(lengths, fish[fish > 0])
    return (lengths[~is_far].max(), lengths[is_far].min()) if is_far.any() else None


def checked_for_slips(stock: Stock) -> Stock:
    """Return the stock with its doubts, and without the far fish, which would set Linf."""
    stock = replace(stock, notes=(*far_value_doubts(stock), *stock.notes))
    gap, table, weights = _gap_in_lengths(stock), stock.lengths, stock.weights
    if not (gap and table) or gap[1] <= LINF_MARGIN * stock.known.get("linf", 0):
        return stock
    kept = table.midpoint <= gap[0]
    filled = np.flatnonzero(table.count[kept].sum(axis=0))
    dates = tuple(table.date[at] for at in filled)
    if weights is not None:
        is_usual = weights.length < np.mean(gap)
        weights = WeighedFish(weights.length[is_usual], weights.weight[is_usual])
    text = (
        f"The far lengths, from {gap[1]:g} cm up, were left out of the assessment. If they are "
        "right, give a `linf` that allows them under `known`."
    )
    return replace(
        stock,
        lengths=LengthTable(table.midpoint[kept], dates, table.count[kept][:, filled]),
        weights=weights,
        notes=(*stock.notes, Issue("note", text)),
    )
