"""From length samples to growth, mortality, exploitation and a virtual population."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_length.methods import METHODS

    return METHODS


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_length.report import SECTIONS

    return SECTIONS


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_length.r_reference import REFERENCES

    return REFERENCES
