"""Step 7: join the tables and the study file into a `Study`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishstock.core.errors import InputError
from fishstock.core.issue import ReadingError, as_issue
from fishstock.core.study import Study
from fishstock.extension.registry import Registry, default_registry
from fishstock.readers.assemble.load_files import Source, StudyLoader
from fishstock.readers.assemble.stocks import (
    StockFinder,
    StockParts,
    assumptions,
    build_stock,
    with_their_stocks,
)
from fishstock.readers.options import ReadingOptions
from fishstock.readers.read_table import TableReader
from fishstock.readers.study_file import PriorSpec, StudyFile, checked, read_study_file
from fishstock.readers.wording import refuse

if TYPE_CHECKING:
    import pandas as pd


def load_study(
    source: str | Path | pd.DataFrame,
    *,
    stocks: str | Path | pd.DataFrame | None = None,
    select: Sequence[str] = (),
    resilience: str | None = None,
    registry: Registry | None = None,
    index: Source | Sequence[Source] | None = None,
    index_se: Source | Sequence[Source] | None = None,
    **reading_options: Any,
) -> Study:
    """Read a study file, a data file or a DataFrame.

    What is wrong with one stock goes into its `faults`, so that the others can be assessed.

    Args:
        source: A study file, a data file or a DataFrame.
        stocks: A table of priors, one row a stock. It selects the stocks.
        select: Keep only the stocks of these names.
        resilience: For the stocks that have neither a resilience nor an r range.
        index: One or more tables of indices, each with the year and a column for each index.
        index_se: The standard errors of their logs, in tables of the same form.
        reading_options: The fields of `ReadingOptions`. They override the study file's.

    Raises:
        InputError: Listing all that is wrong with the files as a whole.

    Examples:
        >>> study = fishstock.load_study(fishstock.bundled("reports", "demo", "study.toml"))
        >>> [each.name for each in study.stocks]
        ['South Atlantic albacore', 'Namibian hake']
    """
    tables = TableReader(registry or default_registry())
    files = {"stocks": stocks, "index": index, "index_se": index_se}
    return read_study(
        tables, source, select=select, resilience=resilience, **files, **reading_options
    )


def read_study(
    tables: TableReader,
    source: Source,
    *,
    stocks: Source | None = None,
    select: Sequence[str] = (),
    resilience: str | None = None,
    index: Any = None,
    index_se: Any = None,
    **reading_options: Any,
) -> Study:
    """Do as `load_study` does. Afterwards `tables` holds an account of each table."""
    problems = list[str]()
    chosen = {name: value for name, value in reading_options.items() if value is not None}
    overrides = checked(ReadingOptions, chosen, "Reading options", problems).own()
    resilience = checked(PriorSpec, {"resilience": resilience}, "Options", problems).resilience
    refuse(problems)
    origin = _as_source(source)
    name = origin.name if isinstance(origin, Path) else "the DataFrame"
    indices, names = _as_sources(index), [select] if isinstance(select, str) else select
    tables.wanted += map(str, names)
    is_study = isinstance(origin, Path) and name.lower().endswith((".toml", ".toml.txt"))
    study = (
        read_study_file(origin, tables.files.content(origin), tables.registry)
        if is_study
        else StudyFile()
    )
    folder = origin.parent if is_study else Path()
    loader = StudyLoader(tables, study, overrides, name, folder, bool(indices or study.index))
    loader.require_file_tables_used()
    worded = loader.with_keys if is_study else partial(as_issue, level="note")
    table = study.stocks if stocks is None else _as_source(stocks)
    try:
        if is_study:
            everyone = loader.gather(study.catch_files, table, "catch")
        else:
            everyone = loader.gather([origin], table, "catch", "lengths")
        drafts = _selected(everyone, names or study.select, name)
        loader.left_out = StockFinder(set(everyone) - set(drafts))
        loader.add_indices(drafts, indices, _as_sources(index_se))
        loader.require_named_columns(drafts)
    except ReadingError as error:
        raise ReadingError(*map(worded, error.issues)) from None
    given = loader.options(), resilience or study.resilience, overrides.get("use_index")
    built = [
        replace(
            stock,
            accept=stock.accept or study.accept,
            notes=tuple(map(worded, stock.notes)),
            faults={kind: worded(fault) for kind, fault in stock.faults.items()},
        )
        for stock in (build_stock(draft, *given) for draft in drafts)
    ]
    notes = with_their_stocks(dict.fromkeys(tables.notes), everyone, drafts)
    return Study(
        tuple(built),
        title=study.title,
        seed=study.seed,
        settings=study.method,
        report=study.report,
        advice=study.advice,
        inputs=tuple(tables.files.read.values()),
        paths=tuple(tables.files.read),
        notes=tuple(map(worded, (*notes, *assumptions(drafts)))),
        source=name,
    )


def _as_source(source: Any) -> Path | pd.DataFrame:
    if isinstance(source, str | os.PathLike):
        return Path(source)
    if not hasattr(source, "iloc") or not hasattr(source, "columns"):
        raise InputError(f"A {type(source).__name__} cannot be read. Give a path or a DataFrame.")
    return source


def _as_sources(sources: Any) -> list[Source]:
    if sources is None:
        return []
    listed = sources if isinstance(sources, list | tuple) else [sources]
    return [_as_source(source) for source in listed]


def _selected(drafts: list[StockParts], names: Sequence[str], source: str) -> list[StockParts]:
    if not drafts:
        raise InputError(f'{source}: has no stock. Add catch = "FILE", or a [stock."NAME"] table.')
    if not names:
        return drafts
    directory = StockFinder(drafts)
    found = {name: directory.find(str(name).strip()) for name in names}
    refuse([f"{source}: {directory.miss(name, [])}" for name in names if not found[name]])
    kept = {draft for matches in found.values() for draft in matches}
    return [draft for draft in drafts if draft in kept]
