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
from fishstock.core.status import decide
from fishstock.core.stock import Stock, YearSeries
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain, generator_for
from fishstock.engine.one_stock import StockJob
from fishstock.evaluation.observation_model import Observer
from fishstock.evaluation.operating_model import OperatingModel, draw_world
from fishstock.evaluation.population import Years

STATUS = "status"  # in a rule's `uses`
HELD_YEARS = 5  # between assessments, under advice that has no end
ADDED_INDEX_YEARS = 10
DIGITS = 5


def _results(stock: Stock, chain: MethodChain, uses: Sequence[str] | None) -> list[Result]:
    """Only what the rule reads. For the status, the methods are tried from the highest rank."""
    if uses is None:
        return chain.run(stock)[0]
    named = [name for name in uses if name != STATUS]
    results = replace(chain, chosen=named).run(stock)[0] if named else []
    ranked = sorted(
        (m for m in chain.plan(stock) if m.status_rank or m.calibrates),
        key=lambda m: (m.name != stock.status_basis, -m.status_rank),
    )
    for method in ranked if STATUS in uses else ():
        found = replace(chain, chosen=[method.name]).run(stock)[0]
        results = [*{result.method: result for result in (*results, *found)}.values()]
        if decide(results, chain.registry.methods, stock.status_basis).basis:
            break
    return results


def assess_once(
    stock: Stock, chain: MethodChain, rule: str, options: AdviceOptions
) -> Proposal | Failure:
    """By the same steps as `assess`."""
    job = StockJob(stock, chain, options, diagnostics=False)
    results = _results(stock, chain, chain.registry.rules[rule].uses)
    return job.propose(rule, job.evidence(results))


def _longer(years: Years, more: Years) -> Years:
    numbers = np.concatenate([years.numbers[:-1], more.numbers])
    return Years(numbers, np.append(years.f, more.f), np.append(years.catch, more.catch))


def _taken(world: OperatingModel, years: Years, advice: float, count: int) -> Years:
    """The years, and `count` more under one advice."""
    span = slice(len(years.f), len(years.f) + count)
    catches = advice * world.errors.taking[span] / world.scale
    recruitment = world.errors.recruitment[span]
    return _longer(years, world.population.run(years.numbers[-1], catches, True, recruitment))


def _path(world: OperatingModel, years: Years) -> Trajectory:
    life, past = world.population, len(world.history.f)
    return Trajectory(
        b_bmsy=(life.biomass(years.numbers[past:-1]) / life.b_msy).round(DIGITS).tolist(),
        f_fmsy=(years.f[past:] / life.f_msy).round(DIGITS).tolist(),
        catch_msy=(years.catch[past:] / life.msy).round(DIGITS).tolist(),
    )


def with_added_index(stock: Stock) -> Stock:
    """As if CPUE had been kept for the last years. Only its years matter here."""
    assert stock.catch is not None
    years = stock.catch.year[-ADDED_INDEX_YEARS:]
    index = YearSeries(years, np.ones(len(years)))
    return replace(stock, index=index, index_kind="cpue", indices=(), faults={})


@dataclass(frozen=True)
class SimulationJob:
    """One simulated stock under every rule. It depends on its number, and on no other job.

    `index_rule` is also run with an index that the real stock lacks.
    """

    stock: Stock
    chain: MethodChain
    advice: AdviceOptions
    plan: EvaluationOptions
    number: int
    index_rule: str | None = None
    make_world: Callable[[Stock, int, int, np.random.Generator], OperatingModel] = field(
        default=draw_world
    )

    def identity(self) -> tuple[object, ...]:
        """More simulations, or another accepted risk, reuse those that are done."""
        plan = self.plan.model_dump(exclude={"simulations", "accepted_risk"})
        chain = self.chain.seed, self.chain.settings
        return self.stock, chain, self.advice, plan, self.number, self.index_rule

    def world(self) -> OperatingModel:
        rng = generator_for(self.chain.seed, self.stock.name, f"simulation {self.number}")
        return self.make_world(self.stock, self.number, self.plan.years, rng)

    def first_advice(self, rule: str) -> Proposal | Failure:
        world = self.world()
        stock = Observer(self.stock, world).stock(world.history, self.stock.name)
        return assess_once(stock, self.chain, rule, self.advice)

    def run(self) -> Simulation:
        start, world, faults = time.process_time(), self.world(), list[Failure]()
        observer = Observer(self.stock, world)
        paths = {rule: self._managed(rule, observer, faults) for rule in self.plan.rules}
        added = {}
        if self.index_rule:
            indexed = Observer(with_added_index(self.stock), world)
            added[self.index_rule] = self._managed(self.index_rule, indexed, faults)
        life, past = world.population, world.history
        at_fmsy = np.full(self.plan.years, life.f_msy)
        ideal = life.run(past.numbers[-1], at_fmsy, False, world.errors.recruitment[len(past.f) :])
        last = self._last_catch(world)
        paths[LAST_CATCH] = _path(world, _taken(world, past, last, self.plan.years)).replace(
            closed=self.plan.years * (last == 0)
        )
        paths[TRUE_FMSY] = _path(world, _longer(past, ideal))
        return Simulation(
            number=self.number,
            truth=world.truth(),
            paths=paths,
            with_index=added,
            failures=[*{fault.reason: fault for fault in faults}.values()],
            seconds=time.process_time() - start,
        )

    @staticmethod
    def _last_catch(world: OperatingModel) -> float:
        """As it was reported."""
        past = world.history
        return float(world.scale * past.catch[-1] * world.errors.reporting[len(past.f) - 1])

    def _managed(self, rule: str, observer: Observer, faults: list[Failure]) -> Trajectory:
        """An assessment without an answer leaves the last advice in force."""
        world, options = observer.world, self.advice
        years, end = world.history, len(world.history.f) + self.plan.years
        advice = self._last_catch(world) if options.last_advice is None else options.last_advice
        valid, closed, assessments, unanswered, seconds = 1, 0, 0, 0, 0.0
        while len(years.f) < end:
            stock = observer.stock(years, f"{self.stock.name} {self.number} {len(years.f)}")
            start = time.process_time()
            proposal = assess_once(stock, self.chain, rule, options)
            seconds += time.process_time() - start
            assessments += 1
            if isinstance(proposal, Proposal):
                advice, valid = float(proposal.catch), proposal.years or HELD_YEARS
                settings = options.settings | {
                    rule: {**options.settings.get(rule, {}), **proposal.fixed}
                }
                options = options.model_copy(update={"last_advice": advice, "settings": settings})
            else:
                unanswered += 1
                faults += [proposal] * proposal.crashed
            count = min(max(valid, self.plan.every), end - len(years.f))
            years, closed = _taken(world, years, advice, count), closed + count * (advice == 0)
        return _path(world, years).replace(
            closed=closed, assessments=assessments, unanswered=unanswered, seconds=seconds
        )
