"""`load_study`: a study file or a data file, with the tables that go with it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from fishstock.core.errors import InputError
from fishstock.core.study import Study
from fishstock.extension.registry import Registry, default_registry
from fishstock.readers.assembly import Directory, Draft, assumptions, build
from fishstock.readers.dispatch import Shelf
from fishstock.readers.gathering import Loader
from fishstock.readers.options import ReadingOptions
from fishstock.readers.spec import PriorSpec
from fishstock.readers.study_file import StudyFile, checked, read_study_file, resolve
from fishstock.readers.wording import refuse

if TYPE_CHECKING:
    import pandas as pd

    Source: TypeAlias = str | Path | pd.DataFrame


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
    shelf = Shelf(registry or default_registry())
    files = {"stocks": stocks, "index": index, "index_se": index_se}
    return read_study(
        shelf, source, select=select, resilience=resilience, **files, **reading_options
    )


def read_study(
    shelf: Shelf,
    source: Source,
    *,
    stocks: Source | None = None,
    select: Sequence[str] = (),
    resilience: str | None = None,
    index: Any = None,
    index_se: Any = None,
    **reading_options: Any,
) -> Study:
    """As `load_study`. The shelf keeps the plan by which each table was read."""
    problems = list[str]()
    chosen = {name: value for name, value in reading_options.items() if value is not None}
    overrides = checked(ReadingOptions, chosen, "Reading options", problems).own()
    resilience = checked(PriorSpec, {"resilience": resilience}, "Options", problems).resilience
    refuse(problems)
    origin = _as_source(source)
    name = origin.name if isinstance(origin, Path) else "the DataFrame"
    indices, names = _as_sources(index), [select] if isinstance(select, str) else select
    shelf.wanted += map(str, names)
    table = None if stocks is None else _as_source(stocks)
    if isinstance(origin, Path) and name.lower().endswith((".toml", ".toml.txt")):
        study = read_study_file(origin, shelf.files.content(origin), shelf.registry)
        loader = Loader(shelf, study, overrides, name, origin.parent, bool(indices or study.index))
        data = resolve(origin.parent, study.catch) if study.catch else None
        if table is None and study.stocks:
            table = resolve(origin.parent, study.stocks)
        drafts = loader.gather(data, table, "catch")
    else:
        study = StudyFile()
        loader = Loader(shelf, study, overrides, name, Path(), bool(indices))
        drafts = loader.gather(origin, table, "catch", "lengths")
    everyone, drafts = drafts, _selected(drafts, names or study.select, name)
    loader.left_out = Directory(set(everyone) - set(drafts))
    loader.add_indices(drafts, indices, _as_sources(index_se))
    loader.require_named_columns(drafts)
    given = loader.options(), resilience or study.resilience, overrides.get("use_index")
    built = (build(draft, *given) for draft in drafts)
    return Study(
        tuple(replace(stock, accept=stock.accept or study.accept) for stock in built),
        title=study.title,
        seed=study.seed,
        settings=study.method,
        report=study.report,
        advice=study.advice,
        inputs=tuple(shelf.files.read.values()),
        paths=tuple(shelf.files.read),
        notes=(*dict.fromkeys(shelf.notes), *assumptions(drafts)),
        source=name,
    )


def _as_source(source: Any) -> Path | pd.DataFrame:
    if isinstance(source, str | os.PathLike):
        return Path(source)
    if not hasattr(source, "iloc") or not hasattr(source, "columns"):
        raise InputError(f"A {type(source).__name__} cannot be read. Give a path or a DataFrame.")
    return source


def _as_sources(sources: Any) -> list[Path | pd.DataFrame]:
    listed = sources if isinstance(sources, list | tuple) else [sources] * (sources is not None)
    return [_as_source(source) for source in listed]


def _selected(drafts: list[Draft], names: Sequence[str], source: str) -> list[Draft]:
    if not drafts:
        raise InputError(f'{source}: has no stock. Add catch = "FILE", or a [stock."NAME"] table.')
    if not names:
        return drafts
    directory = Directory(drafts)
    found = {name: directory.find(str(name).strip()) for name in names}
    refuse([f"{source}: {directory.miss(name, [])}" for name in names if not found[name]])
    kept = {draft for matches in found.values() for draft in matches}
    return [draft for draft in drafts if draft in kept]
