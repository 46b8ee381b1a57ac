"""Compare yield per recruit with reference_r/ypr.R, and with TropFishR if it is installed."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np

from fishstock import MethodError, bundled
from fishstock.validation import Pair, RReference, Tolerance, Trial, examples
from fishstock_ypr.model import Recruit, reference_points
from fishstock_ypr.parameters import read_parameters

POINTS = {
    "f_max": "Fmax",
    "f_01": "F0.1",
    "f_05": "F0.5",
    "e_max": "Emax",
    "e_01": "E0.1",
    "e_05": "E0.5",
}
GRID_STEPS = 2000
F01_NOTE = (
    "We differ on purpose: what TropFishR calls F0.1 is the F at E0.1, read from a grid. "
    "Our F0.1 is the true one, {:.3g}."
)


def _recruit(trial: Trial) -> Recruit:
    given = read_parameters(trial.stock)
    if not given.capture_known:
        raise MethodError("Without lc or tc there are no reference points to compare.")
    return given.point_estimate


def compare_curves_and_points(trial: Trial) -> Iterator[Pair]:
    ours, recruit = trial.run(), _recruit(trial)
    f = ours.series["y_r"].x
    theirs = trial.r("yield_per_recruit", f=f, **asdict(recruit))
    yield Pair("Y/R by F", ours.series["y_r"].value, theirs["yield"], x=f, x_label="F")
    yield Pair("B/R by F", ours.series["b_r"].value, theirs["biomass"])
    for name, label in POINTS.items():
        if name not in trial.stock.known:
            yield Pair(label, ours.value(name), theirs[name])
    relative = ours.series["y_r_relative"], ours.series["b_r_relative"]
    shape = {"lc_linf": ours.diagnostics["capture_share"], "m_k": recruit.m / recruit.k}
    theirs = trial.r("relative_yield", e=relative[0].x, **shape)
    yield Pair("Y′/R by E", relative[0].value, theirs["yield"])
    yield Pair("B′/R by E", relative[1].value, theirs["biomass"])


def compare_with_tropfishr(trial: Trial) -> Iterator[Pair]:
    recruit = replace(_recruit(trial), tmax=math.inf)  # TropFishR has no greatest age
    points = reference_points(recruit)
    f_at_e_01 = recruit.m * points["e_01"] / (1 - points["e_01"])
    f = np.linspace(0, 2 * np.fmax(f_at_e_01, recruit.m), GRID_STEPS + 1)
    given = {name: value for name, value in asdict(recruit).items() if name != "tmax"}
    theirs = trial.r("tropfishr_ypr", f=f, **given)
    yield Pair("Y/R by F", recruit.yield_(f), theirs["yield"])
    if np.isfinite(f_at_e_01):
        note = F01_NOTE.format(float(points["f_01"]))
        yield Pair("F at E0.1", f_at_e_01, theirs["f_01"], Tolerance(absolute=2 * f[1]), note)


REFERENCES = [
    RReference(
        "ypr",
        [bundled("reference_r", "ypr.R")],
        {"all steps": compare_curves_and_points},
        examples.length_stocks,
    ),
    RReference(
        "ypr",
        [bundled("reference_r", "tropfishr.R")],
        {"all steps": compare_with_tropfishr},
        examples.length_stocks,
        packages=("TropFishR",),
        authors_code="TropFishR",
    ),
]
