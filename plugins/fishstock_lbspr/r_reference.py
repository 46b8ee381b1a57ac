"""Compare LBSPR and the length indicators with reference_r, and LBSPR with its R package."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from fishstock import Floats, Result, Stock, bundled
from fishstock.validation import Pair, RReference, Tolerance, Trial
from fishstock_lbspr.methods.indicators import INDICATORS
from fishstock_lbspr.methods.lbspr import FITTED, species_of
from fishstock_lbspr.model.indicators import regroup_classes
from fishstock_length.inputs import length_table, required_quantity
from fishstock_length.length_classes import class_edges
from fishstock_length.r_reference import OPTIMUM_TOLERANCE, steady_stocks
from fishstock_length.years import group_by_year

ERROR_TOLERANCE = Tolerance(2e-2)
ROUNDED_TOLERANCE = Tolerance(2e-3, 0.0051)  # the package rounds its estimates to two decimals
PADDING_NOTE = (
    "We differ on purpose: LBSPR sums SPR only to the table's last class, so both sides got empty "
    "classes up to the largest Linf."
)
VARIANCES_NOTE = (
    "We differ on purpose: LBSPR counts each covariance once, and takes SPR's slope at a wrong "
    "SL95. Setting lbspr.corrected to false gives its errors."
)
CLASSES_NOTE = (
    "We differ on purpose: ICES's application moves midpoints, shifts the fish above a missing "
    "class, and refuses a single year."
)
LARGEST_NOTE = (
    "We differ on purpose: ICES's application rounds the shares, and stops if the last class "
    "holds over 5% of the fish."
)


def lbspr_inputs(stock: Stock, settings: Any) -> dict[str, Any]:
    """Return the last year's data in the form that R takes."""
    from fishstock_lbspr.model.population import pad_classes

    table, species = length_table(stock), species_of(stock, settings)
    catch = group_by_year(table, settings, "lbspr")[-1].catch
    edges, count = pad_classes(class_edges(table.midpoint), catch, species)
    if math.isnan(species.lm50):  # R wants one, and the fit does not depend on it
        species = replace(species, lm50=0.5 * species.linf, lm95=0.6 * species.linf)
    return {"edges": edges, "count": count, "fish": asdict(species), "penalty": settings.penalty}


def _lbspr_pairs(ours: Result, theirs: dict[str, Any], tolerance: Tolerance) -> Iterator[Pair]:
    for at, (name, label) in enumerate(zip(FITTED, ("SL50", "SL95", "F/M", "SPR"), strict=True)):
        if name in ours.estimates:
            note = PADDING_NOTE if name == "spr" else ""
            yield Pair(label, ours.value(name), theirs["values"][at], tolerance, note)


def _error_pairs(errors: Floats, theirs: dict[str, Any], ours: Result) -> Iterator[Pair]:
    if np.isfinite(errors[0]):
        known = 4 if "spr" in ours.estimates else 3
        yield Pair(
            "standard errors", errors[:known], theirs["se"][:known], ERROR_TOLERANCE, VARIANCES_NOTE
        )


def compare_lbspr(trial: Trial) -> Iterator[Pair]:
    if (ours := trial.run(replicates=0, corrected=True)).estimates:
        theirs = trial.r("lbspr", **lbspr_inputs(trial.stock, trial.settings))
        yield from _lbspr_pairs(ours, theirs, OPTIMUM_TOLERANCE)
        errors = np.array([ours.diagnostics["se"][name][-1] for name in FITTED], dtype=float)
        yield from _error_pairs(errors, theirs, ours)


def compare_lbspr_package(trial: Trial) -> Iterator[Pair]:
    from fishstock_lbspr.model.fit import likelihood, standard_errors
    from fishstock_lbspr.model.population import Species, population

    if (ours := trial.run(replicates=0, corrected=True)).estimates:
        given = lbspr_inputs(trial.stock, trial.settings)
        theirs, species = trial.r("package_lbspr", **given), Species(**given["fish"])
        yield from _lbspr_pairs(ours, theirs, ROUNDED_TOLERANCE)
        fit = likelihood(species, given["edges"], given["count"], given["penalty"]).fit()
        errors = standard_errors(fit, population(species, given["edges"]), corrected=False)
        yield from _error_pairs(errors, theirs, ours)


def compare_indicators(trial: Trial) -> Iterator[Pair]:
    if not (ours := trial.run()).estimates:
        return
    table, settings = length_table(trial.stock), trial.settings
    classes = table.midpoint, group_by_year(table, settings, "length-indicators")[-1].catch
    mid, count = regroup_classes(*classes, settings.width) if settings.width else classes
    biology = {"linf": required_quantity(trial.stock, "linf").value, "m_k": ours.diagnostics["m_k"]}
    lm50 = trial.stock.known.get("lm50", math.nan)
    theirs = trial.r("length_indicators", mid=mid, count=count, lm50=lm50, **biology)
    notes = {"l_mean_lfm": CLASSES_NOTE, "l_max5_linf": LARGEST_NOTE}
    for name, shown in INDICATORS.items():
        if name in ours.estimates:
            yield Pair(shown.label, ours.value(name), theirs[name], note=notes.get(name, ""))


R_FILES = [bundled("reference_r", "length_status.R")]
LBSPR_REFERENCES = [
    RReference("lbspr", R_FILES, {"last year": compare_lbspr}, steady_stocks),
    RReference(
        "lbspr",
        R_FILES,
        {"last year": compare_lbspr_package},
        steady_stocks,
        packages=("LBSPR",),
        authors_code="LBSPR",
    ),
]
INDICATORS_REFERENCES = [
    RReference("length-indicators", R_FILES, {"last year": compare_indicators}, steady_stocks)
]
