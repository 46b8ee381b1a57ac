"""BSM (Froese et al. 2017): a Bayesian state-space Schaefer model of catches and an index."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_bsm.method import BSM

    return [BSM]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_bsm.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_bsm.r_reference import REFERENCES

    return REFERENCES
