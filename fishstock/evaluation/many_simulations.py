"""Evaluate a study: choose each stock's rules, share out the simulations, and score them."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from fishstock.core.errors import InputError, MethodError, suggest
from fishstock.core.evaluation_records import (
    COMPARISON_RULES,
    LAST_CATCH,
    TRUE_FMSY,
    AssumedRange,
    Evaluation,
    EvaluationOptions,
    Simulation,
    StockEvaluation,
)
from fishstock.core.method import Settings
from fishstock.core.notes import doubts_in
from fishstock.core.results import Failure
from fishstock.core.stock import Stock
from fishstock.core.study import Study
from fishstock.engine import many_stocks
from fishstock.engine.cache import Cache
from fishstock.engine.check_settings import MethodSettings, checked_advice, checked_settings
from fishstock.engine.method_chain import MethodChain
from fishstock.engine.parallel import process_count
from fishstock.evaluation import scores
from fishstock.evaluation.closed_loop import SimulationJob
from fishstock.evaluation.observation_model import data_kinds
from fishstock.evaluation.operating_model import require_simulable
from fishstock.extension.registry import Registry
from fishstock.readers.options import explain

YARDSTICK_TITLES = {LAST_CATCH: "The last catch, held", TRUE_FMSY: "Fishing at the true Fmsy"}
PROBES = 5  # simulated stocks on which a rule may show that it can run
LONG_SECONDS = 30  # a longer run tells the user how long it will take


@dataclass(frozen=True)
class RunOptions:
    """Says where the simulations run, and which functions receive progress and remarks."""

    processes: int | None
    scheduler: str | None
    cache: Cache | None
    progress: Callable[[float], None] | None
    tell: Callable[[str], None] | None


def checked_plan(registry: Registry, **options: Any) -> EvaluationOptions:
    try:
        plan = EvaluationOptions(**options)
    except ValidationError as error:
        raise InputError(
            "\n".join(why for _, why in explain(error, EvaluationOptions.model_fields))
        ) from None
    for rule in plan.rules:
        if rule not in (*registry.rules, *COMPARISON_RULES):
            raise InputError(f"There is no rule {rule!r}. {suggest(rule, registry.rules)}")
    return plan


def loop_settings(
    given: Mapping[str, Settings], registry: Registry, full_fits: bool
) -> dict[str, Settings]:
    """Return each method's lighter settings, with any that the user gave in their place."""
    settings = {}
    for name, method in registry.methods.items():
        kept = given[name].model_fields_set if name in given else set()
        changed = {key: getattr(given[name], key) for key in kept - {*method.real_data_settings}}
        settings[name] = method.settings(**{**({} if full_fits else method.quick), **changed})
    return settings


def _failure_on_all_probes(job: SimulationJob, rule: str) -> Failure | None:
    """Return the failure if the rule gives no advice on any of the first simulated stocks."""
    for number in range(PROBES):
        if not isinstance(found := replace(job, number=number).first_advice(rule), Failure):
            return None
    assert isinstance(found, Failure)
    return found


def _choose_rules(job: SimulationJob) -> tuple[SimulationJob, dict[str, Failure]]:
    """Return the job with only the rules that can run, and why each other rule cannot."""
    require_simulable(job.stock)
    registry = job.chain.registry
    wanted = [rule for rule in job.plan.rules if rule not in COMPARISON_RULES] or [*registry.rules]
    left_out = {rule: why for rule in wanted if (why := _failure_on_all_probes(job, rule))}
    rules = tuple(rule for rule in wanted if rule not in left_out)
    if not rules:
        raise MethodError(" ".join(f"{rule}: {why.reason}" for rule, why in left_out.items()))
    own = job.advice.rule if job.advice.rule in rules else rules[0]
    index_rule = None if "index" in data_kinds(job.stock) else own
    plan = job.plan.model_copy(update={"rules": rules})
    return replace(job, plan=plan, index_rule=index_rule), left_out


def _duration(seconds: float) -> str:
    if seconds > 2 * 3600:
        return f"{seconds / 3600:.0f} hours"
    return f"{seconds / 60:.0f} minutes" if seconds > 90 else "a minute"


def _run_simulations(
    first_jobs: Sequence[SimulationJob],
    count: int,
    run_options: RunOptions,
    packages: dict[str, set[str]],
) -> dict[str, list[Simulation]]:
    """Return the simulations by stock. The first runs alone, to estimate the time of the rest."""
    jobs = [replace(first, number=number) for first in first_jobs for number in range(count)]
    done: dict[int, Simulation] = {}
    for start, batch in ((0, jobs[:1]), (1, jobs[1:])):
        where = (
            run_options.processes,
            run_options.scheduler,
            run_options.cache,
            run_options.tell if start else None,
        )
        for place, finished in many_stocks.run_jobs(batch, *where, noun="simulations"):
            assert isinstance(finished.outcome, Simulation)
            done[start + place] = finished.outcome
            for package, version in finished.packages.items():
                packages[package].add(version)
            if run_options.progress:
                run_options.progress(1 / len(jobs))
        seconds = done[0].seconds * len(jobs) / process_count(run_options.processes, len(jobs))
        if not start and run_options.tell and seconds > LONG_SECONDS:
            shared = (
                " on this machine, and less on a larger cluster" if run_options.scheduler else ""
            )
            kept = " Those that are done are kept if you stop." if run_options.cache else ""
            run_options.tell(
                f"{len(jobs):,} simulations take about {_duration(seconds)}{shared}.{kept}"
            )
    by_stock = defaultdict(list)
    for place, job in enumerate(jobs):
        by_stock[job.stock.name].append(done[place])
    return by_stock


def _score_stock(job: SimulationJob, simulations: Sequence[Simulation]) -> StockEvaluation:
    assert job.stock.catch is not None
    titles = {name: rule.title for name, rule in job.chain.registry.rules.items()}
    titles |= YARDSTICK_TITLES
    first_year = int(job.stock.catch.year[-1]) + 1
    paths = {rule: [each.paths[rule] for each in simulations] for rule in simulations[0].paths}
    rules = [scores.rule_scores(rule, titles[rule], paths[rule], first_year) for rule in paths]
    best = scores.best_rule(rules, job.plan.accepted_risk)
    truths = {label: [each.truth[label] for each in simulations] for label in simulations[0].truth}
    found = StockEvaluation(
        name=job.stock.name,
        rules=rules,
        best=best.rule,
        within_risk=best.depleted_share <= job.plan.accepted_risk,
        tied=scores.tied_with(best.rule, paths),
        faults=[*dict.fromkeys(fault.reason for each in simulations for fault in each.failures)],
        data=data_kinds(job.stock),
        assumed=[AssumedRange(label=name, low=min(x), high=max(x)) for name, x in truths.items()],
        doubts=doubts_in(job.stock.notes),
    )
    if not (rule := job.index_rule):
        return found
    indexed = [each.with_index[rule] for each in simulations]
    return found.replace(
        with_index=scores.rule_scores(rule, titles[rule], indexed, first_year),
        index_gain=scores.gain(indexed, paths[rule]),
    )


def _first_job(
    study: Study,
    stock: Stock,
    plan: EvaluationOptions,
    settings: MethodSettings | None,
    seed: int,
    registry: Registry,
) -> SimulationJob:
    given = checked_settings(study, stock, settings, registry)
    chain = MethodChain(registry, seed, loop_settings(given, registry, plan.full_fits))
    advice = checked_advice(study, stock, None, registry).model_copy(update={"interim_catch": None})
    return SimulationJob(stock, chain, advice, plan, 0)


def evaluate_study(
    study: Study,
    plan: EvaluationOptions,
    settings: MethodSettings | None,
    seed: int,
    registry: Registry,
    run_options: RunOptions,
) -> Evaluation:
    process_count(run_options.processes, 1)  # refuses a bad number before any work
    first_jobs = [
        _first_job(study, stock, plan, settings, seed, registry) for stock in study.stocks
    ]
    ready: dict[str, tuple[SimulationJob, dict[str, Failure]]] = {}
    stocks: dict[str, StockEvaluation] = {}
    for first in first_jobs:
        try:
            job, left_out = _choose_rules(first)
            for number in range(plan.simulations):  # so that none fails after long work
                replace(job, number=number).model()
            ready[first.stock.name] = job, left_out
        except MethodError as error:
            stocks[first.stock.name] = StockEvaluation(name=first.stock.name, failure=str(error))
    if not ready:
        reasons = (f"{stock.name}: {stock.failure}" for stock in stocks.values())
        raise InputError("\n".join([f"{study.source}: no stock can be evaluated.", *reasons]))
    packages: dict[str, set[str]] = defaultdict(set)
    simulations = _run_simulations(
        [job for job, _ in ready.values()], plan.simulations, run_options, packages
    )
    for name, (job, left_out) in ready.items():
        found = _score_stock(job, simulations[name])
        lost = [why.reason for why in left_out.values() if plan.rules]
        not_run = {rule: why.reason for rule, why in left_out.items()}
        stocks[name] = found.replace(not_run=not_run, faults=[*found.faults, *lost])
    return Evaluation(
        provenance=many_stocks.provenance(study, seed, {"settings": settings or {}}, packages),
        title=study.title,
        plan=plan,
        doubts=doubts_in(study.notes),
        stocks=[stocks[stock.name] for stock in study.stocks],
    )
