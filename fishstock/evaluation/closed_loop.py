"""Manage one simulated stock under each rule."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fishstock.core.advice_rule import Proposal
from fishstock.core.evaluation_records import (
    LAST_CATCH,
    TRUE_FMSY,
    EvaluationOptions,
    Simulation,
    Trajectory,
)
from fishstock.core.results import Failure, Result
from fishstock.core.stock import Stock, YearSeries
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain, generator_for
from fishstock.engine.one_stock import StockJob
from fishstock.evaluation.observation_model import ObservationModel
from fishstock.evaluation.operating_model import OperatingModel, draw_model
from fishstock.evaluation.population import SimulatedYears
from fishstock.status.basis import choose_basis

STATUS = "status"  # in a rule's `uses`
HELD_YEARS = 5  # between assessments, under advice that has no end
ADDED_INDEX_YEARS = 10
DIGITS = 5


def _results_for_rule(stock: Stock, chain: MethodChain, uses: Sequence[str] | None) -> list[Result]:
    """Run only the methods that the rule uses. For a status, try them from the highest rank."""
    if uses is None:
        return chain.run(stock)[0]
    named = [name for name in uses if name != STATUS]
    results = replace(chain, chosen=named).run(stock)[0] if named else []
    if STATUS not in uses:
        return results
    ranked = sorted(
        (m for m in chain.plan(stock) if m.status_rank or m.calibrates or m.name == stock.accept),
        key=lambda m: (m.name != (stock.accept or stock.status_basis), -m.status_rank),
    )
    for method in ranked:
        found = replace(chain, chosen=[method.name]).run(stock)[0]
        results = [*{result.method: result for result in (*results, *found)}.values()]
        if choose_basis(results, chain.registry.methods, stock.accept or stock.status_basis).basis:
            break
    return results


def assess_once(
    stock: Stock, chain: MethodChain, rule: str, options: AdviceOptions
) -> Proposal | Failure:
    """Return the rule's advice for the stock, by the same steps as `assess`."""
    job = StockJob(stock, chain, options, diagnostics=False)
    results = _results_for_rule(stock, chain, chain.registry.rules[rule].uses)
    return job.propose(rule, job.evidence(results))


def _join_years(years: SimulatedYears, more: SimulatedYears) -> SimulatedYears:
    numbers = np.concatenate([years.numbers[:-1], more.numbers])
    return SimulatedYears(numbers, np.append(years.f, more.f), np.append(years.catch, more.catch))


def _follow_advice(
    model: OperatingModel, years: SimulatedYears, advice: float, count: int
) -> SimulatedYears:
    """Return the years, followed by `count` more under an advice in tonnes."""
    span = slice(len(years.f), len(years.f) + count)
    catches = advice * model.errors.taking[span] / model.scale
    recruitment = model.errors.recruitment[span]
    return _join_years(years, model.population.run(years.numbers[-1], catches, True, recruitment))


def _trajectory(model: OperatingModel, years: SimulatedYears) -> Trajectory:
    population, past = model.population, len(model.history.f)
    return Trajectory(
        b_bmsy=(population.biomass(years.numbers[past:-1]) / population.b_msy)
        .round(DIGITS)
        .tolist(),
        f_fmsy=(years.f[past:] / population.f_msy).round(DIGITS).tolist(),
        catch_msy=(years.catch[past:] / population.msy).round(DIGITS).tolist(),
    )


def with_added_index(stock: Stock) -> Stock:
    """Return the stock as if it had CPUE for its last years. Only those years are used."""
    assert stock.catch is not None
    years = stock.catch.year[-ADDED_INDEX_YEARS:]
    index = YearSeries(years, np.ones(len(years)))
    return replace(stock, index=index, index_kind="cpue", indices=(), faults={})


@dataclass(frozen=True)
class SimulationJob:
    """Manages one simulated stock under every rule. It depends on no other job.

    `index_rule` is also run with an index that the real stock lacks.
    """

    stock: Stock
    chain: MethodChain
    advice: AdviceOptions
    plan: EvaluationOptions
    number: int
    index_rule: str | None = None
    make_model: Callable[[Stock, int, int, np.random.Generator], OperatingModel] = field(
        default=draw_model
    )

    def identity(self) -> tuple[object, ...]:
        """Return the cache's key, which more simulations or another accepted risk do not change."""
        plan = self.plan.model_dump(exclude={"simulations", "accepted_risk"})
        chain = self.chain.seed, self.chain.settings
        return self.stock, chain, self.advice, plan, self.number, self.index_rule

    def model(self) -> OperatingModel:
        rng = generator_for(self.chain.seed, self.stock.name, f"simulation {self.number}")
        return self.make_model(self.stock, self.number, self.plan.years, rng)

    def first_advice(self, rule: str) -> Proposal | Failure:
        model = self.model()
        stock = ObservationModel(self.stock, model).stock(model.history, self.stock.name)
        return assess_once(stock, self.chain, rule, self.advice)

    def run(self) -> Simulation:
        start, model = time.process_time(), self.model()
        faults: list[Failure] = []
        observer = ObservationModel(self.stock, model)
        paths = {rule: self._manage(rule, observer, faults) for rule in self.plan.rules}
        added = {}
        if self.index_rule:
            indexed = ObservationModel(with_added_index(self.stock), model)
            added[self.index_rule] = self._manage(self.index_rule, indexed, faults)
        population, past = model.population, model.history
        at_fmsy = np.full(self.plan.years, population.f_msy)
        ideal = population.run(
            past.numbers[-1], at_fmsy, False, model.errors.recruitment[len(past.f) :]
        )
        last = self._last_reported_catch(model)
        paths[LAST_CATCH] = _trajectory(
            model, _follow_advice(model, past, last, self.plan.years)
        ).replace(closed=self.plan.years if last == 0 else 0)
        paths[TRUE_FMSY] = _trajectory(model, _join_years(past, ideal))
        return Simulation(
            number=self.number,
            truth=model.truth(),
            paths=paths,
            with_index=added,
            failures=[*{fault.reason: fault for fault in faults}.values()],
            seconds=time.process_time() - start,
        )

    @staticmethod
    def _last_reported_catch(model: OperatingModel) -> float:
        past = model.history
        return float(model.scale * past.catch[-1] * model.errors.reporting[len(past.f) - 1])

    def _manage(self, rule: str, observer: ObservationModel, faults: list[Failure]) -> Trajectory:
        """Follow the rule's advice. An assessment without an answer leaves the last in force."""
        model, options = observer.model, self.advice
        years, end = model.history, len(model.history.f) + self.plan.years
        advice = (
            self._last_reported_catch(model) if options.last_advice is None else options.last_advice
        )
        valid_years, seconds = 1, 0.0
        closed = assessments = unanswered = 0
        while len(years.f) < end:
            stock = observer.stock(years, f"{self.stock.name} {self.number} {len(years.f)}")
            start = time.process_time()
            proposal = assess_once(stock, self.chain, rule, options)
            seconds += time.process_time() - start
            assessments += 1
            if isinstance(proposal, Proposal):
                advice, valid_years = float(proposal.catch), proposal.years or HELD_YEARS
                of_rule = {**options.settings.get(rule, {}), **proposal.fixed}
                settings = options.settings | {rule: of_rule}
                options = options.model_copy(update={"last_advice": advice, "settings": settings})
            else:
                unanswered += 1
                if proposal.crashed:
                    faults.append(proposal)
            count = min(max(valid_years, self.plan.every), end - len(years.f))
            years = _follow_advice(model, years, advice, count)
            if advice == 0:
                closed += count
        return _trajectory(model, years).replace(
            closed=closed, assessments=assessments, unanswered=unanswered, seconds=seconds
        )
