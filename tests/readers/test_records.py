"""Made-up logbooks, and field sheets with a row for each fish."""

import random

import pytest

from fishstock import InputError
from fishstock.core.notes import doubts_in
from fishstock.readers.parse import units
from tests.readers.views import by_year, catches, only, tally


def table(headings, rows):
    return "\n".join([headings, *(",".join(map(str, row)) for row in rows)])


def doubts(study):
    return "\n".join(doubts_in(study.notes))


TRIPS = [(year, day, trip) for year in (2019, 2020) for day in range(1, 21) for trip in (1, 2)]
SIZES = random.Random(0).choices(range(20, 40), k=120)


def test_the_landings_of_a_logbook_are_added_up(read):
    rows = [(f"{y}-03-{d:02}", "Hake", 10 * t) for y, d, t in TRIPS]
    assert catches(read(table("date,species,catch (kg)", rows))) == {"Hake": {2019: 0.6, 2020: 0.6}}


def test_landings_that_may_be_copies_are_doubted(read):
    study = read(table("date,catch (kg)", [(f"{y}-03-{d:02}", d) for y, d, _ in TRIPS]))
    assert by_year(only(study).catch) == {2019: 0.42, 2020: 0.42}
    assert "copies" in doubts(study)


def test_repeated_months_are_no_logbook(read):
    rows = [(f"2019-{month:02}-01", 5 + again) for month in range(1, 13) for again in (0, 1)]
    fault = only(read(table("date,catch (t)", rows))).faults["catch"]
    assert "is repeated" in fault and "add a column that names the stocks" in fault


def test_a_logbook_without_species_still_asks_what_its_groups_are(read):
    rows = [(f"{y}-03-{d:02}", ("Zuma", "Kelo")[t - 1], d + t) for y, d, t in TRIPS]
    with pytest.raises(InputError, match="--column stock=Kind"):
        read(table("date,Kind,catch (kg)", rows))


def test_a_fishers_name_is_no_stock(read):
    rows = [(f"{y}-03-{d:02}", f"Boat {t}", "Hake", d + t) for y, d, t in TRIPS]
    assert list(catches(read(table("date,name,species,catch (kg)", rows)))) == ["Hake"]


def test_the_effort_of_single_trips_is_an_index_only_on_request(read):
    text = table("date,catch (t),hours", [(f"{y}-03-{d:02}", t, 3) for y, d, t in TRIPS])
    study = read(text)
    assert only(study).index is None and not only(study).faults
    assert "--sum-repeats" in doubts(study)
    assert only(read(text, sum_repeats=True)).index.value.tolist() == [0.5, 0.5]


def test_catches_on_a_grid_are_added_up(read):
    rows = [(y, d + 0.5, 140.5 + t, t) for y, d, t in TRIPS]
    assert by_year(only(read(table("year,lat,lon,catch (t)", rows))).catch) == {2019: 60, 2020: 60}


def test_a_gear_called_tw_is_no_total_weight(read):
    rows = [(y, gear, 10 + y % 2) for y in (2019, 2020) for gear in ("TW", "PS", "LL")]
    assert by_year(only(read(table("YearC,GearGrp,Qty_t", rows))).catch) == {2019: 33, 2020: 30}


@pytest.mark.parametrize("heading", ["Fish No", "Obs number", "Egg count", "Hook count"])
def test_other_numbers_beside_single_fish_do_not_count_them(heading, read):
    rows = [(2 + at % 7, size) for at, size in enumerate(SIZES)]
    assert only(read(table(f"{heading},length (cm)", rows))).lengths.count.sum() == 120


def test_an_identifier_is_no_catch(read):
    rows = [(2020, 900 + at, size) for at, size in enumerate(SIZES)]
    assert only(read(table("year,catchRawID,forkLength", rows))).lengths.count.sum() == 120


@pytest.mark.parametrize("other", ["hook size", "SweepLngt", "largo red", "egg length"])
def test_the_size_of_a_gear_is_no_length_of_fish(other, read):
    rows = [(2000 + at // 2, "NS"[at % 2], 10 + at % 3, 5) for at in range(8)]
    assert only(read(table(f"year,port,{other},landings (t)", rows))).catch.value.sum() == 40


@pytest.mark.parametrize("unknown", ["NA", "", "-999"])
def test_a_fish_without_a_day_or_a_month_is_dated_by_the_rest(unknown, read):
    rows = [(2019, 5, 3, 20), (2019, 6, unknown, 21), (2020, unknown, unknown, 22)]
    dates = tally(only(read(table("year,month,day,length", rows))))[1]
    assert dates == ["2019-05-03", "2019-06-15", "2020-07-01"]


def test_the_year_dates_fish_whose_dates_are_mostly_missing(read):
    rows = [(2019 + at % 2, "nd" if at else "2019-05-03", size) for at, size in enumerate(SIZES)]
    assert tally(only(read(table("year,date,length", rows))))[1] == ["2019-07-01", "2020-07-01"]


def test_a_date_that_is_written_once_holds_for_the_fish_below(read):
    days = {0: "2019-05-03", 50: "2019-06-14"}
    rows = [(days.get(at, ""), size) for at, size in enumerate(SIZES)]
    _, dates, counts = tally(only(read(table("date,length", rows))))
    assert (dates, list(map(sum, counts))) == (list(days.values()), [50, 70])


def test_one_date_in_each_year_does_not_show_whether_the_day_comes_first(read):
    rows = [("10/3/2007", 20), ("10/5/2008", 21), ("10/4/2009", 22)]
    assert "--date-order" in doubts(read(table("date,length", rows)))
    assert not doubts(read(table("date,length", rows), date_order="mdy"))


def test_groups_named_yes_and_no_are_no_species(read):
    rows = [(("TRUE", "FALSE")[at % 2], size + 30 * (at % 2)) for at, size in enumerate(SIZES)]
    study = read(table("Zumo,length (cm)", rows))
    assert only(study).lengths.count.sum() == 120 and not doubts(study)


def test_a_column_of_text_in_the_first_rows_and_numbers_below_is_read(read):
    rows = [(20 + at % 9, 1 if at == 1501 else "") for at in range(5000)]
    assert only(read(table("length,Zumo", rows))).lengths.count.sum() == 5000


def test_classes_that_nothing_counts_are_a_question(read):
    rows = [(f"{low}-{low + 9}", 7) for low in range(100, 200, 10)]
    with pytest.raises(InputError, match="--column count=Zumo"):
        read(table("length (mm),Zumo", rows))


@pytest.mark.parametrize(("headings", "name"), [("May,June", "data.csv"), ("A,B", "lengths.csv")])
def test_months_or_the_files_name_show_columns_of_single_fish(headings, name, read):
    study = read(table(headings, zip(SIZES[:60], SIZES[60:], strict=True)), name)
    assert list(map(sum, tally(only(study))[2])) == [60, 60]
    assert "--layout fish-in-columns" in doubts(study)


def test_a_fish_with_a_row_for_each_prey_is_doubted(read):
    rows = [(7 * at, size) for at, size in enumerate(SIZES) for _ in range(1 + at % 3)]
    text = table("Predator,length (cm)", rows)
    assert "240 rows may be only 120 fish" in doubts(read(text))
    assert not doubts(read(text, column={"ignore": "Predator"}))


def test_a_tagged_fish_that_is_measured_again_is_not_doubted(read):
    rows = [(f"P{at}", size + time) for at, size in enumerate(SIZES) for time in (0, 1)]
    study = read(table("Tag,length (cm)", rows))
    assert only(study).lengths.count.sum() == 240 and not doubts(study)


def test_a_star_is_an_unknown_length_and_a_word_may_stand_before_a_class(read):
    assert only(read("sex,len\nF,20\nM,*\nF,21")).lengths.count.sum() == 2
    study = read("Zumo,n\nlen20,4\nlen21,5\nlen22,1", column={"length": "Zumo"})
    assert tally(only(study))[::2] == ([20, 21, 22], [[4, 5, 1]])


def test_a_date_may_be_one_run_of_digits(read):
    rows = [(20200826 + 100 * (at % 2), size) for at, size in enumerate(SIZES)]
    dates = tally(only(read(table("Capture date,length", rows))))[1]
    assert dates == ["2020-08-26", "2020-09-26"]


def test_the_weight_of_a_trip_is_not_that_of_its_fish(read):
    of_trips = [(size, 2 + at // 10) for at, size in enumerate(SIZES)]
    assert only(read(table("length (cm),Zumo weight (g)", of_trips))).weights is None
    of_fish = [(size, size**3 // 100) for size in SIZES]
    assert len(only(read(table("length (cm),Zumo weight (g)", of_fish))).weights.weight) == 120


def test_the_position_of_a_stock_makes_no_logbook(read):
    stocks = [("Hake", 41.5, 3.2), ("Cod", 60.1, 5.7)]
    rows = [(*s, year, kind, year % 7) for s in stocks for year in (2019, 2020) for kind in "PQ"]
    with pytest.raises(InputError, match="--column fleet=Zumo"):
        read(table("stock,lat,lon,year,Zumo,catch (t)", rows))


def test_the_longitude_of_a_capture_is_no_catch(read):
    rows = [(2020, 42.1 + at / 99, 3.2 + at / 7, size) for at, size in enumerate(SIZES)]
    study = read(table("year,Capture Lat,Capture Long,length", rows))
    assert only(study).lengths.count.sum() == 120


def test_a_date_of_capture_with_a_slip_is_no_catch(read):
    rows = [(2020, 20200826 if at else 20203012, size) for at, size in enumerate(SIZES)]
    assert tally(only(read(table("year,Capture date,length", rows))))[1] == ["2020-07-01"]


def test_the_likeliest_count_is_the_one_that_a_doubt_offers(read):
    rows = [(at % 3, 2020, size, 1 + at % 4) for at, size in enumerate(SIZES)]
    assert "--column count=Kelo." in doubts(read(table("Zumo,year,length,Kelo", rows)))


def test_a_crab_is_measured_by_its_carapace(read):
    text = table("FL (mm),CL (mm)", [(size / 2, size) for size in SIZES])
    assert tally(only(read(text, "crabs.csv")))[0][0] == pytest.approx(2.05)


def test_the_embryos_of_a_few_fish_do_not_count_the_fish(read):
    rows = [(size, *(("", "") if at % 9 else (2, 3))) for at, size in enumerate(SIZES)]
    assert only(read(table("length,Male emb,Female emb", rows))).lengths.count.sum() == 120


def test_the_code_of_indiana_is_no_inch(read):
    study = read(table("State,length", [("IN", size) for size in SIZES]))
    assert tally(only(study))[0][0] == 20.5
    study = read(table("State,Length IN", [("WI", size) for size in SIZES]))
    assert tally(only(study))[0][0] == 52.5  # 20 inches are in the class from 50 to 55 cm


@pytest.mark.parametrize("trip", ["T{}".format, "Trip {}".format, lambda n: f"{n**5:x}-1"])
def test_trip_numbers_are_not_searched_for_words_but_a_total_among_them_is_found(
    read, monkeypatch, trip
):
    searched, parted = set(), units.parted_words
    monkeypatch.setattr(units, "parted_words", lambda text: searched.add(text) or parted(text))
    trips = [trip(n) for n in range(6000)]
    lines = [f"{2011 + n % 10},{name},{1 + n % 7}" for n, name in enumerate(trips)]
    total = sum(1 + n % 7 for n in range(0, 6000, 10))
    study = read("\n".join(["year,trip id,catch (t)", *lines, f"2011,Total,{total}"]))
    assert study.stocks[0].catch.value[0] == total
    assert len(searched.intersection(trips)) < len(trips) / 2
