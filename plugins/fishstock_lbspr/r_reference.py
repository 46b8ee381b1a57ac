"""LBSPR, LBB and the length indicators beside R, and beside their authors' code."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from fishstock.validation import Pair, RReference, Tolerance, Trial

from fishstock import Floats, Result, Stock, bundled
from fishstock_lbspr.methods.indicators import SHOWN
from fishstock_lbspr.methods.lbspr import FITTED, species_of
from fishstock_lbspr.model.indicators import regrouped
from fishstock_length.inputs import required, table_of
from fishstock_length.length_classes import class_edges
from fishstock_length.r_reference import OPTIMUM, steady_stocks
from fishstock_length.years import years_of

ERRORS = Tolerance(2e-2)
ROUNDED = Tolerance(2e-3, 0.0051)  # the package rounds its estimates to two decimals
PADDING = (
    "We differ on purpose: LBSPR sums SPR only to the table's last class, so both sides got empty "
    "classes up to the largest Linf."
)
VARIANCES = (
    "We differ on purpose: LBSPR counts each covariance once, and takes SPR's slope at a wrong "
    "SL95. Setting lbspr.corrected to false gives its errors."
)
CLASSES = (
    "We differ on purpose: ICES's application moves midpoints, shifts the fish above a missing "
    "class, and refuses a single year."
)
LARGEST = (
    "We differ on purpose: ICES's application rounds the shares, and stops if the last class "
    "holds over 5% of the fish."
)


def lbspr_inputs(stock: Stock, settings: Any) -> dict[str, Any]:
    """The last year, as R takes it."""
    from fishstock_lbspr.model.population import padded

    table, species = table_of(stock), species_of(stock, settings)
    catch = years_of(table, settings, "lbspr")[-1].catch
    edges, count = padded(class_edges(table.midpoint), catch, species)
    if math.isnan(species.lm50):  # R wants one, and the fit does not depend on it
        species = replace(species, lm50=0.5 * species.linf, lm95=0.6 * species.linf)
    return {"edges": edges, "count": count, "fish": asdict(species), "penalty": settings.penalty}


def _lbspr_pairs(ours: Result, theirs: dict[str, Any], tolerance: Tolerance) -> Iterator[Pair]:
    for at, (name, label) in enumerate(zip(FITTED, ("SL50", "SL95", "F/M", "SPR"), strict=True)):
        if name in ours.estimates:
            note = PADDING * (name == "spr")
            yield Pair(label, ours.value(name), theirs["values"][at], tolerance, note)


def _errors(errors: Floats, theirs: dict[str, Any], ours: Result) -> Iterator[Pair]:
    if np.isfinite(errors[0]):
        known = 3 + ("spr" in ours.estimates)
        yield Pair("standard errors", errors[:known], theirs["se"][:known], ERRORS, VARIANCES)


def compare_lbspr(trial: Trial) -> Iterator[Pair]:
    if (ours := trial.run(replicates=0, corrected=True)).estimates:
        theirs = trial.r("lbspr", **lbspr_inputs(trial.stock, trial.settings))
        yield from _lbspr_pairs(ours, theirs, OPTIMUM)
        errors = np.array([ours.diagnostics["se"][name][-1] for name in FITTED], dtype=float)
        yield from _errors(errors, theirs, ours)


def compare_lbspr_package(trial: Trial) -> Iterator[Pair]:
    from fishstock_lbspr.model.fit import likelihood, standard_errors
    from fishstock_lbspr.model.population import Species, population

    if (ours := trial.run(replicates=0, corrected=True)).estimates:
        given = lbspr_inputs(trial.stock, trial.settings)
        theirs, species = trial.r("package_lbspr", **given), Species(**given["fish"])
        yield from _lbspr_pairs(ours, theirs, ROUNDED)
        fit = likelihood(species, given["edges"], given["count"], given["penalty"]).fit()
        errors = standard_errors(fit, population(species, given["edges"]), corrected=False)
        yield from _errors(errors, theirs, ours)


def compare_indicators(trial: Trial) -> Iterator[Pair]:
    if not (ours := trial.run()).estimates:
        return
    table, settings = table_of(trial.stock), trial.settings
    classes = table.midpoint, years_of(table, settings, "length-indicators")[-1].catch
    mid, count = regrouped(*classes, settings.width) if settings.width else classes
    biology = {"linf": required(trial.stock, "linf").value, "m_k": ours.diagnostics["m_k"]}
    lm50 = trial.stock.known.get("lm50", math.nan)
    theirs = trial.r("length_indicators", mid=mid, count=count, lm50=lm50, **biology)
    notes = {"l_mean_lfm": CLASSES, "l_max5_linf": LARGEST}
    for name, shown in SHOWN.items():
        if name in ours.estimates:
            yield Pair(shown.label, ours.value(name), theirs[name], note=notes.get(name, ""))


PLAIN = [bundled("reference_r", "length_status.R")]


LBSPR_REFERENCES = [
    RReference("lbspr", PLAIN, {"last year": compare_lbspr}, steady_stocks),
    RReference(
        "lbspr",
        PLAIN,
        {"last year": compare_lbspr_package},
        steady_stocks,
        packages=("LBSPR",),
        authors_code="LBSPR",
    ),
]
INDICATORS_REFERENCES = [
    RReference("length-indicators", PLAIN, {"last year": compare_indicators}, steady_stocks)
]
