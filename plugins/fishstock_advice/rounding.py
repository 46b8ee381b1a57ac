"""Round and print catches as the advice states them."""

import math

from fishstock import format_number


def round_down(catch: float) -> float:
    """Round a catch down to two significant digits."""
    if catch <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(catch)) - 1)
    return float(f"{math.floor(catch / unit + 1e-9) * unit:.2g}")


def format_tonnes(catch: float) -> str:
    text = format_number(catch)
    return f"{text.rstrip('0').rstrip('.') if '.' in text else text}\N{NO-BREAK SPACE}t"
