"""Valid tables with nonsense headings and extra columns: the right data, or a refusal."""

import csv
import io
import random
import shlex
import string
from dataclasses import dataclass

import numpy as np
import pytest

from fishstock import InputError

SEEDS = 30  # for each layout
MONEY = ["Value ($)", "Revenue", "Price (EUR)", "Valor (USD)", "Harga", "Dollars"]
IDS = ["ID", "Record", "Sample no", "Trip code", "No"]
POSITIONS = ["Lat", "Longitude", "Latitud", "lon"]


@dataclass
class Case:
    """Columns as (role, heading, cells), and the truth as `found` gives it."""

    columns: list
    truth: list
    layout: str | None = None


def nonsense(rng):
    return "".join(rng.choices(string.ascii_lowercase, k=rng.randint(5, 9))).capitalize()


def catches(rng, years):
    level = 10 ** rng.uniform(1, 5)
    return [round(level * rng.uniform(0.4, 1.6), rng.choice([0, 1])) for _ in years]


def some_years(rng):
    first = rng.randint(1950, 2005)
    return list(range(first, first + rng.randint(6, 20)))


def long_catch(rng):
    years = some_years(rng)
    names = rng.choice([[""], ["Grey snook", "Blue grunt"], [nonsense(rng), nonsense(rng)]])
    fleets = rng.choice([[""], [""], ["Trawl", "Gillnet"], ["Alpha", "Omega"]])
    series = {(name, fleet): catches(rng, years) for name in names for fleet in fleets}
    rows = [(*key, *pair) for key, s in series.items() for pair in zip(years, s, strict=True)]
    heads = zip(
        ("stock", "fleet", "year", "catch"), ("Stock", "Gear", "Year", "Catch"), strict=True
    )
    columns = [(*head, cells) for head, cells in zip(heads, zip(*rows, strict=True), strict=True)]
    truth = [(years, np.sum([series[n, f] for f in fleets], axis=0).tolist()) for n in names]
    return Case([column for column in columns if column[2][0]], truth)


def wide_catch(rng):
    years, is_fleets = some_years(rng), rng.random() < 0.5
    names = ["Trawl", "Seine", "Longline"] if is_fleets else ["Cod", "Hake", "Ling"]
    series = [catches(rng, years) for _ in names]
    columns = [("year", "Year", years), *zip(["catch"] * 3, names, series, strict=True)]
    if is_fleets:
        return Case(columns, [(years, np.sum(series, axis=0).tolist())], "fleets-in-columns")
    return Case(columns, [(years, each) for each in series], "stocks-in-columns")


def years_across(rng):
    years, names = some_years(rng), rng.choice([["Cod", "Hake"], [nonsense(rng), nonsense(rng)]])
    series = [catches(rng, years) for _ in names]
    columns = [(None, year, cells) for year, *cells in zip(years, *series, strict=True)]
    return Case([("stock", "Species", names), *columns], [(years, each) for each in series])


def tallies(rng):
    width, first = rng.choice([0.5, 1, 2, 5]), rng.randint(5, 20)
    lengths = [width * (first + place + 0.5) for place in range(rng.randint(6, 16))]
    dates = [f"2021-{month:02}-15" for month in sorted(rng.sample(range(1, 13), rng.randint(2, 4)))]
    bell = np.exp(-(np.linspace(-2, 2, len(lengths)) ** 2))
    counts = [[1 + round(80 * share * rng.uniform(0.6, 1.4)) for share in bell] for _ in dates]
    return lengths, dates, counts


def long_lengths(rng):
    lengths, dates, counts = tallies(rng)
    columns = [
        ("date", "Date", [date for date in dates for _ in lengths]),
        ("length", "Length", lengths * len(dates)),
        ("count", "Frequency", [count for sample in counts for count in sample]),
    ]
    return Case(columns, [(dates, [sum(sample) for sample in counts], lengths)])


def single_fish(rng):
    lengths, dates, counts = tallies(rng)
    fish = [(date, length) for date in dates for length in rng.choices(lengths, counts[0], k=40)]
    columns = list(
        zip(("date", "length"), ("Date", "Length"), zip(*fish, strict=True), strict=True)
    )
    return Case(columns, [(dates, [40] * len(dates), [length for _, length in fish])])


def wide_lengths(rng):
    lengths, dates, counts = tallies(rng)
    columns = [("length", "Length", lengths), *zip(["count"] * 4, dates, counts, strict=False)]
    return Case(columns, [(dates, [sum(sample) for sample in counts], lengths)])


def extra(rng, case):
    """A column of money, of ids or of positions."""
    size = len(case.columns[0][2])
    figures = [cells for role, _, cells in case.columns if role in ("catch", "count")]
    price, start, degrees = (
        rng.uniform(200, 4000),
        rng.choice([1, 101, 70_001]),
        rng.uniform(-80, 80),
    )
    base = figures[0] if figures else [rng.uniform(5, 50) for _ in range(size)]
    names, cells = rng.choice(
        [
            (MONEY, [round(price * each * rng.uniform(0.9, 1.1)) for each in base]),
            (IDS, list(range(start, start + size))),
            (IDS[:4], [f"T{rng.randrange(10**6)}" for _ in range(size)]),
            (POSITIONS, [round(degrees + rng.uniform(-0.3, 0.3), 3) for _ in range(size)]),
        ]
    )
    return "extra", rng.choice([rng.choice(names), nonsense(rng)]), cells


def made_strange(rng, case):
    """The table's text, and the options that name its columns."""
    share = rng.choice([0.3, 0.6, 1])
    columns = [
        (role, nonsense(rng) if str(head)[0].isalpha() and rng.random() < share else head, cells)
        for role, head, cells in case.columns
    ]
    for _ in range(rng.randint(0, 3)):
        column = extra(rng, case)
        if column[1] not in [head for _, head, _ in columns]:
            columns.insert(rng.choice([0, len(columns), rng.randint(0, len(columns))]), column)
    by_number = rng.random() < 0.5
    named = [
        f"{role}={place if by_number else head}"
        for place, (role, head, _) in enumerate(columns, 1)
        if role not in (None, "extra")
    ]
    text = io.StringIO()
    rows = zip(*(cells for _, _, cells in columns), strict=True)
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows([[c[1] for c in columns], *rows])
    return text.getvalue(), {"column": named, "layout": case.layout, "decimal": "."}


def assert_right(study, truth):
    assert len(study.stocks) == len(truth)
    for stock, expected in zip(study.stocks, truth, strict=True):
        assert stock.index is None
        if stock.lengths is None:
            assert stock.catch.year.tolist() == expected[0]
            assert stock.catch.value.tolist() == pytest.approx(expected[1])
            continue
        (dates, fish, lengths), table = expected, stock.lengths
        assert [str(date) for date in table.date] == dates
        assert table.count.sum(axis=0).tolist() == fish
        ends = [min(lengths), max(lengths)]
        assert table.midpoint[[0, -1]] == pytest.approx(ends, abs=table.width / 2 + 1e-9)


MAKERS = [long_catch, wide_catch, years_across, long_lengths, single_fish, wide_lengths]


@pytest.mark.slow
@pytest.mark.parametrize("make", MAKERS)
def test_right_or_refused_and_always_right_with_named_columns(make, read):
    outcomes = set()
    for seed in range(SEEDS):
        rng = random.Random(seed)
        case = make(rng)
        text, named = made_strange(rng, case)
        try:
            study = read(text, decimal=".")
        except InputError as error:
            assert "--column" in str(error) or "--layout" in str(error), text
            outcomes.add("refused")
        else:
            assert not any(stock.faults for stock in study.stocks), text
            assert_right(study, case.truth)
            outcomes.add("read")
        assert_right(read(text, **named), case.truth)
    assert "read" in outcomes


@pytest.mark.parametrize(
    "text",
    [
        "Year,Alpha bay,Omega\n2000,10,31\n2001,25,12\n2002,14,40\n",
        "Year,Kind,Catch\n2000,x y,1\n2000,z's,2\n2001,x y,3\n2001,z's,4\n",
        "Date,Length,Xq,Zw\n" + "".join(f"2020-01-05,{10 + i},{i % 3},{i * i}\n" for i in range(5)),
        "Xq,2016,2017,2018\n10,1,2,3\n11,4,5,6\n12,1,1,2\n",
        "Year,1,2,3\n2000,5,6,9\n2001,7,3,1\n",
    ],
)
def test_each_printed_option_can_be_pasted(text, read):
    with pytest.raises(InputError) as raised:
        read(text)
    printed = [line.partition(": --")[2] for line in str(raised.value).splitlines()]
    offers = [shlex.split(f"--{line}") for line in printed if line and not line.endswith(" FILE")]
    assert len(offers) > 1
    for words in offers:
        values = words[1::2] if words[0] != "--layout" else words[1]
        assert read(text, **{words[0][2:]: values}).stocks
