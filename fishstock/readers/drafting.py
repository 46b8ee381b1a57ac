"""Write a commented study file for data that have been read."""

import json
import textwrap
from collections.abc import Mapping
from typing import Any

from fishstock.core.stock import Stock
from fishstock.core.study import Study
from fishstock.readers.needs import lacks_growth_prior, needs
from fishstock.readers.wording import counted, spans

WIDTH = 98


def toml_value(value: Any) -> str:
    """Text, numbers and lists are written in TOML as they are in JSON."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, WIDTH, initial_indent="# ", subsequent_indent="#   ")


def _offer(line: str, explanation: str) -> str:
    return f"# {line:<38} # {explanation}"


def is_unfinished(study: Study) -> bool:
    """Whether its draft has lines marked NEEDS or TO MEND."""
    return any(stock.faults or any(needs(stock)) for stock in study.stocks)


def draft_study(study: Study, data_file: str, keys: Mapping[str, Any]) -> str:
    """The study file's text. `keys` are top-level keys, such as the reading options in force."""
    lines = [
        "# A fishstock study. Remove the # before a line to use it. Paths start from this file.",
        *(line for note in study.notes for line in _comment(note)),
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
    lines += [f"{key} = {toml_value(value)}" for key, value in keys.items()]
    lines.append(f"seed = {study.seed}")
    for stock in study.stocks:
        lines += ["", *_stock_lines(stock, data_file)]
    return "\n".join(lines) + "\n"


def _stock_lines(stock: Stock, data_file: str) -> list[str]:
    lines = [f"[stock.{toml_value(stock.name)}]"]
    if stock.catch is None and "catch" in stock.faults:
        lines = [f"# {lines[0]}"]  # it may be in the stocks table alone
    for remark in (*stock.notes, *(f"TO MEND: {fault}" for fault in stock.faults.values())):
        lines += _comment(remark)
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
