"""Whatever is kept on disk may be damaged anywhere, and the numbers and pages stay the same."""

import errno
import random
import shutil

import numba
import pytest

import fishstock
from fishstock.core.numba_kernel import kernel
from tests import made_up


def damage(path, rng, turn):
    """Change one byte, eight bytes or one digit, or cut the file short, or empty it."""
    content = path.read_bytes()
    at = rng.randrange(len(content) - 8)
    digit = rng.choice([place for place, byte in enumerate(content) if byte in b"12345678"])
    damaged = (
        content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :],
        content[:at] + b"Qx7Qx7Qx" + content[at + 8 :],
        content[:digit] + b"9" + content[digit + 1 :],
        content[:at],
        b"",
    )
    path.write_bytes(damaged[turn % len(damaged)])


def swap(one, other):
    content = one.read_bytes()
    one.write_bytes(other.read_bytes())
    other.write_bytes(content)


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """The folder for compiled code."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "compiled"))
    return tmp_path / "compiled"


def new_kernel():
    """The same kernel each time, as a new process would find it."""

    def scaled(x):
        return 1234.5 * x

    return kernel(scaled)


def value_and_reuse(x=2.0):
    scaled = new_kernel()
    return scaled(x), bool(scaled.stats.cache_hits)


@pytest.mark.slow
def test_damaged_compiled_code_is_compiled_and_saved_again(compiled):
    rng = random.Random(1)
    assert value_and_reuse() == (2469, False)
    for turn in range(15):
        damage(rng.choice(sorted(compiled.rglob("*.nb?"))), rng, turn)
        assert [value_and_reuse(), value_and_reuse()] == [(2469, False), (2469, True)]


def test_code_for_other_argument_types_is_never_run(compiled):
    assert [value_and_reuse(2.0), value_and_reuse(2)] == [(2469, False)] * 2
    swap(*compiled.rglob("*.nbc"))
    assert [value_and_reuse(2.0), value_and_reuse(2)] == [(2469, False)] * 2
    assert [value_and_reuse(2.0), value_and_reuse(2)] == [(2469, True)] * 2


def test_a_kernel_runs_if_its_folder_is_lost(compiled):
    scaled = new_kernel()
    shutil.rmtree(compiled)
    compiled.touch()
    assert scaled(2.0) == 2469


def test_a_kernel_runs_if_the_disk_is_full(compiled, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.replace", full_disk)
    assert value_and_reuse() == (2469, False)
    assert not [path for path in compiled.rglob("*") if path.is_file()]


def test_recompiling_does_not_take_the_saved_code(compiled):
    scaled = new_kernel()
    scaled(2.0)
    scaled.recompile()
    assert not scaled.stats.cache_hits


def assess(**options):
    stocks = [made_up.stock("Cod"), made_up.stock("Hake", made_up.fished_down(k=7000))]
    return fishstock.assess(stocks, methods=["cmsy"], diagnostics=False, jobs=1, **options)


@pytest.mark.slow
def test_a_damaged_stock_is_assessed_and_saved_again(tmp_path):
    rng, expected = random.Random(1), made_up.numbers(assess(cache=tmp_path))
    for turn in range(15):
        damage(rng.choice(sorted(tmp_path.iterdir())), rng, turn)
        said = []
        assert made_up.numbers(assess(cache=tmp_path, tell=said.append)) == expected
        assert said == ["Reused 1 of 2 stocks from an earlier run."]
    swap(*tmp_path.iterdir())
    assert made_up.numbers(assess(cache=tmp_path)) == expected


@pytest.mark.slow
@pytest.mark.parametrize("name", ["r.pdf", "r.html"])
def test_damaged_pages_are_drawn_again(tmp_path, name):
    rng, found, cache = random.Random(1), assess(), tmp_path / "cache"

    def pages():
        fishstock.write_report(found, tmp_path / name, brief=True, jobs=1, cache=cache)
        return (
            made_up.pdf_text(tmp_path / name) if name == "r.pdf" else (tmp_path / name).read_text()
        )

    expected = pages()
    for turn in range(0, 4, 2):
        files = sorted(cache.iterdir())
        for place, file in enumerate(files):
            damage(file, rng, turn + place)
        damaged = {file.read_bytes() for file in files}
        assert pages() == expected
        assert damaged.isdisjoint(file.read_bytes() for file in files)
