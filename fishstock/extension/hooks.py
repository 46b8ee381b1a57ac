"""The hooks that a plugin may implement. Each returns a list, and is called when first needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from fishstock.core.advice_rule import AdviceRule
    from fishstock.core.method import Method
    from fishstock.core.report_blocks import Section
    from fishstock.readers import Reader
    from fishstock.validation import RReference

PROJECT = "fishstock"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def register_methods() -> list[Method]:
    """Return the assessment methods that this plugin adds."""
    return []


@hookspec
def register_advice_rules() -> list[AdviceRule]:
    """Return the rules that turn what is known of a stock into an advised catch."""
    return []


@hookspec
def register_report_sections() -> list[Section]:
    """Return the sections whose figures, tables and text show a method's result."""
    return []


@hookspec
def register_r_references() -> list[RReference]:
    """Return the R code that `fishstock validate` runs beside a method, with the tolerances."""
    return []


@hookspec
def register_readers() -> list[Reader]:
    """Return a reader for each file layout that this plugin can read."""
    return []
