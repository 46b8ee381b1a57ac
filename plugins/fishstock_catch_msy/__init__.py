"""Catch-MSY (Martell & Froese 2013): MSY from catches and resilience."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_catch_msy.method import CATCH_MSY

    return [CATCH_MSY]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_catch_msy.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_catch_msy.r_reference import REFERENCES

    return REFERENCES
