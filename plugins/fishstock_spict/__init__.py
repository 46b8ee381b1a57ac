"""This plugin fits SPiCT, the production model in continuous time (Pedersen & Berg 2017)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_spict.method import SPICT

    return [SPICT]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_spict.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_spict.r_reference import REFERENCES

    return REFERENCES
