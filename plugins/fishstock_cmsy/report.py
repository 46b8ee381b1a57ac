"""CMSY's part of the report."""

from collections.abc import Iterator

from fishstock import Block, Result, Section, StockAssessment, Text, format_number, schaefer


def _plus_plus(result: Result) -> Iterator[Block]:
    found = result.diagnostics
    r, k, msy = (format_number(found["medians"][name]) for name in ("r", "k", "msy"))
    classes = ", ".join(
        f"{year} {'set by a high catch' if side == 'fixed' else f'{side} Bmsy'}"
        for year, side in found["classes"].items()
    )
    yield Text(
        f"Edition 2023, CMSY++ (Froese et al. 2023). {result.settings['chains']} chains of "
        f"{found['iterations']:,} iterations "
        f"{'converged' if found['converged'] else 'did not converge'}. The estimates lie towards "
        f"the high-r end of the draws, whose medians are r {r}, k {k} t and MSY {msy} t. As in the "
        f"authors' script, the model is given a made-up first biomass of "
        f"{format_number(found['first_biomass'])} t, taken from the priors."
        + f" The classes of the default ranges: {classes}."
        * bool(classes),
        alert=not found["converged"],
    )
    yield schaefer.posterior_figure(found["posteriors"])


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if result.settings["edition"] == "2023":
        yield from _plus_plus(result)
        return
    found = result.diagnostics
    steps = f" After its first pass the search {', then '.join(found['steps'])}."
    yield Text(
        f"Edition {result.settings['edition']}. Of {found['pairs_tried']:,} pairs tried, "
        f"{found['viable_pairs']:,} were viable, with {found['trajectories']:,} biomass "
        f"trajectories.{steps if found['steps'] else ''}"
    )
    yield from schaefer.pair_figures(result)


SECTION = Section("cmsy", build)
