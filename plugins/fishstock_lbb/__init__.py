"""Estimate biomass from lengths with the Bayesian method LBB (Froese et al. 2018)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_lbb.method import LBB

    return [LBB]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_lbb.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_lbb.r_reference import REFERENCES

    return REFERENCES
