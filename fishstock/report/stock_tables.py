"""Build the host's tables for a stock's pages."""

from collections.abc import Mapping, Sequence
from typing import Any

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.assessment_records import Advice, CatchOption, Projection, Sensitivity
from fishstock.core.report_blocks import Table
from fishstock.core.results import Estimate, Result
from fishstock.core.rounding import (
    MISSING,
    format_catch,
    format_estimate,
    format_number,
    format_ratio,
    format_ratio_estimate,
)
from fishstock.core.status import class_in_words, own_status
from fishstock.core.stock import GIVEN
from fishstock.report import labels
from fishstock.report.number_wording import percent

KEY_ESTIMATES = ("msy", "b_msy", "f_msy", "b_bmsy", "f_fmsy")
KEY_LENGTH_ESTIMATES = ("z", "m", "f", "e", "spr", "f_01", "msy")
RATIOS = ("b_bmsy", "f_fmsy", "e")
KOBE_YEARS = (1, 3, 5, 10, 15)


def _label(name: str, result: Result | None = None) -> str:
    own = result.labels if result else {}
    return own.get(name) or labels.ESTIMATES.get(name, name)


def _with_unit(label: str, estimate: Estimate) -> str:
    unit = {"/yr": "per year", "/year": "per year"}.get(estimate.unit, estimate.unit)
    return f"{label} ({unit})" if unit else label


def _format_value(name: str, estimate: Estimate | None) -> str:
    """Format an estimate. A ratio that decides a verdict is rounded as in the sentences."""
    if name in RATIOS and estimate is not None and estimate.value is not None:
        return format_ratio_estimate(estimate)
    return format_estimate(estimate)


def _known_estimates(stock: StockAssessment) -> dict[str, Estimate]:
    return {n: Estimate(value=v, unit=labels.UNITS.get(n, "")) for n, v in stock.known.items()}


def key_figures(stock: StockAssessment, method: str) -> Table | None:
    """Return one row of the few numbers that the verdict rests on, or None if there are none."""
    basis = stock.basis
    names: Sequence[str]
    if basis is not None and "b_bmsy" in basis.estimates:
        names, estimates = KEY_ESTIMATES, basis.estimates
        year = stock.last_year or "the last year"
        caption = f"{method}'s own estimates for {year}, with 95% intervals."
        if basis.priors:
            caption += " They take its assumptions as true, and so are too narrow."
    else:
        found = {n: e for r in reversed(stock.results) for n, e in r.estimates.items()}
        names = KEY_LENGTH_ESTIMATES
        estimates = _known_estimates(stock) | found | (basis.estimates if basis else {})
        caption = "Key figures, with 95% intervals where the data give them."
    shown = {n: estimates[n] for n in names if n in estimates and estimates[n].value is not None}
    owners = {name: result for result in reversed(stock.results) for name in result.estimates}
    header = [_with_unit(_label(n, owners.get(n)).split(",")[0], e) for n, e in shown.items()]
    row = [_format_value(name, estimate) for name, estimate in shown.items()]
    return Table(caption, header, [row], text_columns=0) if row else None


def side_by_side(results: Sequence[Result], assessment: Assessment) -> Table:
    """Return the estimates of methods that answer the same question, in a column each."""
    owners = {name: result for result in reversed(results) for name in result.estimates}
    order = [name for name in labels.ESTIMATES if name in owners]
    rows = [
        [
            _with_unit(_label(name, owners[name]), owners[name].estimates[name]),
            *(_format_value(name, result.estimates.get(name)) for result in results),
        ]
        for name in dict.fromkeys([*order, *owners])
    ]
    header = ["Estimate", *(assessment.title_of(result.method) for result in results)]
    return Table(
        "Estimates with 95% intervals. Biomass and ratios are for the last year.", header, rows
    )


def sources(stock: StockAssessment, results: Sequence[Result], assessment: Assessment) -> Table:
    """Return each value once, with the method that it came from or the word "given"."""
    rows: dict[tuple[str, str], list[str]] = {}
    for result in results:
        for name, estimate in result.estimates.items():
            source = estimate.source or result.method
            label = _with_unit(_label(name, result), estimate)
            if source == GIVEN:
                text = f"{estimate.value:,.10g}"
            elif name in result.probabilities and estimate.value is not None:
                text = f"{estimate.value:.2f}" if estimate.value >= 0.01 else "<0.01"
            else:
                text = _format_value(name, estimate)
            rows.setdefault((name, source), [label, assessment.title_of(source), text])
    given = [
        [_with_unit(_label(name), estimate), GIVEN, f"{estimate.value:,.10g}"]
        for name, estimate in _known_estimates(stock).items()
        if (name, GIVEN) not in rows
    ]
    caption = "Where each value came from, with its 95% interval where there is one."
    return Table(caption, ["Quantity", "From", "Value"], [*given, *rows.values()], text_columns=2)


def _format_prior(value: Any) -> str:
    """Format a prior, which is a range, a year or a word."""
    if isinstance(value, list | tuple):
        return "–".join(
            f"{round(x, 2 if x >= 0.1 else 3):.3g}" if 1e-3 < x < 100 else format_number(x)
            for x in value
        )
    return str(value)


def priors(results: Sequence[Result], assessment: Assessment) -> Table:
    def cell(result: Result, name: str) -> str:
        if name not in result.priors:
            return MISSING
        return f"{_format_prior(result.priors[name])}, {result.prior_sources.get(name, 'default')}"

    present = {name: None for result in results for name in result.priors}
    names = dict.fromkeys([*(name for name in labels.PRIORS if name in present), *present])
    return Table(
        "The priors, each marked as given by the user or as the method's default.",
        ["Prior", *(assessment.title_of(result.method) for result in results)],
        [[labels.PRIORS.get(n, n), *(cell(result, n) for result in results)] for n in names],
    )


def _advised_rows(options: Sequence[CatchOption]) -> list[int]:
    return [place for place, option in enumerate(options) if option.is_a("advised")]


def rules(stock: StockAssessment) -> Table:
    """Return the catch that each rule would advise."""
    outcomes, last = stock.diagnostics.rules, stock.data.catch and stock.data.catch.value[-1]
    ran = [outcome for outcome in outcomes if outcome.catch is not None]
    others = ", ".join(outcome.rule for outcome in outcomes if outcome.catch is None)
    rows = [
        [
            outcome.rule,
            outcome.title,
            format_catch(outcome.catch),
            f"{(outcome.catch or 0) / last - 1:+.0%}".replace("-", "−") if last else MISSING,
            str(outcome.years or "held"),
        ]
        for outcome in ran
    ]
    chosen = stock.advice.rule if stock.advice else None
    caption = "What each rule would advise."
    if others:
        caption += f" No advice comes from {others}."
    return Table(
        caption,
        ["Rule", "What it is", "Catch (t)", "Against the last catch", "Years"],
        rows,
        text_columns=2,
        bold_rows=[at for at, outcome in enumerate(ran) if outcome.rule == chosen],
    )


def catch_options(advice: Advice, projection: Projection) -> Table:
    options = projection.options
    first, year, at = advice.first_year, advice.horizon_year, advice.horizon - 1

    def rebuilt(option: CatchOption) -> str:
        years = option.years_to_rebuild
        return f"{len(option.catch)} or more" if years is None else str(years)

    rows = [
        [
            option.label,
            format_catch(option.catch[0]),
            percent(option.p_fishing[0]),
            format_ratio(option.b_bmsy[at]),
            percent(option.p_both[at]),
            rebuilt(option),
        ]
        for option in options
    ]
    return Table(
        f"Catch options, each held from {first} on. Years to rebuild count until B ≥ Bmsy has, and "
        f"keeps, a chance of {1 - advice.risk:.0%}.",
        [
            "Option",
            "Catch (t)",
            "No overfishing",
            "B/Bmsy",
            "Healthy, no overfishing",
            "Years to rebuild",
        ],
        rows,
        groups=[("", 1), (f"In {first}", 2), (f"In {year}", 2), ("", 1)],
        bold_rows=_advised_rows(options),
    )


def kobe_matrix(projection: Projection) -> Table:
    places, options = [year - 1 for year in KOBE_YEARS], projection.options
    kinds = ("B ≥ Bmsy", "F ≤ Fmsy", "Both")
    rows = []
    for option in options:
        chances = (option.p_biomass, option.p_fishing, option.p_both)
        rows.append([option.label, *(f"{100 * p[at]:.0f}" for p in chances for at in places)])
    return Table(
        "Kobe II table: the probability (%) of each aim, by option and year. F = Fmsy supposes "
        "that the biomass is known exactly each year.",
        ["Option", *(str(projection.years[at]) for _ in kinds for at in places)],
        rows,
        groups=[("", 1), *((label, len(places)) for label in kinds)],
        bold_rows=_advised_rows(options),
    )


def sensitivity(found: Sensitivity, basis: Result) -> Table:
    def cells(estimates: Mapping[str, Estimate], status: str) -> list[str]:
        ratios = (estimates[n].value if n in estimates else None for n in ("b_bmsy", "f_fmsy"))
        return [status, format_estimate(estimates.get("msy")), *map(format_ratio, ratios)]

    rows = [["As assessed", "", *cells(basis.estimates, class_in_words(own_status(basis)))]]
    runs = found.runs
    for run in runs:
        changed = ", ".join(f"{name} {_format_prior(value)}" for name, value in run.priors.items())
        if run.failure is not None:
            rows.append([run.label, changed, *cells({}, "no answer")])
        else:
            status = class_in_words(run.status) + (" *" if run.caveats else "")
            rows.append([run.label, changed, *cells(run.estimates, status)])
    starred = " * The method doubts that run." if any(run.caveats for run in runs) else ""
    return Table(
        f"Reruns with other priors. Rows in bold change the verdict.{starred}",
        ["Scenario", "Prior", "The method's verdict", "MSY (t)", "B/Bmsy", "F/Fmsy"],
        rows,
        text_columns=3,
        bold_rows=[at for at, run in enumerate(runs, start=1) if run.same_verdict is False],
    )
