"""Register the length indicators.

They have an entry point of their own because they must run after LBB, while LBSPR must run
before it: the first of these methods that has an answer gives the status.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_lbspr.methods.indicators import LENGTH_INDICATORS

    return [LENGTH_INDICATORS]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_lbspr.report import INDICATORS_SECTION

    return [INDICATORS_SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_lbspr.r_reference import INDICATORS_REFERENCES

    return INDICATORS_REFERENCES
