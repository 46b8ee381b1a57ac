"""The length methods beside reference_r. Their bootstrap intervals are not compared."""

from collections.abc import Iterator

import numpy as np

from fishstock import bundled
from fishstock.validation import Pair, RReference, Trial, examples
from fishstock_length import r_inputs, r_status, r_tropfishr
from fishstock_length.length_weight import fit_length_weight
from fishstock_length.methods.growth_fit import build_problem

GRAMS_PER_TONNE = 1e6
LENGTH = "Length (cm)"


def length_weight(trial: Trial) -> Iterator[Pair]:
    fish, found = trial.stock.weights, trial.run().diagnostics
    assert fish is not None
    ours = fit_length_weight(fish.length, fish.weight)
    theirs = trial.r("length_weight", size=fish.length, weight=fish.weight)
    yield Pair("a", ours.a, theirs["a"])
    yield Pair("b, with limits", [ours.b, *ours.b_interval], [theirs["b"], *theirs["ci95_b"]])
    names = ("se_b", "r2", "sigma", "p_isometry")
    yield Pair("se, r², sd, p", [found[name] for name in names], [theirs[name] for name in names])


def growth_search(trial: Trial) -> Iterator[Pair]:
    if not trial.stock.has("lengths"):
        return
    problem = build_problem(trial.stock, trial.settings)
    count = problem.table.count
    ours, grid = problem.fit(count), problem.grid(count)
    theirs = trial.r(
        "elefan",
        linf=grid.linf,
        k=grid.k,
        anchors=np.arange(trial.settings.anchor_steps) / trial.settings.anchor_steps,
        square_root=trial.settings.square_root,
        **r_inputs.elefan(trial),
    )
    yield Pair("restructured counts", problem.scores(count), theirs["restructured"])
    scan = grid.k if len(grid.linf) == 1 < len(grid.k) else None
    yield Pair("Rn of each Linf and K", ours.rn, theirs["score"], x=scan, x_label="K")
    for label, value, name in (("Linf", ours.linf, "linf"), ("K", ours.k, "k")):
        yield Pair(f"best {label}", value, theirs[name])
    yield Pair("best t_anchor", ours.anchor, theirs["t_anchor"])


def elefan(trial: Trial) -> Iterator[Pair]:
    yield from growth_search(trial)
    ours = trial.run(replicates=0)
    theirs = trial.r("growth_indices", linf=ours.value("linf"), k=ours.value("growth_k"))
    for label, name in (("t0", "t0"), ("φ′", "phi_prime")):
        if name not in trial.stock.known:
            yield Pair(label, ours.value(name), theirs[name])


def powell_wetherall(trial: Trial) -> Iterator[Pair]:
    ours, table = trial.run(), r_inputs.pooled(trial)
    excess = ours.series["excess"]
    in_r = trial.r("mean_excess", **table)
    yield Pair("mean length over the cut-off", excess.value, in_r, x=excess.x, x_label=LENGTH)
    if "classes" in ours.diagnostics:
        first, last = ours.diagnostics["classes"]
        theirs = trial.r("powell_wetherall", first=first, last=last, **table)
        yield Pair("Linf", ours.value("linf"), theirs["linf"])
        yield Pair("Z/K", ours.value("z_k"), theirs["z_k"])
    if "z_mean_length" in ours.estimates:
        first = excess.x.index(ours.diagnostics["mean_from"]) + 1
        in_r = trial.r("mean_length_z", first=first, **table, **r_inputs.growth(trial))
        yield Pair("Z from the mean length", ours.value("z_mean_length"), in_r)


def natural_mortality(trial: Trial) -> Iterator[Pair]:
    ours, theirs = trial.run(), trial.r("natural_mortality", **r_inputs.mortality(trial))
    chosen = {trial.settings.estimator: ours.value("m")}
    for name, m in (ours.diagnostics["estimators"] | chosen).items():
        yield Pair(f"M, {name}", m, theirs[name.replace("-", "_")])


def catch_curve(trial: Trial) -> Iterator[Pair]:
    ours, settings = trial.run(replicates=0), trial.settings
    z = ours.value("z")
    if line := ours.diagnostics.get("curve"):
        choice = {"classes": settings.classes, "min_count": settings.min_count}
        theirs = trial.r("catch_curve", **choice, **r_inputs.catch_curve(trial))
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
                given = r_inputs.pooled(trial) | r_inputs.growth(trial)
                z = trial.r("mean_length_z", first=theirs["classes"][0], **given)
    if "e" in ours.estimates:
        theirs = trial.r("gulland", z=z, **r_inputs.values(trial, m="m"))
        for name in ("f", "e"):
            if name not in trial.stock.known:
                yield Pair(name.upper(), ours.value(name), theirs[name])


def vpa(trial: Trial) -> Iterator[Pair]:
    ours = trial.run()
    theirs, f = trial.r("length_vpa", **r_inputs.vpa(trial, ours)), ours.series["f"]
    yield Pair("F by length", f.value, theirs["f"], x=f.x, x_label=LENGTH)
    for name in ("survivors", "mean_number", "natural_losses", "biomass", "yield"):
        if name in ours.series:
            unit = GRAMS_PER_TONNE if name in ("biomass", "yield") else 1
            yield Pair(name.replace("_", " "), ours.series[name].value, theirs[name] / unit)


FILES = [bundled("reference_r", name) for name in ("growth.R", "mortality.R", "gulland.R")]
COMPARISONS = {
    "length-weight": length_weight,
    "elefan": elefan,
    "powell-wetherall": powell_wetherall,
    "natural-mortality": natural_mortality,
    "catch-curve": catch_curve,
    "vpa": vpa,
}
REFERENCES = [
    RReference(method, FILES, {"all steps": comparison}, examples.length_stocks)
    for method, comparison in COMPARISONS.items()
] + r_tropfishr.REFERENCES
REFERENCES += r_status.REFERENCES
