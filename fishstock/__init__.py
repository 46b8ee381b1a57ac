"""Stock-status reports for data-limited fisheries.

The names below are the public API, with the modules `fishstock.schaefer`, `fishstock.plotting`,
`fishstock.testing` and `fishstock.validation`. They load on first use, so that the command line
starts without NumPy.
"""

TYPE_CHECKING = False  # as typing.TYPE_CHECKING, without the cost of importing typing
if TYPE_CHECKING:
    from typing import Any

    from fishstock.api import assess as assess
    from fishstock.api import write_report as write_report
    from fishstock.blocks import Block as Block
    from fishstock.blocks import Figure as Figure
    from fishstock.blocks import Section as Section
    from fishstock.blocks import Table as Table
    from fishstock.blocks import Text as Text
    from fishstock.errors import FishstockError as FishstockError
    from fishstock.errors import InputError as InputError
    from fishstock.errors import MethodError as MethodError
    from fishstock.hooks import hookimpl as hookimpl
    from fishstock.method import Method as Method
    from fishstock.method import Settings as Settings
    from fishstock.readers import Reader as Reader
    from fishstock.readers import load_study as load_study
    from fishstock.registry import Registry as Registry
    from fishstock.resources import bundled as bundled
    from fishstock.results import Assessment as Assessment
    from fishstock.results import Check as Check
    from fishstock.results import Estimate as Estimate
    from fishstock.results import Result as Result
    from fishstock.results import Series as Series
    from fishstock.results import StockAssessment as StockAssessment
    from fishstock.rounding import format_estimate as format_estimate
    from fishstock.rounding import format_number as format_number
    from fishstock.rounding import format_ratio as format_ratio
    from fishstock.stock import Floats as Floats
    from fishstock.stock import LengthTable as LengthTable
    from fishstock.stock import Priors as Priors
    from fishstock.stock import Quantity as Quantity
    from fishstock.stock import Range as Range
    from fishstock.stock import Resilience as Resilience
    from fishstock.stock import Stock as Stock
    from fishstock.stock import WeighedFish as WeighedFish
    from fishstock.stock import YearSeries as YearSeries
    from fishstock.storage import load_results as load_results
    from fishstock.storage import save_results as save_results
    from fishstock.study import Study as Study

__version__ = "0.1.0"

_EXPORTS = {
    "api": "assess write_report",
    "blocks": "Block Figure Section Table Text",
    "errors": "FishstockError InputError MethodError",
    "hooks": "hookimpl",
    "method": "Method Settings",
    "readers": "Reader load_study",
    "registry": "Registry",
    "resources": "bundled",
    "results": "Assessment Check Estimate Result Series StockAssessment",
    "rounding": "format_estimate format_number format_ratio",
    "stock": "Floats LengthTable Priors Quantity Range Resilience Stock WeighedFish YearSeries",
    "storage": "load_results save_results",
    "study": "Study",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> "Any":
    if name not in _HOMES:
        raise AttributeError(f"module 'fishstock' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"fishstock.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
