"""This plugin fits JABBA's state-space production model (Winker, Carvalho & Kapur 2018)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_production.method import PRODUCTION

    return [PRODUCTION]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_production.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_production.r_reference import REFERENCES

    return REFERENCES
