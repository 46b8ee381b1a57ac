"""The code that the four length plugins share, and the verdict that joins their results.

The plugins are `fishstock_growth`, `fishstock_mortality`, `fishstock_lbspr` and `fishstock_lbb`.
They import this package, and never each other.
"""

from fishstock import Method, Section, hookimpl


@hookimpl
def register_methods() -> list[Method]:
    from fishstock_length.verdict.consensus import LENGTH_STATUS

    return [LENGTH_STATUS]


@hookimpl
def register_report_sections() -> list[Section]:
    from fishstock_length.verdict.report import SECTION

    return [SECTION]
