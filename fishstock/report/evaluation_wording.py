"""Write the sentences and the table of an evaluation, for the terminal and the report."""

from collections.abc import Sequence

from fishstock.core.evaluation_records import EvaluationOptions, RuleScores, Scores, StockEvaluation
from fishstock.core.report_blocks import Table


def _join_with_and(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def verdict(stock: StockEvaluation, plan: EvaluationOptions) -> str:
    """Return the sentence that names the best rule."""
    best = stock.rule(stock.best or "")
    figures = (
        f"the stock is under half of Bmsy in {best.depleted_share:.0%} of years, and the catch "
        f"of the last ten years is {best.late_yield:.0%} of MSY"
    )
    limit = f"the accepted risk of {plan.accepted_risk:.0%}"
    if stock.within_risk:
        return f"Of the rules within {limit}, “{best.rule}” gave the most catch: {figures}."
    return f"No rule kept within {limit}, and “{best.rule}” was the safest: {figures}."


def remarks(stock: StockEvaluation, plan: EvaluationOptions) -> list[str]:
    """Return sentences on differences too small to trust, and on what an index would add."""
    sentences, best = [], stock.rule(stock.best or "")
    if stock.tied:
        tied = _join_with_and([f"“{rule}”" for rule in stock.tied])
        sentences.append(
            f"The simulation cannot tell “{best.rule}” from {tied}: they differ by less than twice "
            "its standard error, in both risk and catch."
        )
    near = [
        f"“{rule.rule}”"
        for rule in stock.competing
        if abs(rule.depleted_share - plan.accepted_risk)
        < 2 * (rule.standard_errors["depleted_share"] or 0)
    ]
    if near:
        sentences.append(
            f"More simulations could put {_join_with_and(near)} on the other side of the "
            "accepted risk."
        )
    if stock.with_index and stock.index_gain:
        now, then = stock.rule(stock.with_index.rule), stock.with_index
        sentence = (
            f"With an index of the last ten years, kept up from now on, “{now.rule}” would have a "
            f"risk of {then.depleted_share:.0%} instead of {now.depleted_share:.0%}, and a catch "
            f"of {then.late_yield:.0%} of MSY instead of {now.late_yield:.0%}."
        )
        if not stock.index_gain.is_clear:
            sentence += " That is within the simulation's error."
        sentences.append(sentence)
    return sentences


def named_scores(stock: StockEvaluation) -> list[tuple[str, RuleScores]]:
    rows = [(rule.rule, rule) for rule in stock.rules]
    if stock.with_index:
        rows.append((f"{stock.with_index.rule}, with an index", stock.with_index))
    return rows


def format_score(scores: Scores | None, name: str) -> str:
    """Return a score in percent, with its standard error."""
    if scores is None:
        return "–"
    error = scores.standard_errors[name]
    return f"{100 * getattr(scores, name):.0f}" + ("" if error is None else f" ± {100 * error:.0f}")


def scores_table(stock: StockEvaluation) -> Table:
    rules = named_scores(stock)
    others = ("early_yield", "green_share", "catch_change", "closed_share", "unanswered_share")
    return Table(
        "The scores in percent, with standard errors. Risk is the share of years under half of "
        "Bmsy. Catches are shares of MSY in the last and the first ten years. Green years have "
        "B ≥ Bmsy and F ≤ Fmsy. Change is that of the catch from year to year. Without an answer, "
        "the last advice stayed in force.",
        ["Rule", "Risk", "Late catch", "Early catch", "Green", "Change", "Closed", "No answer"],
        [
            [
                name,
                *(format_score(rule, score) for score in ("depleted_share", "late_yield")),
                *(f"{100 * getattr(rule, score):.0f}" for score in others),
            ]
            for name, rule in rules
        ],
        bold_rows=[at for at, (name, _) in enumerate(rules) if name == stock.best],
    )
