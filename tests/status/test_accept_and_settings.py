"""What moves the status and what does not, from Python, the study file and the command line."""

from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

import fishstock
from fishstock import InputError, Priors, YearSeries
from fishstock.cli import app
from tests import made_up

YEARS = np.arange(1995, 2020)
INDEXED = replace(made_up.stock(end=None), index=YearSeries(YEARS, 0.93 ** (YEARS - 1995)))


def assessed(stock, *methods, **options):
    return fishstock.assess(stock, methods=methods, diagnostics=False, jobs=1, **options).stocks[0]


def claims(stock):
    return stock.status.source, stock.status.b_bmsy, stock.status.f_fmsy


def test_the_status_does_not_depend_on_the_name_the_seed_or_the_methods_listed():
    plain = made_up.stock(end=None)
    first = claims(assessed(plain))
    assert claims(assessed(replace(plain, name="Ling"), "catch-msy", seed=5)) == first
    assert claims(assessed(INDEXED, "cmsy")) == first
    assert claims(assessed(replace(INDEXED, status_basis="cmsy"), "cmsy", "bsm")) == first
    with_index = assessed(INDEXED, "bsm")
    assert claims(with_index) == claims(assessed(INDEXED, "calibrated-status"))
    assert claims(with_index) == claims(assessed(INDEXED, "cmsy", "calibrated-status"))
    assert with_index.status.source == "tested"
    assert with_index.status.b_bmsy.value < first[1].value


@pytest.mark.slow
def test_a_resilience_that_the_fit_does_not_use_moves_nothing():
    own_prior = {"production": {"r_prior": [0.4, 0.3], "draws": 500}}
    found = [
        assessed(replace(INDEXED, priors=Priors(resilience)), "production", settings=own_prior)
        for resilience in ("medium", "very low", None)
    ]
    assert len({(stock.status.b_bmsy.value, stock.advice.catch) for stock in found}) == 1
    slower = {"production": {"r_prior": [0.1, 0.3], "draws": 500}}
    assert claims(assessed(INDEXED, "production", settings=slower)) != claims(found[0])


def test_the_users_start_range_moves_the_status():
    def status(start):
        return assessed(replace(INDEXED, priors=Priors("medium", start=start)), "bsm").status

    assert status((0.2, 0.4)).b_bmsy.value < status((0.8, 1)).b_bmsy.value


@pytest.mark.slow
def test_an_accepted_method_runs_even_where_it_is_needless():
    stock = assessed(INDEXED, accept="production")
    own = stock.result("production")
    assert claims(stock) == ("accepted", own.estimates["b_bmsy"], own.estimates["f_fmsy"])
    assert stock.status.series["b_bmsy"] == own.series["b_bmsy"]


def test_the_flag_outranks_the_stocks_key_and_that_the_studys(tmp_path):
    made_up.write_catches(tmp_path / "catch.csv", ("A", "B"))
    study, saved = tmp_path / "study.toml", tmp_path / "results.json"
    study.write_text(
        'catch = "catch.csv"\nresilience = "medium"\naccept = "cmsy"\n'
        '[stock.A]\n[stock.B]\naccept = "catch-msy"\n'
    )

    def run(*flags):
        command = ["assess", study, "-o", saved, "--no-diagnostics", "--jobs", "1", *flags]
        done = CliRunner().invoke(app, [*map(str, command)])
        stocks = fishstock.load_results(saved).stocks
        return done.exit_code, [(stock.status.source, stock.status.basis) for stock in stocks]

    assert run() == (0, [("accepted", "cmsy"), ("accepted", "catch-msy")])
    assert run("--accept", "catch-msy") == (0, [("accepted", "catch-msy")] * 2)
    assert run("--accept", "bsm") == (1, [("tested", "cmsy")] * 2)


def test_an_unknown_method_is_refused_before_the_work():
    with pytest.raises(InputError, match=r"catch-msy, cmsy\. Did you mean 'cmsy'"):
        assessed(made_up.stock(), accept="cmsi")


@pytest.mark.slow
def test_three_years_of_catch_do_not_erase_the_lengths(shared):
    folder = shared / "cases" / "results"
    alone, both = (
        assessed(folder / f"{name}.toml") for name in ("01a_lengths_only", "01b_with_catch")
    )
    assert both.status == alone.status
    assert both.status.overfishing_words == "very likely"
    assert both.status.e.value == pytest.approx(0.75, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["19a_marlin", "19b_swordfish", "19c_bigeye"])
def test_iccats_overfished_stocks_are_at_least_likely_so(shared, case):
    quick = {
        "production": {"draws": 200, "max_iterations": 200}
    }  # the status takes only its priors
    stock = assessed(shared / "cases" / "results" / f"{case}.toml", "production", settings=quick)
    assert stock.status.overfished_words in ("likely", "very likely")


def test_the_mean_length_is_judged_as_it_is_printed(shared):
    stock = assessed(shared / "cases" / "results" / "18b_mean_length.toml", "length-indicators")
    assert 0.995 < stock.basis.value("l_mean_lfm") < 1
    assert stock.basis.diagnostics["f_m"] > 1
