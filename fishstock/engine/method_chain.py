"""Run one stock through the methods that its data allow, each after those that it depends on."""

import hashlib
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fishstock.core import legacy
from fishstock.core.errors import MethodError
from fishstock.core.method import Method, Settings, alternatives, describe_need, is_met
from fishstock.core.results import Failure, Result
from fishstock.core.stock import Stock
from fishstock.extension.registry import Registry, prerequisites


def generator_for(seed: int, stock: str, method: str) -> np.random.Generator:
    """Return a random generator that depends only on the seed and the two names."""
    digest = hashlib.sha256(repr((int(seed), stock, method)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest, "little"))


@dataclass(frozen=True)
class MethodChain:
    """The methods, their settings and the seed for one stock.

    `settings` has the checked settings by method; a method without an entry takes its defaults.
    `chosen` has the methods asked for by name. If it is empty, all run that the data allow.
    """

    registry: Registry
    seed: int = 1
    settings: Mapping[str, Settings] = field(default_factory=dict)
    chosen: Sequence[str] = ()

    def plan(self, stock: Stock) -> list[Method]:
        """Return the methods to try, in order."""
        expected = {*stock.known, *stock.faults}

        def is_available(name: str) -> bool:
            return name in expected or stock.has(name)

        possible: list[Method] = []
        for method in self.registry.methods.values():
            replaced = bool(method.provides) and set(method.provides) <= set(stock.known)
            needless = method.name not in (*self.chosen, stock.accept) and _is_needless(
                method, stock
            )
            if replaced or needless:
                continue
            if all(is_met(need, is_available) for need in method.needs):
                possible.append(method)
                expected.update(method.provides)
        if not self.chosen:
            return possible
        wanted = set(self.chosen)
        for method in reversed(possible):
            if method.name in wanted:
                wanted.update(prerequisite.name for prerequisite in prerequisites(method, possible))
        return [
            method
            for name, method in self.registry.methods.items()
            if name in self.chosen or (name in wanted and method in possible)
        ]

    def run(self, stock: Stock, diagnose: bool = False) -> tuple[list[Result], list[Failure]]:
        """Run the planned methods, and return the results and the failures."""
        results: dict[str, Result] = {}
        failures: list[Failure] = []
        for method in self.plan(stock):
            with_earlier = replace(stock, earlier=dict(results))
            try:
                self._require_needs(method, with_earlier, failures)
                results[method.name] = self._run_method(method, with_earlier, diagnose)
            except (Exception, SystemExit) as error:
                origin = self.registry.origins.get(method.name)
                failures.append(Failure.from_error(method.name, error, origin))
        return list(results.values()), failures

    def rerun(self, stock: Stock, method: str) -> Result | Failure:
        """Run one method, after those that it depends on, and return its outcome."""
        results, failures = replace(self, chosen=(method,)).run(stock)
        outcomes: list[Result | Failure] = [*results, *failures]
        return next(outcome for outcome in outcomes if outcome.method == method)

    def run_on_results(self, method: Method, stock: Stock) -> Result | None:
        """Run one method on the results that the stock already has. Return None if it fails."""
        try:
            return self._run_method(method, stock, diagnose=False)
        except (Exception, SystemExit):
            return None

    def _require_needs(self, method: Method, stock: Stock, failures: list[Failure]) -> None:
        for need in method.needs:
            if is_met(need, stock.has):
                continue
            missing = {name for way in alternatives(need) for name in way if not stock.has(name)}
            if faults := [why for kind, why in stock.faults.items() if kind in missing]:
                raise MethodError(faults[0])
            failed = [
                failure.method
                for failure in failures
                if missing.intersection(self.registry.methods[failure.method].provides)
            ]
            cause = f"{' and '.join(failed)} could not give" if failed else "this stock lacks"
            raise MethodError(
                f"It needs {describe_need(need)}, which {cause}. Supply it in the data or in "
                "the study file, where estimates go under `known`."
            )

    def _run_method(self, method: Method, stock: Stock, diagnose: bool) -> Result:
        settings = self.settings.get(method.name) or method.settings()
        rng = generator_for(self.seed, stock.name, method.name)
        start = time.perf_counter()
        result = _check_result(method, method.run(stock, settings, rng))
        seconds = time.perf_counter() - start
        if diagnose and method.diagnose is not None:
            try:
                result = _check_result(method, method.diagnose(stock, settings, rng, result))
            except MethodError as error:
                warning = f"Its diagnostics could not be run: {error}"
                result = result.replace(warnings=[*result.warnings, warning])
        return result.model_copy(
            update={
                "method": method.name,
                "settings": settings.model_dump(mode="json"),
                "seconds": round(seconds, 4),
                "provided": tuple(method.provides),
                "rests_on": result.rests_on or legacy.rests_on(method.needs, result),
                "diagnostics": legacy.diagnostics_of(result),
            }
        )


def _is_needless(method: Method, stock: Stock) -> bool:
    """Ask the method whether it is needless. If that test fails, the method is simply run."""
    try:
        return bool(method.needless and method.needless(stock))
    except Exception:
        return False


def _check_result(method: Method, result: object) -> Result:
    if not isinstance(result, Result):
        raise TypeError(f"{method.name} returned a {type(result).__name__}, not a Result")
    if result.model_extra:
        raise TypeError(f"a Result has no field {', '.join(result.model_extra)}")
    result = result.replace()  # checks whatever was put into it after it was made
    promised = [name for name in method.provides if name not in method.optional]
    if missing := [name for name in promised if result.value(name) is None]:
        raise ValueError(f"{method.name} declares {', '.join(missing)} but gave no finite value")
    return result
