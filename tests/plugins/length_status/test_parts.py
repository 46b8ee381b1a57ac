"""Properties of the models, the years, the seasons and LBB's files."""

import datetime as dt
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import Estimate, InputError, LengthTable, MethodError, Result, Stock, load_study
from fishstock_lbb.fit import prepare_lbb
from fishstock_lbb.kernel import LbbModel, log_density
from fishstock_lbb.settings import LbbSettings
from fishstock_lbspr.model.fit import likelihood
from fishstock_lbspr.model.indicators import regroup_classes
from fishstock_lbspr.model.measures import MOST_F_M, target_by_effort, target_by_size
from fishstock_lbspr.model.population import Fishery, PerRecruitPopulation, Species, population
from fishstock_length.growth import Season
from fishstock_length.settings import YearSettings
from fishstock_length.years import group_by_year
from tests.plugins.length_status.recorded import run

EDGES = np.arange(0.0, 126, 4)
species = st.builds(
    Species, st.just(100.0), st.floats(0.6, 3), lm50=st.just(55.0), lm95=st.just(62.0)
)
fisheries = st.builds(
    lambda half, spread, f_m: Fishery(half, half + spread, f_m),
    st.floats(20, 55),
    st.floats(6, 15),
    st.floats(0.2, 3),
)


@given(species, fisheries)
def test_spr_falls_with_effort_and_rises_with_the_size_at_capture(fish, fishery):
    stock = population(fish, EDGES)
    later = Fishery(fishery.sl50 + 5, fishery.sl95 + 5, fishery.f_m)
    harder = fishery._replace(f_m=1.2 * fishery.f_m)
    assert 0 < stock.spr(harder) < stock.spr(fishery) < stock.spr(later) < 1


@given(species, fisheries, st.floats(0.05, 0.95))
def test_each_measure_meets_the_target_unless_it_is_out_of_reach(fish, now, target):
    stock = population(fish, EDGES)
    if aim := target_by_effort(stock, now, target):
        assert (aim[:2], stock.spr(aim)) == (now[:2], pytest.approx(target, rel=1e-4))
    else:
        assert stock.spr(now._replace(f_m=MOST_F_M)) > target
    if aim := target_by_size(stock, now, target):
        assert (aim.f_m, stock.spr(aim)) == (now.f_m, pytest.approx(target, rel=1e-4))
    else:
        ends = (stock.spr(Fishery(x, x + now.sl95 - now.sl50, now.f_m)) for x in (0.0, 100.0))
        assert len({spr > target for spr in ends}) == 1


@given(species, fisheries)
def test_lbspr_finds_the_fishery_that_made_its_catch(fish, fishery):
    classes = likelihood(fish, EDGES, np.ones(len(EDGES) - 1), False).classes
    found = likelihood(
        fish, EDGES, 1e4 * PerRecruitPopulation(fish, classes, 0).composition(fishery), False
    ).fit()
    assert found.fishery == pytest.approx(fishery, rel=1e-3)


@given(st.lists(st.floats(-1.5, 1.5), min_size=6, max_size=6), st.booleans())
def test_lbbs_gradient_is_the_slope_of_its_density(at, gill_net):
    length, x = np.arange(8.0, 44, 3), np.array(at)
    share = np.exp(-(((length - 24) / 9) ** 2))
    selection = ((25, 2.5), (6, 1.2)) if gill_net else ((18, 1.8), (30, 0.75))
    mean, sd = np.transpose([(50, 0.5), (1.5, 0.15), *selection]).copy()
    model = LbbModel(length, np.log(share / share.sum()), mean, sd, 2.0, 0.0, 1.0, gill_net)
    slope, unused = np.empty(6), np.empty(6)
    log_density(model, x, slope)
    ends = [[log_density(model, x + way * h, unused) for way in (1, -1)] for h in 1e-5 * np.eye(6)]
    assert slope == pytest.approx(-np.diff(ends).ravel() / 2e-5, rel=1e-5, abs=1e-3)


@given(st.floats(1, 30), st.integers(1, 4), st.lists(st.integers(0, 99), min_size=2, max_size=20))
def test_regrouping_keeps_every_fish_within_its_class(first, joined, counts):
    midpoint, catch = first + 2.0 * np.arange(len(counts)), np.array(counts, dtype=float)
    wider, fish = regroup_classes(midpoint, catch, 2.0 * joined)
    assert fish == pytest.approx([catch[abs(midpoint - at) < joined].sum() for at in wider])
    assert fish.sum() == catch.sum()


@pytest.mark.parametrize(
    ("months", "expected"),
    [
        (range(9, 15), [(2021, 6)]),
        (range(14), [(2020, 14)]),
        (range(10, 36), [(2021, 14), (2022, 12)]),
        ((6, 18, 42), [(2020, 1), (2021, 1), (2023, 1)]),
    ],
)
def test_a_season_alone_is_not_a_year(months, expected):
    dates = [dt.date(2020 + month // 12, month % 12 + 1, 15) for month in months]
    table = LengthTable([10, 20], dates, np.ones((2, len(dates))))
    years = group_by_year(table, YearSettings(), "lbspr")
    assert [(year.number, len(year.samples)) for year in years] == expected


def test_elefan_finds_the_season_of_growth():
    clock, midpoint = Season(0.8, 0.25).clock, np.arange(2.5, 50)
    times, births = (np.arange(12) + 0.5) / 12, 0.1 - np.arange(4.0)[:, None]
    mean = 50 * -np.expm1(-0.6 * (clock(times) - clock(births)))
    count = (200 * np.exp(-0.5 * (midpoint[:, None, None] - mean) ** 2)).sum(axis=1).round()
    table = LengthTable(midpoint, [dt.date(2020, month, 15) for month in range(1, 13)], count)
    stock = Stock("Seasonal", lengths=table, known={"linf": 50})
    quick = {"k_range": (0.3, 1.2), "k_steps": 41, "replicates": 20}
    plain, seasonal = (run("elefan", stock, fit_season=fit, **quick) for fit in (False, True))
    assert seasonal.value("amplitude") == pytest.approx(0.8, abs=0.21)
    assert seasonal.value("phase") == pytest.approx(0.25, abs=0.09)
    assert seasonal.value("growth_k") == pytest.approx(0.6, rel=0.05)
    assert seasonal.diagnostics["rn"] > plain.diagnostics["rn"]


def read(tmp_path, id_row, heading="Stock,Linf.user,mm.user,Pile,Gears.user"):
    fish = {100: 5, 120: 40, 140: 90, 160: 70, 180: 0, 220: 30, 240: 12, 260: 6, 280: 2}
    rows = [f"Cod,2020,{mm},{n},{gear}" for mm, n in fish.items() for gear in ("OTB", "GN")]
    (tmp_path / "d.csv").write_text("\n".join(["Stock,Year,Length,CatchNo,Gear", *rows]))
    (tmp_path / "id.csv").write_text(f"{heading}\n{id_row}\n")
    return load_study(tmp_path / "d.csv", stocks=tmp_path / "id.csv").stocks[0]


def test_lbbs_files_keep_lower_edges_missing_rows_gears_and_millimetres(tmp_path):
    stock = pickle.loads(pickle.dumps(read(tmp_path, "Cod,350,TRUE,0,OTB")))
    problem = prepare_lbb(stock, LbbSettings(**stock.settings["lbb"]))
    assert (problem.given.linf, problem.settings.pile) == (35, 0)
    assert problem.rows[0].length.tolist() == [10, 12, 14, 16, 18, 22, 24, 26, 28]
    assert problem.rows[0].fish.tolist() == [5, 40, 90, 70, 0, 30, 12, 6, 2]
    with pytest.raises(MethodError, match="no gear 'PS'"):
        run("lbb", stock, gears="PS")


def test_a_stocks_own_settings_add_to_those_of_the_id_file(tmp_path):
    read(tmp_path, "Cod,35,FALSE,0,OTB")
    own = "[stock.Cod]\nlengths = 'd.csv'\n[stock.Cod.method]\nlbb.pile = 1\nlbspr.target = 0.3"
    (tmp_path / "s.toml").write_text(f'stocks = "id.csv"\n{own}')
    settings = load_study(tmp_path / "s.toml").stocks[0].settings
    assert (settings["lbb"]["linf"], settings["lbb"]["pile"]) == (35, 1)
    assert settings["lbspr"] == {"target": 0.3}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Cod,35,FALSE,2,NA", "row 2, column 'Pile'"),
        ("Cod,35,maybe,0,NA", "neither TRUE nor FALSE"),
        ("Cod,big,FALSE,0,NA", "is not a number"),
        ("Cod,-3,FALSE,0,NA", "greater than 0"),
        ("Cod,35,FALSE,0,NA\nCod,36,FALSE,0,NA", "listed twice"),
    ],
)
def test_a_fault_in_the_id_file_is_placed(tmp_path, row, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, row)


@given(
    st.lists(st.sampled_from([0, 0, 0.3, 1, 7, 60, 400, 1e6]), min_size=2, max_size=24).filter(any),
    st.sampled_from([0, 0.5, 12]),
    st.sampled_from([0.3, 1, 1.3, 4]),
    st.sampled_from([0.2, 1.5, 9]),
    st.booleans(),
)
def test_no_table_makes_a_second_opinion_fail(counts, first, share, m_k, gill_net):
    midpoint = first + 2.0 * np.arange(len(counts))
    table = LengthTable(midpoint, (None,), np.array(counts)[:, None])
    linf = share * midpoint[-1]
    stock = Stock("Odd", lengths=table, known={"linf": linf, "m_k": m_k, "lm50": linf / 2})
    stock = replace(stock, earlier={"catch-curve": Result(estimates={"z": Estimate(value=1)})})
    lbb = {"draws": 100, "max_iterations": 100, "gill_net": gill_net}
    lbb["priors_from"] = "lengths" if share == 1 else "stock"
    for name, settings in (("lbspr", {"replicates": 3}), ("lbb", lbb), ("length-indicators", {})):
        result = run(name, stock, **settings)
        assert result.estimates or result.warnings[0].startswith("No answer")
