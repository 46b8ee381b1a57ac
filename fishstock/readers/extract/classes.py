"""Put lengths into classes of equal width."""

import re

import numpy as np
from numpy.typing import NDArray

from fishstock.core.stock import Floats
from fishstock.readers.parse import headings, units
from fishstock.readers.table import InputTable
from fishstock.readers.wording import fix, open_fix, some, spans

MOST_CLASSES = 2000
USUAL_CLASSES = 30  # single fish are grouped into at most about this many
ROUND_WIDTHS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)
UNEVENNESS = 0.06  # of a width: what rounding labels such as 2.95, 5.9, 8.85 to 0.1 can cause
MOST_SKIPPED = 0.25  # of the classes
REGROUP = open_fix("bin_width", "they should be regrouped")


def even_classes(labels: Floats) -> tuple[Floats, NDArray[np.int64]] | None:
    """Return evenly spaced labels that include these, and each one's position, or None."""
    distinct = np.unique(labels)
    gaps = np.diff(distinct)
    if not len(gaps):
        return None
    steps = np.round(gaps / np.median(gaps[gaps < 1.5 * gaps.min()]))
    if steps.sum() >= MOST_CLASSES:
        return None
    width = (distinct[-1] - distinct[0]) / steps.sum()
    place = np.round((labels - distinct[0]) / width).astype(np.int64)
    even = np.round(distinct[0] + width * np.arange(int(steps.sum()) + 1), 10)
    return (even, place) if np.abs(even[place] - labels).max() <= UNEVENNESS * width else None


def binned(table: InputTable, lengths: Floats, usual: Floats) -> tuple[Floats, NDArray[np.int64]]:
    """Group lengths into classes, and return the midpoints and the class of each length.

    The classes start at multiples of their width, which the `usual` lengths decide.
    """
    width = table.options.bin_width
    if width is None:
        distinct = np.unique(lengths)
        finest = np.diff(distinct).min() if len(distinct) > 1 else 1.0
        least = max(
            np.ptp(usual) / USUAL_CLASSES, np.ptp(lengths) / (MOST_CLASSES - 1), finest - 1e-9
        )
        width = next((each for each in ROUND_WIDTHS if each >= least), ROUND_WIDTHS[-1])
    if np.ptp(lengths) / width >= MOST_CLASSES or lengths.max() / width > 1e9:
        raise table.error(f"classes of {width:g} cm would be more than {MOST_CLASSES}.", REGROUP)
    place = np.floor(lengths / width + 1e-9).astype(np.int64)
    table.note(
        f"Lengths were grouped into classes of {width:g} cm, each from its lower limit up to but "
        "not including the next.",
        open_fix("bin_width"),
    )
    midpoints = np.round((np.arange(place.min(), place.max() + 1) + 0.5) * width, 10)
    return midpoints, place - place.min()


def _strays(place: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Return the few labels, if any, without which the classes would be several times as wide."""
    distinct = np.unique(place)
    gaps = np.diff(distinct)
    step = int(np.bincount(gaps).argmax()) if np.bincount(gaps).max() > 2 else int(gaps.max())
    offsets = distinct % step
    usual = np.bincount(offsets).argmax()
    is_few = (offsets != usual).mean() <= MOST_SKIPPED
    return (place % step != usual) & is_few


def labelled(
    table: InputTable, column: int, labels: Floats, named_by: str | None, is_far: NDArray[np.bool_]
) -> tuple[Floats, NDArray[np.int64]]:
    """Return the midpoints of the classes that these labels name, and each label's class."""
    found = even_classes(labels)
    if found is None:
        listed = some((f"{label:g}" for label in np.unique(labels)), 20)
        raise table.error(
            f"{table.headings[column]!r} needs two or more classes of equal width, and has "
            f"{listed}. "
            "Correct the lengths.",
            REGROUP,
        )
    even, place = found
    width, heading = even[1] - even[0], table.headings[column]
    if (strays := _strays(place)).any() and not is_far.any():
        usual = float(f"{width * np.median(np.diff(np.unique(place[~strays]))):g}")
        table.doubt(
            f"the length {table.columns[column][strays][0]} in row {spans(table.rows[strays])} "
            f"lies between the other classes, and makes all {width:g} cm wide. Correct it.",
            fix(f"the classes are {usual:g} cm wide", bin_width=usual),
        )
    elif len(skipped := np.setdiff1d(np.arange(place[~is_far].max()), place)):
        names = some(f"{label:g}" for label in even[skipped])
        # More than the odd skipped class suggests a mistyped length, or unequal widths.
        tell = table.doubt if len(skipped) > max(1, len(even) * MOST_SKIPPED) else table.note
        tell(f"Classes that are not listed were taken as empty: {names} cm.")
    by_heading = next((end for end in ("lower", "upper") if headings.means(heading, end)), None)
    hinted = re.search(r"\b(lower|upper)\b", units.words(table.headings[column]))
    meaning = table.options.labels or named_by or by_heading or (hinted[1] if hinted else None)
    meaning = None if named_by == "range" else meaning
    if table.options.midpoints:
        pass  # the given ones replace these, with a note of their own
    elif named_by == "range":
        table.note(
            f"A class's midpoint is halfway between its limits: {even[0]:g} cm for the first, with "
            f"a width of {width:g} cm.",
            open_fix("midpoints"),
        )
    elif meaning or not headings.means(heading, "midpoint"):
        said = f"{meaning} limits" if meaning in ("lower", "upper") else "midpoints"
        table.note(f"The lengths were taken as the classes' {said}.", open_fix("labels"))
    shift = {"lower": width / 2, "upper": -width / 2}.get(meaning or "", 0)
    return np.round(even + shift, 10), place


def with_given_midpoints(table: InputTable, midpoints: Floats) -> Floats:
    given = np.array(table.options.midpoints)
    if not len(given):
        return midpoints
    if len(given) == 1:
        given = np.round(midpoints - midpoints[0] + given[0], 10)
    gaps = np.diff(given)
    if len(given) != len(midpoints) or gaps.min() <= 0 or np.ptp(gaps) > UNEVENNESS * gaps.min():
        raise table.error(
            f"has {len(midpoints)} length classes, which `midpoints` does not fit. "
            "Give the first midpoint alone, or all of them, evenly spaced and ascending."
        )
    table.note(f"The midpoints were set to {given[0]:g}-{given[-1]:g} cm, as given.")
    return given


def listed_classes(
    table: InputTable, column: int, labels: Floats, named_by: str | None, is_far: NDArray[np.bool_]
) -> tuple[Floats, np.ndarray]:
    """Return the listed classes, regrouped by their midpoints if the user gives a width.

    `named_by` is "range" or "lower" if the table or its format shows what the labels are.
    """
    if table.options.bin_width and even_classes(labels) is None:
        return binned(table, labels, labels)
    midpoints, place = labelled(table, column, labels, named_by, is_far)
    if table.options.bin_width is None:
        return midpoints, place
    width = midpoints[1] - midpoints[0]
    share = table.options.bin_width / width
    if share < 0.99 or abs(share - round(share)) > 0.01:
        raise table.error(
            f"classes of {width:g} cm cannot be split. `bin_width` must be a multiple of {width:g}."
        )
    wider, group = (
        binned(table, midpoints, midpoints)
        if round(share) > 1
        else (midpoints, np.arange(len(midpoints)))
    )
    return wider, group[place]
