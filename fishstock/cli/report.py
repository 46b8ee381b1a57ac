"""`fishstock report`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fishstock.cli import console, options, output_paths, run_study
from fishstock.cli.reading_options import with_reading_options
from fishstock.core.errors import InputError


@with_reading_options
def report(
    source: Annotated[
        Path, typer.Argument(metavar="INPUT", help="A study file, a data file or saved results.")
    ],
    reading: dict[str, Any],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The report: .pdf or .html.")
    ] = Path("report.pdf"),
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
    validate: Annotated[
        bool, typer.Option("--validate", help="Append a comparison with R on the same input.")
    ] = False,
    original: options.Originals = None,
    title: Annotated[str | None, typer.Option(help="The report's title.")] = None,
    author: Annotated[str | None, typer.Option(help="The author or agency.")] = None,
    logo: Annotated[Path | None, typer.Option(help="A PNG, JPEG or SVG file.")] = None,
    paper: Annotated[str | None, typer.Option(help="A4, letter or legal. [default: A4]")] = None,
    templates: Annotated[
        Path | None, typer.Option(help="A folder of templates that replace the built-in ones.")
    ] = None,
    brief: Annotated[
        bool,
        typer.Option(
            "--brief", help="Only the overview and each stock's page one. It skips the diagnostics."
        ),
    ] = False,
) -> None:
    """Assess the stocks and write the report.

    The results are saved beside it as JSON, from which it can be rendered again.
    """
    from fishstock.core.atomic_write import write_atomically, write_together
    from fishstock.core.branding import brand
    from fishstock.engine.many_stocks import cache_for
    from fishstock.export.results_file import json_pieces, load_results
    from fishstock.extension.registry import default_registry
    from fishstock.report.page_templates import REPORT_SUFFIXES, checked_templates
    from fishstock.report.render import render

    output_paths.require_usable(output, REPORT_SUFFIXES)
    requested, output = output, output_paths.html_if_no_pango(output)
    saved, branding = output.with_suffix(".json"), brand(author, logo, paper)
    settings = options.parse_assignments(assignments)
    advice = options.without_unset(
        rule=rule, quotas=quota, last_advice=last_advice, interim_catch=interim_catch
    )
    rendering_only = source.suffix.lower() == ".json"
    if rendering_only:
        assessing = (
            method,
            accept,
            settings,
            advice,
            seed is not None,
            validate,
            original,
            reading,
        )
        if any(assessing):
            raise InputError(
                f"{source}: saved results are rendered as they are. To change the stocks, methods "
                "or settings, or to validate, give the study or the data file."
            )
        assessment = load_results(source)
        output_paths.refuse_overwriting([output], [source])
        page_templates = checked_templates(output, templates)
    else:
        from fishstock.readers import load_study

        study = load_study(source, **reading)
        output_paths.refuse_overwriting([output, saved], study.paths)
        output_paths.refuse_replacing_other_results(saved, study)
        page_templates = checked_templates(output, templates or study.report.templates)
        choice: dict[str, Any] = {"methods": method or (), "settings": settings, "seed": seed}
        assessment = run_study.run_study(
            study,
            reading,
            **choice,
            advice=advice,
            accept=accept,
            jobs=jobs,
            scheduler=scheduler,
            diagnostics=not (no_diagnostics or brief),
            cache=not no_cache,
        )
        if validate or original:
            from fishstock import validation

            record = validation.validate(
                study, **choice, originals=original or (), tell=console.remark
            )
            assessment = assessment.replace(validation=record)
    assessment = assessment.replace(
        title=title or assessment.title, report=assessment.report.replace(**branding)
    )

    registry = default_registry()
    cache = cache_for(not no_cache, registry)
    with console.progress_bar("Drawing", 1) as advance:
        content, warnings = render(
            assessment, page_templates, jobs, registry, advance, brief, cache
        )
    if rendering_only:
        write_atomically(output, content)
    else:  # another study may have taken the name during this run
        write_together(
            {output: content, saved: json_pieces(assessment)},
            last_check=lambda: output_paths.refuse_replacing_other_results(saved, study),
        )
    run_study.print_outcome(assessment, source)
    for warning in warnings:
        console.warn(warning)
    console.say(f"Wrote {output}" if rendering_only else f"Wrote {output} and {saved}")
    agreed = True
    if assessment.validation:
        from fishstock.validation.report import summary

        console.say(summary(assessment.validation))
        agreed = assessment.validation.passed
    raise typer.Exit(int(assessment.failed or not agreed or output != requested))
