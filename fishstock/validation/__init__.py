"""Run R beside each method, on the same input, and tabulate the agreement.

A plugin returns `RReference`s from the hook `register_r_references`:

    def mean_catch(trial):
        in_r = trial.r("mean_catch", catch=trial.stock.catch.value)
        yield Pair("mean catch", trial.run().value("mean_catch"), in_r)

    RReference("mean-catch", [Path(__file__).with_name("reference.R")], {"mean": mean_catch})
"""

from fishstock.validation.declarations import (
    EXACT,
    Pair,
    RError,
    RReference,
    Script,
    Tolerance,
    Trial,
)
from fishstock.validation.r_installation import r_status
from fishstock.validation.r_session import RSession
from fishstock.validation.report import blocks
from fishstock.validation.run_comparisons import validate

__all__ = [
    "EXACT",
    "Pair",
    "RError",
    "RReference",
    "RSession",
    "Script",
    "Tolerance",
    "Trial",
    "blocks",
    "r_status",
    "validate",
]
