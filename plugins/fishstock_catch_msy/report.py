"""Catch-MSY's part of the report."""

from collections.abc import Iterator

from fishstock import Block, Result, Section, StockAssessment, Text, format_number, schaefer

READINGS = {
    "severe overfishing": "is more than 1.2 times MSY, which suggests severe overfishing",
    "overfishing": "is above MSY, which suggests overfishing",
    "possibly depleted": "is under MSY after years above it, which can mean a depleted stock "
    "rather than a safe one",
    "below MSY throughout": "is under MSY, as were all before it",
}


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    found = result.diagnostics
    cv = {name: format_number(value, 2) for name, value in found["cv"].items()}
    yield Text(
        f"Of {result.settings['draws']:,} pairs a pass, {found['first_pass_pairs']:,} were viable "
        f"in the first and {found['viable_pairs']:,} in the narrowed second. Their CVs are "
        f"{cv['r']} for r, {cv['k']} for k and {cv['msy']} for MSY. The last catch "
        f"{READINGS[found['catch_verdict']]}."
    )
    yield from schaefer.pair_figures(result)


SECTION = Section("catch-msy", build)
