"""CMSY's part of the report."""

from collections.abc import Iterator

from fishstock import Block, Result, Section, StockAssessment, Text, schaefer


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    found = result.diagnostics
    steps = f" After its first pass the search {', then '.join(found['steps'])}."
    yield Text(
        f"Edition {result.settings['edition']}. Of {found['pairs_tried']:,} pairs tried, "
        f"{found['viable_pairs']:,} were viable, with {found['trajectories']:,} biomass "
        f"trajectories.{steps if found['steps'] else ''}"
    )
    yield from schaefer.pair_figures(result)


SECTION = Section("cmsy", build)
