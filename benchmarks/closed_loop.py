"""Every built-in rule in the closed loop, over life spans, histories and tiers of data.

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

from fishstock import LengthTable, Priors, Registry, Resilience, Stock, YearSeries
from fishstock.core.evaluation_records import EvaluationOptions, Simulation, Trajectory
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain
from fishstock.engine.parallel import on_cores
from fishstock.evaluation import operating_model, scores
from fishstock.evaluation.closed_loop import SimulationJob
from fishstock.evaluation.kernel import HIGHEST_F
from fishstock.evaluation.many_simulations import loop_settings
from fishstock.evaluation.population import Years

LIVES: dict[str, Resilience] = {"short-lived": "high", "medium": "medium", "long-lived": "low"}
HISTORIES = {"rose": (0.05, 0.6, 1), "rose and fell": (0.05, 1, 0.4), "level": (1, 1, 1)}
YEARS = np.arange(1981, 2021)
TIERS = {
    "Catches alone": ("auto", "risk", "msy", "fmsy", "recent-catch"),
    "With an index and lengths": (),
}
INDEX_YEARS, LENGTH_YEARS = 20, 5


def from_effort(
    shape: Sequence[float], stock: Stock, number: int, years: int, rng: np.random.Generator
) -> operating_model.OperatingModel:
    """A stock that an effort of this shape, at the start, after 60% and at the end, depleted."""
    effort = np.interp(np.linspace(0, 1, len(YEARS)), (0, 0.6, 1), shape)
    depletion = operating_model.aimed_depletion((0.5 + number * operating_model.GOLDEN) % 1)
    while True:
        life, drawn = operating_model.draw_life(stock, rng)
        errors = operating_model.draw_errors(drawn, len(YEARS) + years, rng)
        run = partial(
            life.run, life.equilibrium(0), are_catches=False, deviations=errors.recruitment
        )

        def excess(
            f: float,
            run: partial[Years] = run,
            life: operating_model.AgeStructuredPopulation = life,
        ) -> float:
            return float(life.biomass(run(f * effort).numbers[-1])) / life.unfished - depletion

        if excess(0.005) > 0 > excess(HIGHEST_F):
            history = run(brentq(excess, 0.005, HIGHEST_F) * effort)
            return operating_model.OperatingModel(life, 10_000 / life.msy, history, errors, drawn)


def pattern(name: str, resilience: Resilience, rich: bool) -> Stock:
    """Only its kinds of data and their years are used."""
    ones = YearSeries(YEARS, np.ones(len(YEARS)))
    dates = tuple(dt.date(year, 7, 1) for year in YEARS[-LENGTH_YEARS:])
    lengths = LengthTable([1, 2], dates, np.ones((2, LENGTH_YEARS))) if rich else None
    index = ones.between(YEARS[-INDEX_YEARS], YEARS[-1]) if rich else None
    return Stock(name, ones, index, lengths=lengths, priors=Priors(resilience))


def print_table(
    first: str, rows: dict[str, list[Trajectory]], by_life: dict[str, dict[str, list[Trajectory]]]
) -> None:
    """Risk and late catch: of all, by the state at the start, and by life span."""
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
                pattern(f"{life}, {history}", LIVES[life], rich=not own),
                chain,
                AdviceOptions(),
                EvaluationOptions(rules=tuple(rules)),
                number,
                make_world=partial(from_effort, HISTORIES[history]),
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
