"""Tests that need R skip without it, except in CI, where a missing R is a failure."""

import os
from functools import cache

import pytest

from fishstock.validation import r_status


@cache
def _missing():
    return " ".join(detail for _, found, detail in r_status() if not found)


def require_r():
    if _missing():
        required = os.environ.get("CI") or os.environ.get("FISHSTOCK_REQUIRE_R")
        (pytest.fail if required else pytest.skip)(_missing())
