"""Format numbers for a reader, with no more digits than their intervals justify."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fishstock.core.results import Estimate

MISSING = "–"
SMALLEST_PLAIN = 1e-4
STATUS_LIMITS = ("1.0", "0.50", "0.20")


def _place(value: float, digits: int) -> int:
    """Return the decimal place of a value's last significant digit, once rounded."""
    return digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits - 1}e}"))))


def format_number(value: float | None, digits: int = 3) -> str:
    """Round to significant digits and group the thousands: 405312 is "405,000".

    Args:
        value: The number. None, NaN and infinity are shown as a dash.
        digits: How many significant digits to keep.

    Examples:
        >>> fishstock.format_number(0.04567, digits=2)
        '0.046'
    """
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    if abs(value) < SMALLEST_PLAIN:
        return f"{value:.{digits - 1}e}"
    place = _place(value, digits)
    return f"{round(value, place):,.{max(place, 0)}f}".replace("-", "−")


def format_catch(value: float | None, digits: int = 3) -> str:
    """Format as `format_number` does, without zeros at the end: "15", not "15.0"."""
    return re.sub(r"\.0+$|(\.\d*[1-9])0+$", r"\1", format_number(value, digits))


def _rounds_to_a_limit(value: float) -> bool:
    """Whether two digits would put a ratio on a limit at which a verdict changes."""
    text = format_number(value, 2)
    return text in STATUS_LIMITS and not math.isclose(float(text), value, rel_tol=1e-9)


def format_ratio(value: float | None) -> str:
    """Format a ratio to a reference point, such as B/Bmsy, with two significant digits.

    The ratio is never rounded to 1, 0.5 or 0.2, where a verdict changes.

    Args:
        value: The ratio. None is shown as a dash.

    Examples:
        >>> fishstock.format_ratio(0.998), fishstock.format_ratio(1.26)
        ('0.99', '1.3')
    """
    if value is not None and 0.005 < value < 0.1:
        return f"{value:.2f}"
    if value is None or not _rounds_to_a_limit(value):
        return format_number(value, 2)
    limit = float(format_number(value, 2))
    hundredths = round(value, 2)
    return f"{hundredths + (math.copysign(0.01, value - limit) if hundredths == limit else 0):.2f}"


def format_ratio_estimate(estimate: Estimate) -> str:
    """Format a ratio and its interval, each as `format_ratio` gives it."""
    if estimate.low is None or estimate.high is None:
        return format_ratio(estimate.value)
    value, low, high = map(format_ratio, (estimate.value, estimate.low, estimate.high))
    return f"{value} ({low}{' to ' if estimate.low < 0 else '–'}{high})"


def justified_digits(estimate: Estimate) -> int:
    """Return 3 significant digits if the interval is narrow enough to need them, or else 2."""
    value, low, high = estimate.value, estimate.low, estimate.high
    if not value or low is None or high is None:
        return 3
    return 3 if high - low < 5 * 10.0 ** -_place(value, 2) else 2


def format_estimate(estimate: Estimate | None, unit: bool = False) -> str:
    """Format a value with its interval, with as many digits as the interval justifies.

    Args:
        estimate: The estimate. None is shown as a dash.
        unit: Whether to print the estimate's unit after its value.

    Examples:
        >>> msy = fishstock.Estimate(value=2912, low=2480, high=3590)
        >>> fishstock.format_estimate(msy)
        '2,900 (2,500–3,600)'
    """
    if estimate is None or estimate.value is None:
        return MISSING
    if not estimate.unit and _rounds_to_a_limit(estimate.value):
        return format_ratio_estimate(estimate)
    digits = justified_digits(estimate)
    text = format_number(estimate.value, digits)
    if unit and estimate.unit:
        text += f"\N{NO-BREAK SPACE}{estimate.unit}"
    if estimate.low is None or estimate.high is None:
        return text
    finest = _place(estimate.value, digits) if estimate.value else math.inf
    low, high = (_format_limit(x, digits, finest) for x in (estimate.low, estimate.high))
    return f"{text} ({low}{' to ' if estimate.low < 0 else '–'}{high})"


def _format_limit(limit: float, digits: int, finest: float) -> str:
    """Format a limit to no finer a decimal place than the value's, unless it would become 0."""
    if limit and _place(limit, digits) > finest and (rounded := round(limit, int(finest))):
        return format_number(rounded, int(finest) + 1 + math.floor(math.log10(abs(rounded))))
    return format_number(limit, 1 if limit and _place(limit, digits) > finest else digits)
