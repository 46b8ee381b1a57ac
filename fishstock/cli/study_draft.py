"""Write a commented study file for data that have been read."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from fishstock.core.issue import as_issue, toml_value
from fishstock.core.stock import Stock
from fishstock.core.study import Study
from fishstock.readers.assemble.stocks import lacks_growth_prior, needs
from fishstock.readers.options import ReadingOptions
from fishstock.readers.parse.dates import is_date
from fishstock.readers.plan import IGNORE, LAYOUTS, PRIOR, ReadingPlan, reference
from fishstock.readers.wording import counted, spans

WIDTH = 98


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, WIDTH, initial_indent="# ", subsequent_indent="#   ")


def _offer(line: str, explanation: str) -> str:
    return f"# {line:<38} # {explanation}"


def _remark(note: str, data_file: str, start: str = "") -> list[str]:
    """Write a note as a comment, with its fixes as keys."""
    return _comment(start + as_issue(note, "note").changed(file=data_file))


def _is_sure(study: Study) -> bool:
    """Tell if the roles may be written down. That would silence a doubt about them."""
    doubts = (issue for issue in map(as_issue, study.notes) if issue.level == "doubt")
    return not any({"column", "layout"} & set(f.options) for d in doubts for f in d.fixes)


def is_unfinished(study: Study) -> bool:
    """Tell if the study's draft has lines marked NEEDS or TO MEND."""
    return any(stock.faults or any(needs(stock)) for stock in study.stocks)


def draft_study(
    study: Study, data_file: str, keys: Mapping[str, Any], plans: Sequence[ReadingPlan]
) -> str:
    """Return the study file's text. `keys` are top-level keys, such as reading options."""
    lines = [
        "# A fishstock study. Remove the # before a line to use it. Paths start from this file.",
        *(line for note in study.notes for line in _remark(note, data_file)),
        "",
        'title = "Stock status"',
    ]
    if any(stock.lengths is None and "lengths" not in stock.faults for stock in study.stocks):
        lines.append(f"catch = {toml_value(data_file)}")
        if "resilience" not in keys:
            lines.append(_offer('resilience = "medium"', "for every stock that has none below"))
        if "select" not in keys and len(study.stocks) > 1:
            lines.append(
                _offer(f"select = {toml_value([study.stocks[0].name])}", "assess only these")
            )
    lines += [
        f"{key} = {toml_value(value)}"
        for key, value in keys.items()
        if key not in ("column", "layout")
    ]
    lines.append(f"seed = {study.seed}")
    lines += _plan_lines(
        plans[0] if plans and plans[0].layout in LAYOUTS else None, keys, _is_sure(study)
    )
    for stock in study.stocks:
        lines += ["", *_stock_lines(stock, data_file)]
    return "\n".join(lines) + "\n"


def _plan_lines(plan: ReadingPlan | None, keys: Mapping[str, Any], is_sure: bool) -> list[str]:
    """Write the layout and the roles. If they are only likely, they are offered as comments."""
    given = ReadingOptions(column=keys.get("column", ()), layout=keys.get("layout"))
    pairs, layout = list(given.column), given.layout
    guessed = []
    if plan is not None:
        taken = {role for role, _ in pairs}
        # Columns of years or dates are left to the layout, so that new ones are read as well.
        guessed = [
            (plan.roles[column], reference(plan.headings, column))
            for column, heading in enumerate(plan.headings)
            if plan.roles[column] not in (*taken, IGNORE, PRIOR, "flag")
            and not (plan.roles[column] in ("catch", "count", "length") and is_date(heading))
        ]
        if is_sure:
            pairs, guessed, layout = pairs + guessed, [], plan.layout
    lines = _layout_lines(layout) + _column_lines(pairs)
    if plan is not None and not is_sure:
        offers = _layout_lines(None if layout else plan.layout) + _column_lines(guessed)
        lines.append("# This reading is a guess. If it is right, confirm it:")
        lines += [f"# {offer}" for offer in offers]
    if not lines:
        return []
    return ["", "# How the table is read: `fishstock check` shows it column by column.", *lines]


def _layout_lines(layout: str | None) -> list[str]:
    return [f"layout = {toml_value(layout)}"] if layout else []


def _column_lines(pairs: Sequence[tuple[str, str]]) -> list[str]:
    by_role: dict[str, list[str]] = {}
    for role, name in pairs:
        by_role.setdefault(role, []).append(name)
    return [
        f"column.{role} = {toml_value(names if len(names) > 1 else names[0])}"
        for role, names in by_role.items()
    ]


def _stock_lines(stock: Stock, data_file: str) -> list[str]:
    lines = [f"[stock.{toml_value(stock.name)}]"]
    if stock.catch is None and "catch" in stock.faults:
        lines = [f"# {lines[0]}"]  # it may be in the stocks table alone
    for note in stock.notes:
        lines += _remark(note, data_file)
    for fault in stock.faults.values():
        lines += _remark(fault, data_file, "TO MEND: ")
    for need in needs(stock):
        lines += _comment(f"NEEDS {need}.")
    if stock.catch is not None:
        first, last = stock.catch.year[[0, -1]].tolist()
        index = (
            f", with {counted(len(stock.index), 'year')} of {stock.index_kind}"
            if stock.index
            else ""
        )
        if lacks_growth_prior(stock):
            lines.append(_offer('resilience = "medium"', 'or "high", "low", "very low"'))
            lines.append(_offer("r = [0.2, 0.8]", "instead of a resilience"))
        lines += [
            _offer(
                f"years = [{first}, {last}]", f"the data cover {spans(stock.catch.year)}{index}"
            ),
            _offer("start = [0.5, 0.9]", "biomass in the first year, as a share of unfished"),
            _offer("end = [0.2, 0.6]", "and in the last; left out, both follow from the catch"),
        ]
    if stock.lengths is not None or "lengths" in stock.faults:
        lines += [
            f"lengths = {toml_value(data_file)}",
            _offer("temperature = 25", "mean water temperature, °C"),
            _offer("annual_catch = 100", "tonnes a year, for biomass and MSY"),
            _offer("known = { linf = 80, growth_k = 0.4 }", "values that replace their step"),
        ]
    return lines
