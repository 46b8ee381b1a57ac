"""The public names of CMSY++'s comparisons with R, which are in `fishstock_cmsy.edition_2023`."""

from fishstock_cmsy.edition_2023.r_reference import (
    DRAWN_K,
    DRAWN_PRIOR,
    NETWORK_FILE,
    PACKAGES,
    POINTS,
    SCRIPT,
    TABLED,
    inputs_for_r,
    references,
)

__all__ = [
    "DRAWN_K",
    "DRAWN_PRIOR",
    "NETWORK_FILE",
    "PACKAGES",
    "POINTS",
    "SCRIPT",
    "TABLED",
    "inputs_for_r",
    "references",
]
