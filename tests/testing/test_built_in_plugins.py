from dataclasses import replace
from importlib.metadata import distribution

import pytest

from fishstock.extension.registry import default_registry
from fishstock.testing import check_method, check_plugin, example_stock
from fishstock.testing.method_contract import TRUE_VALUES

BUILT_IN = distribution("fishstock").entry_points.select(group="fishstock")


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(BUILT_IN.names))
def test_every_built_in_plugin_keeps_the_contract(name):
    with_m_k = replace(example_stock(), known={"linf": TRUE_VALUES["linf"], "m_k": 1.5})
    check_plugin(BUILT_IN[name].load(), [with_m_k] if "lbspr" in name else [])


@pytest.mark.parametrize("name", ["cmsy", "bsm"])
def test_the_other_editions_keep_it_too(name):
    check_method(default_registry().method(name), settings={"edition": "2019"})
