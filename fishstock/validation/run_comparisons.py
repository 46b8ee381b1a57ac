"""Run the comparisons, and collect their rows into a record that JSON can hold."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from fishstock import __version__
from fishstock.core.advice_rule import Evidence
from fishstock.core.errors import FishstockError, InputError, MethodError, suggest
from fishstock.core.method import Method, Settings, describe_need, is_met
from fishstock.core.results import Result
from fishstock.core.stock import Stock
from fishstock.core.study import DEFAULT_SEED, Study
from fishstock.core.validation_records import Validation
from fishstock.engine.method_chain import generator_for
from fishstock.engine.one_stock import StockJob
from fishstock.extension.registry import Registry, default_registry
from fishstock.validation.agreement import NOT_RUN, PASSED, judge
from fishstock.validation.cases import (
    OUR_CODE,
    ComparisonCase,
    ScriptCopy,
    find_cases,
    identify_script,
)
from fishstock.validation.declarations import RReference, Trial
from fishstock.validation.r_installation import package_status, r_and_rpy2_status
from fishstock.validation.r_session import RSession
from fishstock.validation.rule_cases import as_method, find_rule_cases

Row = dict[str, Any]
EMPTY_ROW: Row = {
    **dict.fromkeys(("stock", "method", "comparison", "quantity"), ""),
    "settings": {},
    "code": OUR_CODE,
    "authors": False,
    **dict.fromkeys(("python", "r", "difference", "tolerance", "python_seconds", "r_seconds")),
    "verdict": NOT_RUN,
    "note": "",
}


def validate(
    study: Study | None = None,
    *,
    methods: Sequence[str] = (),
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    seed: int | None = None,
    originals: Iterable[str | Path] = (),
    registry: Registry | None = None,
    tell: Callable[[str], object] = lambda _: None,
    rules: Sequence[str] = (),
) -> Validation:
    """Compare methods and advice rules with R, on the same input.

    Args:
        study: The stocks to use. The default is each reference's own examples.
        methods: Compare only these. Without `methods` and `rules`, everything is compared.
        rules: Compare only these advice rules.
        settings: The settings of each method, as in `fishstock.assess`.
        seed: The random seed.
        registry: The plugins to use. The default is those that are installed.
        originals: The paths of your copies of the authors' scripts. Their code is run.
        tell: It is called with a line of text as each case starts.

    Returns:
        A row for each quantity. Its `passed` is true only if every row passed.

    Examples:
        >>> record = validation.validate(methods=["catch-msy"])  # doctest: +SKIP
        >>> record.passed  # doctest: +SKIP
        True
    """
    registry = registry or default_registry()
    for name in methods:
        registry.method(name)
    for name in rules:
        if name not in registry.rules:
            raise InputError(f"There is no rule {name!r}. {suggest(name, registry.rules)}")
    if seed is None:
        seed = study.seed if study else DEFAULT_SEED
    declared = [found for found, _ in registry.collect("register_r_references", RReference)]
    references = _in_order(declared, "method", registry.methods)
    of_rules = _in_order(declared, "rule", registry.rules)
    scripts = [identify_script(path, references) for path in dict.fromkeys(originals)]
    cases: list[ComparisonCase] = []
    if methods or not rules:
        cases += find_cases(study, references, scripts, methods, settings, seed, registry)
    if rules or not methods:
        cases += find_rule_cases(study, of_rules, rules, settings, seed, registry)

    rows = list(_unmatched_rows(cases, scripts, [*methods, *rules], registry))
    notes = list(registry.problems)
    with RSession() as session:
        basics = r_and_rpy2_status(session)
        software = {name: detail for name, found, detail in basics if found}
        broken = [detail for _, found, detail in basics if not found]
        find_package = cache(partial(package_status, session))
        for case in cases:
            packages = [] if broken else [find_package(name) for name in case.reference.packages]
            software |= {name: detail for name, found, detail in packages if found}
            missing = broken or [detail for _, found, detail in packages if not found]
            if missing and case.reference.authors_code:
                notes.append(f"{case.reference.authors_code} is not installed, so it was not used.")
            elif missing:
                rows.append(case.heading | {"note": missing[0] if broken else " ".join(missing)})
            else:
                tell("{stock}: {method}, against {code}".format(**case.heading))
                rows += _run_case(case, session)
    if not rows:
        raise InputError(
            f"{study.source if study else 'The examples'}: no method with an R reference can run "
            "on this. See what was read with `fishstock check`."
        )
    return Validation.model_validate(
        {
            "passed": all(row.get("verdict") == PASSED for row in rows),
            "version": __version__,
            "seed": seed,
            "software": software,
            "originals": [
                {"file": s.path.name, "sha256": s.sha256, "script": s.script.name}
                | {"overrides": s.script.overrides}
                for s in scripts
            ],
            "notes": list(dict.fromkeys(notes)),
            "rows": [EMPTY_ROW | row for row in rows],
        }
    ).as_dict()


def _in_order(declared: list[RReference], kind: str, names: Iterable[str]) -> list[RReference]:
    return [each for name in names for each in declared if (each.method, each.kind) == (name, kind)]


def _unmatched_rows(
    cases: Sequence[ComparisonCase],
    scripts: Sequence[ScriptCopy],
    methods: Sequence[str],
    registry: Registry,
) -> Iterator[Row]:
    """Yield a row for what was asked for by name, or failed to load, and will not be compared."""
    for name in methods:
        if not any(case.reference.method == name for case in cases):
            yield {"method": name, "note": "It has no R reference, or no example to run it on."}
    for script in scripts:
        if not any(case.original is script for case in cases):
            note = "No chosen stock and method suits this script."
            yield {"code": script.path.name, "authors": True, "note": note}
    if not methods:
        for problem in registry.hook_problems["register_r_references"].values():
            yield {"note": problem}


def _with_earlier_results(case: ComparisonCase) -> Stock:
    """Return the stock as the method would get it in an assessment."""
    method = case.chain.registry.methods[case.reference.method]
    plan = replace(case.chain, chosen=[method.name]).plan(case.stock)
    prerequisites = [other.name for other in plan if other is not method]
    upstream = replace(case.chain, chosen=prerequisites)
    results, failures = upstream.run(case.stock) if prerequisites else ([], [])
    stock = replace(case.stock, earlier={result.method: result for result in results})
    for need in method.needs:
        if not is_met(need, stock.has):
            causes = [*stock.faults.values(), *(f"{f.method}: {f.reason}" for f in failures)]
            lack = f"It needs {describe_need(need)}, which this stock lacks."
            raise MethodError(" ".join([lack, *causes[:1]]))
    return stock


def _run_case(case: ComparisonCase, session: RSession) -> Iterator[Row]:
    registry, name, evidence = case.chain.registry, case.reference.method, None
    try:
        if case.advice:
            job = StockJob(case.stock, case.chain, case.advice, diagnostics=False)
            evidence = job.evidence(case.chain.run(case.stock)[0])
            method, stock = as_method(registry.rules[name], evidence), evidence.stock
            settings = method.settings(
                **case.advice.settings.get(name, {}) | {**case.reference.settings}
            )
        else:
            method, stock = registry.methods[name], _with_earlier_results(case)
            settings = case.chain.settings[name]
    except MethodError as error:
        yield case.heading | {"note": str(error)}
        return
    for name in case.reference.comparisons:
        for row in _compare(case, name, method, stock, settings, evidence, session):
            yield case.heading | {"comparison": name} | row
        if case.original:
            session.close()  # a script leaves its variables, packages and workers behind


def _compare(
    case: ComparisonCase,
    name: str,
    method: Method,
    stock: Stock,
    settings: Settings,
    evidence: Evidence | None,
    session: RSession,
) -> list[Row]:
    reference, seed = case.reference, case.chain.seed
    others = generator_for(seed, stock.name, f"{method.name} against R")
    uncounted: list[float] = []

    def call_r(function: str, /, **arguments: Any) -> Any:
        start, r_seed = time.perf_counter(), int(others.integers(2**31 - 1))
        try:
            return session.call(reference.files, function, arguments, r_seed, reference.seconds)
        finally:
            uncounted.append(time.perf_counter() - start)

    def reruns(count: int) -> list[Result]:
        start, results = time.perf_counter(), []
        for rng in others.spawn(count):
            with suppress(MethodError):
                results.append(method.run(stock, settings, rng))
        uncounted.append(time.perf_counter() - start)
        return results

    # With the chain's own generator, the first Python result is the one in the report.
    rng = generator_for(seed, stock.name, method.name)
    script = case.original.path if case.original else None
    trial = Trial(method, stock, settings, rng, call_r, reruns, script, evidence)
    rows: list[Row] = []
    start, r_before = time.perf_counter(), session.seconds
    try:
        for pair in reference.comparisons[name](trial):
            rows.append(judge(pair))
    except FishstockError as error:
        rows.append({"note": str(error)})
    except Exception as error:
        rows.append({"note": f"The comparison failed, by a fault in the plugin: {error!r}"})
    times = {
        "python_seconds": round(time.perf_counter() - start - sum(uncounted), 4),
        "r_seconds": round(session.seconds - r_before, 4),
    }
    if not rows and not reference.authors_code:
        rows.append({"note": "It gave nothing to compare."})
    return [row | times for row in rows]
