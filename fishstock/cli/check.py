"""`fishstock check`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fishstock.cli import console, options, output_paths
from fishstock.cli.reading_options import with_reading_options

if TYPE_CHECKING:
    from fishstock.core.stock import Stock
    from fishstock.core.study import Study
    from fishstock.readers.check.account import TableAccount

PLAN_HEADER = ("Column", "Heading", "Role", "Unit", "First values", "Total")
CELL_WIDTH = 30  # characters
MOST_ALIKE = 16  # columns of years or samples that are all listed
HEADER = ("Stock", "Years", "Index", "Lengths", "Total catch (t)", "Last catch (t)")


@with_reading_options
def check(
    source: options.Input,
    reading: dict[str, Any],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also save the data as read: .json.")
    ] = None,
) -> None:
    """Show what was read, what was assumed, and what is doubtful."""
    from fishstock.api import check_study_settings
    from fishstock.core.notes import assumptions_in
    from fishstock.extension.registry import default_registry
    from fishstock.readers.assemble import read_study
    from fishstock.readers.assemble.stocks import needs
    from fishstock.readers.read_table import TableReader

    if output:
        output_paths.require_usable(output, (".json",))
    registry = default_registry()
    tables = TableReader(registry, with_totals=True)
    study = read_study(tables, source, **reading)
    check_study_settings(study, registry)
    if output:
        output_paths.refuse_overwriting([output], study.paths)
        _save(study, output)
    for account in {repr(account): account for account in tables.accounts}.values():
        _print_account(account)
    assumed = assumptions_in(study.notes)
    for note in study.notes:
        if note not in assumed:
            console.say(note)
    console.say()
    _print_stocks(study)
    stocks_by_need: dict[str, list[str]] = {}
    for stock in study.stocks:
        if lines := [*_index_lines(stock), *stock.notes]:
            console.say("\n  ".join([f"\n{stock.name}", *lines]))
        for need in needs(stock):
            stocks_by_need.setdefault(need, []).append(stock.name)
    if assumed:
        console.say("\n".join(["", *assumed]))
    _print_needs(stocks_by_need)
    for problem in registry.problems:
        console.warn(problem)
    for stock in study.stocks:
        for kind, fault in stock.faults.items():
            console.remark(f"Unusable: the {kind} of {stock.name}: {fault}")
    if output:
        console.say(f"Wrote {output}")
    raise typer.Exit(int(any(stock.faults for stock in study.stocks)))


def _print_account(account: TableAccount) -> None:
    """Print a row for each column. Of a long run of years or samples, print only the ends."""
    from fishstock.readers.plan import LAYOUTS
    from fishstock.readers.wording import counted, some

    plan, record = account.plan, account.record
    units = {
        at: f"{unit} (assumed)" if at in record.assumed else unit
        for at, unit in record.units.items()
    }
    rows = [
        [
            str(at + 1),
            heading[:CELL_WIDTH],
            role,
            units.get(at, ""),
            some(c[:CELL_WIDTH] for c in cells),
            _format_amount(account.totals[at]) if at in account.totals else "",
        ]
        for at, (heading, role, cells) in enumerate(
            zip(plan.headings, plan.roles, account.examples, strict=True)
        )
        if heading or cells
    ]
    block = [at for at, row in enumerate(rows) if row[2] in ("catch", "flag", "count", "length")]
    if len(block) > MOST_ALIKE and plan.layout not in ("stocks-in-columns", "fleets-in-columns"):
        hidden = block[MOST_ALIKE // 4 : -MOST_ALIKE // 4]
        total = sum(account.totals.get(int(rows[at][0]) - 1, 0) for at in hidden)
        rows[hidden[0]] = ["…", f"{len(hidden)} more like these", "", "", "", _format_amount(total)]
        rows = [row for at, row in enumerate(rows) if at not in hidden[1:]]
    console.say(
        f"{plan.source} (--layout {plan.layout})" if plan.layout in LAYOUTS else plan.source
    )
    console.print_table(PLAN_HEADER, rows, len(PLAN_HEADER) - 1)
    used = f"{account.kept:,}"
    if account.kept < account.rows:
        used += f" of {account.rows:,}"
    summed = f" Summed over: {'; '.join(record.summed)}." if record.summed else ""
    amount = {"catch": "a catch of {}", "lengths": "{} fish"}.get(plan.kind, "a total of {}")
    console.say(f"Rows used: {used}, with {amount.format(_format_amount(account.total))}.{summed}")
    for group in account.left_out:
        held = amount.format(_format_amount(group.total))
        console.say(f"Left out: {counted(group.number, group.noun)} {group.reason}, with {held}.")
    console.say("To change a role, give --column ROLE=HEADING.\n")


def _print_stocks(study: Study) -> None:
    rows = [_stock_row(stock) for stock in study.stocks]
    shown = [column for column in range(len(HEADER)) if any(row[column] for row in rows)]
    console.print_table(
        [HEADER[column] for column in shown],
        [[row[column] for column in shown] for row in rows],
        sum(column <= HEADER.index("Lengths") for column in shown),
    )
    catches = [_total_catch(stock) for stock in study.stocks if stock.has("catch")]
    if len(catches) > 1:
        stocks = "usable stocks" if len(catches) < len(study.stocks) else "stocks"
        console.say(f"{len(catches):,} {stocks}, with {_format_amount(sum(catches))} t in all.")


def _index_lines(stock: Stock) -> list[str]:
    from fishstock.readers.wording import spans

    if len(stock.indices) < 2 and all(index.se is None for index in stock.indices):
        return []
    return [
        f"Index {index.name}: {index.kind}, {spans(index.series.year)}"
        + ("." if index.se is None else ", with standard errors.")
        for index in stock.indices
    ]


def _print_needs(stocks_by_need: dict[str, list[str]]) -> None:
    from fishstock.readers.wording import some

    if stocks_by_need:
        console.say()
    for need, names in stocks_by_need.items():
        console.say(f"Still needed for {some(names, 4)}: {need}.")


def _format_amount(value: float) -> str:
    return f"{value:,.3f}".rstrip("0").rstrip(".")


def _total_catch(stock: Stock) -> float:
    import numpy as np

    return 0.0 if stock.catch is None else float(np.nansum(stock.catch.value))


def _stock_row(stock: Stock) -> list[str]:
    from fishstock.readers.wording import counted, spans

    catch, index, lengths = stock.catch, stock.index, stock.lengths
    main = next((each.name for each in stock.indices if each.series is index), "")
    named = f" ({main}, of {len(stock.indices)})" if len(stock.indices) > 1 else ""
    sampled = []
    if lengths is not None:
        dates = [date for date in lengths.date if date]
        sampled.append(
            f"{_format_amount(lengths.count.sum())} fish in {counted(len(lengths.date), 'sample')}"
            + (f" ({dates[0]} to {dates[-1]})" if len(dates) > 1 else "")
            + f"; midpoints {lengths.midpoint[0]:g}-{lengths.midpoint[-1]:g} cm"
            + f" by {lengths.width:g}"
        )
    if stock.weights is not None:
        sampled.append(f"{len(stock.weights.length):,} weighed")
    return [
        stock.name,
        spans(catch.year) if catch else "",
        f"{stock.index_kind}, {counted(len(index), 'year')}{named}" if index else "",
        "; ".join(sampled),
        _format_amount(_total_catch(stock)) if stock.has("catch") else "",
        _format_amount(catch.value[-1]) if catch and stock.has("catch") else "",
    ]


def _save(study: Study, output: Path) -> None:
    from dataclasses import asdict

    from fishstock.core.atomic_write import write_atomically
    from fishstock.core.records import plain
    from fishstock.core.study import stock_data

    stocks = [
        {"name": stock.name, **plain(stock_data(stock)), "priors": asdict(stock.priors)}
        | {"known": stock.known, "notes": stock.notes, "faults": stock.faults}
        for stock in study.stocks
    ]
    remarks = [
        f"{stock.name}: {remark}"
        for stock in study.stocks
        for remark in (*stock.notes, *stock.faults.values())
    ]
    record = plain({"stocks": stocks, "notes": [*study.notes, *remarks]})
    write_atomically(output, json.dumps(record).encode() + b"\n")
