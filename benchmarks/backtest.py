"""Try the stated status, and every advice rule, on fully assessed stocks.

python benchmarks/backtest.py ../shared/data/ram

Each case's status comes from a calibration that never saw its species. The tables are printed in
the form that docs/advice-tests.md has them. `--method calibrated-status` tests the status alone,
which is much quicker.
"""

import argparse
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from fishstock import Proposal, Registry
from fishstock.core.status import Words
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain
from fishstock.engine.one_stock import StockJob
from fishstock.engine.parallel import on_cores
from fishstock_calibrated_status import method as calibrated
from fishstock_calibrated_status.assessed_stocks import (
    ALL_YEARS,
    AssessedCase,
    cut_cases,
    training_cases,
)
from fishstock_calibrated_status.model import StatusModel
from fishstock_calibrated_status.training import held_out_models

CUTS, FEWEST_YEARS, RECENT_YEARS = (1, 11, 21), 20, 20
TIERS = {
    "catches": "Catches alone",
    "index": "Index of 20 years",
    "good": "Whole index and start",
    "poor": "Poor index and start",
}
SHORT_CHAINS = {"draws": 500, "max_iterations": 500}
RESAMPLES = 1000
FIRM = 0.75  # the chance, for or against, from which a status counts as firm
Scores = dict[str, float]


def in_tier(case: AssessedCase, tier: str) -> AssessedCase | None:
    """Return the case with the data of that tier, or None if it has no start range to give."""
    if tier in ("good", "poor"):
        return case.with_index(ALL_YEARS, tier == "poor", start=True) if case.start else None
    return case.with_index(RECENT_YEARS) if tier == "index" else case


def assessed(
    work: tuple[AssessedCase, Mapping[str, StatusModel], str, Sequence[str], bool],
) -> dict[str, Any]:
    """Return one case's row: the truth, the stated status, and each rule's catch."""
    case, models, tier, methods, short = work
    stock = case.stock
    registry = Registry()
    unseen = replace(calibrated.METHOD, run=partial(calibrated.run, models=models))
    registry.methods[unseen.name] = unseen
    sampled = ("bsm", "production") if short else ()
    settings = {name: registry.methods[name].settings(**SHORT_CHAINS) for name in sampled}
    job = StockJob(
        stock,
        MethodChain(registry, settings=settings, chosen=methods),
        AdviceOptions(),
        diagnostics=False,
    )
    evidence = job.evidence(job.chain.run(stock)[0])
    status, proposals = evidence.status, {n: job.propose(n, evidence) for n in registry.rules}
    own = evidence.basis and evidence.basis.estimates["b_bmsy"]
    return {
        "tier": tier,
        "species": case.species,
        "b_bmsy": case.b_bmsy,
        "f_fmsy": case.f_fmsy,
        "safe": case.safe_catch,
        "last": evidence.catch.value[-1],
        "p_below": status.p_below_bmsy,
        "p_over": status.p_overfishing,
        "words": status.overfished_words,
        "fishing_words": status.overfishing_words,
        **(dict(status.range) if status.range else {}),
        "own_low": own.low if own else np.nan,
        "own_high": own.high if own else np.nan,
        **{f"rule {n}": p.catch for n, p in proposals.items() if isinstance(p, Proposal)},
    }


def advice_scores(rows: pd.DataFrame, column: str) -> Scores:
    given = rows[rows[column].notna()]
    advice, sound = given[column], (given.b_bmsy >= 1) & (given.f_fmsy <= 1)
    return {
        "Advice given": len(given) / len(rows),
        "Zero": (advice == 0).mean(),
        "Overfishes": (advice > given.safe).mean(),
        "Share": (advice / given.safe).median(),
        "Depleted overfished": (advice > given.safe)[given.b_bmsy < 0.5].mean(),
        "Sound halved": (advice < given["last"] / 2)[sound].mean(),
    }


def status_scores(rows: pd.DataFrame) -> Scores:
    given = rows[rows.p_below.notna()]
    below, firm = given.b_bmsy < 1, (given.p_below - 0.5).abs().round(2) >= FIRM - 0.5
    own = given[given.own_low.notna()]
    return {
        "Brier": ((given.p_below - below) ** 2).mean(),
        "Firm": firm.mean(),
        "Right when firm": ((given.p_below > 0.5) == below)[firm].mean(),
        "Cannot tell": (given.words == "cannot tell").mean(),
        "Width": (given.high / given.low).median(),
        "Covered": given.b_bmsy.between(given.low, given.high).mean(),
        "Covered by the method's own": own.b_bmsy.between(own.own_low, own.own_high).mean(),
        "Brier of overfishing": ((given.p_over - (given.f_fmsy > 1)) ** 2).mean(),
    }


def true_by_words(words: pd.Series, truth: pd.Series) -> dict[str, str]:
    """Return how often the claim was true under each wording, and the number of cases."""
    shares = {each: truth[words == each] for each in get_args(Words)}
    return {
        w: f"{true.mean():.0%} of {len(true)}" if len(true) else "–" for w, true in shares.items()
    }


def resampled(rows: pd.DataFrame, score: Callable[[pd.DataFrame], Scores]) -> pd.DataFrame:
    """Return the 95% range of each score, when whole species are drawn with replacement."""
    groups, rng = list(rows.groupby("species").indices.values()), np.random.default_rng(1)
    drawn = (rng.integers(len(groups), size=len(groups)) for _ in range(RESAMPLES))
    samples = (rows.iloc[np.concatenate([groups[one] for one in chosen])] for chosen in drawn)
    return pd.DataFrame([score(s.reset_index(drop=True)) for s in samples]).quantile([0.025, 0.975])


def shown(name: str, value: float) -> str:
    digits = {"Share": 2, "Width": 1, "Brier": 3, "Brier of overfishing": 3}
    if np.isnan(value):
        return "–"
    return f"{value:.{digits[name]}f}" if name in digits else f"{value:.0%}"


def print_table(first: str, rows: Mapping[str, Mapping[str, str]]) -> None:
    header = [*next(iter(rows.values()))]
    print(f"\n| {first} | {' | '.join(header)} |\n|---|{'--:|' * len(header)}")
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(row.values())} |")


def default_scores(rows: pd.DataFrame) -> Scores:
    return advice_scores(rows, "rule auto") | status_scores(rows)


def print_results(found: pd.DataFrame) -> None:
    defaults: dict[str, dict[str, str]] = {}
    wordings = {}
    for tier, rows in found.groupby("tier", sort=False):
        rules = {c[5:]: advice_scores(rows, c) for c in rows if c[:5] == "rule " and rows[c].any()}
        print_table(
            f"{TIERS[tier]}, {len(rows)} cases",
            {f"`{r}`": {n: shown(n, x) for n, x in s.items()} for r, s in rules.items()},
        )
        limits = resampled(rows, default_scores)
        for name, value in default_scores(rows).items():
            low, high = (shown(name, limit) for limit in limits[name])
            defaults.setdefault(name, {})[TIERS[tier]] = f"{shown(name, value)} ({low} to {high})"
        wordings[f"{TIERS[tier]}: overfished"] = true_by_words(rows.words, rows.b_bmsy < 1)
        wordings[f"{TIERS[tier]}: fished too hard"] = true_by_words(
            rows.fishing_words, rows.f_fmsy > 1
        )
    print_table("With the defaults", defaults)
    print_table("How often it was true", wordings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the files v4_*.csv")
    parser.add_argument("--method", action="append", default=[], help="instead of all methods")
    parser.add_argument("--tier", action="append", choices=[*TIERS], help="instead of all tiers")
    parser.add_argument("--short", action="store_true", help="stop each chain at 500 draws")
    parser.add_argument("--every", type=int, default=1, help="take only every nth case")
    parser.add_argument("--jobs", type=int, help="processes to use; by default one for each core")
    parser.add_argument("--rows", type=Path, help="also save a row for each case, as CSV")
    arguments = parser.parse_args()
    models = held_out_models(training_cases(arguments.data))
    cases = list(cut_cases(arguments.data, CUTS, FEWEST_YEARS))[:: arguments.every]
    work = [
        (tiered, models[case.species], tier, arguments.method, arguments.short)
        for tier in arguments.tier or TIERS
        for case in cases
        if (tiered := in_tier(case, tier))
    ]
    found = pd.DataFrame([row for _, row in sorted(on_cores(assessed, work, arguments.jobs))])
    if arguments.rows:
        found.to_csv(arguments.rows, index=False)
    print(f"{len(cases)} cases of {found.species.nunique()} species")
    print_results(found)


if __name__ == "__main__":
    main()
