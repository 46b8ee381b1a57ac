import numpy as np
import pytest

from fishstock import InputError, LengthTable
from tests.plugins.length.samples import PAPER, assessed, knifefish, reasons, steady_table, warned

GROWTH = {"linf": 82.95, "growth_k": 0.39}


def with_table(scale=1, dated=True, factor=1, **changes):
    table = knifefish().lengths
    dates = table.date if dated else [None] * len(table.date)
    return knifefish(
        lengths=LengthTable(scale * table.midpoint, dates, factor * table.count), **changes
    )


def test_fish_longer_than_linf():
    stock = knifefish(known={"linf": 70, "growth_k": 0.5})
    found = assessed(stock)
    assert "13 fish (1.8%) are longer than Linf" in warned(found, "catch-curve")
    assert not found.failures
    assert "13 fish longer than Linf were counted" in warned(found, "vpa")
    merged = assessed(stock, {"vpa": {"merge_from": 13}}, methods=["vpa"])
    assert found.result("vpa").series == merged.result("vpa").series
    many = assessed(knifefish(known={"linf": 44, "growth_k": 0.5}), methods=["vpa"])
    assert "vpa.merge_from = 7" in reasons(many)["vpa"]


def test_many_fish_longer_than_linf_make_the_verdict_doubtful():
    right, small = (
        assessed(lengths=steady_table(), known={"linf": linf, "growth_k": 0.4, "m": 0.1}).basis
        for linf in (50, 33)
    )
    assert "Linf" not in " ".join(right.caveats)
    assert not small.is_firm
    assert "longer than Linf" in small.caveats[0]


def test_a_linf_far_above_the_longest_fish():
    def with_linf(linf):
        return assessed(lengths=steady_table(), known={"linf": linf, "growth_k": 0.4, "m": 0.4})

    assert "3.0 times the longest fish" in with_linf(150).basis.caveats[0]
    in_millimetres = with_linf(500)
    assert in_millimetres.status.basis is None
    assert "`known` are in cm" in reasons(in_millimetres)["catch-curve"]


def test_one_undated_sample_gives_no_verdict():
    table = steady_table()
    found = assessed(lengths=LengthTable(table.midpoint, (None,), table.count), temperature=25)
    assert found.status.basis is None
    assert "dates for its samples" in reasons(found)["elefan"]


def test_powell_wetherall_alone_needs_no_temperature():
    found = assessed(knifefish(temperature=None), methods=["powell-wetherall"])
    assert not found.failures
    assert found.result("powell-wetherall").value("z_k") > 0


def test_z_under_m_gives_no_status_biomass_or_msy():
    found = assessed(knifefish(known=GROWTH | {"m": 2.0}))
    assert found.status.basis is None
    assert "not above natural mortality" in warned(found, "catch-curve")
    assert list(reasons(found)) == ["gulland"]
    assert found.result("ypr").value("f_01") > 0


def test_too_few_points_stop_only_what_needs_z():
    found = assessed(knifefish(), {"catch-curve": {"min_count": 500}})
    assert "catch-curve.classes" in reasons(found)["catch-curve"]
    assert set(reasons(found)) == {"catch-curve", "gulland"}


def test_an_empty_sample_is_named_and_left_out():
    found = assessed(with_table(factor=np.array([1, 0, 1, 1, 1, 1])), methods=["elefan"])
    assert "left out: 2015-11-15" in warned(found, "elefan")
    assert found.result("elefan").diagnostics["samples"] == [0, 2, 3, 4, 5]


def test_a_best_fit_at_the_edge_of_the_grid():
    found = assessed(knifefish(), {"elefan": {"k_range": [0.1, 0.2], "k_steps": 2}})
    assert "Widen elefan.k_range" in warned(found, "elefan")
    assert any("how fast these fish grow" in caveat for caveat in found.basis.caveats)


def test_no_temperature_still_gives_growth_and_z():
    found = assessed(knifefish(temperature=None))
    assert "`temperature`" in reasons(found)["natural-mortality"]
    assert found.result("catch-curve").value("z") > 0
    other = {"natural-mortality": {"estimator": "then-growth"}}
    assert not assessed(knifefish(temperature=None), other).failures


def test_millimetres():
    assert "millimetres" in warned(assessed(with_table(scale=10), methods=["elefan"]), "elefan")
    assert "millimetres" in reasons(assessed(with_table(10, known=GROWTH)))["catch-curve"]


def test_undated_samples_need_known_growth():
    assert "no dates" in reasons(assessed(with_table(dated=False)))["elefan"]
    assert not assessed(with_table(dated=False, known=GROWTH)).failures


@pytest.mark.parametrize(
    ("method", "settings", "words"),
    [
        ("catch-curve", {"classes": [3, 40]}, "14 classes"),
        ("catch-curve", {"classes": [1, 3]}, "does not fall"),
        ("catch-curve", {"sample_classes": [[3, 7]]}, "one for each"),
        ("powell-wetherall", {"classes": [3, 4]}, "fewer than 3"),
        ("vpa", {"samples": [9]}, "6 samples"),
    ],
)
def test_settings_that_do_not_fit_the_table(method, settings, words):
    found = assessed(knifefish(known=GROWTH), {method: settings}, methods=[method])
    assert words in reasons(found)[method]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"search": "surface", "linf_steps": 2000, "k_steps": 10_000}, "limit is 250,000"),
        ({"k_steps": 10_000, "replicates": 5000}, "limit of 20,000,000"),
        ({"window": 4}, "odd"),
        ({"k_range": [2, 1]}, "low under high"),
    ],
)
def test_impossible_grids_are_refused_before_any_work(settings, words):
    with pytest.raises(InputError, match=words):
        assessed(knifefish(), {"elefan": settings})


def test_known_values_that_disagree():
    assert "Z and M make it 0.395" in warned(assessed(known=PAPER | {"f": 0.8}), "catch-curve")
