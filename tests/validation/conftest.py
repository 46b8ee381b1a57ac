import pytest

from tests.validation.needs_r import require_r


@pytest.fixture(scope="session")
def with_r():
    require_r()
