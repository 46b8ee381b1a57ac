"""The checker passes a sound method, and names each way of breaking it."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fishstock import (
    Estimate,
    Figure,
    Method,
    MethodError,
    Result,
    Section,
    Series,
    Settings,
    Table,
    hookimpl,
)
from fishstock.testing import ContractError, check_method, check_plugin, example_stock
from fishstock.validation import RReference
from tests import made_up


def answer(value=1.0, **more):
    return Result(estimates={"level": Estimate(value=value)}, **more)


def sound(stock, settings, rng):
    return answer(stock.catch.value.mean() + rng.random(), draws={"level": rng.random(3)})


SOUND = Method("level", "Level", "A mean.", "None.", sound, needs=("catch",), provides=("level",))


def alters_known(stock, settings, rng):
    stock.known["m"] = 0.2
    return answer()


def alters_catch(stock, settings, rng):
    stock.catch.value.setflags(write=True)
    stock.catch.value[0] += 1
    return answer()


def smuggles(thing):
    def run(stock, settings, rng):
        result = answer()
        result.diagnostics["extra"] = thing
        return result

    return run


def refuses(message, under=100):
    def run(stock, settings, rng):
        if len(stock.catch) < under:
            raise MethodError(message)
        return answer()

    return run


class Undescribed(Settings):
    size: int = 1


COUNTER = itertools.count()
OUTSIDE = Series(x=[1, 2], value=[1, 5], low=[0, 0], high=[2, 2])
BREACHES = [
    ("same seed", {"run": lambda *_: answer(np.random.default_rng().random())}),
    ("same seed", {"run": lambda *_: answer(draws={"level": np.array([next(COUNTER)])})}),
    ("same seed", {"diagnose": lambda *_: answer(next(COUNTER))}),
    ("inputs unchanged", {"run": alters_known}),
    ("inputs unchanged", {"run": alters_catch}),
    ("survives JSON", {"run": smuggles(np.zeros(2))}),
    ("survives JSON", {"run": smuggles(float("nan"))}),
    ("survives JSON", {"run": smuggles({1: 2})}),
    ("ordered", {"run": lambda *_: Result(estimates={"level": Estimate(value=3, low=1, high=2)})}),
    ("ordered", {"run": lambda *_: answer(series={"trend": OUTSIDE})}),
    ("declared outputs", {"run": lambda *_: Result()}),
    ("declared outputs", {"run": lambda *_: answer(float("inf"))}),
    ("declared outputs", {"run": lambda *_: {"level": 1}}),
    ("declared outputs", {"run": lambda *_: answer(warning=["misspelt"])}),
    ("clear errors", {"run": lambda stock, *_: answer(stock.catch.value[5])}),
    ("clear errors", {"run": lambda stock, *_: answer(1 / float(stock.catch.value.max()))}),
    ("clear errors", {"run": refuses("Too short", under=5)}),
    ("answers", {"run": refuses("It needs a century of catches. Add more years.")}),
    ("needs", {"needs": ("catches",)}),
    ("declaration", {"citation": " "}),
    ("declaration", {"needs": "catch"}),
    ("declaration", {"optional": ("other",)}),
    ("declaration", {"settings": Undescribed}),
]


def test_a_sound_method_passes_and_may_refuse_thin_data():
    check_method(SOUND)
    check_method(replace(SOUND, run=refuses("It needs five years. Add some.", under=5)))


@pytest.mark.parametrize(("rule", "changes"), BREACHES)
def test_each_breach_is_named_and_no_other(rule, changes):
    with pytest.raises(ContractError, match="'level'") as caught:
        check_method(replace(SOUND, **changes))
    assert all(breach.startswith(rule) for breach in caught.value.breaches)


def test_the_callers_stock_is_safe_from_a_method_that_alters_it():
    stock = example_stock()
    with pytest.raises(ContractError):
        check_method(replace(SOUND, run=alters_catch), [stock])
    assert (stock.catch.value == example_stock().catch.value).all()


@pytest.mark.parametrize(
    "build",
    [
        lambda result, stock: [Table("Draws", ["x"], [[str(result.draws["level"])]])],
        lambda result, stock: ["bare text"],
        lambda result, stock: [Table("Ragged", ["a", "b"], [["1"]])],
        lambda result, stock: [Figure("Broken", lambda ax: ax.plot([1, 2], [1]))],
    ],
)
def test_a_section_must_build_and_draw_from_saved_results(build):
    with pytest.raises(ContractError, match="report section"):
        check_method(SOUND, section=Section("level", build))


def test_a_need_is_met_by_another_method_of_the_plugin():
    def double(stock, settings, rng):
        return Result(estimates={"twice": Estimate(value=2 * stock.quantity("level").value)})

    second = replace(SOUND, name="twice", run=double, needs=("level",), provides=("twice",))
    check_plugin(made_up.plugin(second, SOUND))
    with pytest.raises(ContractError, match="has no level"):
        check_plugin(made_up.plugin(second))


def test_a_plugins_breaches_are_listed_together():
    class Plugin:
        @hookimpl
        def register_methods(self):
            return [replace(SOUND, run=alters_known)]

        @hookimpl
        def register_report_sections(self):
            return [Section("levle", lambda *_: [])]

        @hookimpl
        def register_r_references(self):
            return [RReference("level", [Path("absent.R")], {})]

        @hookimpl
        def register_readers(self):
            return None

    with pytest.raises(ContractError) as caught:
        check_plugin(Plugin())
    assert len(caught.value.breaches) == 4
    for words in ("inputs unchanged", "no method 'levle'", "absent.R", "list of Reader"):
        assert words in str(caught.value)
