"""Check a declaration, a result, a report section or an error. Each check yields its breaches."""

import json
import traceback
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from fishstock.core.advice_rule import AdviceRule
from fishstock.core.assessment import StockAssessment
from fishstock.core.errors import MethodError
from fishstock.core.method import Method, Settings
from fishstock.core.report_blocks import Block, Figure, Section, Table
from fishstock.core.results import Result
from fishstock.core.stock import Stock
from fishstock.core.study import stock_data

ROUNDING = 1e-9  # relative slack in the order of an interval
FEWEST_WORDS = 5  # in an error that can name a cause and a remedy
FIGURE_MM = (58, 50)


def description_breaches(method: Method | AdviceRule) -> Iterator[str]:
    for field in ("title", "summary", "citation"):
        if not getattr(method, field).strip():
            yield f"declaration: `{field}` is empty"
    if isinstance(method, Method) and (stray := set(method.optional) - set(method.provides)):
        yield f"declaration: {', '.join(sorted(stray))} is `optional` but not in `provides`"
    for name, setting in method.settings.model_fields.items():
        if not setting.description:
            yield f"declaration: the setting `{name}` has no description"


def result_breaches(method: Method, result: object) -> Iterator[str]:
    if not isinstance(result, Result):
        yield f"declared outputs: it returned a {type(result).__name__}, not a Result"
        return
    if result.model_extra:
        yield f"declared outputs: a Result has no field {', '.join(result.model_extra)}"
    try:
        restored = _through_json(result)
        if restored.model_dump() != result.model_dump():
            yield "survives JSON: the result differs once saved and read again"
    except (TypeError, ValueError) as error:
        yield f"survives JSON: {error}"
        return
    for name in method.provides:
        if name not in method.optional and result.value(name) is None:
            yield f"declared outputs: `{name}` is in `provides` but has no finite value"
    for name, estimate in restored.estimates.items():
        if not _is_ordered(estimate.low, estimate.value, estimate.high):
            yield (
                f"ordered intervals: `{name}` is {estimate.value}, outside its interval "
                f"{estimate.low} to {estimate.high}"
            )
    for name, series in restored.series.items():
        blank = [None] * len(series.x)
        points = zip(series.x, series.low or blank, series.value, series.high or blank, strict=True)
        if wrong := [x for x, *three in points if not _is_ordered(*three)]:
            yield f"ordered intervals: the series `{name}` leaves its interval at {wrong[0]}"


def _is_ordered(*numbers: float | None) -> bool:
    given = [number for number in numbers if number is not None]
    return all(a <= b + ROUNDING * abs(b) for a, b in pairwise(given))


def _through_json(result: Result) -> Result:
    """Return the result as it comes back from a results file."""
    return Result.model_validate_json(
        json.dumps(result.model_dump(warnings=False), allow_nan=False)
    )


def section_breaches(section: Section, result: Result, stock: Stock) -> Iterator[str]:
    """Build and draw everything, from what a results file would hold."""
    from fishstock.report.figure_to_svg import draw

    result = _through_json(result)
    assessed = StockAssessment(
        name=stock.name,
        results=[*map(_through_json, stock.earlier.values()), result],
        data=stock_data(stock),
        known=dict(stock.known),
    )
    for build in filter(None, (section.build, section.headline)):
        try:
            for block in build(result, assessed):
                if not isinstance(block, Block):
                    yield f"report section: a {type(block).__name__} is no Text, Table or Figure"
                elif isinstance(block, Figure):
                    draw(block, FIGURE_MM[0] * block.columns, FIGURE_MM[1] * block.height)
                elif isinstance(block, Table) and any(
                    len(row) != len(block.header) for row in block.rows
                ):
                    yield f"report section: the rows of {block.caption!r} do not match its header"
        except Exception as error:
            yield f"report section: it raised {error!r} on the saved result"


def error_breaches(error: BaseException) -> Iterator[str]:
    if not isinstance(error, MethodError):
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{Path(place.filename).name}, line {place.lineno}"
        yield f"clear errors: it raised {error!r} at {where}, not a MethodError"
    elif len(str(error).split()) < FEWEST_WORDS:
        yield f"clear errors: {str(error)!r} should give the cause and a remedy"


def comparable(value: Any) -> Any:
    """Return all that a stock, settings or a result holds, in a form that `==` can compare."""
    if isinstance(value, np.ndarray):
        return value.shape, repr(value.tolist()) if value.dtype.hasobject else value.tobytes()
    if is_dataclass(value) or isinstance(value, Result | Settings):
        return comparable(vars(value))
    if isinstance(value, Mapping):
        return {key: comparable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [comparable(item) for item in value]
    return repr(value)
