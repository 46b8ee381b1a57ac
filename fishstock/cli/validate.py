"""`fishstock validate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fishstock.cli import console, options, output_paths
from fishstock.cli.reading_options import with_reading_options
from fishstock.core.errors import InputError


@with_reading_options
def validate(
    reading: dict[str, Any],
    source: Annotated[
        Path | None,
        typer.Argument(metavar="[INPUT]", help="A study or data file. [default: the examples]"),
    ] = None,
    original: options.Originals = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Also save the comparison: .pdf, .html or .json."),
    ] = None,
    method: options.Methods = None,
    rule: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Compare this advice rule. Repeatable.")
    ] = None,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
) -> None:
    """Run R beside each method, on the same input, and show whether they agree."""
    import json

    from fishstock import load_study, validation
    from fishstock.core.atomic_write import write_atomically
    from fishstock.validation import report

    suffix = output_paths.require_usable(output, (".pdf", ".html", ".json")) if output else None
    requested, output = output, output and output_paths.html_if_no_pango(output)
    if source is None and any(reading.values()):
        raise InputError("Options that choose or describe stocks need an INPUT. Give its path.")
    study = load_study(source, **reading) if source else None
    inputs = [*(study.paths if study else ()), *(original or ())]
    output_paths.refuse_overwriting([output] if output else [], inputs)
    record = validation.validate(
        study,
        methods=method or (),
        settings=options.parse_assignments(assignments),
        seed=seed,
        rules=rule or (),
        originals=original or (),
        tell=console.remark,
    )

    for table in report.tables(record):
        console.say(f"\n{table.caption}")
        console.print_table(table.header, table.rows, table.text_columns)
    for line in ("", report.EXPLANATION, *report.remarks(record)):
        console.say(line)
    console.say(report.summary(record))
    if output and suffix == ".json":
        write_atomically(output, json.dumps(record, indent=1, allow_nan=False).encode())
    elif output:
        from fishstock.report.render import write_document

        for warning in write_document("Comparison with R", validation.blocks(record), output):
            console.warn(warning)
    if output:
        console.say(f"Wrote {output}")
    nothing_ran = all(row.verdict == "not run" for row in record.rows)
    raise typer.Exit(2 if nothing_ran else int(not record.passed or output != requested))
