"""Catches without a unit are taken as tonnes, unless the rest of the table speaks against it."""

import numpy as np

from fishstock.core.errors import InputError
from fishstock.readers import headings, units
from fishstock.readers.guessing.columns import Column
from fishstock.readers.plan import Plan
from fishstock.readers.reader import Entry
from fishstock.readers.table import Table

WORLD_CATCH = 1.5e8  # tonnes in a year; no estimate of all capture fisheries is higher
LARGEST_LIKELY = 5e5  # only a few dozen stocks have ever yielded this
LARGEST_IN_RECORDS = 2e5  # tables by month or day come from ports, which mostly weigh in kg
LARGEST_DAY = 2  # tonnes, as the usual figure in a table with a row for each landing
LARGEST_BOAT = 5000  # tonnes in a year; only the largest pelagic vessels land more
PRICE_OF_A_KG = (0.1, 40)  # in dollars or euros; a tonne costs a thousand times that


def assumption(table: Table) -> str:
    return (
        f"Assumed: the catches are in tonnes, as {table.source} states no unit. Confirm or change "
        "that with --catch-unit."
    )


def question(table: Table, plan: Plan, entries: list[Entry]) -> None:
    """Ask if tonnes are impossible. If they are unlikely, a doubt replaces the assumption."""
    assumed = [entry for entry in entries if entry.assumed]
    if not assumed:
        return
    yearly = (value for entry in assumed for value in entry.series["catch"].values())
    largest = max((value for value in yearly if value > 0), default=0)
    if largest > WORLD_CATCH:
        raise InputError(
            f"{table.source}: the catches have no unit, and {largest:,.0f} t in a year is more "
            "than the whole world catches. Give the unit: --catch-unit kg, lb or t."
        )
    if reason := _against(table, plan, largest):
        table.doubt(
            f"the catches have no unit, and were taken as tonnes, but {reason}. Give the unit: "
            "--catch-unit kg, lb or t."
        )
        for entry in assumed:
            entry.assumed = ""


def _against(table: Table, plan: Plan, largest: float) -> str | None:
    catch = Column(table, min(plan.assumed))
    is_within_year = bool(plan.all("month", "day", "date")) and bool(plan.summed)
    if largest > (LARGEST_IN_RECORDS if is_within_year else LARGEST_LIKELY):
        return f"{largest:,.0f} t in a year is more than almost any stock yields"
    name = units.spelt(table.source)
    if units.stated_mass_unit(name) not in (None, 1) or {"numbers", "nos"} & set(name.split()):
        return "the file's name says otherwise"
    if headings.says(table.title, "counted"):
        return "the title speaks of numbers"
    if not catch.values.any():
        return None
    if plan.has_records and (usual := np.median(catch.values)) > LARGEST_DAY:
        return f"{usual:g} t is a lot for one landing"
    for other in (Column(table, at) for at in plan.all("ignore", "effort")):
        if reason := _beside(other, catch):
            return reason
    for at, effort in zip(plan.all("cpue"), plan.all("effort"), strict=False):
        rate = Column(table, at)
        product = rate.aligned * Column(table, effort).aligned
        unit = units.mass_unit(rate.heading)
        if unit not in (None, 1) and abs(_usual_ratio(product, catch.aligned) - 1) < 0.05:
            return f"they equal the effort times {rate.heading!r}"
    return None


def _beside(other: Column, catch: Column) -> str | None:
    """What a column of money or of boats says against tonnes."""
    heading = other.heading
    if headings.says(heading, "boats") and other.is_whole and not other.is_constant:
        if (each := _usual_ratio(catch.aligned, other.aligned)) > LARGEST_BOAT:
            return f"{heading!r} then gives {each:,.0f} t for each boat"
    elif other.means("money", "value") and not units.mass_unit(heading):
        price = _usual_ratio(other.aligned, catch.aligned)
        if PRICE_OF_A_KG[0] < price < PRICE_OF_A_KG[1] and not headings.says(heading, "price"):
            return f"{heading!r} then gives a price of only {price:.2g} for a tonne"
    return None


def _usual_ratio(above: np.ndarray, below: np.ndarray) -> float:
    both = (above > 0) & (below > 0)
    return float(np.median(above[both] / below[both])) if both.any() else np.nan
