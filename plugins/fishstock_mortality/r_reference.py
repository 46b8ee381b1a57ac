"""Compare the mortality methods with reference_r, and with TropFishR where it is installed.

The bootstrap intervals are not compared.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishstock import Result
from fishstock.validation import EXACT, Pair, Tolerance, Trial
from fishstock_length.r_reference import (
    LENGTH_LABEL,
    growth_inputs,
    plain_reference,
    pooled_inputs,
    quantity_inputs,
    tropfishr_reference,
)
from fishstock_mortality.methods.vpa import GRAMS_PER_TONNE

ROUNDED_M = Tolerance(absolute=5e-4)
VPA_F, VPA_NUMBERS = Tolerance(absolute=2e-4), Tolerance(relative=5e-4)


def _mortality_inputs(trial: Trial) -> dict[str, Any]:
    found = (
        growth_inputs(trial)
        | quantity_inputs(trial, tmax="tmax")
        | {"schooling": trial.settings.schooling}
    )
    temperature = trial.stock.temperature
    return found | ({"temperature": temperature} if temperature else {})


def _catch_curve_inputs(trial: Trial) -> dict[str, Any]:
    return pooled_inputs(trial) | growth_inputs(trial) | {"t0": trial.stock.known.get("t0", 0.0)}


def _vpa_inputs(trial: Trial, result: Result) -> dict[str, Any]:
    table, settings = pooled_inputs(trial), trial.settings
    return {
        "mid": table["mid"],
        "count": table["count"] * (result.diagnostics["raising_factor"] or 1),
        "terminal_f": result.diagnostics["terminal_f"],
        "jones": settings.analysis == "jones",
        "plus_group": settings.plus_group,
        "last": len(result.series["f"].x),
        **growth_inputs(trial),
        **quantity_inputs(trial, m="m", a="a", b="b"),
    }


def compare_natural_mortality(trial: Trial) -> Iterator[Pair]:
    ours, theirs = trial.run(), trial.r("natural_mortality", **_mortality_inputs(trial))
    chosen = {trial.settings.estimator: ours.value("m")}
    for name, m in (ours.diagnostics["estimators"] | chosen).items():
        yield Pair(f"M, {name}", m, theirs[name.replace("-", "_")])


def compare_catch_curve(trial: Trial) -> Iterator[Pair]:
    ours, settings = trial.run(replicates=0), trial.settings
    z = ours.value("z")
    if line := ours.diagnostics.get("curve"):
        choice = {"classes": settings.classes, "min_count": settings.min_count}
        theirs = trial.r("catch_curve", **choice, **_catch_curve_inputs(trial))
        points = ours.series["catch_curve"]
        yield Pair("ages", points.x, theirs["age"])
        yield Pair("ln(C/dt)", points.value, theirs["y"], x=points.x, x_label="Age (years)")
        yield Pair("classes of the line", line["classes"], theirs["classes"])
        yield Pair("Z of the line, with limits", [line["z"], *line["z_interval"]], theirs["z"])
        yield Pair("r²", line["r2"], theirs["r2"])
        if "l50" not in trial.stock.known:
            lengths = theirs["selection_lengths"]
            in_r = lengths if lengths[0] > 0 else np.full(3, np.nan)
            retained = np.array([ours.value(f"l{p}") for p in (50, 75, 95)], dtype=float)
            yield Pair("L50, L75, L95", retained, in_r)
        if ours.estimates["z"].source is None:
            z = theirs["z"][0]
            if settings.z_from == "mean-length":
                given = pooled_inputs(trial) | growth_inputs(trial)
                z = trial.r("mean_length_z", first=theirs["classes"][0], **given)
    if "e" in ours.estimates:
        theirs = trial.r("gulland", z=z, **quantity_inputs(trial, m="m"))
        for name in ("f", "e"):
            if name not in trial.stock.known:
                yield Pair(name.upper(), ours.value(name), theirs[name])


def compare_vpa(trial: Trial) -> Iterator[Pair]:
    ours = trial.run()
    theirs, f = trial.r("length_vpa", **_vpa_inputs(trial, ours)), ours.series["f"]
    yield Pair("F by length", f.value, theirs["f"], x=f.x, x_label=LENGTH_LABEL)
    for name in ("survivors", "mean_number", "natural_losses", "biomass", "yield"):
        if name in ours.series:
            unit = GRAMS_PER_TONNE if name in ("biomass", "yield") else 1
            yield Pair(name.replace("_", " "), ours.series[name].value, theirs[name] / unit)


def compare_natural_mortality_tropfishr(trial: Trial) -> Iterator[Pair]:
    theirs = trial.r("tropfishr_mortality", **_mortality_inputs(trial))
    note = "TropFishR rounds M to three decimals."
    for name, m in trial.run().diagnostics["estimators"].items():
        yield Pair(f"M, {name}", m, theirs[name.replace("-", "_")], ROUNDED_M, note)


def compare_catch_curve_tropfishr(trial: Trial) -> Iterator[Pair]:
    if line := trial.run(replicates=0).diagnostics.get("curve"):
        given = _catch_curve_inputs(trial)
        theirs = trial.r("tropfishr_catch_curve", classes=line["classes"], **given)
        yield Pair("Z of the line, with limits", [line["z"], *line["z_interval"]], theirs["z"])


def compare_vpa_tropfishr(trial: Trial) -> Iterator[Pair]:
    ours = trial.run()
    theirs = trial.r("tropfishr_vpa", **_vpa_inputs(trial, ours))
    solved = trial.settings.analysis == "vpa"
    note = "TropFishR solves for F only to about 0.0001." if solved else ""
    rows = (("F by length", "f", VPA_F), ("survivors", "survivors", VPA_NUMBERS))
    for label, name, loose in rows:
        yield Pair(label, ours.series[name].value, theirs[name], loose if solved else EXACT, note)


REFERENCES = [
    plain_reference("natural-mortality", compare_natural_mortality),
    plain_reference("catch-curve", compare_catch_curve),
    plain_reference("vpa", compare_vpa),
    tropfishr_reference("natural-mortality", compare_natural_mortality_tropfishr),
    tropfishr_reference("catch-curve", compare_catch_curve_tropfishr),
    tropfishr_reference("vpa", compare_vpa_tropfishr),
]
