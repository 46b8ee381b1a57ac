"""`fishstock assess`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fishstock.cli import console, options, running
from fishstock.cli.reading import with_reading_options


@with_reading_options
def assess(
    source: options.Input,
    reading: dict[str, Any],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Also save the results: .json, .csv or .xlsx."),
    ] = None,
    method: options.Methods = None,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    no_diagnostics: options.NoDiagnostics = False,
    no_cache: options.NoCache = False,
) -> None:
    """Assess the stocks and print a table."""
    from fishstock.readers import load_study
    from fishstock.storage import RESULT_SUFFIXES, require_suffix, save_results

    settings = options.parse_assignments(assignments)
    if output:
        require_suffix(output, RESULT_SUFFIXES)
    study = load_study(source, **reading)
    running.refuse_overwriting([output] if output else [], study.paths)
    assessment = running.run_study(
        study,
        reading,
        methods=method or (),
        settings=settings,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        diagnostics=not no_diagnostics,
        cache=not no_cache,
    )
    if output:
        save_results(assessment, output)
    running.print_outcome(assessment, source)
    if output:
        console.say(f"Wrote {output}")
    raise typer.Exit(int(assessment.failed))
