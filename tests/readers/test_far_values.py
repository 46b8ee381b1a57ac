"""A mistyped value is a doubt, whether the stock was read from a file or built in Python."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import LengthTable, Priors, Stock, YearSeries, assess
from fishstock.core.far_values import (
    checked_for_slips,
    far_catches,
    far_index_values,
    far_value_doubts,
)
from fishstock.core.issue import Issue, Place

YEARS = np.arange(2004, 2024)
CATCH = np.interp(YEARS, [2004, 2011, 2023], [310, 760, 220]).round()


def mistyped(values, year, times):
    return np.where(year == YEARS, times * values, values)


def assessed(data, **options):
    options |= {"methods": ["calibrated-status"], "diagnostics": False, "jobs": 1}
    return assess(data, **options).stocks[0]


def built(catch):
    return Stock("Hake", YearSeries(YEARS, catch), priors=Priors("medium"))


def far_doubts(stock):
    return [note for note in stock.notes if isinstance(note, Issue) and note.subject]


@pytest.mark.parametrize(
    ("year", "times"), [(2023, 100), (2023, 10), (2013, 100), (2004, 10), (2013, 0.1)]
)
def test_a_far_catch_is_one_doubt_that_names_its_cell(read, year, times):
    catch = mistyped(CATCH, year, times)
    frame = pd.DataFrame({"year": YEARS, "catch (t)": catch})
    study = read(frame.to_csv(index=False), resilience="medium")
    (doubt,) = far_doubts(study.stocks[0])
    assert doubt.place == Place("data.csv", year - 2002, "'catch (t)'")
    assert pickle.loads(pickle.dumps(doubt)).subject == "far catch"
    assert assessed(study).doubts[0] == doubt.message
    assert sum(doubt.text in each for each in assessed(study).doubts) == 1
    assert assessed(built(catch)).doubts[0] == doubt.text


def test_the_wording_of_far_catches():
    catch = mistyped(mistyped(CATCH, 2023, 10), 2010, 100)
    assert [doubt.text for doubt in far_value_doubts(built(catch))] == [
        "the catch of 2023, 2,200 t, is 8 times the one before. Check it for a typing slip. "
        "Check 2010 too."
    ]


def test_in_a_sum_the_doubt_names_the_part_that_is_far(read):
    lines = [f"{y},trawl,{c}" for y, c in zip(YEARS, CATCH, strict=True)]
    lines += [f"{y},line,{9000 if y == 2010 else 90 + y % 7}" for y in YEARS]
    (doubt,) = far_doubts(read("\n".join(["year,gear,catch (t)", *lines])).stocks[0])
    assert doubt.place.row == 28


@pytest.mark.parametrize(
    ("catch", "far"),
    [
        ([1, 50, 60, 55, 70], []),
        ([50, 60, 0, 55, 70], []),
        ([50, 60, 0, 0, 70], []),
        ([50, 60, 0, 0, 700], [4]),
        ([0, 0, 0, 0, 5], []),
        ([5, 6, 50, 60, 55], []),
    ],
)
def test_a_start_a_closure_and_a_lasting_rise_are_not_far(catch, far):
    assert [*far_catches(YearSeries(range(5), catch))] == far


def test_a_slight_catch_is_far_only_in_the_last_years():
    catch = [1, 2, 20, 1, 2, 900, 1000, 800, 2, 1, 2, 20]
    assert [*far_catches(YearSeries(range(12), catch))] == [11]


@pytest.mark.parametrize("times", [10, 0.1])
def test_a_far_index_value_is_a_doubt(times):
    sound = np.linspace(2, 1, 20)
    index = YearSeries(YEARS, mistyped(sound, 2023, times))
    assert [*far_index_values(index)] == [2023] and not far_index_values(YearSeries(YEARS, sound))
    (doubt,) = far_value_doubts(replace(built(CATCH), index=index))
    assert doubt.subject == "far index"


def test_a_far_length_is_one_doubt_and_does_not_suggest_millimetres(read, write):
    fish = "\n".join(map(str, ["length", *[*range(11, 59)] * 5, 999]))
    write(fish, "fish.csv")
    study = read('[stock.Bream]\nlengths = "fish.csv"\nknown = { linf = 60 }', "study.toml")
    (stock,) = study.stocks
    (doubt,) = (n for n in (*study.notes, *stock.notes) if getattr(n, "level", "") == "doubt")
    assert doubt.fixes[0].options == {"where": ["#row!=242"]}
    assert stock.lengths.width == 2 and not [*far_value_doubts(stock)]


def test_a_far_length_is_a_doubt_in_python_too_and_changes_no_estimate():
    midpoint, count = np.arange(11, 1000, 2), np.zeros((495, 1))
    count[:24, 0], count[-1] = np.interp(range(24), [0, 5, 23], [2, 60, 1]).round(), 1

    def bream(classes, linf=60):
        lengths = LengthTable(midpoint[:classes], (None,), count[:classes])
        return Stock("Bream", lengths=lengths, known={"linf": linf, "growth_k": 0.3, "m": 0.45})

    assert [doubt.subject for doubt in far_value_doubts(bream(495))] == ["far length"]
    sound, wrong = (assess(bream(n), methods=["catch-curve"], jobs=1).stocks[0] for n in (24, 495))
    assert (len(sound.doubts), len(wrong.doubts)) == (0, 1)
    assert sound.results and wrong.status == sound.status
    assert [r.estimates for r in wrong.results] == [r.estimates for r in sound.results]
    assert checked_for_slips(bream(495, linf=900)).lengths.count[-1] == 1


@pytest.mark.slow
@given(st.integers(0, 10**6), st.just(2023) | st.integers(2004, 2023), st.sampled_from([10, 100]))
def test_one_mistyped_catch_gives_a_doubt_or_nearly_the_same_advice(seed, year, times):
    rng = np.random.default_rng(seed)
    trend = np.interp(YEARS, [2004, 2010, 2016, 2023], rng.uniform(50, 1000, 4))
    catch = trend * rng.lognormal(0, 0.2, 20)
    sound, wrong = assessed(built(catch)), assessed(built(mistyped(catch, year, times)))
    change = wrong.advice.catch / sound.advice.catch
    assert set(wrong.doubts) - set(sound.doubts) or 0.5 <= change <= 2


@pytest.mark.parametrize("file", ["v4_series.csv", "ram_v2_5.csv"])
def test_few_real_stocks_have_a_far_catch(shared, file):
    stocks = pd.read_csv(shared / "data/ram" / file).groupby("stock")
    far = [bool(far_catches(YearSeries(rows.year, rows.catch))) for _, rows in stocks]
    assert 0 < np.mean(far) <= 0.05
