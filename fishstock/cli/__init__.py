"""Build the command line. Each command imports the host only as it runs, so `--help` is quick."""

import functools
import gc
from collections.abc import Callable
from typing import Annotated, Any

import typer

from fishstock import __version__
from fishstock.cli import (
    assess,
    browser_app,
    check,
    console,
    doctor,
    evaluate,
    init,
    methods,
    new_plugin,
    report,
    validate,
)
from fishstock.core.errors import FishstockError

INTERRUPTED = 130  # the shell's status for Ctrl-C
GC_THRESHOLD = 100_000  # new objects per collection; imports make many objects but no garbage

app = typer.Typer(
    help="Stock-status reports from catches, effort and length samples.\n\n"
    "To try it, run `fishstock init demo` and then `fishstock report demo/study.toml`.\n\n"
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
    def with_error_messages(*args: Any, **kwargs: Any) -> None:
        try:
            command(*args, **kwargs)
        except FishstockError as error:
            from fishstock.core.atomic_write import SavedElsewhere

            console.fail(str(error))
            raise typer.Exit(1 if isinstance(error, SavedElsewhere) else 2) from None
        except KeyboardInterrupt:
            console.remark("Stopped. Run the same command again to resume.")
            raise typer.Exit(INTERRUPTED) from None

    app.command()(with_error_messages)


for _command in (
    report.report,
    browser_app.app,
    assess.assess,
    check.check,
    evaluate.evaluate,
    validate.validate,
    methods.methods,
    init.init,
    new_plugin.new_plugin,
    doctor.doctor,
):
    _register(_command)


def main() -> None:
    gc.set_threshold(GC_THRESHOLD)
    console.spell_out_on_streams()
    try:
        app(prog_name="fishstock")
    except OSError as error:  # such as a full disk under a temporary file, or under the help
        console.say()
        console.lost_output.clear()
        console.fail(f"{error.filename or 'The system'}: {error.strerror or error}.")
        raise SystemExit(2) from None
    except SystemExit as stop:
        if console.lost_output:
            lost = console.lost_output[0]
            console.fail(f"The output could not be printed ({lost.strerror}). Send it elsewhere.")
            raise SystemExit(stop.code or 1) from None
        raise
    finally:
        gc.freeze()  # or Python searches every library for garbage as it exits
