"""Assess a whole study: check its settings, share out the stocks, and gather the results."""

import datetime as dt
import platform
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fishstock import __version__, workers
from fishstock.cache import Cache
from fishstock.compiling import announcing
from fishstock.errors import FishstockError, InputError, suggest
from fishstock.job import Job
from fishstock.method import Settings
from fishstock.registry import Registry
from fishstock.results import Assessment, Provenance, StockAssessment
from fishstock.stock import Stock
from fishstock.study import Study

MethodSettings = Mapping[str, Mapping[str, Any]]
NUMERICAL_PACKAGES = ("numpy", "scipy", "numba")


def checked_settings(
    study: Study, stock: Stock, overrides: MethodSettings | None, registry: Registry
) -> dict[str, Settings]:
    """A stock's settings by method: the study's, then its own, then the command line's."""
    layers = (
        (f"{study.source}, [method]", study.settings),
        (f"{study.source}, stock {stock.name!r}", stock.settings),
        ("--set", overrides or {}),
    )
    checked = {}
    for name in dict.fromkeys(name for _, layer in layers for name in layer):
        places = {key: place for place, layer in layers for key in layer.get(name, {})}
        anywhere = next(place for place, layer in reversed(layers) if name in layer)
        if name not in registry.methods:
            hint = suggest(name, registry.methods)
            raise InputError(f"{anywhere}: there is no method {name!r}. {hint}")
        model = registry.methods[name].settings
        try:
            checked[name] = model.model_validate(
                {key: value for _, layer in layers for key, value in layer.get(name, {}).items()}
            )
        except ValidationError as error:
            problems: dict[str, str] = {}
            for fault in error.errors():
                key = str(fault["loc"][0]) if fault["loc"] else ""
                problem = _setting_problem(name, key, fault, model)
                problems.setdefault(key, f"{places.get(key, anywhere)}: {problem}")
            raise InputError("\n".join(problems.values())) from None
    return checked


def _setting_problem(method: str, key: str, fault: Mapping[str, Any], model: type[Settings]) -> str:
    if fault["type"] == "extra_forbidden":
        return f"{method} has no setting {key!r}. {suggest(key, model.model_fields)}"
    subject = f"{method}.{key} cannot be {fault['input']!r}" if key else method
    reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    return f"{subject}: {reason.rstrip('.')}. See `fishstock methods {method}`."


def plugin_versions(registry: Registry) -> dict[str, str]:
    origins = (registry.origins[name] for name in registry.methods)
    return {origin.package: origin.version for origin in origins}


def package_versions(registry: Registry) -> dict[str, str]:
    """What the numbers depend on."""
    numerical = {name: version(name) for name in NUMERICAL_PACKAGES}
    return {"python": platform.python_version(), **numerical, **plugin_versions(registry)}


def _work(job: Job, plugins: Mapping[str, str], marker: Path | None) -> StockAssessment:
    here = plugin_versions(job.pipeline.registry)
    if any(here.get(package) != wanted for package, wanted in plugins.items()):
        raise FishstockError(
            f"A worker has the packages {here}, and this machine {dict(plugins)}. "
            "Install the same on both."
        )
    with announcing(marker):
        return job.run()


def run_jobs(
    jobs: Sequence[Job],
    processes: int | None,
    scheduler: str | None,
    cache: Cache | None,
    tell: Callable[[str], None] | None,
) -> Iterator[tuple[int, StockAssessment]]:
    """Each job's position and result: first those saved earlier, then the rest as they finish."""
    pending = []
    for place, job in enumerate(jobs):
        saved = cache.load(job) if cache else None
        if saved is None:
            pending.append(place)
        else:
            yield place, saved
    if tell and len(pending) < len(jobs):
        tell(f"Reused {len(jobs) - len(pending)} of {len(jobs)} stocks from an earlier run.")
    if not pending:
        return
    todo = [jobs[place] for place in pending]
    with tempfile.TemporaryDirectory(prefix="fishstock-") as folder:
        marker = Path(folder, "compiling") if tell and not scheduler else None
        work = partial(_work, plugins=plugin_versions(todo[0].pipeline.registry), marker=marker)
        if scheduler:
            finished = workers.on_cluster(work, todo, scheduler)
        else:
            finished = workers.on_cores(work, todo, processes)
        for turn, stock in finished:
            if cache:
                cache.save(todo[turn], stock)
            yield pending[turn], stock
    if cache:
        cache.prune()
        if tell and cache.fault:
            tell(cache.fault)


def gather(
    study: Study,
    stocks: Sequence[StockAssessment],
    registry: Registry,
    seed: int,
    options: Mapping[str, Any],
) -> Assessment:
    """The stocks' results, with all else that a report needs."""
    from fishstock.branding import saved_report_options

    used: set[str] = set()
    for stock in stocks:
        used.update([r.method for r in stock.results], [f.method for f in stock.failures])
    described = ("title", "summary", "citation", "needs", "status_rank")
    return Assessment(
        provenance=Provenance(
            version=__version__,
            seed=seed,
            inputs=list(study.inputs),
            date=dt.date.today().isoformat(),
            options=dict(options),
            packages=package_versions(registry),
        ),
        title=study.title,
        report=saved_report_options(study.report),
        notes=[*study.notes, *registry.problems],
        methods={
            name: {field: getattr(method, field) for field in described}
            for name, method in registry.methods.items()
            if name in used
        },
        stocks=stocks,
    )
