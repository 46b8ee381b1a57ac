"""Run a method on full and on scarce data, and list every breach of the contract."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from fishstock.core.errors import MethodError
from fishstock.core.method import Method, Settings, alternatives, describe_need, is_met
from fishstock.core.report_blocks import Section
from fishstock.core.results import Result
from fishstock.core.stock import Stock
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import Registry, declaration_fault, prerequisites
from fishstock.testing import contract_checks
from fishstock.testing.advice_contract import evidence_cases, rule_breaches
from fishstock.testing.contract_checks import comparable
from fishstock.testing.too_few_data import versions_with_too_few_data
from fishstock.validation.simulated_stock import TRUE_VALUES, example_stock


class ContractError(AssertionError):
    """A method or plugin breaks the contract. `breaches` lists every way in which it does."""

    def __init__(self, subject: str, breaches: Sequence[str]) -> None:
        self.breaches = list(dict.fromkeys(breaches))
        super().__init__("\n- ".join([f"{subject} breaks the contract:", *self.breaches]))


def check_method(
    method: Method,
    stocks: Sequence[Stock] = (),
    *,
    settings: Mapping[str, Any] | None = None,
    section: Section | None = None,
) -> None:
    """Check that one method, installed or not, keeps the contract.

    Args:
        method: The method's declaration.
        stocks: Stocks that it must be able to assess. The default is `example_stock()`.
        settings: Changes to its default settings, such as fewer draws.
        section: Its report section, which is built and drawn from the saved result.

    Raises:
        ContractError: If there is a breach. It lists them all.

    Examples:
        >>> testing.check_method(fishstock.Registry().methods["calibrated-status"])
    """
    if breaches := list(_breaches(method, stocks, settings or {}, section, ())):
        raise ContractError(f"The method {method.name!r}", breaches)


def check_plugin(
    plugin: object,
    stocks: Sequence[Stock] = (),
    *,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
) -> None:
    """Check a plugin's hooks, its advice rules, and each method with its report section.

    It does not run R: `fishstock validate` does that.

    Args:
        plugin: The module or object that has the hooks.
        stocks: Stocks that its methods must be able to assess. The default is `example_stock()`.
        settings: Changes to the default settings, by the method's name.

    Raises:
        ContractError: If there is a breach. It lists them all.

    Examples:
        >>> import fishstock_calibrated_status
        >>> testing.check_plugin(fishstock_calibrated_status)
    """
    from fishstock.readers import Reader
    from fishstock.validation import RReference

    alone = Registry([plugin], installed=False)
    breaches = []
    for name, method in alone.methods.items():
        changes, section = (settings or {}).get(name, {}), alone.sections.get(name)
        found = _breaches(method, stocks, changes, section, (plugin,))
        breaches += [f"{name}, {breach}" for breach in found]
    cases = evidence_cases(stocks or [example_stock()]) if alone.rules else []
    for name, rule in alone.rules.items():
        breaches += [f"rule {name}, {breach}" for breach in rule_breaches(rule, cases)]
    for reference, _ in alone.collect("register_r_references", RReference):
        absent = (file for file in reference.files if not Path(file).is_file())
        breaches += [f"{reference.method}, R reference: there is no {file}" for file in absent]
    if unknown := set(alone.sections) - set(alone.methods):
        unknown -= set(Registry().methods)
        breaches += [f"report section: there is no method {name!r}" for name in sorted(unknown)]
    alone.collect("register_readers", Reader)
    if breaches := [*alone.problems, *breaches]:
        raise ContractError("The plugin", breaches)


def _breaches(
    method: Method,
    stocks: Sequence[Stock],
    changes: Mapping[str, Any],
    section: Section | None,
    siblings: Sequence[object],
) -> Iterator[str]:
    if fault := declaration_fault(method):
        yield f"declaration: {fault}"
        return
    yield from contract_checks.description_breaches(method)
    subject = _MethodUnderTest(method, method.settings(**changes), section)
    for given in stocks or [_example_for(method)]:
        stock = _with_earlier_results(method, given, siblings)
        if unmet := [need for need in method.needs if not is_met(need, stock.has)]:
            yield (
                f"needs: {stock.name!r} has no {describe_need(unmet[0])}. Check the spelling, or "
                "pass `stocks` that have it"
            )
        else:
            yield from subject.breaches(stock)


def _named_needs(method: Method) -> set[str]:
    return {name for need in method.needs for way in alternatives(need) for name in way}


def _example_for(method: Method) -> Stock:
    wanted = _named_needs(method) - set(method.provides)
    return replace(example_stock(), known={n: v for n, v in TRUE_VALUES.items() if n in wanted})


def _with_earlier_results(method: Method, stock: Stock, siblings: Sequence[object]) -> Stock:
    """Return the stock with the results of the methods that provide what it still lacks."""
    if all(is_met(need, stock.has) for need in method.needs):
        return stock
    registry = Registry(siblings)
    others = (other for other in registry.methods.values() if other.name != method.name)
    chosen = [prerequisite.name for prerequisite in prerequisites(method, others)]
    results = MethodChain(registry, chosen=chosen).run(stock)[0] if chosen else []
    return replace(stock, earlier={result.method: result for result in results})


@dataclass(frozen=True)
class _MethodUnderTest:
    method: Method
    settings: Settings
    section: Section | None

    def breaches(self, stock: Stock) -> Iterator[str]:
        first, found = self._run_once(stock, diagnose=True)
        if isinstance(first, MethodError):
            found.append(f"answers: it refused, saying {str(first)!r}. Pass `stocks` that suit it")
        yield from (f"{breach} (on {stock.name!r})" for breach in found)
        if found:
            return
        for label, reduced in versions_with_too_few_data(
            stock, _named_needs(self.method) | set(self.method.uses)
        ):
            yield from (f"{breach} (with {label})" for breach in self._run_once(reduced)[1])
        # The second run comes last, so that anything kept from the other stocks shows.
        again, _ = self._run_once(stock, diagnose=True, show=False)
        if comparable(again) != comparable(first):
            yield (
                "same seed, same result: two runs differ. Take every random number from `rng`, "
                "and keep nothing between runs"
            )

    def _run_once(
        self, stock: Stock, diagnose: bool = False, show: bool = True
    ) -> tuple[object, list[str]]:
        """Run on copies of the inputs. Return the result or the error, and the breaches."""
        inputs = copy.deepcopy((stock, self.settings))
        rng = np.random.default_rng(1)
        try:
            result = self.method.run(*inputs, rng)
            if diagnose and self.method.diagnose and isinstance(result, Result):
                result = self.method.diagnose(*inputs, rng, result)
        except (Exception, SystemExit) as error:
            return error, list(contract_checks.error_breaches(error))
        found = list(contract_checks.result_breaches(self.method, result))
        if comparable(inputs) != comparable((stock, self.settings)):
            found.append("inputs unchanged: it altered the stock or the settings")
        if show and self.section and not found:
            filled = {"method": self.method.name, "settings": self.settings}
            found += contract_checks.section_breaches(self.section, result.replace(**filled), stock)
        return result, found
