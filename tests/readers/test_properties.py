"""Random stocks come back from every layout, and damaged files never give a traceback."""

import csv
import datetime as dt
import io
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishstock import InputError, load_study
from tests.readers import test_statistics, test_study_file
from tests.readers.views import catches, only, tally

TONNES = "Tonnes - live weight"


def long_rows(stocks, head, row):
    return [head.split(","), *(row(n, y, v) for n, s in stocks.items() for y, v in s.items())]


def across(stocks, labels, head, cells, order=1):
    years = sorted({year for series in stocks.values() for year in series})[::order]
    rows = [[*labels, *(name for year in years for name in head(year))]]
    for name, series in stocks.items():
        described = [name, "Oman", TONNES][: len(labels)]
        rows.append(described + [cell for year in years for cell in cells(series.get(year))])
    return rows


def plain_across(stocks):
    return across(stocks, ["Stock"], lambda y: [y], lambda v: [v])


CATCH_LAYOUTS = {
    "long": lambda s: long_rows(s, "stock,year,catch", lambda *row: row),
    "cmsy": lambda s: long_rows(s, "Stock,yr,ct,bt,,", lambda *row: [*row, "NA", "", ""]),
    "years across": plain_across,
    "years down": lambda s: [
        ["Year", *row[1:]] if row[0] == "Stock" else row
        for row in zip(*plain_across(s), strict=True)
    ],
    "fishstatj": lambda s: across(
        s,
        ["ASFIS species (Name)", "Country (Name)", "Unit (Name)"],
        lambda y: [f"[{y}]", "S"],
        lambda v: [0, "..."] if v is None else [v, "E"],
    ),
    "older fishstatj": lambda s: across(
        s,
        ["Species (ASFIS species)", "Country (Country)"],
        lambda y: [y],
        lambda v: ["..." if v is None else v or "-"],
    ),
    "online query": lambda s: across(
        s,
        ["ASFIS species Name En", "Country Name En", "Unit Name"],
        lambda y: [y, f"{y} Flag"],
        lambda v: [v, ""],
        order=-1,
    ),
    "bulk": lambda s: long_rows(
        s,
        "COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,MEASURE,PERIOD,VALUE,STATUS",
        lambda n, y, v: ["004", n, "04", "Q_tlw", y, v, "A"],
    ),
    "sea around us": lambda s: long_rows(
        s, "year,common_name,catch_type,tonnes", lambda n, y, v: [y, n, "Landings", v]
    ),
}


def length_rows(head, row):
    def rows(midpoints, dates, counts):
        cells = [
            row(date, length, n)
            for date, sample in zip(dates, counts, strict=True)
            for length, n in zip(midpoints, sample, strict=True)
        ]
        return [head.split(","), *cells]

    return rows


LENGTH_LAYOUTS = {
    "wide": lambda m, dates, counts: [["ML", *dates], *zip(m, *counts, strict=True)],
    "long": length_rows("date,length,frequency", lambda *row: row),
    "lbb": length_rows("Stock,Year,Length,CatchNo", lambda d, cm, n: ["A", d[:4], cm * 10, n]),
}
names = st.text('abcñé/,;"()', min_size=1, max_size=6).map(lambda text: f"Fish {text}")
series = st.builds(
    lambda first, values: {first + i: value / 100 for i, value in enumerate(values)},
    st.integers(1990, 1993),
    st.lists(st.integers(0, 10**9), min_size=3, max_size=12),
)
stocks = st.lists(st.tuples(names, series), min_size=1, max_size=4).map(
    lambda pairs: {f"{name} {place}": values for place, (name, values) in enumerate(pairs)}
)
styles = st.tuples(
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (",", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([[], [["A title"], []]]),
)


def saved(rows, style=((",", "."), "utf-8", "\n", [])):
    (delimiter, mark), encoding, end, title = style
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end).writerows(
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        for row in (*title, *rows)
    )
    return text.getvalue().encode(encoding)


def load(files, **options):
    """The study of the first of these files."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        return load_study(Path(folder, next(iter(files))), **options)


@pytest.mark.parametrize("layout", CATCH_LAYOUTS)
@given(stocks, styles)
def test_catches_come_back(layout, stocks, style):
    study = load({"data.csv": saved(CATCH_LAYOUTS[layout](stocks), style)})
    assert catches(study) == stocks
    assert not any(stock.faults for stock in study.stocks)


@pytest.mark.parametrize("layout", LENGTH_LAYOUTS)
@given(st.data(), st.sampled_from([0.5, 1.0, 2.5, 5.0]), st.integers(2, 12), styles)
def test_lengths_come_back(layout, data, width, classes, style):
    sample = st.lists(st.integers(0, 5000), min_size=classes, max_size=classes).filter(any)
    counts = data.draw(st.lists(sample, min_size=1, max_size=5))
    midpoints = [width * (place + 3.5) for place in range(classes)]
    dates = [dt.date(2000 + place, 7, 1).isoformat() for place in range(len(counts))]
    content = saved(LENGTH_LAYOUTS[layout](midpoints, dates, counts), style)
    assert tally(only(load({"data.csv": content}))) == (midpoints, dates, counts)


@pytest.mark.parametrize("head", ["stock,r_low,r_high", "Stock,r.low,r.hi,btype"])
@given(stocks, st.integers(1, 2000), styles)
def test_priors_come_back(head, stocks, low, style):
    ranges = {name: ((low + i) / 1000, (low + 2 * i + 1) / 1000) for i, name in enumerate(stocks)}
    files = {
        "study.toml": b'catch = "catch.csv"\nstocks = "stocks.csv"',
        "catch.csv": saved(CATCH_LAYOUTS["long"](stocks)),
        "stocks.csv": saved([head.split(","), *([n, *r] for n, r in ranges.items())], style),
    }
    assert {stock.name: stock.priors.r for stock in load(files).stocks} == ranges


TWO = {name: {2000 + i: 10.5 + i for i in range(4)} for name in ("Cod", "Señorita")}
SAMPLES = ([10.0, 12.0, 14.0], ["2000-07-01", "2001-07-01"], [[1, 2, 3], [4, 0, 6]])
TABLES = [
    *(saved(layout(TWO)) for layout in CATCH_LAYOUTS.values()),
    *(saved(layout(*SAMPLES)) for layout in LENGTH_LAYOUTS.values()),
    test_statistics.FISHSTATJ.encode(),
    b"year,catch,effort,unit,r_low,r_high\n2000,5,1,t,0.1,0.2\n2001,6,2,kg,,\n",
    b"stock,date,length,weight\nA,1/6/2021,10.2,20\nA,1/7/2021,15,60\nB,1/8/2021,31,400\n",
    b"class,Oct-15,Nov-15,Total\n10-14,1,2,3\n15-19,3,4,7\n20+,1,,1\n,5,6,11\n",
]
STUDY_FILES = {
    "study.toml": b'stocks = "stocks.csv"\n' + test_study_file.STUDY.encode(),
    "catch.csv": test_study_file.CATCH.encode(),
    "stocks.csv": b"stock,resilience,r_low,r_high,first_year,btype\nCod,low,0.1,0.3,2001,CPUE\n",
    "lengths.csv": TABLES[-1],
    "weights.csv": b"length,weight\n10,20\n15.5,60\n",
}
PIECES = [
    *(bytes([byte]) for byte in b",;\t\n\r\"' .-09\0\xff[]=#"),
    *b"NA Total 1e999 -1 nan inf 99999999999999999999 1,234".split(),
    *b"year catch length stock 2000 kg".split(),
    *["", "²", "٣", "\n\n", ",,"],
]
edits = st.lists(
    st.tuples(
        st.floats(0, 1), st.sampled_from([0, 0, 1, 2, 5, 20, 10_000]), st.sampled_from(PIECES)
    ),
    min_size=1,
    max_size=4,
)


def mutated(content, edits):
    for where, length, piece in edits:
        at = int(where * len(content))
        piece = piece.encode() if isinstance(piece, str) else piece
        content = content[:at] + piece + content[at + length :]
    return content


def assert_result_or_message(files):
    try:
        study = load(files)
    except InputError as error:
        message = str(error)
        assert (
            any(name in message for name in files)
            or "no such file" in message
            or "cannot be read" in message
        )
    else:
        for stock in study.stocks:
            if stock.has("catch"):
                assert (stock.catch.value >= 0).all()
                assert len(stock.catch) == stock.catch.year[-1] - stock.catch.year[0] + 1
            if stock.has("index"):
                assert (stock.index.value > 0).all()
            if stock.has("lengths"):
                assert stock.lengths.width > 0
                assert (stock.lengths.count >= 0).all()


@pytest.mark.slow
@settings(max_examples=400)
@given(st.sampled_from(TABLES), edits)
def test_a_damaged_table_gives_a_result_or_a_message(table, edits):
    assert_result_or_message({"data.csv": mutated(table, edits)})


@pytest.mark.slow
@settings(max_examples=150)
@given(st.sampled_from(list(STUDY_FILES)), edits)
def test_a_damaged_study_gives_a_result_or_a_message(name, edits):
    assert_result_or_message(STUDY_FILES | {name: mutated(STUDY_FILES[name], edits)})
