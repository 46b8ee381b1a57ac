import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of recorded results and of data that may not ship."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("../shared, with the recorded results and third-party data, is absent")
    return folder


@pytest.fixture(autouse=True)
def _own_result_cache(tmp_path_factory):
    """No test sees stocks that another test, or the user, has finished."""
    os.environ["FISHSTOCK_CACHE"] = str(tmp_path_factory.mktemp("cache"))
