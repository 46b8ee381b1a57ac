"""Catches as advice states them."""

import math

from fishstock import format_number


def round_down(catch: float) -> float:
    """To two significant digits, never upwards."""
    if catch <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(catch)) - 1)
    return float(f"{math.floor(catch / unit + 1e-9) * unit:.2g}")


def tonnes(catch: float) -> str:
    text = format_number(catch)
    return f"{text.rstrip('0').rstrip('.') if '.' in text else text}\N{NO-BREAK SPACE}t"
