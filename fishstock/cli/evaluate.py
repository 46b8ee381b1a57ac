"""`fishstock evaluate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fishstock.cli import console, options, output_paths
from fishstock.cli.reading_options import with_reading_options


@with_reading_options
def evaluate(
    source: options.Input,
    reading: dict[str, Any],
    rule: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Try this rule. Repeatable. [default: all that can run]"),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Also save the evaluation: .pdf, .html or .json."),
    ] = None,
    simulations: Annotated[int, typer.Option(metavar="N", help="For each stock.")] = 50,
    years: Annotated[int, typer.Option(metavar="N", help="How long each is managed.")] = 30,
    every: Annotated[
        int, typer.Option(metavar="N", help="The fewest years between assessments.")
    ] = 2,
    accepted_risk: Annotated[
        float, typer.Option(metavar="SHARE", help="Of the years under half of Bmsy.")
    ] = 0.2,
    full_fits: Annotated[
        bool, typer.Option("--full-fits", help="Run the methods with their usual settings.")
    ] = False,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    no_cache: options.NoCache = False,
) -> None:
    """Try the advice rules on simulated stocks that resemble yours."""
    from fishstock import api
    from fishstock.readers import load_study
    from fishstock.report import evaluation_wording as wording

    requested = output
    if output:
        output_paths.require_usable(output, api.EVALUATION_SUFFIXES)
        output = output_paths.html_if_no_pango(output)
    study = load_study(source, **reading)
    output_paths.refuse_overwriting([output] if output else [], study.paths)
    with console.progress_bar("Simulating", 1) as advance:
        evaluation = api.evaluate(
            study,
            rules=rule or (),
            simulations=simulations,
            years=years,
            every=every,
            accepted_risk=accepted_risk,
            full_fits=full_fits,
            settings=options.parse_assignments(assignments),
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            cache=not no_cache,
            progress=advance,
            tell=console.remark,
        )
    warnings = api.write_evaluation(evaluation, output) if output else []
    for stock in evaluation.stocks:
        if not stock.failure:
            table = wording.scores_table(stock)
            console.say(f"\n{stock.name}: {wording.verdict(stock, evaluation.plan)}")
            console.print_table(table.header, table.rows)
            console.say(
                " ".join(["All scores are in percent.", *wording.remarks(stock, evaluation.plan)])
            )
        warnings += [f"{stock.name}: {doubt}" for doubt in stock.doubts]
        for fault in filter(None, (stock.failure, *stock.faults)):
            console.remark(f"Failed: {source}: {stock.name}: {fault}")
    for warning in (*evaluation.doubts, *warnings):
        console.warn(warning)
    if output:
        console.say(f"Wrote {output}")
    raise typer.Exit(int(evaluation.failed or output != requested))
