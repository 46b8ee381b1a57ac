"""Declare the options that say what to read and how, for every command that takes an INPUT."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from fishstock.core.issue import flag_of

Texts = list[str] | None
Text = str | None
# Parameter of `load_study`: its type, the value's name in the help, and the help.
_OPTIONS: dict[str, tuple[Any, str | None, str]] = {
    "stocks": (Path | None, "TABLE", "Priors, one row a stock. It selects the stocks."),
    "index": (list[Path] | None, "FILE", "Indices: the year, and a column for each. Repeatable."),
    "index_se": (list[Path] | None, "FILE", "The standard errors of their logs, in the same form."),
    "use_index": (Text, "NAME", "The index for BSM, which takes one. [default: the longest]"),
    "select": (Texts, "NAME", "Only this stock. Repeatable."),
    "resilience": (Text, "CLASS", "High, medium, low or 'very low', for stocks that have none."),
    "column": (Texts, "ROLE=HEADING", "A column's role, such as year=Ano or catch=3. Repeatable."),
    "layout": (Text, "NAME", "How the table lies, such as fleets-in-columns."),
    "where": (Texts, "HEADING=VALUE", "Only these rows; with != all but these. Repeatable."),
    "country": (Texts, "NAME", "Only this country, by name or code. Repeatable."),
    "area": (Texts, "NAME", "Only this fishing area, by name or code. Repeatable."),
    "species": (Texts, "NAME", "Only this species, by name or code. Repeatable."),
    "catch_type": (Text, "TYPE", "Only landings, or only discards. [default: both]"),
    "by": (
        Texts,
        "PARTS",
        "What makes a stock: any of species, area and country, or total. [default: species,area]",
    ),
    "interpolate": (bool, None, "Fill gaps inside a catch series linearly."),
    "sum_repeats": (bool, None, "Add up the catches of a year that stands more than once."),
    "missing": (Texts, "VALUE", "A value that stands for no value, such as -999. Repeatable."),
    "sheet": (Text, "NAME", "The workbook's sheet, by name or number."),
    "encoding": (Text, "NAME", "The encoding of text that is not Unicode, such as cp1251."),
    "decimal": (Text, "MARK", "The decimal mark, . or , where 1,234 is the only clue."),
    "date_order": (Text, "ORDER", "dmy, mdy, ymd or ydm, where the dates allow several."),
    "catch_unit": (Text, "UNIT", "Such as kg or '1000 t'. [default: the heading's, or t]"),
    "length_unit": (Text, "UNIT", "mm, cm, m or in. [default: the heading's, or cm]"),
    "weight_unit": (Text, "UNIT", "g, kg or lb. [default: the heading's, or g]"),
    "bin_width": (float | None, "CM", "Group lengths into classes this wide."),
    "labels": (Text, "KIND", "What names a length class: its midpoint, lower or upper limit."),
    "midpoints": (Text, "CM", "The first class's midpoint, or all of them with commas between."),
}


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options to a command. It gets those that were set as its parameter `reading`."""
    signature = inspect.signature(command, eval_str=True)
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if kind is bool else None,
            annotation=Annotated[kind, typer.Option(flag_of(name), metavar=value, help=text)],
        )
        for name, (kind, value, text) in _OPTIONS.items()
    ]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        given = {name: arguments.pop(name, None) for name in _OPTIONS}
        reading = {
            name: v for name, v in given.items() if v is not None and v is not False and v != []
        }
        command(**arguments, reading=reading)

    parameters = [p for p in signature.parameters.values() if p.name != "reading"] + added
    wrapper.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
