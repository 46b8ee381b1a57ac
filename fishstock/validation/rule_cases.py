"""Run an advice rule in a comparison, as if it were a method."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fishstock.core.advice_rule import AdviceRule, Evidence
from fishstock.core.method import Method
from fishstock.core.results import Estimate, Result
from fishstock.core.study import Study
from fishstock.engine.check_settings import checked_advice, checked_settings
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import Registry
from fishstock.validation.cases import ComparisonCase
from fishstock.validation.declarations import RReference


def as_method(rule: AdviceRule, evidence: Evidence) -> Method:
    def run(stock: object, settings: Any, rng: object) -> Result:
        catch = Estimate(value=rule.advise(evidence, settings).catch, unit="t")
        return Result(estimates={"catch": catch})

    return Method(rule.name, rule.title, rule.summary, rule.citation, run, rule.settings)


def find_rule_cases(
    study: Study | None,
    references: Sequence[RReference],
    rules: Sequence[str],
    settings: Mapping[str, Mapping[str, Any]] | None,
    seed: int,
    registry: Registry,
) -> Iterator[ComparisonCase]:
    """Yield cases for the named rules; else each stock's own rule, or without a study all rules."""
    for reference in references:
        for stock in study.stocks if study else reference.examples():
            within = study or Study((stock,))
            advice = checked_advice(within, stock, None, registry)
            wanted = rules or [advice.rule if study else reference.method]
            if reference.method in wanted and stock.has("catch"):
                chain = MethodChain(
                    registry, seed, checked_settings(within, stock, settings, registry)
                )
                yield ComparisonCase(reference, stock, chain, advice=advice)
