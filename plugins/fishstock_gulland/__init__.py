"""This plugin estimates stock size and Gulland's (1971) MSY from mortality and a year's catch."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_gulland.method import GULLAND

    return [GULLAND]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_gulland.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_gulland.r_reference import REFERENCES

    return REFERENCES
