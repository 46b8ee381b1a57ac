"""The length methods beside TropFishR, where it is installed."""

from collections.abc import Iterator
from dataclasses import replace

from fishstock import bundled
from fishstock.validation import EXACT, Pair, RReference, Tolerance, Trial, examples
from fishstock_length import r_inputs
from fishstock_length.methods.growth_fit import build_problem

ROUNDED_M = Tolerance(absolute=5e-4)
VPA_F, VPA_NUMBERS = Tolerance(absolute=2e-4), Tolerance(relative=5e-4)
SQUARE_ROOT_SLIP = (
    "We differ on purpose: TropFishR's square-root option takes the wrong class's count when the "
    "first class is empty, so both sides ran without it."
)
FLAGGING_SLIP = (
    "We differ on purpose: when the first class of the first sample is in a peak, TropFishR's "
    "flagging drops the negative hits, so both sides ran without flagging."
)
SEARCH = (
    "TropFishR scores our best curve. We differ on purpose from its search, whose local optimiser "
    "often misses the best t_anchor."
)


def elefan(trial: Trial) -> Iterator[Pair]:
    if not trial.stock.has("lengths"):
        return
    settings = trial.settings.model_copy(update={"square_root": False})
    problem = build_problem(trial.stock, settings)
    scores = problem.scores(problem.table.count)
    slip = settings.flagging and scores[0, 0] > 0
    if slip:
        settings = settings.model_copy(update={"flagging": False})
    best = build_problem(trial.stock, settings).fit(problem.table.count)
    given = r_inputs.elefan(replace(trial, settings=settings))
    theirs = trial.r("tropfishr_score", linf=best.linf, k=best.k, anchors=best.anchor, **given)
    note = SQUARE_ROOT_SLIP * trial.settings.square_root
    yield Pair("restructured counts", scores, theirs["restructured"], note=note)
    note = f"{SEARCH} {FLAGGING_SLIP}" if slip else SEARCH
    yield Pair("Rn of the best curve", best.best_rn, theirs["rn"], note=note)


def powell_wetherall(trial: Trial) -> Iterator[Pair]:
    ours = trial.run()
    if "classes" in ours.diagnostics:
        first, last = ours.diagnostics["classes"]
        theirs = trial.r("tropfishr_wetherall", first=first, last=last, **r_inputs.pooled(trial))
        for label, name in (("Linf", "linf"), ("Z/K", "z_k")):
            yield Pair(label, ours.value(name), theirs[name])


def natural_mortality(trial: Trial) -> Iterator[Pair]:
    theirs = trial.r("tropfishr_mortality", **r_inputs.mortality(trial))
    note = "TropFishR rounds M to three decimals."
    for name, m in trial.run().diagnostics["estimators"].items():
        yield Pair(f"M, {name}", m, theirs[name.replace("-", "_")], ROUNDED_M, note)


def catch_curve(trial: Trial) -> Iterator[Pair]:
    if line := trial.run(replicates=0).diagnostics.get("curve"):
        given = r_inputs.catch_curve(trial)
        theirs = trial.r("tropfishr_catch_curve", classes=line["classes"], **given)
        yield Pair("Z of the line, with limits", [line["z"], *line["z_interval"]], theirs["z"])


def vpa(trial: Trial) -> Iterator[Pair]:
    ours = trial.run()
    theirs = trial.r("tropfishr_vpa", **r_inputs.vpa(trial, ours))
    solved = trial.settings.analysis == "vpa"
    note = "TropFishR solves for F only to about 0.0001." * solved
    rows = (("F by length", "f", VPA_F), ("survivors", "survivors", VPA_NUMBERS))
    for label, name, loose in rows:
        yield Pair(label, ours.series[name].value, theirs[name], loose if solved else EXACT, note)


COMPARISONS = {
    "elefan": elefan,
    "powell-wetherall": powell_wetherall,
    "natural-mortality": natural_mortality,
    "catch-curve": catch_curve,
    "vpa": vpa,
}
REFERENCES = [
    RReference(
        method,
        [bundled("reference_r", "tropfishr.R")],
        {"all steps": comparison},
        examples.length_stocks,
        packages=("TropFishR",),
        authors_code="TropFishR",
    )
    for method, comparison in COMPARISONS.items()
]
