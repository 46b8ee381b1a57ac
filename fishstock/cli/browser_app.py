"""`fishstock app`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from fishstock.cli import console
from fishstock.core.errors import FishstockError

APP_PACKAGES = ("starlette", "uvicorn", "tomli_w")


def app(
    study: Annotated[
        Path | None,
        typer.Argument(metavar="[STUDY]", help="A study or data file to start from. It is copied."),
    ] = None,
    port: Annotated[
        int,
        typer.Option(
            min=0, max=65535, metavar="N", help="[default: any free one]", show_default=False
        ),
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Go from a spreadsheet to a report, in your browser."""
    if not all(map(find_spec, APP_PACKAGES)):
        raise FishstockError(
            'The app needs a few more packages. Install them with: pip install "fishstock[app]"\n'
            'In a clone of fishstock: pip install ".[app]"'
        )
    from fishstock.app.web.server import serve

    def announce(address: str) -> None:
        console.say(f"fishstock is running on this computer only, at\n\n    {address}\n")
        console.say("Download the study to keep your work. Then press Ctrl-C here to stop.")

    serve(study, port, not no_browser, announce, console.warn)
    console.say("Stopped. The copies of your files were removed.")
