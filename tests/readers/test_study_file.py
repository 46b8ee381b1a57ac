"""The study file."""

import hashlib

import pytest

from fishstock import InputError, Priors, load_study
from tests.readers.test_statistics import FISHSTATJ
from tests.readers.views import catches, notes, only

CATCH = "stock,year,catch,cpue\n" + "".join(
    f"{name},{2000 + i},{10 + i},{i + 1}\n" for name in ("Cod", "Señorita") for i in range(4)
)
STUDY = """\
title = "Año"
catch = "catch.csv"
seed = 7
resilience = "high"

[method.cmsy]
edition = "2019"

[report]
logo = "logo.png"

[advice]
risk = 0.2

[stock."Señorita"]
resilience = "Very low"
years = [2001, 2002]
k = [100, 900]
mid = [0.2, 0.6]
mid_year = 2002
index_kind = "biomass"
method.cmsy.edition = "2017"
scenario."Low end".end = [0.01, 0.2]

[stock."River fish"]
lengths = "lengths.csv"
weights = "weights.csv"
midpoints = 14
temperature = 21
known = { Linf = 82.95, tmax = 9 }
"""


@pytest.fixture
def study_of(write):
    write(CATCH, "catch.csv")
    write("length,2020-01\n10-14,1\n15-19,2\n", "lengths.csv")
    write("length,weight\n10,20\n15.5,60\n31,400\n", "weights.csv")
    return lambda text, **options: load_study(write(text, "study.toml"), **options)


@pytest.mark.parametrize(
    "text",
    [
        STUDY,
        STUDY.encode("utf-8-sig"),
        STUDY.encode("utf-16"),
        STUDY.encode("cp1252"),
        STUDY.replace("\n", "\r"),
        STUDY.replace('"high"', "“high”").replace("seed =", "Seed\xa0="),
        STUDY.replace('"catch.csv"', r'".\catch.csv"'),
    ],
)
def test_a_whole_study_in_any_spelling(study_of, tmp_path, text):
    study = study_of(text)
    cod, senorita, river = study.stocks
    assert (study.title, study.seed, study.advice.risk) == ("Año", 7, 0.2)
    assert study.settings == {"cmsy": {"edition": "2019"}}
    assert study.report.logo == tmp_path / "logo.png"
    assert cod.priors == Priors("high")
    assert senorita.priors == Priors("very low", k=(100, 900), mid=(0.2, 0.6), mid_year=2002)
    assert senorita.catch.year.tolist() == senorita.index.year.tolist() == [2001, 2002]
    assert (senorita.index_kind, senorita.settings) == ("biomass", {"cmsy": {"edition": "2017"}})
    assert senorita.scenarios == {"Low end": Priors(end=(0.01, 0.2))}
    assert (river.lengths.midpoint.tolist(), river.catch) == ([14, 19], None)
    assert river.weights.weight.tolist() == [20, 60, 400]
    assert river.known == {"linf": 82.95, "tmax": 9}
    assert study.inputs[1].sha256 == hashlib.sha256(CATCH.encode()).hexdigest()
    assert len(study.paths) == 4


def test_a_study_needs_no_data_file(study_of):
    stock = only(study_of("[stock.A]\nknown = { z = 1.03, biomass = 790 }"))
    assert stock.quantity("biomass").value == 790


def test_catch_from_another_name(study_of):
    text = 'catch = "catch.csv"\n[stock.Early]\ncatch_from = "Cod"\nyears = [2000, 2001]\n'
    found = catches(study_of(text + '[stock.Late]\ncatch_from = "Cod"\nyears = [2003, 2003]'))
    assert list(found) == ["Señorita", "Early", "Late"]
    assert (found["Early"], found["Late"]) == ({2000: 10, 2001: 11}, {2003: 13})


def test_a_table_without_names_takes_the_stock_s(study_of, write):
    write("year,catch\n2000,5\n", "one.csv")
    for text in (
        'catch = "one.csv"\n[stock.Ray]\nr = [0.1, 0.2]',
        '[stock.Ray]\ncatch = "one.csv"',
    ):
        assert catches(study_of(text)) == {"Ray": {2000: 5}}


def test_the_study_overrides_the_stocks_table_which_selects(study_of, write):
    stocks = write("stock,r_low,r_high,end_low,end_high\nCod,0.1,0.2,0.3,0.7\n", "stocks.csv")
    text = 'catch = "catch.csv"\n[stock.Cod]\nresilience = "high"\n[stock."Señorita"]\nr = [1, 2]'
    study = study_of(text, stocks=stocks)
    assert only(study).priors == Priors("high", end=(0.3, 0.7))
    assert "or a filter: Señorita" in notes(study)


def test_filters_for_the_study_for_a_stock_and_from_the_caller(study_of, write):
    write(FISHSTATJ, "fao.csv")
    text = 'catch = "fao.csv"\ncountry = "Oman"\narea = 51\n[stock.Nation]\narea = [4, 51]\n'
    text += '[stock.Hilsa]\nresilience = "low"'
    totals = {stock.name: stock.catch.value.sum() for stock in study_of(text).stocks}
    assert totals == {"Cobia": 10, "Hilsa": 6, "Nation": 616}
    assert catches(study_of(text, country="Türkiye"))["Cobia"] == {2001: 5}


def test_all_problems_come_at_once(study_of):
    text = """titel = "x"
        r = [1, 2]
        [advice]
        risk = 2
        [stock.Cod]
        resilence = "low"
        r = [0.9, 0.4]
        end = 0.5
        seed = 2
        linf = 80
        known = { lin = 3, K = 0.4, z = -1 }
        scenario.odd.start = [0.9, 0.1]
    """
    with pytest.raises(InputError) as caught:
        study_of(text)
    for part in (
        "Did you mean 'title'",
        "`r` belongs to a stock",
        "[advice]: `risk` cannot be 2",
        "Did you mean 'resilience'",
        "stock 'Cod': `r` cannot be [0.9, 0.4]: the range is reversed",
        "give two numbers",
        "`seed` belongs to the whole study",
        "`linf` is a known value",
        "Did you mean 'linf'",
        "Write growth_k",
        "`known.z` cannot be -1",
        "scenario 'odd'",
    ):
        assert part in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title = Cod", r"(?s)line 1.*title = Cod.*quotes"),
        ("", "has no stock"),
        ("stock = 3", r"write each stock as \[stock"),
        ('catch = "catch.csv"\n[stock.Codd]\nr = [1, 2]', "Did you mean 'Cod'"),
        ('catch = "catch.csv"\n[stock.Cod]\n[stock.cod]', "the same stock"),
        ('[stock.A]\nlengths = "a.csv"\n[stock.B]\nlengths = "b.csv"', r"(?s)a\.csv.*b\.csv"),
        ('catch = "lengths.csv"', "as a stock's `lengths`"),
        ('[stock.A]\nweights = "lengths.csv"', "length and weight"),
    ],
)
def test_bad_studies(study_of, text, message):
    with pytest.raises(InputError, match=message):
        study_of(text)
