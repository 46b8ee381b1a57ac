"""What the methods take from a stock, checked, and the settings that they share."""

import numpy as np

from fishstock import Estimate, Floats, LengthTable, MethodError, Quantity, Stock
from fishstock_length.growth import Growth
from fishstock_length.settings import SampleSettings

GIVEN = "given"
PER_YEAR = "/yr"
DOUBTED_LINF, REFUSED_LINF = 2.5, 5.0  # Linf over the longest fish that was measured


def positive(stock: Stock, name: str) -> Quantity | None:
    """A quantity that means nothing unless it is above 0."""
    quantity = stock.quantity(name)
    if quantity is not None and not 0 < quantity.value < np.inf:
        raise MethodError(f"{name} is {quantity.value:g}. Give a value above 0 under `known`.")
    return quantity


def required(stock: Stock, name: str) -> Quantity:
    if (quantity := positive(stock, name)) is None:
        raise MethodError(f"It needs {name}. Give it under `known`.")
    return quantity


def linf_of(stock: Stock) -> Quantity:
    """Linf, unless it is far too large for the measured fish."""
    linf = required(stock, "linf")
    if stock.has("lengths") and linf.value > REFUSED_LINF * (longest := longest_fish(stock)):
        raise MethodError(
            f"Linf is {linf.value:g} cm, over {REFUSED_LINF:g} times the longest fish "
            f"({longest:g} cm). Values under `known` are in cm, whatever the unit of the file. "
            "Correct `linf`, or the file's `length_unit`."
        )
    return linf


def growth_of(stock: Stock) -> Growth:
    """Ages count from t0 only if the user knows it; it changes neither Z nor any length."""
    linf, k = linf_of(stock), required(stock, "growth_k")
    return Growth(linf.value, k.value, stock.known.get("t0", 0.0))


def handed_on(quantity: Quantity, unit: str = "") -> Estimate:
    """An input, shown with its source among a method's estimates."""
    limits = {"low": quantity.low, "high": quantity.high}
    return Estimate(value=quantity.value, unit=unit, source=quantity.source, **limits)


def table_of(stock: Stock) -> LengthTable:
    if stock.lengths is None or not stock.lengths.count.any():
        raise MethodError("The length table holds no fish. Check the file named by `lengths`.")
    return stock.lengths


def longest_fish(stock: Stock) -> float:
    """The midpoint of the last class that holds fish."""
    table = table_of(stock)
    return float(table.midpoint[table.count.any(axis=1)][-1])


def sample_name(table: LengthTable, sample: int) -> str:
    date = table.date[sample]
    return f"sample {sample + 1}" if date is None else date.isoformat()


def chosen_samples(table: LengthTable, settings: SampleSettings, method: str) -> list[int]:
    """The columns to use, counted from 0."""
    present = len(table.date)
    chosen = sorted({sample - 1 for sample in settings.samples}) or list(range(present))
    if chosen[-1] >= present:
        raise MethodError(f"There are {present} samples, but {method}.samples names a later one.")
    if not table.count[:, chosen].any():
        raise MethodError(f"The samples named in {method}.samples are empty. Choose others.")
    return chosen


def pooled(stock: Stock, settings: SampleSettings, method: str) -> tuple[Floats, Floats]:
    """The classes' midpoints, and their fish summed over the chosen samples."""
    table = table_of(stock)
    return table.midpoint, table.count[:, chosen_samples(table, settings, method)].sum(axis=1)
