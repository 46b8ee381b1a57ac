"""Take the length methods' inputs from a stock, and check them."""

import numpy as np

from fishstock import Estimate, Floats, LengthTable, MethodError, Quantity, Stock
from fishstock_length.growth import Growth
from fishstock_length.settings import SampleSettings

GIVEN = "given"
PER_YEAR = "/yr"
DOUBTFUL_LINF_RATIO, IMPOSSIBLE_LINF_RATIO = (
    2.5,
    5.0,
)  # Linf over the longest fish that was measured


def positive_quantity(stock: Stock, name: str) -> Quantity | None:
    """Return the quantity, or None if the stock lacks it. Refuse a value not above 0."""
    quantity = stock.quantity(name)
    if quantity is not None and not 0 < quantity.value < np.inf:
        raise MethodError(f"{name} is {quantity.value:g}. Give a value above 0 under `known`.")
    return quantity


def required_quantity(stock: Stock, name: str) -> Quantity:
    if (quantity := positive_quantity(stock, name)) is None:
        raise MethodError(f"It needs {name}. Give it under `known`.")
    return quantity


def checked_linf(stock: Stock) -> Quantity:
    """Return Linf, and refuse a value that is far too large for the measured fish."""
    linf = required_quantity(stock, "linf")
    if stock.has("lengths") and linf.value > IMPOSSIBLE_LINF_RATIO * (
        longest := longest_fish(stock)
    ):
        raise MethodError(
            f"Linf is {linf.value:g} cm, over {IMPOSSIBLE_LINF_RATIO:g} times the longest fish "
            f"({longest:g} cm). Values under `known` are in cm, whatever the unit of the file. "
            "Correct `linf`, or the file's `length_unit`."
        )
    return linf


def growth_curve(stock: Stock) -> Growth:
    """Return the stock's growth curve. t0 is 0 unless given; it changes no Z and no length."""
    linf, k = checked_linf(stock), required_quantity(stock, "growth_k")
    return Growth(linf.value, k.value, stock.known.get("t0", 0.0))


def as_estimate(quantity: Quantity, unit: str = "") -> Estimate:
    """Return an input as an estimate that names its source."""
    limits = {"low": quantity.low, "high": quantity.high}
    return Estimate(value=quantity.value, unit=unit, source=quantity.source, **limits)


def length_table(stock: Stock) -> LengthTable:
    if stock.lengths is None or not stock.lengths.count.any():
        raise MethodError("The length table holds no fish. Check the file named by `lengths`.")
    return stock.lengths


def longest_fish(stock: Stock) -> float:
    """Return the midpoint of the last class that holds fish, in cm."""
    table = length_table(stock)
    return float(table.midpoint[table.count.any(axis=1)][-1])


def sample_name(table: LengthTable, sample: int) -> str:
    date = table.date[sample]
    return f"sample {sample + 1}" if date is None else date.isoformat()


def chosen_samples(table: LengthTable, settings: SampleSettings, method: str) -> list[int]:
    """Return the columns of the table that the settings choose, counted from 0."""
    present = len(table.date)
    chosen = sorted({sample - 1 for sample in settings.samples}) or list(range(present))
    if chosen[-1] >= present:
        raise MethodError(f"There are {present} samples, but {method}.samples names a later one.")
    if not table.count[:, chosen].any():
        raise MethodError(f"The samples named in {method}.samples are empty. Choose others.")
    return chosen


def pooled_catch(stock: Stock, settings: SampleSettings, method: str) -> tuple[Floats, Floats]:
    """Return the midpoints of the classes, and their fish summed over the chosen samples."""
    table = length_table(stock)
    return table.midpoint, table.count[:, chosen_samples(table, settings, method)].sum(axis=1)
