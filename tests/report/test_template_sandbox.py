"""A template cannot reach Python's objects, and a mistake in it is reported with its line."""

import base64
import html
import re

import pytest

import fishstock
from fishstock import InputError, Stock, write_report
from tests import made_up


@pytest.fixture(scope="module")
def assessment():
    return fishstock.assess(made_up.stock(), methods=["cmsy"], diagnostics=False)


def with_block(assessment, folder, block, text):
    (folder / "blocks.html").write_text(
        f'{{% extends "builtin/blocks.html" %}}\n{{% block {block} %}}{text}{{% endblock %}}'
    )
    write_report(assessment, folder / "out.html", templates=folder)
    return html.unescape((folder / "out.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("block", "expression"),
    [
        ("checklist", "item.checks[0].parse_raw('{}')"),
        ("checklist", "item.checks[0].model_dump()"),
        ("checklist", "item.checks[0] | attr('model_fields')"),
        ("figures", "item.figures[0].draw.func"),
        ("figures", "item.figures[0].draw(none)"),
        ("verdict", "item.__class__"),
        ("verdict", "item.status.__class__.__mro__"),
        ("verdict", "cycler.__init__.__globals__"),
        ("verdict", "dict.fromkeys('a')"),
        ("verdict", "'{0.__class__}'.format(item)"),
        ("verdict", "item.status.encode().hex()"),
    ],
)
def test_a_template_reaches_no_code(assessment, tmp_path, block, expression):
    with pytest.raises(InputError, match=r"blocks\.html, line 2: a template cannot be used"):
        with_block(assessment, tmp_path, block, f"{{{{ {expression} }}}}")


def test_a_template_can_use_text_macros_and_loops(assessment, tmp_path):
    text = (
        "{% macro cell(x) %}[{{ '{:>3}'.format(x.upper()) }}]{% endmacro %}"
        "{% set seen = namespace(n=0) %}{% for check in item.checks %}{% set seen.n = seen.n + 1 %}"
        "{{ loop.cycle('odd', 'even') }}{{ cell(check['name']) }}{% endfor %}"
        "{{ range(2) | list }} of {{ item | kind }}{{ super() }}"
    )
    page = with_block(assessment, tmp_path, "checklist", text)
    assert "odd[LENGTH OF THE SERIES]even[" in page
    assert "[0, 1] of Checklist" in page


@pytest.mark.parametrize("expression", ['"Page " + 1', "1 / 0", "[1][3].x", "self.verdict()"])
def test_a_slip_in_a_template_names_its_line(assessment, tmp_path, expression):
    with pytest.raises(InputError, match=r"blocks\.html, line 2"):
        with_block(assessment, tmp_path, "verdict", f"{{{{ {expression} }}}}")


def test_a_control_character_in_a_name_costs_no_figure(tmp_path):
    stocks = [Stock(name, known={"z": 1, "m": 0.4}) for name in ("Cod\x07\x1b", "Ling")]
    assert write_report(fishstock.assess(stocks, jobs=1), tmp_path / "r.html", jobs=1) == []
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    figures = "".join(base64.b64decode(d).decode() for d in re.findall(r'base64,([^"]*)"', page))
    assert "Cod\N{REPLACEMENT CHARACTER}" in figures
    assert "\x07" not in page
