"""Assess stocks, evaluate advice rules and write reports from Python, as the command line does."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishstock.core.assessment import Assessment, PackedStocks
from fishstock.core.atomic_write import require_suffix, write_atomically
from fishstock.core.branding import saved_report_options
from fishstock.core.errors import InputError, suggest
from fishstock.core.evaluation_records import Evaluation
from fishstock.core.far_values import checked_for_slips
from fishstock.core.stock import Stock
from fishstock.core.study import Study
from fishstock.engine import many_stocks
from fishstock.engine.check_settings import MethodSettings, checked_advice, checked_settings
from fishstock.engine.method_chain import MethodChain
from fishstock.engine.one_stock import StockJob
from fishstock.extension.registry import Registry, default_registry

if TYPE_CHECKING:
    import pandas as pd

EVALUATION_SUFFIXES = (".pdf", ".html", ".json")
MANY_STOCKS = 200  # more are kept packed, so that memory hardly grows with the study


def _as_study(source: Any, registry: Registry, reading: dict[str, Any]) -> Study:
    if not isinstance(source, Study | Stock | list | tuple):
        from fishstock.readers import load_study

        return load_study(source, registry=registry, **reading)
    if reading:
        raise InputError(f"{', '.join(reading)} applies to a file or a DataFrame, not to stocks.")
    if isinstance(source, Study):
        return source
    return Study((source,) if isinstance(source, Stock) else tuple(source))


def _check_study(study: Study, methods: Sequence[str], registry: Registry) -> None:
    """Refuse at once a study that would otherwise fail after the work."""
    if not study.stocks:
        raise InputError(f"{study.source}: there is no stock to assess.")
    name, count = Counter(stock.name for stock in study.stocks).most_common(1)[0]
    if count > 1:
        raise InputError(f"{study.source}: {count} stocks are named {name!r}. Rename them.")
    for method in methods:
        registry.method(method)
    for stock in study.stocks:
        if stock.status_basis is not None and stock.status_basis not in registry.methods:
            raise InputError(
                f"{study.source}, stock {stock.name!r}: status_basis {stock.status_basis!r} is no "
                f"method. {suggest(stock.status_basis, registry.methods)}"
            )
        if stock.accept is not None and stock.accept not in registry.methods:
            planned = MethodChain(registry).plan(stock)
            hint = suggest(stock.accept, registry.methods, otherwise=" ").strip()
            possible = ", ".join(m.name for m in planned if m.status_rank) or "none"
            message = (
                f"{study.source}, stock {stock.name!r}: there is no method {stock.accept!r} to "
                f"accept. Of those that its data allow, these give a status: {possible}. {hint}"
            )
            raise InputError(message.strip())
    saved_report_options(study.report)


def check_study_settings(study: Study, registry: Registry) -> None:
    """Raise `InputError` for a bad setting of a method or an advice rule, without assessing."""
    for stock in study.stocks:
        if stock.settings or stock.advice or stock is study.stocks[0]:
            checked_settings(study, stock, None, registry)
            checked_advice(study, stock, None, registry)


def assess(
    source: str | Path | pd.DataFrame | Study | Stock | Sequence[Stock],
    *,
    methods: Sequence[str] = (),
    settings: MethodSettings | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    diagnostics: bool = True,
    scheduler: str | None = None,
    cache: bool | str | Path = False,
    registry: Registry | None = None,
    progress: Callable[[], None] | None = None,
    tell: Callable[[str], None] | None = None,
    advice: Mapping[str, Any] | None = None,
    accept: str | None = None,
    **reading: Any,
) -> Assessment:
    """Assess every stock with the methods that its data allow.

    A method that fails on a stock is listed in that stock's `failures`, and raises nothing.

    Args:
        source: A study file, a data file, a DataFrame, a study, or stocks built in Python.
        methods: Run only these methods and those that they need.
        settings: The settings of each method, such as `{"cmsy": {"edition": "2019"}}`.
        seed: The random seed. The default is the study's seed, or else 1.
        jobs: The number of processes. The default is one for each core.
        diagnostics: False skips the sensitivity, retrospective and hindcast runs.
        scheduler: The address of a Dask scheduler that should do the work.
        cache: Save and reuse finished stocks: in the user's cache folder if True, or in this
            folder.
        registry: The plugins to use. The default is those that are installed.
        progress: It is called each time a stock is done.
        tell: It is called with each remark on the run, such as how many stocks were reused.
        advice: Keys of the study's `[advice]` table, such as `{"rule": "ices-rb"}`.
        accept: The method whose own result is to be the status of every stock, untested.
        **reading: The options of `load_study`, such as `stocks`, `select` and `resilience`.

    Returns:
        Each stock's results, status and advice.

    Raises:
        InputError: If the input or a setting cannot be used.

    Examples:
        >>> found = fishstock.assess(stock, methods=["cmsy"], diagnostics=False)
        >>> found.stocks[0].basis.method
        'cmsy'
    """
    registry = registry or default_registry()
    study = _as_study(source, registry, reading)
    methods = (methods,) if isinstance(methods, str) else tuple(methods)
    if accept is not None:
        study = replace(study, stocks=tuple(replace(each, accept=accept) for each in study.stocks))
    _check_study(study, methods, registry)
    names = {stock.name for stock in study.stocks}
    if tell and (unknown := [repr(name) for name in study.report.sources if name not in names]):
        tell(
            f"No stock of this run is named {' or '.join(unknown)}, so that source is not printed."
        )
    seed = study.seed if seed is None else seed
    work = [
        StockJob(
            checked_for_slips(stock),
            MethodChain(
                registry, seed, checked_settings(study, stock, settings, registry), methods
            ),
            checked_advice(study, stock, advice, registry),
            diagnostics,
        )
        for stock in study.stocks
    ]
    result_cache = many_stocks.cache_for(cache, registry)
    done: list[Any] = [None] * len(work)
    pack = len(work) > MANY_STOCKS
    packages: dict[str, set[str]] = defaultdict(set)
    for place, finished in many_stocks.run_jobs(work, jobs, scheduler, result_cache, tell):
        done[place] = finished.outcome.model_dump_json().encode() if pack else finished.outcome
        for package, version in finished.packages.items():
            packages[package].add(version)
        if progress:
            progress()
    options = {
        "methods": methods,
        "settings": settings or {},
        "diagnostics": diagnostics,
        "advice": advice or {},
        **({"accept": accept} if accept else {}),
        "reading": recorded_reading(reading),
    }
    return many_stocks.build_assessment(
        study,
        PackedStocks(done) if pack else done,
        registry,
        many_stocks.provenance(study, seed, options, packages),
    )


def evaluate(
    source: str | Path | pd.DataFrame | Study | Stock | Sequence[Stock],
    *,
    rules: Sequence[str] = (),
    simulations: int = 50,
    years: int = 30,
    every: int = 2,
    accepted_risk: float = 0.2,
    full_fits: bool = False,
    settings: MethodSettings | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: bool | str | Path = False,
    registry: Registry | None = None,
    progress: Callable[[float], None] | None = None,
    tell: Callable[[str], None] | None = None,
    **reading: Any,
) -> Evaluation:
    """Try advice rules on simulated stocks that resemble each real one.

    A simulated stock gives data, the rule advises a catch from them, and that catch is taken.
    This is repeated for `years`. The parameters that are not listed here are those of `assess`.

    Args:
        rules: The rules to try. The default is every rule that can run on the stock's kinds of
            data.
        simulations: The number of simulated stocks for each real one.
        years: The number of years for which each simulated stock is managed.
        every: The fewest years from one assessment to the next.
        accepted_risk: The share of years under half of Bmsy that the best rule may have, from 0 to
            1.
        full_fits: Run the methods with their usual settings, not their lighter ones.
        progress: It is called with each further share of the work that is done.

    Returns:
        Each rule's scores on each stock, and the best rule.

    Raises:
        InputError: If the input or an option cannot be used, or no stock can be simulated.

    Examples:
        >>> tried = fishstock.evaluate(stock, rules=["recent-catch"], simulations=2, jobs=1)
        >>> 0 <= tried.stocks[0].rule("recent-catch").depleted_share <= 1
        True
    """
    from fishstock.evaluation.many_simulations import RunOptions, checked_plan, evaluate_study

    registry = registry or default_registry()
    plan = checked_plan(
        registry,
        rules=(rules,) if isinstance(rules, str) else tuple(dict.fromkeys(rules)),
        simulations=simulations,
        years=years,
        every=every,
        accepted_risk=accepted_risk,
        full_fits=full_fits,
    )
    study = _as_study(source, registry, reading)
    _check_study(study, (), registry)
    run_options = RunOptions(
        jobs, scheduler, many_stocks.cache_for(cache, registry), progress, tell
    )
    return evaluate_study(
        study, plan, settings, study.seed if seed is None else seed, registry, run_options
    )


def write_evaluation(evaluation: Evaluation, path: str | Path) -> list[str]:
    """Save an evaluation as PDF, HTML or JSON.

    Args:
        evaluation: The result of `evaluate`.
        path: The file to write. Its ending chooses the format.

    Returns:
        Any warnings.

    Examples:
        >>> tried = fishstock.evaluate(stock, rules=["recent-catch"], simulations=2, jobs=1)
        >>> fishstock.write_evaluation(tried, "evaluation.html")
        []
    """
    if require_suffix(Path(path), EVALUATION_SUFFIXES) == ".json":
        write_atomically(Path(path), evaluation.model_dump_json().encode() + b"\n")
        return []
    from fishstock.report.evaluation_pages import TITLE, items
    from fishstock.report.render import write_document

    return write_document(evaluation.title or TITLE, items(evaluation), path)


def recorded_reading(reading: dict[str, Any]) -> dict[str, Any]:
    """Return the reading options that were set, without folders or tables, for the provenance."""

    def recorded(option: Any) -> Any:
        if isinstance(option, list | tuple):
            return [recorded(each) for each in option]
        if isinstance(option, dict):
            return {name: recorded(each) for name, each in option.items()}
        if isinstance(option, Path):
            return option.name
        return option if isinstance(option, str | int | float | None) else "(a table)"

    return {name: kept for name, option in reading.items() if (kept := recorded(option))}


def write_report(
    assessment: Assessment,
    path: str | Path,
    *,
    templates: str | Path | None = None,
    jobs: int | None = None,
    registry: Registry | None = None,
    progress: Callable[[float], None] | None = None,
    brief: bool = False,
    cache: bool | str | Path = False,
) -> list[str]:
    """Write the report as PDF or as one self-contained HTML file.

    The parameters `jobs` and `registry` are those of `assess`.

    Args:
        assessment: The result of `assess` or of `load_results`.
        path: The file to write. Its ending chooses the format.
        templates: A folder whose files replace the built-in templates of the same name.
        progress: It is called with each further share of the work that is done.
        brief: Write only the overview and each stock's page one.
        cache: As in `assess`. A stock whose results did not change is then not drawn again.

    Returns:
        Any warnings, such as the font to install for a name that cannot be shown.

    Examples:
        >>> found = fishstock.assess(stock, methods=["cmsy"], diagnostics=False)
        >>> fishstock.write_report(found, "report.html", brief=True)
        []
    """
    from fishstock.report.page_templates import checked_templates
    from fishstock.report.render import render

    page_templates = checked_templates(Path(path), None if templates is None else Path(templates))
    registry = registry or default_registry()
    result_cache = many_stocks.cache_for(cache, registry)
    content, warnings = render(
        assessment, page_templates, jobs, registry, progress, brief, result_cache
    )
    write_atomically(Path(path), content)
    return warnings
