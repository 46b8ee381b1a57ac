"""Compare LBB with the JAGS model in reference_r, and with its authors' script."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishstock import Floats, MethodError, Result, bundled
from fishstock.validation import Pair, RReference, Script, Tolerance, Trial
from fishstock_lbb.fit import LbbData, prepare_lbb
from fishstock_length.r_reference import OPTIMUM_TOLERANCE, steady_stocks

MEDIAN_SHARE, LIMIT_SHARE = 0.15, 0.25  # of the interval's width, for the Monte Carlo error of JAGS
JAGS_ITERATIONS, SCRIPT_ITERATIONS = 4000, 10_000
LBB_SHOWN = {"linf": "Linf", "m_k": "M/K", "z_k": "Z/K", "f_m": "F/M"}
LOST_ROWS_NOTE = (
    "We differ on purpose: for each empty row, LBB's script drops a row of the largest fish, and "
    "we correct the pile-up by default. lbb.corrected = false and lbb.pile = 0 restore both."
)
LIMITS_NOTE = (
    "We differ on purpose: the script's limits of B/B0 count the errors of F/K and M/K twice. "
    "Ours come from the draws, unless lbb.corrected is false."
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


def _posterior_pairs(
    label: str, ours: Result, name: str, triple: Floats, note: str = ""
) -> Iterator[Pair]:
    last, width = ours.series[name].last(), float(triple[2] - triple[0])
    yield Pair(label, last.value, triple[1], Tolerance(absolute=MEDIAN_SHARE * width), note)
    limits = np.array([last.low, last.high], dtype=float)
    yield Pair(f"{label} limits", limits, triple[::2], Tolerance(absolute=LIMIT_SHARE * width))


def compare_lbb(trial: Trial) -> Iterator[Pair]:
    if not (ours := trial.run()).estimates:
        return
    data, gill_net = prepare_lbb(trial.stock, trial.settings), trial.settings.gill_net
    whole, given = data.overall, data.given
    theirs = trial.r(
        "lbb_decline",
        len=data.pooled.length,
        f=data.pooled.fish,
        lc=whole.lc,
        start=whole.l_start,
        linf=given.linf or data.median_longest,
        linf_given=given.linf is not None,
    )
    priors = [whole.z_k.mean, whole.linf.mean]
    yield Pair("priors of Z/K and Linf", priors, theirs, OPTIMUM_TOLERANCE)
    at = [year.number for year in data.years].index(ours.diagnostics["year"])
    model = data.model(at, trial.settings.pile)
    theirs = trial.r(
        "lbb_year",
        len=model.length,
        share=np.exp(model.log_share),
        piles=np.array([model.least_pile, model.most_pile]),
        iterations=JAGS_ITERATIONS,
        **{name: getattr(model, name) for name in ("mean", "sd", "f_k", "gill_net")},
    )
    for name, label in LBB_SHOWN.items():
        note = LOST_ROWS_NOTE if name == "f_m" else ""
        yield from _posterior_pairs(label, ours, name, theirs[name], note)
    selection = ("gill_mean", "gill_sd") if gill_net else ("lc", "alpha")
    names = dict(zip(("centre", "shape"), selection, strict=True))
    names |= {name: name for name in ("linf", "m_k", "f_k")}
    medians = {name: ours.series[own].value[-1] for name, own in names.items()}
    b_b0 = trial.r("lbb_biomass", lengths=data.rows[at].length, gill_net=gill_net, **medians)
    yield Pair("B/B0 at our medians", ours.series["b_b0"].value[-1], b_b0, note=LIMITS_NOTE)


def script_inputs(data: LbbData) -> dict[str, Any]:
    """Return LBB's data file and its row of the ID file, in the form that R takes."""
    settings, given = data.settings, data.given
    numbers = [year.number or 2000 for year in data.years]
    rows = {
        "Year": np.repeat(numbers, [len(rows.length) for rows in data.listed]),
        "Length": 10 * np.concatenate([rows.length for rows in data.listed]),
        "CatchNo": np.concatenate([rows.fish for rows in data.listed]),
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


def compare_lbb_script(trial: Trial) -> Iterator[Pair]:
    if not (ours := trial.run(corrected=False)).estimates:
        raise MethodError(ours.warnings[0])
    data = prepare_lbb(trial.stock, trial.settings)
    theirs = trial.r(
        "original_lbb", path=trial.script, iterations=SCRIPT_ITERATIONS, **script_inputs(data)
    )
    priors = [data.overall.z_k.mean, data.overall.linf.mean]
    yield Pair("priors of Z/K and Linf", priors, theirs["priors"], OPTIMUM_TOLERANCE)
    notes = {"f_m": LOST_ROWS_NOTE, "b_b0": LIMITS_NOTE}
    for name, label in (LBB_SHOWN | {"b_b0": "B/B0"}).items():
        triple = np.reshape(theirs[name], (3, -1))[:, -1]
        yield from _posterior_pairs(label, ours, name, triple, notes.get(name, ""))
    yield Pair("Bmsy/B0", ours.value("bmsy_b0"), theirs["bmsy_b0"], Tolerance(0.03))


SCRIPT_R_FILES = [bundled("reference_r", name) for name in ("original.R", "original_lbb.R")]
JAGS = ("rjags",)
R_FILES = [bundled("reference_r", "lbb.R")]
REFERENCES = [
    RReference("lbb", R_FILES, {"last year": compare_lbb}, steady_stocks, packages=JAGS),
    RReference(
        "lbb",
        SCRIPT_R_FILES,
        {"whole run": compare_lbb_script},
        steady_stocks,
        packages=JAGS,
        script=SCRIPT,
    ),
]
