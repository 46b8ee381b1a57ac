"""One table, saved in the ways that people and their programs save it."""

import datetime as dt
import unicodedata
import zipfile

import openpyxl
import pandas as pd
import pytest

from fishstock import InputError, load_study
from fishstock.readers import files
from fishstock.readers.files import grids
from tests.readers.views import by_year, catches, notes, only, tally

CLEAN = "stock,year,catch\nSeñorita,2000,900\nSeñorita,2001,1234.5\nSeñorita,2002,12000\n"
EXPECTED = {"Señorita": {2000: 900, 2001: 1234.5, 2002: 12000}}
SEMICOLONS = CLEAN.replace(",", ";")
HEAD, BODY = CLEAN.split("\n", 1)
CODECS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman")
SPELLINGS = {
    **{codec: CLEAN.encode(codec) for codec in CODECS},
    **{f"ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    **{f"between {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", "  ", " , ")},
    "stray byte": CLEAN.encode().replace("ñ".encode(), b"\xf1", 1),
    "decomposed accent": CLEAN.replace("ñ", unicodedata.normalize("NFD", "ñ"), 1),
    "decimal comma": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace("1234.5", "1.234,5").replace("12000", "12.000"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("12000", '"12,000"'),
    "thousands spaces": CLEAN.replace("1234", "1\xa0234").replace("12000", "12'000"),
    "exponent": CLEAN.replace("12000", "1.2E+04"),
    "full-width digits": CLEAN.replace("900", "９００"),
    "years as floats": CLEAN.replace("2001", "2001.0"),
    "synonyms": "ESPECIE,Año, Landings (t)\n" + BODY,
    "title": "Landings, by year\n\nSource:,an agency\n" + CLEAN,
    "title like headings": "Year,2003\n" + CLEAN,
    "separator line": "sep=;\n" + SEMICOLONS,
    "row of units": f"{HEAD}\n,-,t\n{BODY}",
    "footer": CLEAN + "Total,,14134.5\n,,\nSource: an agency\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "repeated headings": CLEAN.replace("900\n", f"900\n{HEAD}\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "merged names": CLEAN.replace("\nSeñorita,2001", "\n,2001").replace(
        "\nSeñorita,2002", "\n,2002"
    ),
    "name in capitals": CLEAN.replace("Señorita,2001", "SEÑORITA,2001"),
    "padding": CLEAN.replace("a,2001", "a\0\0,2001"),
    "out of order": "\n".join([HEAD, *BODY.splitlines()[::-1]]),
    "R's write.table": '"stock" "year" "catch"\n'
    + "".join(f'"{n}" {row.replace(",", " ")}\n' for n, row in enumerate(BODY.splitlines(), 1)),
}


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_ordinary_file_reads_like_a_clean_one(read, spelling, large, monkeypatch):
    if large:
        monkeypatch.setattr(grids, "LARGE_BYTES", 0)
    study = read(SPELLINGS[spelling])
    assert catches(study) == EXPECTED
    assert not only(study).faults


@pytest.mark.parametrize(
    ("codec", "names"),
    [
        ("cp1251", "Треска"),
        ("cp1256", "سردين"),
        ("cp1253", "Γαύρος"),
        ("cp874", "ปลาทู"),
        ("cp949", "고등어"),
        ("gbk", "带鱼,小黄鱼,银鲳"),
        ("big5", "白帶魚,鯖魚,秋刀魚"),
        ("cp932", "マサバ,さんま,ズワイガニ,鰹,ブリ,スケトウダラ"),
        ("cp1254", "Kılıç,Işkine"),
        ("cp1250", "Śledź,Łosoś"),
        *(("cp1252", name) for name in ("CAÇÃO", "PÊCHE", "Nº 5", "Area ½", "Ýsa,Loðna,Þorskur")),
    ],
)
def test_a_few_short_names_show_their_code_page(read, codec, names):
    text = "stock,year,catch\n" + "".join(f"{name},2000,5\n" for name in names.split(","))
    assert set(catches(read(text.encode(codec)))) == set(names.split(","))


def test_other_scripts_are_detected_or_named(read):
    text = CLEAN.replace("Señorita", "Треска атлантическая").encode("cp1251")
    assert "assumed" in notes(read(text))
    assert only(read(text, encoding="cp1251")).name == "Треска атлантическая"
    with pytest.raises(InputError, match="row 2: the text is not ascii"):
        read(text, encoding="ascii")


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)]
)
def test_a_lone_separator_is_asked_about(read, cell, point, comma):
    text = f"year;catch\n2000;900\n2001;{cell}\n"
    with pytest.raises(InputError, match=r"row 3, column 'catch'.*--decimal"):
        read(text)
    assert only(read(text, decimal=".")).catch.value[1] == point
    assert only(read(text, decimal=",")).catch.value[1] == comma


def test_another_column_or_the_delimiter_settles_the_decimal_mark(read):
    assert only(read("year;catch;cpue\n2000;1.234;0,5\n")).catch.value[0] == 1234
    study = read('year,catch\n2000,"1,234"\n2001,"1,23,456"\n')
    assert by_year(only(study).catch) == {2000: 1234, 2001: 123456}
    assert "'1,234' was read as 1234" in notes(read('year,catch\n2000,"1,234"\n'))


def test_mixed_decimal_marks_are_doubtful(read):
    assert "both decimal marks" in notes(read("year;catch\n2000;1.5\n2001;2,5\n"))


def test_an_unquoted_thousands_comma_is_refused_in_every_row(read):
    with pytest.raises(InputError, match=r"(?s)row 2: has more cells.*row 4: has more cells"):
        read("year,catch\n2000,1,234\n2001,900\n2002,2,500\n")


def test_an_open_quote_does_not_swallow_rows(read):
    with pytest.raises(InputError, match="row 3: a quotation mark"):
        read('year,catch,remark\n2000,1,\n2001,2,"low\n2002,3,\n2003,4,\n')


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


ROWS = [["stock", "year", "catch"], *(["Señorita", *pair] for pair in EXPECTED["Señorita"].items())]


def test_sheets_are_found_by_content_or_chosen(tmp_path):
    path = workbook(
        tmp_path / "book.xlsx",
        About=[["Our data"]],
        Priors=[["stock", "resilience"], ["Señorita", "Low"]],
        Catch=[["A title"], [], *ROWS],
        Old=[["year", "catch"], [1990, 1.234], [1991, 500]],
    )
    study = load_study(path, stocks=path)
    assert catches(study) == EXPECTED
    assert only(study).priors.resilience == "low"
    assert "not read: 'Old'" in notes(study)
    for sheet in ("old", 4):
        assert by_year(only(load_study(path, sheet=sheet)).catch) == {1990: 1.234, 1991: 500}
    with pytest.raises(InputError, match="Did you mean 'Catch'"):
        load_study(path, sheet="Cach")


def test_a_workbook_keeps_its_dates(tmp_path):
    rows = [["length", dt.datetime(2020, 3, 4), dt.date(2020, 4, 3)], [10, 1, None], [12, 2, 3]]
    stock = only(load_study(workbook(tmp_path / "book.xlsx", Lengths=rows)))
    assert tally(stock) == ([10, 12], ["2020-03-04", "2020-04-03"], [[1, 2], [0, 3]])


def ods_cell(value):
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    text = f"<text:p>{value}</text:p>"
    return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"


def save_ods(path, more=""):
    rows = "".join(f"<table:table-row>{''.join(map(ods_cell, r))}</table:table-row>" for r in ROWS)
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="Catch">{rows}{more}</table:table>')


def test_xls_ods_and_dataframes(tmp_path, request):
    save_ods(tmp_path / "book.ods")
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0])
    xls = request.path.with_name("made_up.xls")
    for source in (tmp_path / "book.ods", xls, frame, frame.set_index("year")):
        assert catches(load_study(source)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("year,catch\n", "no data"),
        ("2000,5\n2001,6\n", "not recognised"),
        ("stock,yeer,catch\nCod,2000,5\n", "2  yeer: '2000'.*--column year="),
        ("year,catch,Catch\n2000,5,6\n", "two columns are headed"),
        ("stock,resilience\nCod,low\n", "--stocks"),
        (b"%PDF-1.7 \x01\x02", "is not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (grids.XLS_MARK + b"cut short", "cannot be opened"),
    ],
)
def test_a_file_that_is_no_table_is_named(read, content, message):
    with pytest.raises(InputError, match=rf"(?s)^data\.csv.*{message}"):
        read(content)


def test_a_missing_file_suggests_its_neighbour(write):
    with pytest.raises(InputError, match=r"no such file. Did you mean 'catch\.csv'"):
        load_study(write(CLEAN, "catch.csv").with_name("cach.csv"))


@pytest.mark.parametrize(
    ("limit", "what"),
    [("BYTES", "bytes,"), ("UNPACKED_BYTES", "bytes when"), ("ROWS", "rows"), ("CELLS", "cells")],
)
def test_limits(tmp_path, monkeypatch, limit, what):
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.writestr("folder/catch.csv", CLEAN)
    assert catches(load_study(tmp_path / "data.zip")) == EXPECTED
    monkeypatch.setattr(files if "BYTES" in limit else grids, f"MOST_{limit}", 3)
    with pytest.raises(InputError, match=f"{what}.* the limit is 3"):
        load_study(tmp_path / "data.zip")


def test_a_far_off_cell_is_refused_before_the_sheet_is_loaded(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ200000"] = "year", "stray"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="column ZZ and row 200000"):
        load_study(tmp_path / "book.xlsx")


def test_a_far_off_cell_of_an_ods_file_is_refused_too(tmp_path):
    save_ods(
        tmp_path / "book.ods",
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/>'
        '</table:table-row><table:table-row><table:table-cell table:number-columns-repeated="999"/>'
        f"{ods_cell('stray')}</table:table-row>",
    )
    with pytest.raises(InputError, match=r"cannot be opened.*stray cells"):
        load_study(tmp_path / "book.ods")
