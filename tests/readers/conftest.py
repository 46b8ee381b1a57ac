import pytest

from fishstock import load_study


@pytest.fixture
def write(tmp_path):
    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """The study that a file with this content gives."""
    return lambda content, name="data.csv", **options: load_study(write(content, name), **options)
