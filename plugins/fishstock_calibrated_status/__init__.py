"""The chances of a stock's status, learnt from fully assessed stocks, with their measured error."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import Method, Section, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_calibrated_status.method import METHOD

    return [METHOD]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_calibrated_status.report import SECTION

    return [SECTION]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_calibrated_status.r_reference import REFERENCE

    return [REFERENCE]
