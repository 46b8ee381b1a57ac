"""A unit that nothing states is assumed in plain sight, or questioned if the data deny it."""

import copy
import shlex

import pytest

from fishstock import InputError, assess, load_study
from fishstock.core.bundled_files import bundled
from fishstock.core.notes import assumptions_in, doubts_in
from tests.readers.views import by_year, only


def assumed(study):
    return assumptions_in(study.notes)


def doubts(study):
    return "\n".join(doubts_in([*study.notes, *study.stocks[0].notes]))


def yearly(headings, row):
    rows = (row(2000 + at, 400 + 37 * (at % 5)) for at in range(12))
    return "\n".join([headings, *(",".join(map(str, cells)) for cells in rows)])


def weighed(headings, cm=1.0, grams=1.0):
    fish = ((size / cm, 0.01 * size**3 / grams) for size in range(12, 27))
    return "\n".join([headings, *(f"{length:.2f},{weight:.5f}" for length, weight in fish)])


PLAIN = yearly("stock,year,catch", lambda year, catch: ("Cod", year, catch))


def test_catches_without_a_unit_are_tonnes_by_assumption(read):
    study = read(PLAIN)
    assert by_year(only(study).catch)[2000] == 400
    (sentence,) = assumed(study)
    assert "tonnes" in sentence and "--catch-unit" in sentence
    assert not doubts(study)


def test_the_assumption_reaches_the_results(read):
    study = copy.deepcopy(read(PLAIN, resilience="medium"))
    found = assess(study, methods=["catch-msy"], diagnostics=False)
    assert list(found.assumptions.values()) == [["Cod"]]
    assert not found.doubts


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PLAIN, {"catch_unit": "t"}),
        (PLAIN.replace("catch", "catch (t)"), {}),
        (f"Landings in tonnes\n{PLAIN}", {}),
        (PLAIN.replace("stock,year,catch", "Stock,yr,ct"), {}),
        ("Country,ASFIS species,2001,2002,2003\nChile,Hake,1,2,3\n", {}),
        ("Stock,Year,Length,CatchNo\nCod,2001,100,4\nCod,2001,110,9\n", {}),
        (weighed("length (cm),weight (g)"), {}),
        (weighed("length,weight"), {"length_unit": "cm", "weight_unit": "g"}),
    ],
)
def test_nothing_is_assumed_where_the_user_the_file_or_its_format_gives_it(text, options, read):
    study = read(text, **options)
    assert not assumed(study) and not doubts(study)


def test_only_the_stock_without_a_unit_carries_the_assumption(read):
    study = read(yearly("year,Cod (kg),Hake", lambda year, catch: (year, catch, catch + year % 7)))
    assert list(assumed(study).values()) == [["Hake"]]


@pytest.mark.parametrize(
    "name", ["demo/study", "polacheck/study", "knifefish/raw", "knifefish/paper"]
)
def test_the_examples_state_their_units(name):
    assert not assumed(load_study(bundled("reports", *f"{name}.toml".split("/"))))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (yearly("year,catch", lambda y, c: (y, c * 10_000)), "data.csv"),
        (PLAIN, "landings_kg.csv"),
        (f"Number of fish landed\n{PLAIN}", "data.csv"),
        (yearly("year,catch,n_boats", lambda y, c: (y, 500 * c, 10 + y % 3)), "data.csv"),
        (yearly("year,catch,Value (EUR)", lambda y, c: (y, c, 3 * c)), "data.csv"),
        (yearly("year,catch,effort,CPUE (kg/day)", lambda y, c: (y, c, 50, c / 50)), "data.csv"),
        (yearly("year,month,catch", lambda y, c: (2000 + y % 2, y % 12 + 1, 200 * c)), "data.csv"),
        (
            "date,catch\n"
            + "".join(f"2020-{m:02}-{d:02},{40 + d}\n" for m in range(1, 9) for d in range(1, 20)),
            "data.csv",
        ),
    ],
)
def test_what_speaks_against_tonnes_is_a_doubt_until_the_unit_is_given(text, name, read):
    assert "--catch-unit kg" in doubts(read(text, name))
    assert not assumed(read(text, name))
    assert "--catch-unit" not in doubts(read(text, name, catch_unit="kg"))


def test_the_price_of_a_tonne_raises_no_doubt(read):
    assert not doubts(read(yearly("year,catch,Value (EUR)", lambda y, c: (y, c, 3000 * c))))


def test_more_than_the_world_catches_is_a_question(read):
    with pytest.raises(InputError, match="--catch-unit kg"):
        read(yearly("year,catch", lambda year, catch: (year, catch * 10**6)))


def test_lengths_and_weights_share_one_sentence(read):
    (sentence,) = assumed(read(weighed("length,weight")))
    assert "--length-unit and --weight-unit" in sentence


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (weighed("length,weight", cm=0.1), "--length-unit mm --weight-unit g"),
        (weighed("length,weight", grams=1000), "--length-unit cm --weight-unit kg"),
        (weighed("length (cm),weight", grams=1000), "--weight-unit kg"),
    ],
)
def test_an_impossible_fish_is_a_question_with_the_right_answer_in_it(text, right, read):
    with pytest.raises(InputError) as raised:
        read(text)
    assert right in [fix.as_flags() for fix in raised.value.issues[0].fixes]
    words = shlex.split(right.replace("--", "").replace("-", "_"))
    fish = only(read(text, **dict(zip(words[::2], words[1::2], strict=True)))).weights
    assert (fish.length[0], fish.weight[0]) == pytest.approx((12, 17.28))


def lengths(*values, heading="length"):
    return "\n".join([heading, *map(str, values)])


def longest(study):
    return study.stocks[0].lengths.midpoint[-1]


@pytest.mark.parametrize(
    ("text", "name", "cm"),
    [
        (lengths(*range(300, 501, 10)), "data.csv", 50),
        (lengths(*range(60, 520, 4)), "data.csv", 51.6),
        (lengths(*range(120, 141)), "trout.csv", 14),
        (lengths(*range(30, 41)), "nephrops.csv", 4),
        (lengths(*range(30, 41), heading="carapace length"), "data.csv", 4),
        (lengths("Krill,21", "Krill,22", "Krill,30", heading="species,length"), "data.csv", 3),
        (weighed("length,weight (g)", cm=0.1), "data.csv", 26),
        (weighed("CL,weight", grams=15), "data.csv", 2.6),
        (
            lengths(*(f"{s},{mm}" for s in "AB" for mm in range(30, 41)), heading="sp,CL"),
            "crabs.csv",
            4,
        ),
        (lengths(*(f"{mm},2" for mm in range(60, 81)), heading="length,shell age"), "data.csv", 8),
    ],
)
def test_lengths_that_cannot_be_cm_are_mm_with_a_doubt(text, name, cm, read):
    study = read(text, name)
    assert longest(study) == pytest.approx(cm, rel=0.05)
    assert "--length-unit mm" in doubts(study)
    assert longest(read(text, name, length_unit="cm")) == pytest.approx(10 * cm, rel=0.05)


@pytest.mark.parametrize(
    ("text", "name", "cm"),
    [
        (lengths(*range(180, 281)), "bluefin tuna.csv", 280),
        (lengths(*range(120, 141)), "data.csv", 140),
        (lengths(*range(20, 31)), "trout.csv", 30),
        (lengths(*range(30, 41)), "shrimp trawl bycatch.csv", 40),
        (
            lengths(*(f"Oyster toadfish,{cm}" for cm in range(30, 41)), heading="sp,length"),
            "a.csv",
            40,
        ),
        (weighed("length,weight (kg)", cm=1 / 12, grams=0.6), "data.csv", 312),
        (lengths(*(f"{cm},0" for cm in range(60, 81)), heading="length,shell"), "diet.csv", 80),
        (lengths(*range(120, 141)), "tuna that ate sardines.csv", 140),
        (lengths(*[50, 55, 60] * 20, *[999] * 9), "cod.csv", 999),
    ],
)
def test_lengths_that_may_be_cm_stay_so(text, name, cm, read):
    assert longest(read(text, name)) == pytest.approx(cm, rel=0.05)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (weighed("length,weight", cm=2.54), "data.csv"),
        ("length,count\n30,2\n32,9\n34,4\n", "sizes_mm.csv"),
        ("length,girth (mm)\n41,20\n42,26\n", "data.csv"),
    ],
)
def test_what_speaks_against_centimetres_is_a_doubt(text, name, read):
    assert "--length-unit" in doubts(read(text, name))


def test_fish_far_longer_than_linf_are_doubted(read, write):
    write("length,count\n60,2\n80,9\n100,4\n")
    study = '[stock.A]\nlengths = "data.csv"\nknown = { linf = 11 }\n'
    assert 'length_unit = "mm"' in doubts(read(study, "study.toml"))


def test_weights_that_fit_bear_out_very_long_fish(read):
    assert not doubts(read(weighed("length,weight", cm=0.1, grams=0.001)))
