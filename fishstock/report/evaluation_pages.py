"""Build the report of an evaluation of the advice rules."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from fishstock import plotting
from fishstock.core.evaluation_records import (
    COMPARISON_RULES,
    Evaluation,
    EvaluationOptions,
    RuleScores,
    StockEvaluation,
)
from fishstock.core.report_blocks import Figure, Table, Text
from fishstock.core.rounding import format_number
from fishstock.report import evaluation_wording as wording
from fishstock.report.items import Definition, Heading, Item, Verdict
from fishstock.report.trend_figures import ratio_ceiling

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TITLE = "The advice rules on simulated stocks"
MARKERS = "osD^vP<>Xph*"


def _draw_trade_off(stock: StockEvaluation, plan: EvaluationOptions, ax: Axes) -> None:
    rules = wording.named_scores(stock)
    for at, (name, rule) in enumerate(rules):
        x_error = 200 * (rule.standard_errors["depleted_share"] or 0)  # two errors, in percent
        y_error = 200 * (rule.standard_errors["late_yield"] or 0)
        colour = plotting.RED if name == stock.best else plotting.BLUE
        colour = plotting.GREY if name in COMPARISON_RULES else colour
        x, y = 100 * rule.depleted_share, 100 * rule.late_yield
        ax.errorbar(x, y, y_error, x_error, color=colour, linewidth=0.5, alpha=0.5)
        face = "white" if rule is stock.with_index else colour
        marker = MARKERS[at % len(MARKERS)]
        ax.plot(x, y, marker, color=colour, mfc=face, markersize=6, label=name, clip_on=False)
    ax.axvline(100 * plan.accepted_risk, color=plotting.INK, linestyle="--", linewidth=0.8)
    ax.set(
        xlabel="Risk: years under half of Bmsy (%)", ylabel="Catch in the last ten years (% of MSY)"
    )
    ax.set_xlim(0, min(100, ax.get_xlim()[1]))
    ax.set_ylim(bottom=0)
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), labelspacing=0.7)


def _draw_trajectories(rule: RuleScores, top: float, ax: Axes) -> None:
    plotting.draw_series(ax, rule.b_bmsy, "B/Bmsy")
    plotting.draw_series(ax, rule.catch_msy, "Catch / MSY", 1)
    ax.axhline(1, color=plotting.INK, linewidth=0.6)
    ax.set_ylim(0, top)
    plotting.year_axis(ax)
    plotting.legend_above(ax)


def _scores_by_start_table(stock: StockEvaluation) -> Table:
    rows = []
    for name, rule in wording.named_scores(stock):
        row = [name]
        for group in (rule.starting_depleted, rule.starting_sound):
            row += [
                wording.format_score(group, score) for score in ("depleted_share", "late_yield")
            ]
        rows.append(row)
    first = stock.rules[0]
    under = first.starting_depleted.simulations if first.starting_depleted else 0
    over = first.starting_sound.simulations if first.starting_sound else 0
    return Table(
        "The same, by the state in which the simulated stock starts.",
        ["Rule", "Risk", "Late catch", "Risk", "Late catch"],
        rows,
        groups=[("", 1), (f"{under} start under Bmsy", 2), (f"{over} start at or over it", 2)],
    )


def _assumptions_table(stock: StockEvaluation) -> Table:
    cells = [
        (a.label, f"{format_number(a.low, 2)}–{format_number(a.high, 2)}") for a in stock.assumed
    ]
    half = math.ceil(len(cells) / 2)
    pairs = zip(cells[:half], [*cells[half:], ("", "")], strict=False)
    return Table(
        f"The range of each value over the simulated stocks. Their data: {', '.join(stock.data)}.",
        ["Value", "Range"] * 2,
        [[*left, *right] for left, right in pairs],
        text_columns=4,
    )


def _stock_items(stock: StockEvaluation, plan: EvaluationOptions) -> Iterator[Item]:
    yield Heading(stock.name, level=1)
    if stock.failure:
        yield Text(f"This stock could not be evaluated. {stock.failure}", alert=True)
        return
    yield Verdict(wording.verdict(stock, plan), "", "none")
    yield Text(
        f"These are means over {plan.simulations} simulated stocks that had this stock's catches, "
        "and that now range from depleted to lightly fished. They compare the rules, and do not "
        f"forecast the real stock. {' '.join(wording.remarks(stock, plan))}"
    )
    if stock.doubts:
        yield Text(f"Check the data: {' Also, '.join(stock.doubts)}", alert=True)
    yield from (Text(fault, alert=True) for fault in stock.faults)
    yield Figure(
        "Risk against catch, with twice their standard errors. The upper left is best. Dashed: the "
        "accepted risk. Grey: the two yardsticks, which are no rules to follow.",
        partial(_draw_trade_off, stock, plan),
        columns=3,
        height=1.4,
    )
    yield wording.scores_table(stock)
    yield _scores_by_start_table(stock)
    yield Heading("Biomass and catch under each rule")
    yield Text("Lines are medians, and bands hold 80% of the simulated stocks.")
    top = ratio_ceiling([x for rule in stock.rules for x in rule.b_bmsy.value])
    for name, rule in wording.named_scores(stock):
        yield Figure(f"{name}: {rule.title}.", partial(_draw_trajectories, rule, top), height=0.8)
    yield Heading("What was assumed")
    yield _assumptions_table(stock)
    for why in dict.fromkeys(stock.not_run.values()):
        yield Text(
            f"Not run: {', '.join(r for r in stock.not_run if stock.not_run[r] == why)}. {why}"
        )


def items(evaluation: Evaluation) -> Iterator[Item]:
    """Yield the pages of each stock, and then a description of the simulation."""
    plan, run = evaluation.plan, evaluation.provenance
    yield from (Text(f"Check the data: {doubt}", alert=True) for doubt in evaluation.doubts)
    for stock in evaluation.stocks:
        yield from _stock_items(stock, plan)
    yield Heading("The method", level=1)
    yield Definition(
        "The stocks",
        "Each has ages, von Bertalanffy growth, logistic maturity and selection, and Beverton-Holt "
        "recruitment with good and bad years. None is the model that the methods fit. Its size is "
        "set so that the real catches leave it at 10% to 80% of its unfished spawning biomass. The "
        "values of the real index are not used.",
    )
    lighter = "" if plan.full_fits else " The methods run with lighter settings."
    yield Definition(
        "The loop",
        f"For {plan.years} years, the stock gives data with errors, the real methods and the rule "
        f"give a catch, and it is taken with an error of 10%. The advice is renewed when it "
        f"ends, but at most every {plan.every} years. Every rule meets the same random numbers."
        + lighter,
    )
    inputs = "; ".join(f"{file.file}, SHA-256 {file.sha256[:12]}" for file in run.inputs)
    yield Definition("Run", f"fishstock {run.version}, seed {run.seed}, on {run.date}.", inputs)
