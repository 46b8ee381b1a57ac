"""Check that a plugin keeps the contract of every method and advice rule.

A plugin's author calls `check_plugin(my_plugin)` in a test.
"""

from fishstock.testing.method_contract import ContractError, check_method, check_plugin
from fishstock.validation.simulated_stock import example_stock

__all__ = ["ContractError", "check_method", "check_plugin", "example_stock"]
