"""Format numbers for the report's sentences."""

from fishstock.core.rounding import format_catch


def percent(share: float | None) -> str:
    """Format a probability. It is never 0% or 100%, as random draws cannot show certainty."""
    if share is None:
        return "unknown"
    if share > 0.99:
        return ">99%"
    return "<1%" if share < 0.01 else f"{share:.0%}"


def tonnes(mass: float | None, digits: int = 3) -> str:
    return f"{format_catch(mass, digits)}\N{NO-BREAK SPACE}t"
