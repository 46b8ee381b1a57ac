"""Catch-MSY's part of the report."""

from collections.abc import Iterator

from fishstock import Block, Result, Section, StockAssessment, Text, format_number, schaefer

VERDICT_TEXTS = {
    "severe overfishing": "is more than 1.2 times MSY, which suggests severe overfishing",
    "overfishing": "is above MSY, which suggests overfishing",
    "possibly depleted": "is under MSY after years above it, which can mean a depleted stock "
    "rather than a safe one",
    "below MSY throughout": "is under MSY, as were all before it",
}


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    diagnostics = result.diagnostics
    cv = {name: format_number(value, 2) for name, value in diagnostics["cv"].items()}
    first, second = diagnostics["first_pass_pairs"], diagnostics["viable_pairs"]
    yield Text(
        f"Of {result.settings['draws']:,} pairs a pass, {first:,} were viable in the first and "
        f"{second:,} in the narrowed second. Their CVs are {cv['r']} for r, {cv['k']} for k and "
        f"{cv['msy']} for MSY. The last catch {VERDICT_TEXTS[diagnostics['catch_verdict']]}."
    )
    yield from schaefer.pair_figures(result)


SECTION = Section("catch-msy", build)
