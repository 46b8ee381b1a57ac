"""Estimate growth from length samples: ELEFAN, Powell-Wetherall and the length-weight fit."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_growth.methods.elefan import ELEFAN
    from fishstock_growth.methods.length_weight import LENGTH_WEIGHT
    from fishstock_growth.methods.powell_wetherall import POWELL_WETHERALL

    return [LENGTH_WEIGHT, ELEFAN, POWELL_WETHERALL]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_growth.report import SECTIONS

    return SECTIONS


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_growth.r_reference import REFERENCES

    return REFERENCES
