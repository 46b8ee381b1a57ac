"""Pages that are kept between runs, the brief report, and page numbers added in merging."""

import re
import subprocess
from unittest.mock import patch

import numpy as np
import pytest
from PIL import Image

import fishstock
from fishstock import Figure, Table, Text, write_report
from fishstock.report import figure_to_svg, items_to_html, study_pages
from fishstock.report.items import Heading, PageOneEnd, Title
from fishstock.report.page_batches import LaidOutPages
from fishstock.report.page_templates import DocumentWrapper, PageTemplates, checked_templates
from fishstock.report.render import write_document
from tests import made_up
from tests.made_up import pdf_text


@pytest.fixture(scope="module")
def three():
    stocks = [made_up.stock(name) for name in ("Cod", "Hake", "Ling")]
    return fishstock.assess(stocks, methods=["cmsy"], diagnostics=False, jobs=1)


@pytest.fixture(scope="module")
def brief_pdf(three, tmp_path_factory):
    path = tmp_path_factory.mktemp("brief") / "brief.pdf"
    write_report(three, path, brief=True, jobs=1)
    return path


def drawn_stocks(assessment, path, **options):
    """The stocks whose pages were built."""
    with patch.object(study_pages, "StockPages", wraps=study_pages.StockPages) as pages:
        write_report(assessment, path, jobs=1, **options)
    return [call.args[0].name for call in pages.call_args_list]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["r.pdf", "r.html"])
def test_only_the_changed_stock_is_drawn_again(three, tmp_path, name):
    path, cache = tmp_path / name, tmp_path / "cache"
    assert drawn_stocks(three, path, cache=cache) == ["Cod", "Hake", "Ling"]
    cod, *others = three.stocks
    longer = cod.replace(notes=[f"Note {n}." for n in range(60)])  # moves the later pages
    changed = three.replace(
        stocks=[longer, *others], provenance=three.provenance.replace(date="2031-01-01")
    )
    assert drawn_stocks(changed, path, cache=cache) == ["Cod"]
    write_report(changed, tmp_path / f"afresh-{name}", jobs=1)
    read = pdf_text if name == "r.pdf" else lambda file: file.read_bytes()
    assert read(path) == read(tmp_path / f"afresh-{name}")


@pytest.mark.slow
def test_kept_pages_follow_the_paper_the_templates_and_the_doubts(three, tmp_path):
    two, path = three.replace(stocks=three.stocks[:2]), tmp_path / "r.html"
    (tmp_path / "custom.css").write_text("")
    (tmp_path / "blocks.html").write_text('{% extends "builtin/blocks.html" %}')
    options = {"cache": tmp_path / "cache", "templates": tmp_path, "brief": True}
    assert drawn_stocks(two, path, **options)
    assert not drawn_stocks(two, path, **options)
    assert drawn_stocks(two.replace(report=two.report | {"paper": "letter"}), path, **options)
    assert drawn_stocks(two.replace(doubts=["A new doubt."]), path, **options)
    assert drawn_stocks(two, path, **options | {"brief": False})
    (tmp_path / "blocks.html").write_text(
        '{% extends "builtin/blocks.html" %}{% block verdict %}Our box{% endblock %}'
    )
    write_report(two, path, jobs=1, **options)
    assert path.read_text(encoding="utf-8").count("Our box") == 3


@pytest.mark.slow
def test_a_brief_report_has_the_overview_and_each_page_one(three, brief_pdf, tmp_path):
    overview, *pages = pdf_text(brief_pdf).split("\f")[:-1]
    assert re.search(r"Ling[. ]+4\b", overview)
    assert "Glossary" not in overview
    assert [page.split()[0] for page in pages] == ["Cod", "Hake", "Ling"]
    assert all("Advice: " in page and "Catch options" not in page for page in pages)
    write_report(three.replace(stocks=three.stocks[:1]), tmp_path / "one.pdf", brief=True)
    assert pdf_text(tmp_path / "one.pdf").count("\f") == 1


def test_a_number_added_in_merging_stands_where_the_style_sheet_puts_it(brief_pdf):
    command = ["pdftotext", "-bbox", brief_pdf, "-"]
    boxes = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = re.findall(r'xMin="([\d.]+)".* yMax="([\d.]+)">Page<', boxes)
    assert len(found) == 4
    assert np.ptp(np.array(found, dtype=float), axis=0).max() < 0.5  # points


@pytest.mark.slow
def test_an_agency_can_number_the_pages_in_its_own_way(three, tmp_path):
    (tmp_path / "custom.css").write_text(
        '@page { @bottom-right { content: none } @top-center { content: "Folio " counter(page) } }'
    )
    many = three.replace(stocks=[three.stocks[0].replace(name=name) for name in "ABCDE"])
    write_report(many, tmp_path / "r.pdf", templates=tmp_path, brief=True, jobs=1)
    text = pdf_text(tmp_path / "r.pdf")
    assert re.findall(r"Folio (\d+)", text) == list("123456")
    assert "Page " not in text


@pytest.mark.parametrize(
    ("lines", "height"), [(20, items_to_html.FIGURE_MM), (31, items_to_html.LOW_FIGURE_MM)]
)
def test_the_figures_of_page_one_shrink_to_keep_it_on_one_page(lines, height):
    page_one = [Heading("Cod", 1, "cod"), Figure("", print), *[Text("A line.")] * lines]
    with patch.object(figure_to_svg, "draw", return_value="<svg/>") as draw:
        laid_out = LaidOutPages(
            [[*page_one, PageOneEnd()]], DocumentWrapper(PageTemplates(), Title(""))
        )
    assert (len(laid_out.document.pages), draw.call_args.args[2]) == (1, height)


@pytest.mark.parametrize("number", ["310 (260–370)", "3,100,000 (2,300,000–5,400,000)"])
def test_a_table_of_long_numbers_stays_within_the_margins(tmp_path, number):
    rows = [["k, unfished biomass (t)", *[number] * 4]] * 3
    table = Table("", ["Estimate", *"ABCD"], rows, bold_rows=[1])
    write_document("Wide", [table], tmp_path / "t.pdf")
    assert pdf_text(tmp_path / "t.pdf").count(number.split()[1]) == 12
    subprocess.run(["pdftoppm", "-r", "51", "-gray", "t.pdf", "p"], check=True, cwd=tmp_path)
    ink = (np.array(Image.open(tmp_path / "p-1.pgm")) < 250).any(axis=0)
    assert np.flatnonzero(ink).max() <= len(ink) * 195 / 210 + 1


def test_a_template_that_only_a_table_includes_counts_before_any_table_is_set(tmp_path):
    """Workers set the tables, so this process may never load it, yet kept pages depend on it."""
    (tmp_path / "blocks.html").write_text(
        '{% extends "builtin/blocks.html" %}'
        '{% block table %}{% include "ours.html" %}{% endblock %}'
    )
    identities = []
    for text in ("One look", "Another"):
        (tmp_path / "ours.html").write_text(text)
        identities.append(checked_templates(tmp_path / "r.html", tmp_path).identity())
    assert identities[0] != identities[1]
