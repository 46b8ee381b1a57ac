import os
import shutil
from pathlib import Path

import pytest

from tests.app.app_process import start_app


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """One app for a file of tests, with a third party's plugin installed."""
    folder = tmp_path_factory.mktemp("app")
    (record := folder / "site" / "box_plugin-1.dist-info").mkdir(parents=True)
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: box-plugin\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[fishstock]\nboxes = box_plugin\n")
    shutil.copy(Path(__file__).with_name("box_plugin.py"), record.parent)
    path = os.pathsep.join(filter(None, [str(record.parent), os.environ.get("PYTHONPATH")]))
    with start_app(folder, env=os.environ | {"PYTHONPATH": path}) as running:
        yield running
        assert "Traceback" not in running.stop()[1]


@pytest.fixture
def app(server):
    server.act("start-again")
    return server
