"""CMSY's part of the report."""

from collections.abc import Iterator

from fishstock import Block, Result, Section, StockAssessment, Text, format_number, schaefer

CLASS_TEXTS = {"below": "below Bmsy", "above": "above Bmsy", "fixed": "set by a high catch"}


def _blocks_2023(result: Result) -> Iterator[Block]:
    diagnostics = result.diagnostics
    r, k, msy = (format_number(diagnostics["medians"][name]) for name in ("r", "k", "msy"))
    outcome = "converged" if diagnostics["converged"] else "did not converge"
    text = (
        f"Edition 2023, CMSY++ (Froese et al. 2023). {result.settings['chains']} chains of "
        f"{diagnostics['iterations']:,} iterations {outcome}. The estimates lie towards "
        f"the high-r end of the draws, whose medians are r {r}, k {k} t and MSY {msy} t. As in the "
        f"authors' script, the model is given a made-up first biomass of "
        f"{format_number(diagnostics['first_biomass'])} t, taken from the priors."
    )
    if diagnostics["classes"]:
        classes = ", ".join(
            f"{year} {CLASS_TEXTS[side]}" for year, side in diagnostics["classes"].items()
        )
        text += f" The classes of the default ranges: {classes}."
    yield Text(text, alert=not diagnostics["converged"])
    yield schaefer.posterior_figure(diagnostics["posteriors"])


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if result.settings["edition"] == "2023":
        yield from _blocks_2023(result)
        return
    diagnostics = result.diagnostics
    tried, viable = diagnostics["pairs_tried"], diagnostics["viable_pairs"]
    text = (
        f"Edition {result.settings['edition']}. Of {tried:,} pairs tried, {viable:,} were viable, "
        f"with {diagnostics['trajectories']:,} biomass trajectories."
    )
    if diagnostics["steps"]:
        text += f" After its first pass the search {', then '.join(diagnostics['steps'])}."
    yield Text(text)
    yield from schaefer.pair_figures(result)


SECTION = Section("cmsy", build)
