"""Numbers as the report's sentences give them."""

from fishstock.core.rounding import format_catch


def percent(share: float | None) -> str:
    """A probability. Draws cannot show certainty, so none is claimed."""
    if share is None:
        return "unknown"
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else f"{share:.0%}"


def tonnes(mass: float | None, digits: int = 3) -> str:
    return f"{format_catch(mass, digits)}\N{NO-BREAK SPACE}t"
