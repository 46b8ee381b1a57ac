"""The built wheel, in an environment of its own, away from the checkout and from R."""

import os
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.app.app_process import start_app
from tests.made_up import pdf_text

CHECKOUT = Path(__file__).parents[1]


@pytest.mark.slow
def test_init_and_report_work_from_the_wheel_without_r(tmp_path):
    def run(*command, **options):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, CHECKOUT)
    (wheel,) = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert "fishstock/bundled/reference_r/cmsy.R" in names
    assert not [
        name for name in names if name.endswith((".pdf", ".nbi")) or name.startswith("tests")
    ]

    venv.create(tmp_path / "env", symlinks=True)
    python = tmp_path / "env" / "bin" / "python"
    run(
        sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", wheel
    )
    (site,) = (tmp_path / "env").glob("lib/*/site-packages")
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    (site / "rpy2.py").write_text("raise ImportError('there is no R here')")

    bare = {"env": os.environ | {"PATH": str(python.parent), "PYTHONPATH": ""}}
    assert (
        str(site) in run(python, "-c", "import fishstock; print(fishstock.__file__)", **bare).stdout
    )
    run("fishstock", "init", "demo", **bare)
    options = "--method", "cmsy", "--no-diagnostics", "--jobs", "1"
    assert "compiling" in run("fishstock", "report", "demo/study.toml", *options, **bare).stderr
    assert "Namibian hake" in pdf_text(tmp_path / "report.pdf")

    with start_app(tmp_path, "demo/study.toml", command=["fishstock"], **bare) as app:
        assert "Namibian hake" in app.ask("knowledge").text
        assert app.ask("static/app.js").status == 200

    (site / "no_extra.pth").write_text("import sys; sys.modules['uvicorn'] = None")
    refused = subprocess.run(["fishstock", "app"], capture_output=True, text=True, **bare)
    assert refused.returncode == 2
    assert 'pip install "fishstock[app]"' in refused.stderr


@pytest.mark.parametrize(("machine", "allowed"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_gets_a_numba_that_has_wheels_for_it(machine, allowed):
    listed = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["dependencies"]
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    numba = [each for each in map(Requirement, listed) if each.name == "numba"]
    bounds = [each.specifier for each in numba if not each.marker or each.marker.evaluate(mac)]
    assert all("0.62.1" in bound for bound in bounds)
    assert all("0.63.0" in bound for bound in bounds) == allowed
