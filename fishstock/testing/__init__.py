"""The contract that every method keeps, as a check for its author to run in a test.

def test_the_plugin_keeps_the_contract():
    check_plugin(my_plugin)
"""

from fishstock.testing.method_contract import ContractError, check_method, check_plugin
from fishstock.validation.simulated_stock import example_stock

__all__ = ["ContractError", "check_method", "check_plugin", "example_stock"]
