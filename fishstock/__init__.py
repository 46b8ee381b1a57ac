"""fishstock makes stock-status reports for data-limited fisheries.

The names below are the public API, together with the modules that docs/api.md lists. They load on
first use, so that the command line starts without NumPy.
"""

TYPE_CHECKING = False  # as typing.TYPE_CHECKING, without the cost of importing typing
if TYPE_CHECKING:
    from typing import Any

    from fishstock.api import assess as assess
    from fishstock.api import evaluate as evaluate
    from fishstock.api import write_evaluation as write_evaluation
    from fishstock.api import write_report as write_report
    from fishstock.core.advice_rule import AdviceRule as AdviceRule
    from fishstock.core.advice_rule import Evidence as Evidence
    from fishstock.core.advice_rule import Proposal as Proposal
    from fishstock.core.assessment import Assessment as Assessment
    from fishstock.core.assessment import StockAssessment as StockAssessment
    from fishstock.core.bundled_files import bundled as bundled
    from fishstock.core.dynamics import Dynamics as Dynamics
    from fishstock.core.errors import FishstockError as FishstockError
    from fishstock.core.errors import InputError as InputError
    from fishstock.core.errors import MethodError as MethodError
    from fishstock.core.evaluation_records import Evaluation as Evaluation
    from fishstock.core.joined_index import measured_index as measured_index
    from fishstock.core.method import Method as Method
    from fishstock.core.method import Settings as Settings
    from fishstock.core.report_blocks import Block as Block
    from fishstock.core.report_blocks import Figure as Figure
    from fishstock.core.report_blocks import Section as Section
    from fishstock.core.report_blocks import Table as Table
    from fishstock.core.report_blocks import Text as Text
    from fishstock.core.results import Check as Check
    from fishstock.core.results import Consensus as Consensus
    from fishstock.core.results import Estimate as Estimate
    from fishstock.core.results import Measures as Measures
    from fishstock.core.results import Result as Result
    from fishstock.core.results import Series as Series
    from fishstock.core.rounding import format_estimate as format_estimate
    from fishstock.core.rounding import format_number as format_number
    from fishstock.core.rounding import format_ratio as format_ratio
    from fishstock.core.stock import Floats as Floats
    from fishstock.core.stock import Index as Index
    from fishstock.core.stock import LengthTable as LengthTable
    from fishstock.core.stock import Priors as Priors
    from fishstock.core.stock import Quantity as Quantity
    from fishstock.core.stock import Range as Range
    from fishstock.core.stock import Resilience as Resilience
    from fishstock.core.stock import Stock as Stock
    from fishstock.core.stock import WeighedFish as WeighedFish
    from fishstock.core.stock import YearSeries as YearSeries
    from fishstock.core.study import Study as Study
    from fishstock.export.results_file import load_results as load_results
    from fishstock.export.results_file import save_results as save_results
    from fishstock.extension.hooks import hookimpl as hookimpl
    from fishstock.extension.registry import Registry as Registry
    from fishstock.readers import Reader as Reader
    from fishstock.readers import load_study as load_study

__version__ = "0.2.0"

_EXPORTS = {
    "api": "assess evaluate write_evaluation write_report",
    "core.evaluation_records": "Evaluation",
    "core.report_blocks": "Block Figure Section Table Text",
    "core.errors": "FishstockError InputError MethodError",
    "extension.hooks": "hookimpl",
    "core.method": "Method Settings",
    "readers": "Reader load_study",
    "extension.registry": "Registry",
    "core.bundled_files": "bundled",
    "core.joined_index": "measured_index",
    "core.advice_rule": "AdviceRule Evidence Proposal",
    "core.assessment": "Assessment StockAssessment",
    "core.dynamics": "Dynamics",
    "core.results": "Check Consensus Estimate Measures Result Series",
    "core.rounding": "format_estimate format_number format_ratio",
    "core.stock": "Floats Index LengthTable Priors Quantity Range Resilience Stock "
    "WeighedFish YearSeries",
    "export.results_file": "load_results save_results",
    "core.study": "Study",
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names.split()}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> "Any":
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'fishstock' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"fishstock.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
