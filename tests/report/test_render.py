import base64
import html
import http.server
import json
import os
import re
import shutil
import subprocess
import threading

import numpy as np
import pypdf
import pytest
from PIL import Image

import fishstock
from fishstock import (
    Figure,
    InputError,
    Method,
    Result,
    Section,
    Stock,
    Study,
    Table,
    Text,
    write_report,
)
from fishstock.core.results import Failure
from fishstock.core.rounding import format_catch
from fishstock.core.study import ReportOptions
from fishstock.extension.registry import Registry
from fishstock.report import figure_to_svg
from fishstock.report.render import write_document
from fishstock.report.svg_for_pdf import prepare_svg
from tests import made_up
from tests.made_up import HOSTILE_NAME, pdf_text

FOREIGN = "Sábalo 带鱼 پلا"


@pytest.fixture(scope="module")
def assessment():
    stocks = [made_up.stock(HOSTILE_NAME), made_up.stock(FOREIGN, end=None)]
    return fishstock.assess([*stocks, made_up.stock("Vague", resilience=None)], jobs=1)


@pytest.fixture(scope="module")
def pdf(assessment, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.pdf"
    assert write_report(assessment, path, jobs=1) == []
    return path


@pytest.fixture(scope="module")
def small():
    return fishstock.assess(made_up.stock(), methods=["cmsy"], diagnostics=False)


def words(text):
    return " ".join(text.split())


@pytest.mark.slow
def test_page_one_stands_alone(pdf, assessment):
    pages = [words(page) for page in pdf_text(pdf).split("\f")]
    given, default = (page for page in pages if "Advice: " in page)
    assert given.startswith(HOSTILE_NAME)
    for text in ("If biomass ended at", "Basis of the advice", "F/Fmsy", "would most improve"):
        assert text in given
    assert f"no more than {format_catch(assessment.stocks[0].advice.catch)}" in given
    assert "mostly repeats the range that was assumed" in given
    assert "rests on the shape of the catches" in default
    assert "Catch options" not in given + default


def test_the_overview_comes_first_and_lists_the_failure(pdf):
    first = words(pdf_text(pdf).split("\f")[0])
    assert "of the 3 stocks" in first
    assert re.search("Vague could not be assessed.*neither a resilience nor an r range", first)
    assert "--resilience" not in first
    assert "or `resilience` or `r` in the study file" in words(pdf_text(pdf))
    assert first.count(HOSTILE_NAME) >= 2


def test_the_overview_only_names_a_stock_whose_own_page_gives_the_reason(small, tmp_path):
    failure = Failure(method="catch-msy", reason="The priors are at odds.")
    stocks = [small.stocks[0].replace(name=name, failures=[failure]) for name in ("Cod", "Ling")]
    write_report(small.replace(stocks=stocks), tmp_path / "report.pdf", brief=True, jobs=1)
    first, *others = map(words, pdf_text(tmp_path / "report.pdf").split("\f"))
    assert re.search("No answer from catch-msy for Cod; Ling", first, re.IGNORECASE)
    assert failure.reason not in first
    assert sum(failure.reason in page for page in others) == 2


@pytest.mark.slow
def test_a_long_table_fills_its_pages_and_repeats_its_header(tmp_path):
    rows = [[f"row{n}.", "many words " * (30 if n % 25 == 0 else 1)] for n in range(124)]
    table = Table("The table.", ["Name", "Remark"], rows, text_columns=2)
    write_document("Long", [table, Text("The end.")], tmp_path / "long.pdf")
    pages = pdf_text(tmp_path / "long.pdf").split("\f")[:-1]
    found = [re.findall(r"row\d+\.", page) for page in pages]
    assert [name for page in found for name in page] == [row[0] for row in rows]
    assert len(pages) == 3  # at about 55 rows a page
    assert all("Remark" in page for page in pages)
    assert ["The table." in page for page in pages] == [True, False, False]
    assert "The end." in pages[-1]


def test_contents_bookmarks_and_page_numbers_agree(pdf):
    reader = pypdf.PdfReader(pdf)
    marks = {
        mark.title: reader.get_destination_page_number(mark) + 1
        for mark in reader.outline
        if not isinstance(mark, list)
    }
    assert list(marks) == ["Overview", HOSTILE_NAME, FOREIGN, "Methods", "Glossary", "Provenance"]
    pages = pdf_text(pdf).split("\f")
    assert re.search(rf"Glossary[. ]+{marks['Glossary']}\b", pages[0])
    assert f"Page {marks['Glossary']}" in pages[marks["Glossary"] - 1]
    assert len(reader.pages[0]["/Annots"]) >= len(marks) - 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "css",
    ["", ".verdict { break-after: page }", "@page { color: red } .verdict { break-after: page }"],
    ids=["plain", "longer", "own numbers"],
)
def test_a_report_rendered_in_batches_keeps_its_numbers_links_and_bookmarks(tmp_path, css):
    stocks = [Stock(f"Fish {name}", known={"z": 1, "biomass": 500}) for name in "ABCD"]
    (tmp_path / "custom.css").write_text(css)
    write_report(fishstock.assess(stocks, jobs=1), tmp_path / "r.pdf", templates=tmp_path, jobs=1)

    reader, pages = (
        pypdf.PdfReader(tmp_path / "r.pdf"),
        pdf_text(tmp_path / "r.pdf").split("\f")[:-1],
    )
    assert reader.metadata.title == "Stock status report"
    assert [re.search(r"Page (\d+)", page)[1] for page in pages] == [
        str(n + 1) for n in range(len(pages))
    ]
    marks = [mark for mark in reader.outline if not isinstance(mark, list)][1:]
    at = {mark.title: reader.get_destination_page_number(mark) for mark in marks}
    assert list(at) == [*(stock.name for stock in stocks), "Methods", "Glossary", "Provenance"]
    for title, place in at.items():
        assert re.search(rf"^\s*{title}$", pages[place], re.MULTILINE)
        assert re.search(rf"{title}[. ]+{place + 1}\b", " ".join(pages[:2]))
    with_overview = ["Fish A", "Fish B", "Fish C"] if "@page" in css else []  # linked by name
    links = [link.get_object() for page in reader.pages for link in page.get("/Annots", ())]
    targets = {
        reader.get_page_number(link["/A"]["/D"][0].get_object()) for link in links if "/A" in link
    }
    assert targets == {place for title, place in at.items() if title not in with_overview}


def test_figures_are_vector_and_no_page_is_half_empty(pdf, tmp_path):
    assert not any(page.images for page in pypdf.PdfReader(pdf).pages)
    subprocess.run(["pdftoppm", "-r", "20", "-gray", pdf, tmp_path / "page"], check=True)
    for page in sorted(tmp_path.iterdir()):
        ink = (np.array(Image.open(page)) < 250).any(axis=1)
        body = ink[: int(0.95 * len(ink))]  # without the footer
        assert np.flatnonzero(body).max() > 0.55 * len(ink), page.name


@pytest.mark.slow
def test_saved_results_render_to_the_same_report(small, tmp_path):
    fishstock.save_results(small, tmp_path / "r.json")
    for suffix in (".html", ".pdf"):
        write_report(small, tmp_path / f"a{suffix}")
        write_report(fishstock.load_results(tmp_path / "r.json"), tmp_path / f"b{suffix}")
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()
    first, second = (pypdf.PdfReader(tmp_path / name).pages for name in ("a.pdf", "b.pdf"))
    assert [p.get_contents().get_data() for p in first] == [
        p.get_contents().get_data() for p in second
    ]


PROBE = """<script>addEventListener("load", () => { document.body.textContent = JSON.stringify({
  images: document.images.length,
  broken: [...document.images].filter(i => !i.naturalWidth).length,
  dead: [...document.links].filter(a => !document.getElementById(a.hash.slice(1))).length,
  fetched: performance.getEntriesByType("resource").length,
  bold: document.querySelectorAll("b").length,
  names: [...document.querySelectorAll("h1")].map(h => h.textContent)}) })</script>"""


@pytest.mark.browser
def test_html_is_one_file_that_chromium_shows(assessment, tmp_path):
    chromium = shutil.which("chromium")
    if chromium is None and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    write_report(assessment, tmp_path / "r.html", jobs=1)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(a.startswith(("data:", "#")) for a in re.findall(r'(?:src|href)="([^"]*)"', page))
    figures = "".join(base64.b64decode(d).decode() for d in re.findall(r'base64,([^"]*)"', page))
    assert f">{html.escape(HOSTILE_NAME, quote=False)}</text>" in figures

    # The report forbids scripts, so the probe goes into a copy that allows them.
    probed = page.replace("default-src 'none';", "default-src 'none'; script-src 'unsafe-inline';")
    (tmp_path / "probe.html").write_text(probed.replace("</body>", PROBE), encoding="utf-8")
    flags = [
        "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
        "--disable-background-networking", "--disable-component-update", "--dump-dom",
        "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}",
    ]  # fmt: skip
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = [chromium, *flags, (tmp_path / "probe.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom)[1]))
    assert seen.pop("images") > 20
    assert seen.pop("names")[1:3] == [HOSTILE_NAME, FOREIGN]
    assert seen == {"broken": 0, "dead": 0, "fetched": 0, "bold": 0}


def test_an_agency_sets_title_author_logo_and_paper(tmp_path):
    Image.new("RGB", (60, 20), "navy").save(tmp_path / "logo.png")
    options = ReportOptions(author="Harbour office", logo=tmp_path / "logo.png", paper="letter")
    study = Study((made_up.stock(),), title="Bay <report>", report=options)
    found = fishstock.assess(study, methods=["cmsy"], diagnostics=False)
    (tmp_path / "logo.png").unlink()
    write_report(found, tmp_path / "r.pdf", brief=True)
    reader = pypdf.PdfReader(tmp_path / "r.pdf")
    assert (reader.metadata.title, reader.metadata.author) == ("Bay <report>", "Harbour office")
    assert [round(float(side)) for side in reader.pages[0].mediabox[2:]] == [612, 792]
    assert len(reader.pages[0].images) == 1


def test_templates_can_be_overridden_but_reach_no_file_or_server(small, tmp_path):
    requests = []

    class Spy(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    Image.new("RGB", (9, 9)).save(tmp_path / "private.png")
    with http.server.HTTPServer(("127.0.0.1", 0), Spy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        sources = (
            f"http://127.0.0.1:{server.server_port}/x.png",
            (tmp_path / "private.png").as_uri(),
        )
        images = "".join(f'<img src="{source}">' for source in sources)
        (tmp_path / "report.html").write_text(
            '{% extends "builtin/report.html" %}{% block footer %}Our own footer'
            + images
            + "{% endblock %}"
        )
        write_report(small, tmp_path / "r.pdf", templates=tmp_path, brief=True)
        server.shutdown()
    assert "Our own footer" in pdf_text(tmp_path / "r.pdf")
    assert requests == []
    assert not any(page.images for page in pypdf.PdfReader(tmp_path / "r.pdf").pages)


def test_a_broken_template_is_named_and_the_earlier_report_stays(small, tmp_path):
    (tmp_path / "blocks.html").write_text("\n{% if %}")
    (tmp_path / "r.pdf").write_text("earlier")
    with pytest.raises(InputError, match=r"blocks\.html, line 2"):
        write_report(small, tmp_path / "r.pdf", templates=tmp_path)
    assert (tmp_path / "r.pdf").read_text() == "earlier"


def test_joined_scripts_are_taken_out_of_a_figure_for_the_pdf_only():
    drawn = figure_to_svg.draw(Figure("", lambda ax: ax.set_yticks([0, 1], ["پلا", "Cod"])), 80, 50)
    svg, (label,) = prepare_svg(drawn, for_pdf=True)
    assert (label.text, label.shift) == ("پلا", -100)
    assert "Cod" in svg
    assert "پلا" not in svg
    assert "پلا" in prepare_svg(drawn, for_pdf=False)[0]


def test_a_character_without_a_font_is_reported(tmp_path):
    (warning,) = write_document("Cod \U00030000", [], tmp_path / "r.pdf")
    assert "fonts-noto-cjk" in warning


def test_a_faulty_section_or_figure_costs_only_itself(tmp_path):
    toys = [Method(n, n, "", "", lambda *_: Result(), needs=("catch",)) for n in ("one", "two")]
    sections = [Section("one", lambda *_: 1 / 0), Section("two", lambda *_: [Figure("Odd", abs)])]
    registry = Registry([made_up.plugin(*toys, sections=sections)])
    found = fishstock.assess(made_up.stock(), methods=["one", "two"], registry=registry)
    (warning,) = write_report(found, tmp_path / "r.html", registry=registry)
    assert "'Odd' could not be drawn" in warning
    assert "failed to show its result" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_stock_s_source_is_printed_under_its_priors(tmp_path):
    options = ReportOptions(sources={"Bream": "FishBase <2024>", "Cod": "Of another stock"})
    study = Study((made_up.stock("Bream"),), report=options)
    messages = []
    found = fishstock.assess(study, methods=["calibrated-status"], tell=messages.append)
    assert messages == ["No stock of this run is named 'Cod', so that source is not printed."]
    fishstock.save_results(found, tmp_path / "saved.json")
    write_report(fishstock.load_results(tmp_path / "saved.json"), tmp_path / "report.html", jobs=1)
    text = html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "Source of the given values: FishBase <2024>" in text
    assert "Of another stock" not in text
