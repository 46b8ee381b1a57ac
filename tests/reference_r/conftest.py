import pytest

from fishstock.validation import RSession, surplus
from tests.validation.needs_r import require_r

FILES = surplus.r_files(
    "priors.R",
    "catch_msy.R",
    "cmsy.R",
    "bsm.R",
    "cmsy_2023.R",
    "production.R",
    "spict.R",
    "growth.R",
    "mortality.R",
    "gulland.R",
    "ypr.R",
)


@pytest.fixture(scope="session")
def r():
    """Call a function of reference_r."""
    require_r()
    with RSession() as session:
        yield lambda function, **arguments: session.call(FILES, function, arguments)
