"""`fishstock assess`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fishstock.cli import console, options, output_paths, run_study
from fishstock.cli.reading_options import with_reading_options


@with_reading_options
def assess(
    source: options.Input,
    reading: dict[str, Any],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Also save the results: .json, .csv or .xlsx."),
    ] = None,
    method: options.Methods = None,
    accept: options.Accept = None,
    assignments: options.Assignments = None,
    rule: options.Rule = None,
    quota: options.Quotas = None,
    last_advice: options.LastAdvice = None,
    interim_catch: options.InterimCatch = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    no_diagnostics: options.NoDiagnostics = False,
    no_cache: options.NoCache = False,
) -> None:
    """Assess the stocks and print a table."""
    from fishstock.export.results_file import RESULT_SUFFIXES, save_results
    from fishstock.readers import load_study

    settings = options.parse_assignments(assignments)
    advice = options.without_unset(
        rule=rule, quotas=quota, last_advice=last_advice, interim_catch=interim_catch
    )
    if output:
        output_paths.require_usable(output, RESULT_SUFFIXES)
    study = load_study(source, **reading)
    output_paths.refuse_overwriting([output] if output else [], study.paths)
    assessment = run_study.run_study(
        study,
        reading,
        methods=method or (),
        settings=settings,
        seed=seed,
        advice=advice,
        accept=accept,
        jobs=jobs,
        scheduler=scheduler,
        diagnostics=not no_diagnostics,
        cache=not no_cache,
    )
    if output:
        save_results(assessment, output)
    run_study.print_outcome(assessment, source)
    if output:
        console.say(f"Wrote {output}")
    raise typer.Exit(int(assessment.failed))
