"""Run the jobs of a whole study, with the cache and the workers, and collect their results."""

import datetime as dt
import functools
import platform
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fishstock import __version__
from fishstock.core.assessment import Assessment, PackedStocks, Provenance, StockAssessment
from fishstock.core.assessment_records import MethodInfo
from fishstock.core.branding import saved_report_options
from fishstock.core.errors import FishstockError
from fishstock.core.issue import Issue
from fishstock.core.notes import doubts_in
from fishstock.core.study import Study
from fishstock.engine import parallel
from fishstock.engine.cache import Cache, FinishedJob, Job, default_folder
from fishstock.engine.one_stock import StockJob
from fishstock.engine.precompile import CompileWatcher, precompile
from fishstock.extension.registry import Registry

NUMERICAL_PACKAGES = ("numpy", "scipy", "numba")


def plugin_versions(registry: Registry) -> dict[str, str]:
    origins = [registry.origins[name] for name in registry.methods]
    origins += [registry.rule_origins[name] for name in registry.rules]
    return {origin.package: origin.version for origin in origins}


def package_versions(registry: Registry) -> dict[str, str]:
    """Return the version of each package that the numbers depend on."""
    return {**_numerical_versions(), **plugin_versions(registry)}


@functools.cache
def _numerical_versions() -> dict[str, str]:
    numerical = {name: version(name) for name in NUMERICAL_PACKAGES}
    return {"python": platform.python_version(), **numerical}


def _run_job(
    job: Job, plugins: Mapping[str, str], watcher: CompileWatcher | None
) -> FinishedJob | None:
    """Run a job in a worker. Return None if it was postponed until its kernels are compiled."""
    here = plugin_versions(job.chain.registry)
    if any(here.get(package) != wanted for package, wanted in plugins.items()):
        raise FishstockError(
            f"A worker has the packages {here}, and this machine {dict(plugins)}. "
            "Install the same on both."
        )
    outcome = watcher.run(job.run) if watcher else job.run()
    if outcome is None:
        return None
    return FinishedJob(outcome=outcome, packages=package_versions(job.chain.registry))


def _run_on_workers(
    jobs: Sequence[Any], processes: int | None, scheduler: str | None, announce: bool
) -> Iterator[tuple[int, FinishedJob]]:
    """Yield each job's position and result as it ends, on the cores or on a cluster."""
    registry = jobs[0].chain.registry

    def run(places: Sequence[int], watcher: CompileWatcher | None) -> Iterator[tuple[int, Any]]:
        work = functools.partial(_run_job, plugins=plugin_versions(registry), watcher=watcher)
        todo = [jobs[place] for place in places]
        if scheduler:
            return parallel.on_cluster(work, todo, scheduler)
        return parallel.on_cores(work, todo, processes)

    if scheduler:
        yield from run(range(len(jobs)), None)
        return
    can_precompile = isinstance(jobs[0], StockJob) and not registry.extra
    postpone = can_precompile and parallel.process_count(processes, len(registry.methods)) > 1
    with parallel.shared_folder() as folder:
        watcher = CompileWatcher(folder, announce, postpone)
        postponed = []
        for place, done in run(range(len(jobs)), watcher):
            if done is None:
                postponed.append(place)
            else:
                yield place, done
        if postponed:
            precompile([jobs[place] for place in postponed], processes)
            for turn, done in run(postponed, replace(watcher, postpone=False)):
                yield postponed[turn], done


def cache_for(cache: bool | str | Path, registry: Registry) -> Cache | None:
    """Return the cache in the user's folder (True) or in the folder given, or None for none."""
    if not cache or registry.extra:  # a plugin that is not installed has no version to key by
        return None
    folder = default_folder() if cache is True else Path(cache)
    return Cache(folder, registry, package_versions(registry))


def provenance(
    study: Study, seed: int, options: Mapping[str, Any], packages: Mapping[str, set[str]]
) -> Provenance:
    """Return the record of a run. `packages` has every version that did some of the work."""
    return Provenance(
        version=__version__,
        seed=seed,
        inputs=list(study.inputs),
        date=dt.date.today().isoformat(),
        options=dict(options),
        packages={name: " and ".join(sorted(used)) for name, used in packages.items()},
    )


def run_jobs(
    jobs: Sequence[Job],
    processes: int | None,
    scheduler: str | None,
    cache: Cache | None,
    tell: Callable[[str], None] | None,
    noun: str = "stocks",
) -> Iterator[tuple[int, FinishedJob]]:
    """Yield each job's position and result: first the cached ones, then the rest as they end."""
    pending = []
    for place, job in enumerate(jobs):
        saved = cache.load(job) if cache else None
        if saved is None:
            pending.append(place)
        else:
            yield place, saved
    if tell and len(pending) < len(jobs):
        tell(f"Reused {len(jobs) - len(pending)} of {len(jobs)} {noun} from an earlier run.")
    if not pending:
        return
    todo = [jobs[place] for place in pending]
    kept = len(jobs) - len(pending)
    try:
        for turn, done in _run_on_workers(todo, processes, scheduler, announce=tell is not None):
            if cache and cache.save(todo[turn], done):
                kept += 1
            yield pending[turn], done
    except parallel.WorkersLost as error:
        if not kept:
            raise
        raise parallel.WorkersLost(
            f"{error} Finished and saved: {kept} of {len(jobs)} {noun}. The next run does the rest."
        ) from None
    if cache:
        cache.prune()
        if tell and cache.fault:
            tell(cache.fault)


def _with_own_doubts(
    stocks: Sequence[StockAssessment], doubts: Sequence[Issue]
) -> Sequence[StockAssessment]:
    """Add each doubt to the stocks that it names."""

    def changed(stock: StockAssessment) -> StockAssessment:
        own = [doubt for doubt in doubts if stock.name in doubt.stocks]
        return stock.replace(notes=[*stock.notes, *own], doubts=[*stock.doubts, *doubts_in(own)])

    if not doubts:
        return stocks
    if isinstance(stocks, PackedStocks):
        return PackedStocks([changed(stock).model_dump_json().encode() for stock in stocks])
    return [*map(changed, stocks)]


def build_assessment(
    study: Study,
    stocks: Sequence[StockAssessment],
    registry: Registry,
    run: Provenance,
) -> Assessment:
    """Return the assessment: the stocks' results, with all else that a report needs."""
    used: set[str] = set()
    advised: set[str] = set()
    for stock in stocks:
        if stock.advice:
            advised.add(stock.advice.rule)
        used.update([r.method for r in stock.results], [f.method for f in stock.failures])
    of_some = [n for n in study.notes if isinstance(n, Issue) and n.level == "doubt" and n.stocks]
    return Assessment(
        provenance=run,
        title=study.title,
        report=saved_report_options(study.report),
        notes=[*study.notes, *registry.problems],
        doubts=doubts_in(note for note in study.notes if note not in of_some),
        methods={
            name: MethodInfo(
                title=method.title,
                summary=method.summary,
                citation=method.citation,
                needs=list(method.needs),
                status_rank=method.status_rank,
            )
            for name, method in registry.methods.items()
            if name in used
        },
        rules={
            name: MethodInfo(title=rule.title, summary=rule.summary, citation=rule.citation)
            for name, rule in registry.rules.items()
            if name in advised
        },
        stocks=_with_own_doubts(stocks, of_some),
    )
