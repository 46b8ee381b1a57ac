"""LBSPR, LBB and the length indicators beside R, and beside their authors' code."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from fishstock import Floats, LengthTable, MethodError, Result, Stock, bundled
from fishstock.validation import Pair, RReference, Script, Tolerance, Trial
from fishstock_length.classes import class_edges
from fishstock_length.indicators import regrouped
from fishstock_length.methods.indicators import SHOWN
from fishstock_length.methods.inputs import required, table_of
from fishstock_length.methods.lbb_fit import LbbData, build_problem
from fishstock_length.methods.lbspr import FITTED, species_of
from fishstock_length.methods.years import years_of

OPTIMUM, ERRORS = Tolerance(1e-3, 1e-4), Tolerance(2e-2)
ROUNDED = Tolerance(2e-3, 0.0051)  # the package rounds its estimates to two decimals
MEDIAN_SHARE, LIMIT_SHARE = 0.15, 0.25  # of the interval's width, for the Monte Carlo error of JAGS
JAGS_ITERATIONS, SCRIPT_ITERATIONS = 4000, 10_000
LBB_SHOWN = {"linf": "Linf", "m_k": "M/K", "z_k": "Z/K", "f_m": "F/M"}
PADDING = (
    "We differ on purpose: LBSPR sums SPR only to the table's last class, so both sides got empty "
    "classes up to the largest Linf."
)
VARIANCES = (
    "We differ on purpose: LBSPR counts each covariance once, and takes SPR's slope at a wrong "
    "SL95. Setting lbspr.corrected to false gives its errors."
)
LOST_ROWS = (
    "We differ on purpose: for each empty row, LBB's script drops a row of the largest fish, and "
    "we correct the pile-up by default. lbb.corrected = false and lbb.pile = 0 restore both."
)
LIMITS = (
    "We differ on purpose: the script's limits of B/B0 count the errors of F/K and M/K twice. "
    "Ours come from the draws, unless lbb.corrected is false."
)
CLASSES = (
    "We differ on purpose: ICES's application moves midpoints, shifts the fish above a missing "
    "class, and refuses a single year."
)
LARGEST = (
    "We differ on purpose: ICES's application rounds the shares, and stops if the last class "
    "holds over 5% of the fish."
)
SCRIPT = Script(
    "LBB_33a.R",
    contains=("dat.ID$Pile", "jagsfitSLN <- jags.parallel", "BFM1B0.list"),
    overrides=(
        "the stock, its data file and its row of the ID file",
        "rjags in place of R2jags, with longer chains",
        "no installing, drawing or printing",
    ),
)


def examples() -> list[Stock]:
    """A made-up steady stock with F/M = 1.5, in two years."""
    edges, linf, m_k = np.arange(6.0, 58, 3), 60.0, 1.5
    midpoint = edges[1:] - 1.5
    retained = 1 / (1 + 19 ** -((midpoint - 21) / 7))
    zeta = m_k * (1 + 1.5 * retained)
    alive = np.cumprod([1, *((linf - edges[1:]) / (linf - edges[:-1])) ** zeta])
    share = retained * -np.diff(alive) / zeta
    count = np.random.default_rng(0).multinomial(3000, share / share.sum(), 2).T
    table = LengthTable(midpoint, (dt.date(2019, 7, 1), dt.date(2020, 7, 1)), count)
    known = {"linf": linf, "growth_k": 0.4, "m": 0.6, "lm50": 32.0, "lm95": 37.0}
    return [Stock("Made-up emperor", lengths=table, known=known)]


def lbspr_inputs(stock: Stock, settings: Any) -> dict[str, Any]:
    """The last year, as R takes it."""
    from fishstock_length.lbspr.model import padded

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


def lbspr(trial: Trial) -> Iterator[Pair]:
    if (ours := trial.run(replicates=0, corrected=True)).estimates:
        theirs = trial.r("lbspr", **lbspr_inputs(trial.stock, trial.settings))
        yield from _lbspr_pairs(ours, theirs, OPTIMUM)
        errors = np.array([ours.diagnostics["se"][name][-1] for name in FITTED], dtype=float)
        yield from _errors(errors, theirs, ours)


def lbspr_package(trial: Trial) -> Iterator[Pair]:
    from fishstock_length.lbspr.fit import likelihood, standard_errors
    from fishstock_length.lbspr.model import Species, population

    if (ours := trial.run(replicates=0, corrected=True)).estimates:
        given = lbspr_inputs(trial.stock, trial.settings)
        theirs, species = trial.r("package_lbspr", **given), Species(**given["fish"])
        yield from _lbspr_pairs(ours, theirs, ROUNDED)
        fit = likelihood(species, given["edges"], given["count"], given["penalty"]).fit()
        errors = standard_errors(fit, population(species, given["edges"]), corrected=False)
        yield from _errors(errors, theirs, ours)


def indicators(trial: Trial) -> Iterator[Pair]:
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


def _sampled(label: str, ours: Result, name: str, triple: Floats, note: str = "") -> Iterator[Pair]:
    last, width = ours.series[name].last(), float(triple[2] - triple[0])
    yield Pair(label, last.value, triple[1], Tolerance(absolute=MEDIAN_SHARE * width), note)
    limits = np.array([last.low, last.high], dtype=float)
    yield Pair(f"{label} limits", limits, triple[::2], Tolerance(absolute=LIMIT_SHARE * width))


def lbb(trial: Trial) -> Iterator[Pair]:
    if not (ours := trial.run()).estimates:
        return
    problem, gill_net = build_problem(trial.stock, trial.settings), trial.settings.gill_net
    whole, given = problem.overall, problem.given
    theirs = trial.r(
        "lbb_decline",
        len=problem.pooled.length,
        f=problem.pooled.fish,
        lc=whole.lc,
        start=whole.l_start,
        linf=given.linf or problem.median_longest,
        linf_given=given.linf is not None,
    )
    yield Pair("priors of Z/K and Linf", [whole.z_k.mean, whole.linf.mean], theirs, OPTIMUM)
    at = [year.number for year in problem.years].index(ours.diagnostics["year"])
    model = problem.model(at, trial.settings.pile)
    theirs = trial.r(
        "lbb_year",
        len=model.length,
        share=np.exp(model.log_share),
        piles=np.array([model.least_pile, model.most_pile]),
        iterations=JAGS_ITERATIONS,
        **{name: getattr(model, name) for name in ("mean", "sd", "f_k", "gill_net")},
    )
    for name, label in LBB_SHOWN.items():
        yield from _sampled(label, ours, name, theirs[name], LOST_ROWS * (name == "f_m"))
    selection = ("gill_mean", "gill_sd") if gill_net else ("lc", "alpha")
    names = dict(zip(("centre", "shape"), selection, strict=True))
    names |= {name: name for name in ("linf", "m_k", "f_k")}
    medians = {name: ours.series[own].value[-1] for name, own in names.items()}
    b_b0 = trial.r("lbb_biomass", lengths=problem.rows[at].length, gill_net=gill_net, **medians)
    yield Pair("B/B0 at our medians", ours.series["b_b0"].value[-1], b_b0, note=LIMITS)


def script_inputs(problem: LbbData) -> dict[str, Any]:
    """LBB's data file and its row of the ID file."""
    settings, given = problem.settings, problem.given
    numbers = [year.number or 2000 for year in problem.years]
    rows = {
        "Year": np.repeat(numbers, [len(rows.length) for rows in problem.listed]),
        "Length": 10 * np.concatenate([rows.length for rows in problem.listed]),
        "CatchNo": np.concatenate([rows.fish for rows in problem.listed]),
    }
    optional = {
        "Linf.user": given.linf,
        "MK.user": given.m_k,
        "Lc.user": given.lc,
        "Lstart.user": given.l_start,
        "Lcut.user": settings.l_cut,
    }
    chosen = {"Pile": settings.pile, "GausSel": settings.gill_net, "MergeLF": settings.merge_years}
    return {"rows": rows, "id": chosen | {name: x for name, x in optional.items() if x}}


def lbb_script(trial: Trial) -> Iterator[Pair]:
    if not (ours := trial.run(corrected=False)).estimates:
        raise MethodError(ours.warnings[0])
    problem = build_problem(trial.stock, trial.settings)
    theirs = trial.r(
        "original_lbb", path=trial.script, iterations=SCRIPT_ITERATIONS, **script_inputs(problem)
    )
    priors = [problem.overall.z_k.mean, problem.overall.linf.mean]
    yield Pair("priors of Z/K and Linf", priors, theirs["priors"], OPTIMUM)
    notes = {"f_m": LOST_ROWS, "b_b0": LIMITS}
    for name, label in (LBB_SHOWN | {"b_b0": "B/B0"}).items():
        triple = np.reshape(theirs[name], (3, -1))[:, -1]
        yield from _sampled(label, ours, name, triple, notes.get(name, ""))
    yield Pair("Bmsy/B0", ours.value("bmsy_b0"), theirs["bmsy_b0"], Tolerance(0.03))


PLAIN = [bundled("reference_r", "length_status.R")]
ORIGINAL = [bundled("reference_r", name) for name in ("original.R", "original_lbb.R")]
JAGS = ("rjags",)
REFERENCES = [
    RReference("lbspr", PLAIN, {"last year": lbspr}, examples),
    RReference(
        "lbspr",
        PLAIN,
        {"last year": lbspr_package},
        examples,
        packages=("LBSPR",),
        authors_code="LBSPR",
    ),
    RReference("length-indicators", PLAIN, {"last year": indicators}, examples),
    RReference(
        "lbb", [bundled("reference_r", "lbb.R")], {"last year": lbb}, examples, packages=JAGS
    ),
    RReference("lbb", ORIGINAL, {"whole run": lbb_script}, examples, packages=JAGS, script=SCRIPT),
]
