"""Any one field of saved results, of another type or removed, gives a report or a message."""

import contextlib
import copy
import io
import json
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.main import get_command

import fishstock
from fishstock.cli import app
from fishstock.testing import example_stock

COMMAND = get_command(app)  # CliRunner would build it again for each of the many runs.
REMOVED = object()
OTHERS = (REMOVED, None, True, 0, 2.5, "text", [], ["text"], [1], {}, {"key": 1})
RELEASED = Path(__file__).parents[1] / "released" / "1ff7ebb"
ROW = {
    **dict.fromkeys(("stock", "method", "comparison", "quantity", "code", "note"), "text"),
    **dict.fromkeys(("python", "r", "difference", "tolerance", "python_seconds", "r_seconds"), 1),
    **{"settings": {"edition": "2017"}, "authors": False, "verdict": "passed", "values": 2},
    "overlay": {"x": [1, 2], "x_label": "Year", "python": [1, 2], "r": [1, 2]},
}
VALIDATION = {"passed": True, "version": "0", "seed": 1, "software": {"R": "4"}, "rows": [ROW]} | {
    "originals": [{"file": "a.R", "sha256": "0", "script": "CMSY", "overrides": ["input"]}],
    "notes": ["text"],
}


def places(value, path=()):
    """Every field, and the first and last element of every list."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else {0, len(value) - 1} if value else ():
            yield (*path, key)
            yield from places(value[key], (*path, key))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Each kind of field, with the files and the places where it stands."""
    path = tmp_path_factory.mktemp("saved") / "today.json"
    stock = replace(example_stock(), lengths=None, weights=None, notes=("Doubtful: a jump.",))
    fishstock.save_results(fishstock.assess(stock).replace(validation=VALIDATION), path)
    kinds = defaultdict(list)
    for file in (path, *sorted(RELEASED.glob("*/results.json"))):
        content = json.loads(file.read_bytes())
        for place in places(content):
            kind = ".".join(key for key in place[:5] if isinstance(key, str))
            kinds[kind].append((content, place))
    return kinds


def render_with(content, place, other, folder):
    owner = changed = copy.copy(content)
    for key in place[:-1]:
        owner[key] = copy.copy(owner[key])
        owner = owner[key]
    if other is REMOVED:
        del owner[place[-1]]
    else:
        owner[place[-1]] = other
    (folder / "r.json").write_text(json.dumps(changed))
    (folder / "r.html").unlink(missing_ok=True)
    arguments = ["report", str(folder / "r.json"), "-o", str(folder / "r.html"), "--jobs", "1"]
    # Drawing is slow, and a figure that fails costs only itself. Looking at every source file
    # is slow too, and does not depend on the results.
    with (
        patch("fishstock.report.figure_to_svg.draw", return_value="<svg/>"),
        patch("fishstock.engine.cache._source_file_stats", return_value=[]),
        contextlib.redirect_stderr(io.StringIO()) as stderr,
        pytest.raises(SystemExit) as ended,
    ):
        COMMAND.main(arguments)
    assert (folder / "r.html").exists() == (ended.value.code != 2)
    assert ended.value.code != 2 or stderr.getvalue().startswith("Error: ")
    return stderr.getvalue()


@pytest.mark.slow
@settings(max_examples=300)
@given(data=st.data())
def test_a_damaged_field_gives_a_report_or_a_message(saved, tmp_path_factory, data):
    found = saved[data.draw(st.sampled_from(sorted(saved)))]
    content, place = found[data.draw(st.integers(0, len(found) - 1))]
    render_with(content, place, data.draw(st.sampled_from(OTHERS)), tmp_path_factory.mktemp("r"))


def test_the_message_names_the_field(saved, tmp_path):
    content, place = saved["stocks.advice.catch"][0]
    assert "r.json: at stocks.0.advice.catch" in render_with(content, place, [], tmp_path)
