"""The app on an imitation of Windows, whose registry and signals differ."""

import signal
import sys
from pathlib import Path

import pytest

from fishstock.app import web
from tests.app.app_process import start_app


def after(statement):
    return sys.executable, "-c", f"{statement}; from fishstock.cli import main; main()"


@pytest.mark.slow
def test_the_registry_cannot_change_the_type_of_a_file(tmp_path):
    types = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    registry = f"import mimetypes; [mimetypes.add_type('text/plain', end) for end in {[*types]}]"
    with start_app(tmp_path, command=after(registry)) as app:
        for file in Path(web.__file__).with_name("static").iterdir():
            assert app.ask(f"static/{file.name}").headers.get_content_type() == types[file.suffix]


@pytest.mark.slow
def test_ctrl_break_stops_the_app_and_leaves_nothing(tmp_path):
    with start_app(tmp_path, command=after("import signal as s; s.SIGBREAK = s.SIGUSR1")) as app:
        assert app.ask("data").status == 200 and [*app.temporary.iterdir()]
        _, errors = app.stop(signal.SIGUSR1)
    assert (app.process.returncode, errors, [*app.temporary.iterdir()]) == (0, "", [])
