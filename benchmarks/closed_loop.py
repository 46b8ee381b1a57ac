"""Test every built-in rule in the closed loop, over life spans, histories and tiers of data.

python benchmarks/closed_loop.py

The tables are printed in the form that docs/advice-tests.md has them.
"""

import argparse
import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np
from scipy.optimize import brentq

from fishstock import Floats, LengthTable, Priors, Registry, Resilience, Stock, YearSeries
from fishstock.core.evaluation_records import EvaluationOptions, Simulation, Trajectory
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain
from fishstock.engine.parallel import on_cores
from fishstock.evaluation import operating_model, scores
from fishstock.evaluation.closed_loop import SimulationJob
from fishstock.evaluation.kernel import HIGHEST_F
from fishstock.evaluation.many_simulations import loop_settings
from fishstock.evaluation.population import AgeStructuredPopulation, SimulatedYears

LIVES: dict[str, Resilience] = {"short-lived": "high", "medium": "medium", "long-lived": "low"}
HISTORIES = {"rose": (0.05, 0.6, 1), "rose and fell": (0.05, 1, 0.4), "level": (1, 1, 1)}
YEARS = np.arange(1981, 2021)
TIERS = {
    "Catches alone": ("auto", "risk", "msy", "fmsy", "recent-catch"),
    "With an index and lengths": (),
}
INDEX_YEARS, LENGTH_YEARS = 20, 5


def model_from_effort(
    shape: Sequence[float], stock: Stock, number: int, years: int, rng: np.random.Generator
) -> operating_model.OperatingModel:
    """Return a stock depleted by an effort with these levels at its start, 60% and end."""
    effort = np.interp(np.linspace(0, 1, len(YEARS)), (0, 0.6, 1), shape)
    depletion = operating_model.target_depletion((0.5 + number * operating_model.GOLDEN_RATIO) % 1)

    def fish(f: float, population: AgeStructuredPopulation, recruitment: Floats) -> SimulatedYears:
        return population.run(population.equilibrium(0), f * effort, False, recruitment)

    def excess(f: float, population: AgeStructuredPopulation, recruitment: Floats) -> float:
        last = fish(f, population, recruitment).numbers[-1]
        return float(population.biomass(last)) / population.unfished - depletion

    while True:
        population, drawn = operating_model.draw_population(stock, rng)
        errors = operating_model.draw_errors(drawn, len(YEARS) + years, rng)
        given = population, errors.recruitment
        if excess(0.005, *given) > 0 > excess(HIGHEST_F, *given):
            history = fish(brentq(excess, 0.005, HIGHEST_F, args=given), *given)
            scale = 10_000 / population.msy
            return operating_model.OperatingModel(population, scale, history, errors, drawn)


def template_stock(name: str, resilience: Resilience, with_index_and_lengths: bool) -> Stock:
    """Return a stock of which only the kinds of data and their years are used."""
    ones = YearSeries(YEARS, np.ones(len(YEARS)))
    dates = tuple(dt.date(year, 7, 1) for year in YEARS[-LENGTH_YEARS:])
    lengths = (
        LengthTable([1, 2], dates, np.ones((2, LENGTH_YEARS))) if with_index_and_lengths else None
    )
    index = ones.between(YEARS[-INDEX_YEARS], YEARS[-1]) if with_index_and_lengths else None
    return Stock(name, ones, index, lengths=lengths, priors=Priors(resilience))


def print_table(
    first: str, rows: dict[str, list[Trajectory]], by_life: dict[str, dict[str, list[Trajectory]]]
) -> None:
    """Print risk and late catch: of all stocks, by their state at the start, and by life span."""
    groups = ["All", "Start under Bmsy", "Start over it", *(life.capitalize() for life in by_life)]
    print(f"\n{first}: risk / late catch\n\n| Rule | {' | '.join(groups)} | Closed | No answer |")
    print(f"|---|{'--:|' * (len(groups) + 2)}")
    for rule, paths in rows.items():
        found = scores.rule_scores(rule, "", paths, 0)
        lives = (scores.scores(own[rule]) for own in by_life.values())
        each = (found, found.starting_depleted, found.starting_sound, *lives)
        cells = [
            f"{100 * s.depleted_share:.0f} / {100 * s.late_yield:.0f}" if s else "" for s in each
        ]
        rest = f"{100 * found.closed_share:.0f} | {100 * found.unanswered_share:.0f}"
        print(f"| `{rule}` | {' | '.join(cells)} | {rest} |")
    for rule, paths in rows.items():
        errors = scores.rule_scores(rule, "", paths, 0).standard_errors
        print(
            rule,
            "errors:",
            *(f"{errors[n] or 0:.3f}" for n in ("depleted_share", "late_yield")),
            end="; ",
        )
        print("against the first:", scores.gain(paths, next(iter(rows.values()))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--simulations", type=int, default=12, help="for each life span and history"
    )
    parser.add_argument("--rule", action="append", default=[], help="instead of all rules")
    parser.add_argument("--full-fits", action="store_true", help="without the lighter settings")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, help="processes to use; by default one for each core")
    arguments, registry = parser.parse_args(), Registry()
    chain = MethodChain(registry, arguments.seed, loop_settings({}, registry, arguments.full_fits))
    for tier, own in TIERS.items():
        rules = [r for r in own or registry.rules if r in (arguments.rule or registry.rules)]
        cells = [*product(LIVES, HISTORIES, range(arguments.simulations))]
        jobs = [
            SimulationJob(
                template_stock(f"{life}, {history}", LIVES[life], with_index_and_lengths=not own),
                chain,
                AdviceOptions(),
                EvaluationOptions(rules=tuple(rules)),
                number,
                make_model=partial(model_from_effort, HISTORIES[history]),
            )
            for life, history, number in cells
        ]
        done: dict[int, Simulation] = dict(on_cores(SimulationJob.run, jobs, arguments.jobs))
        rows: dict[str, list[Trajectory]] = defaultdict(list)
        by_life: dict[str, dict[str, list[Trajectory]]] = {
            life: defaultdict(list) for life in LIVES
        }
        for place, (life, _, _) in enumerate(cells):
            for rule, path in done[place].paths.items():
                rows[rule].append(path)
                by_life[life][rule].append(path)
        print_table(tier, rows, by_life)
        fits = sum(path.seconds for paths in rows.values() for path in paths)
        rest = sum(simulation.seconds for simulation in done.values()) - fits
        print(
            f"The fits took {fits:.0f} s of CPU time, and the rest {rest / fits:.1%} of that.",
            flush=True,
        )


if __name__ == "__main__":
    main()
