"""The released import paths lead into plugins, which import the host in turn."""

import subprocess
import sys

import pytest

MODULES = [
    "fishstock.schaefer.state_space",
    "fishstock.schaefer.edition_2023",
    "fishstock.schaefer.noise",
    "fishstock.validation.plus_plus",
    *(f"fishstock_{name}.r_reference" for name in ("catch_msy", "cmsy", "bsm")),
    *(f"fishstock_{name}.method" for name in ("catch_msy", "cmsy", "bsm")),
]
IMPORT_EACH_FIRST = """
import importlib, sys
for name in sys.argv[1:]:
    for loaded in [module for module in sys.modules if module.startswith("fishstock")]:
        del sys.modules[loaded]
    importlib.import_module(name)
"""


@pytest.mark.slow
def test_each_can_be_imported_before_the_others():
    subprocess.run([sys.executable, "-c", IMPORT_EACH_FIRST, *MODULES], check=True)
