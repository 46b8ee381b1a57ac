"""Estimate the spawning potential ratio from lengths (LBSPR; Hordyk et al. 2016).

The package also holds the length indicators, which `register_indicators` registers.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_lbspr.methods.lbspr import LBSPR

    return [LBSPR]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_lbspr.report import LBSPR_SECTION

    return [LBSPR_SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_lbspr.r_reference import LBSPR_REFERENCES

    return LBSPR_REFERENCES
