"""Files as users saved them, against totals that pandas gives with no help from the readers."""

import numpy as np
import pandas as pd
import pytest

from fishstock import load_study
from tests.readers.views import only


@pytest.fixture
def formats(shared):
    return shared / "data" / "formats"


def totals(study):
    return {stock.name: np.nansum(stock.catch.value) for stock in study.stocks if stock.catch}


@pytest.mark.slow
def test_fishstatj(formats):
    path = formats / "fishstatj_2024_utf8.csv"
    frame = pd.read_csv(path)
    figures = frame.filter(regex=r"^\[")
    expected = figures.sum(axis=1).groupby(frame["ASFIS species (Name)"]).sum()
    assert totals(load_study(path, by="species")) == pytest.approx(expected.to_dict())
    assert sum(totals(load_study(path)).values()) == pytest.approx(expected.sum())
    own_totals = figures[frame.iloc[:, 0] == "Totals - Tonnes - live weight"].iloc[0]
    assert only(load_study(path, by="total")).catch.value == pytest.approx(own_totals.to_numpy())


def test_online_query(formats):
    frame = pd.read_csv(formats / "fao_online_query.csv")
    rows = frame.filter(regex=r"^\d+$").sum(axis=1)
    expected = rows.groupby(frame["FAO major fishing area Name En"]).sum().to_dict()
    assert totals(load_study(formats / "fao_online_query.csv")) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("file", "name", "value"),
    [
        ("formats/seaaroundus_subset.csv", "common_name", "tonnes"),
        ("formats/cmsy_mako_catch.csv", "Stock", "ct"),
        ("pakistan/groups_catch.csv", "stock", "catch"),
    ],
)
def test_long_tables(shared, file, name, value):
    path = shared / "data" / file
    assert totals(load_study(path)) == pytest.approx(
        pd.read_csv(path).groupby(name)[value].sum().to_dict()
    )


def test_length_tables(formats):
    frame = pd.read_csv(formats / "lfq_long_ambiguous_dates.csv")
    expected = frame.groupby(pd.to_datetime(frame["DATE"], dayfirst=True).dt.date)[
        "Frequency"
    ].sum()
    table = only(load_study(formats / "lfq_long_ambiguous_dates.csv")).lengths
    assert dict(zip(table.date, table.count.sum(axis=0), strict=True)) == expected.to_dict()
    frame = pd.read_csv(formats / "lfq_wide_underscore_dates.csv", index_col=0)
    table = only(load_study(formats / "lfq_wide_underscore_dates.csv")).lengths
    assert table.count.tolist() == frame.reindex(table.midpoint, fill_value=0).to_numpy().tolist()
    assert (table.width, table.count.sum()) == (0.5, frame.to_numpy().sum())


def test_the_real_code_lists_name_a_made_up_download(formats, write):
    for path in formats.glob("CL_FI_*"):
        write(path.read_bytes(), path.name)
    head = "COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,MEASURE,PERIOD,VALUE,STATUS\n"
    path = write(
        head + "516,AAA,47,Q_tlw,2000,3,A\n004,AAA,04,Q_tlw,2000,1,A", "Capture_Quantity.csv"
    )
    assert totals(load_study(path.parent, country="NA", by="area")) == {"Atlantic, Southeast": 3}


@pytest.mark.parametrize(
    ("catch", "stocks", "count"),
    [
        ("pakistan/groups_catch.csv", "pakistan/zhang_2021.csv", 24),
        ("pakistan/fao_area51_1950_2022.csv", "pakistan/raza_2022.csv", 5),
        ("cmsy/Stocks_Catch_EU_1.csv", "cmsy/Stocks_ID_EU_8.csv", 124),
        ("formats/cmsy_mako_catch.csv", "formats/cmsy_mako_id.csv", 4),
    ],
)
def test_every_listed_stock_is_usable(shared, catch, stocks, count):
    study = load_study(shared / "data" / catch, stocks=shared / "data" / stocks)
    assert [bool(s.has("catch") and s.priors.r and not s.faults) for s in study.stocks] == [
        True
    ] * count
