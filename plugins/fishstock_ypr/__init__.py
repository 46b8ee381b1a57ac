"""This plugin computes Beverton and Holt's (1957) yield per recruit and its reference points."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_ypr.method import YPR

    return [YPR]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_ypr.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_ypr.r_reference import REFERENCES

    return REFERENCES
