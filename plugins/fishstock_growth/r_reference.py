"""Compare the growth methods with reference_r, and with TropFishR where it is installed.

The bootstrap intervals are not compared.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fishstock.validation import Pair, Trial
from fishstock_growth.methods.elefan_fit import prepare_elefan
from fishstock_growth.model.length_weight import fit_length_weight
from fishstock_length.r_reference import (
    LENGTH_LABEL,
    growth_inputs,
    plain_reference,
    pooled_inputs,
    tropfishr_reference,
)

SQUARE_ROOT_NOTE = (
    "We differ on purpose: TropFishR's square-root option takes the wrong class's count when the "
    "first class is empty, so both sides ran without it."
)
FLAGGING_NOTE = (
    "We differ on purpose: when the first class of the first sample is in a peak, TropFishR's "
    "flagging drops the negative hits, so both sides ran without flagging."
)
SEARCH_NOTE = (
    "TropFishR scores our best curve. We differ on purpose from its search, whose local optimiser "
    "often misses the best t_anchor."
)


def compare_length_weight(trial: Trial) -> Iterator[Pair]:
    fish, found = trial.stock.weights, trial.run().diagnostics
    assert fish is not None
    ours = fit_length_weight(fish.length, fish.weight)
    theirs = trial.r("length_weight", size=fish.length, weight=fish.weight)
    yield Pair("a", ours.a, theirs["a"])
    yield Pair("b, with limits", [ours.b, *ours.b_interval], [theirs["b"], *theirs["ci95_b"]])
    names = ("se_b", "r2", "sigma", "p_isometry")
    yield Pair("se, r², sd, p", [found[name] for name in names], [theirs[name] for name in names])


def _compare_search(trial: Trial) -> Iterator[Pair]:
    if not trial.stock.has("lengths"):
        return
    data = prepare_elefan(trial.stock, trial.settings)
    count = data.table.count
    ours, grid = data.fit(count), data.grid(count)
    theirs = trial.r(
        "elefan",
        linf=grid.linf,
        k=grid.k,
        anchors=np.arange(trial.settings.anchor_steps) / trial.settings.anchor_steps,
        square_root=trial.settings.square_root,
        **_elefan_inputs(trial),
    )
    yield Pair("restructured counts", data.scores(count), theirs["restructured"])
    scan = grid.k if len(grid.linf) == 1 < len(grid.k) else None
    yield Pair("Rn of each Linf and K", ours.rn, theirs["score"], x=scan, x_label="K")
    for label, value, name in (("Linf", ours.linf, "linf"), ("K", ours.k, "k")):
        yield Pair(f"best {label}", value, theirs[name])
    yield Pair("best t_anchor", ours.anchor, theirs["t_anchor"])


def compare_elefan(trial: Trial) -> Iterator[Pair]:
    yield from _compare_search(trial)
    ours = trial.run(replicates=0)
    theirs = trial.r("growth_indices", linf=ours.value("linf"), k=ours.value("growth_k"))
    for label, name in (("t0", "t0"), ("φ′", "phi_prime")):
        if name not in trial.stock.known:
            yield Pair(label, ours.value(name), theirs[name])


def compare_powell_wetherall(trial: Trial) -> Iterator[Pair]:
    ours, table = trial.run(), pooled_inputs(trial)
    excess = ours.series["excess"]
    in_r = trial.r("mean_excess", **table)
    yield Pair("mean length over the cut-off", excess.value, in_r, x=excess.x, x_label=LENGTH_LABEL)
    if "classes" in ours.diagnostics:
        first, last = ours.diagnostics["classes"]
        theirs = trial.r("powell_wetherall", first=first, last=last, **table)
        yield Pair("Linf", ours.value("linf"), theirs["linf"])
        yield Pair("Z/K", ours.value("z_k"), theirs["z_k"])
    if "z_mean_length" in ours.estimates:
        first = excess.x.index(ours.diagnostics["mean_from"]) + 1
        in_r = trial.r("mean_length_z", first=first, **table, **growth_inputs(trial))
        yield Pair("Z from the mean length", ours.value("z_mean_length"), in_r)


def _elefan_inputs(trial: Trial) -> dict[str, Any]:
    """Return the samples and the rules of the score for R, without the grid."""
    data = prepare_elefan(trial.stock, trial.settings)
    settings = data.settings  # with the season, if that was fitted
    rules = {name: getattr(settings, name) for name in ("window", "amplitude", "phase", "flagging")}
    return {
        "mid": data.table.midpoint,
        "counts": data.table.count[:, data.samples],
        "dates": [str(data.table.date[sample] or "2000-01-01") for sample in data.samples],
        **rules,
        **({"max_age": settings.max_age} if settings.max_age else {}),
    }


def compare_elefan_tropfishr(trial: Trial) -> Iterator[Pair]:
    if not trial.stock.has("lengths"):
        return
    settings = trial.settings.model_copy(update={"square_root": False})
    data = prepare_elefan(trial.stock, settings)
    scores = data.scores(data.table.count)
    flagging_differs = settings.flagging and scores[0, 0] > 0
    if flagging_differs:
        settings = settings.model_copy(update={"flagging": False})
    best = prepare_elefan(trial.stock, settings).fit(data.table.count)
    given = _elefan_inputs(replace(trial, settings=settings))
    theirs = trial.r("tropfishr_score", linf=best.linf, k=best.k, anchors=best.anchor, **given)
    note = SQUARE_ROOT_NOTE if trial.settings.square_root else ""
    yield Pair("restructured counts", scores, theirs["restructured"], note=note)
    note = f"{SEARCH_NOTE} {FLAGGING_NOTE}" if flagging_differs else SEARCH_NOTE
    yield Pair("Rn of the best curve", best.best_rn, theirs["rn"], note=note)


def compare_powell_wetherall_tropfishr(trial: Trial) -> Iterator[Pair]:
    ours = trial.run()
    if "classes" in ours.diagnostics:
        first, last = ours.diagnostics["classes"]
        theirs = trial.r("tropfishr_wetherall", first=first, last=last, **pooled_inputs(trial))
        for label, name in (("Linf", "linf"), ("Z/K", "z_k")):
            yield Pair(label, ours.value(name), theirs[name])


REFERENCES = [
    plain_reference("length-weight", compare_length_weight),
    plain_reference("elefan", compare_elefan),
    plain_reference("powell-wetherall", compare_powell_wetherall),
    tropfishr_reference("elefan", compare_elefan_tropfishr),
    tropfishr_reference("powell-wetherall", compare_powell_wetherall_tropfishr),
]
