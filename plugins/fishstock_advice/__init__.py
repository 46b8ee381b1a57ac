"""This plugin holds the built-in advice rules."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishstock import AdviceRule, hookimpl

if TYPE_CHECKING:
    from fishstock.validation import RReference


@hookimpl
def register_advice_rules() -> list[AdviceRule]:
    from fishstock_advice import auto, ices, projected

    return [auto.AUTO, *projected.RULES, *ices.RULES]


@hookimpl
def register_r_references() -> list[RReference]:
    from fishstock_advice.r_reference import REFERENCES

    return REFERENCES
