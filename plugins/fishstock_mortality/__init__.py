"""Estimate mortality: natural mortality, the length-converted catch curve and length VPA."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_mortality.methods.catch_curve import CATCH_CURVE
    from fishstock_mortality.methods.natural_mortality import NATURAL_MORTALITY
    from fishstock_mortality.methods.vpa import VPA

    return [NATURAL_MORTALITY, CATCH_CURVE, VPA]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_mortality.report import SECTIONS

    return SECTIONS


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_mortality.r_reference import REFERENCES

    return REFERENCES
