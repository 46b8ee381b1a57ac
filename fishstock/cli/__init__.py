"""The command line. Its modules import the host inside their commands, so `--help` is quick."""

import functools
from collections.abc import Callable
from typing import Annotated, Any

import typer

from fishstock import __version__
from fishstock.cli import assess, check, doctor, init, methods, new_plugin, report, validate
from fishstock.cli.console import fail
from fishstock.errors import FishstockError

app = typer.Typer(
    help="Stock-status reports from catches, effort and length samples.\n\n"
    "To try it:  fishstock init demo && fishstock report demo/study.toml\n\n"
    "Exit status: 0 all done; 1 finished, but some stock or comparison failed; "
    "2 nothing could be done.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"fishstock {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def _register(command: Callable[..., None]) -> None:
    @functools.wraps(command)
    def guarded(*args: Any, **kwargs: Any) -> None:
        try:
            command(*args, **kwargs)
        except FishstockError as error:
            fail(str(error))
            raise typer.Exit(2) from None

    app.command()(guarded)


for _command in (
    report.report,
    assess.assess,
    check.check,
    validate.validate,
    methods.methods,
    init.init,
    new_plugin.new_plugin,
    doctor.doctor,
):
    _register(_command)


def main() -> None:
    app(prog_name="fishstock")
