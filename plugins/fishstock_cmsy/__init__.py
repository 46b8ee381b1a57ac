"""CMSY (Froese et al. 2017): r, k, MSY and stock status from catches and resilience."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_cmsy.method import CMSY

    return [CMSY]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_cmsy.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_cmsy.r_reference import REFERENCES

    return REFERENCES
