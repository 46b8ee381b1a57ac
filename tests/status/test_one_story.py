"""Every output tells the story that page one's sentence tells, whatever the data."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure as Canvas

import fishstock
from fishstock import Figure, LengthTable, Priors, Stock, Table, Text, YearSeries
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain
from fishstock.engine.one_stock import StockJob
from fishstock.extension.registry import default_registry
from fishstock.report import kobe_figures, study_pages
from fishstock.report.items import Verdict
from fishstock.report.overview_table import overview_table
from fishstock.report.stock_pages import StockPages

WORDS = r"(very likely|very unlikely|unlikely|likely|cannot tell)"
SIDES = {"very likely": True, "likely": True, "unlikely": False, "very unlikely": False}
QUICK = {"lbspr": {"replicates": 40}, "bsm": {"draws": 500}}


def made_up_stock(seed, catches, index, lengths, end):
    """A Schaefer stock under a random effort, with lengths from a Z that need not agree with it."""
    rng, years = np.random.default_rng(seed), np.arange(1991, 2021)
    pressure = np.interp(range(30), [0, 15, 29], [0.03, *rng.uniform(0.03, 0.4, 2)])
    biomass = [0.9]
    for f in pressure[:-1]:
        biomass.append(biomass[-1] * (1 + 0.45 * (1 - biomass[-1]) - f))
    catch = 1e4 * pressure * biomass * rng.lognormal(0, 0.1, 30)
    stock = Stock(f"Stock {seed}", priors=Priors("medium", end=end))
    if catches:
        stock = replace(stock, catch=YearSeries(years[-catches:], catch[-catches:]))
    if index and catches:
        stock = replace(stock, index=YearSeries(years, biomass * rng.lognormal(0, 0.15, 30)))
    if lengths:
        midpoint, z_k = np.arange(11, 60, 2), 1.5 * (1 + rng.uniform(0.2, 3))
        share = (1 - midpoint / 61) ** (z_k - 1) / (1 + np.exp(-(midpoint - 22) / 2))
        count = rng.multinomial(2000, share / share.sum())[:, None]
        table = LengthTable(midpoint, (date(2020, 6, 1),), count)
        stock = replace(stock, lengths=table, known={"linf": 60, "m_k": 1.5, "lm50": 30})
    return stock


def claimed(sentences, claim):
    """The words and the chance that the box gives for one claim, or None."""
    match = re.search(rf"{WORDS}[^.:]* {claim}[^.:]*: the chance is ([<>]?\d+%)", sentences)
    return match and match.groups()


def drawn(figure):
    ax = Canvas().subplots()
    figure.draw(ax)
    return ax


def figures_of(items, draw):
    return [i for i in items if isinstance(i, Figure) and getattr(i.draw, "func", None) is draw]


def assert_one_story(found):
    stock, registry = found.stocks[0], default_registry()
    pages = StockPages(stock, found, registry)
    first = list(pages.first_page())
    box = next(item for item in first if isinstance(item, Verdict))
    table = next(item for item in first if isinstance(item, Table))
    overview, frame = overview_table(found), found.to_frame("status").iloc[0]
    row = dict(zip(overview.header, overview.rows[0], strict=True))
    axes = [drawn(item) for item in first if isinstance(item, Figure)]
    kobes = figures_of(pages.items(), kobe_figures.draw_kobe)
    kobes = [figure for figure in kobes if figure.caption.startswith("Kobe plot of the status")]
    all_stocks = figures_of(study_pages.overview(found, registry), kobe_figures.draw_all_stocks)
    questions = (
        ("overfished", "b_bmsy", "B/Bmsy", "Overfished", "overfished_words", ("red", "yellow")),
        (
            "fished too hard",
            "f_fmsy",
            "F/Fmsy",
            "Fished too hard",
            "overfishing_words",
            ("red", "orange"),
        ),
    )
    assert claimed(box.status, "overfished") or claimed(box.status, "fished too hard")
    for axis, (claim, name, symbol, column, field, quadrants) in enumerate(questions):
        if not claimed(box.status, claim):
            assert column not in row and symbol not in row
            continue
        words, chance = claimed(box.status, claim)
        assert (row[column], frame[field]) == (f"{words}, {chance}", words)
        (cell,) = (c for h, c in zip(table.header, table.rows[0], strict=True) if symbol in h)
        (ax,) = (ax for ax in axes if symbol in ax.get_ylabel())
        dot = next(line for line in ax.lines if line.get_marker() == "o")
        shown = [float(cell.split()[0]), float(row[symbol]), frame[name], dot.get_ydata()[-1]]
        shown += [drawn(figure).lines[-1].get_data()[axis][-1] for figure in kobes]
        shown += [figure.draw.args[0][0][1 + axis] for figure in all_stocks]
        if words in SIDES:
            assert {value < 1 if axis == 0 else value > 1 for value in shown} == {SIDES[words]}
        assert shown == pytest.approx([frame[name]] * len(shown), rel=0.06, abs=0.01)
        if kobe := stock.diagnostics.kobe:
            share = sum(kobe.quadrants[quadrant] for quadrant in quadrants)
            assert 100 * share == pytest.approx(int(chance.strip("<>%")), abs=1.01)
    texts = [box.status, box.advice, *(item.text for item in first if isinstance(item, Text))]
    assert not re.search(r"--[a-z]|`|[a-z]_[a-z]|size is measured", " ".join(texts))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("catches", "index", "lengths", "methods", "accept"),
    [
        (30, False, False, ["cmsy"], None),
        (30, False, False, ["cmsy"], "cmsy"),
        (30, True, False, ["bsm"], None),
        (30, True, False, ["production"], "production"),
        (0, False, True, ["lbspr", "length-indicators"], None),
        (0, False, True, ["lbspr"], "lbspr"),
        (3, False, True, ["cmsy", "lbspr"], None),
        (30, False, True, ["cmsy", "lbspr"], None),
        (30, True, True, ["calibrated-status", "lbspr"], None),
    ],
)
@settings(max_examples=5)
@given(st.integers(0, 10**6), st.sampled_from([None, None, (0.1, 0.4), (0.3, 0.7), (0.5, 0.9)]))
def test_no_output_contradicts_the_sentence(catches, index, lengths, methods, accept, seed, end):
    stock = made_up_stock(seed, catches, index, lengths, end)
    options = {"methods": methods, "accept": accept, "settings": QUICK}
    assert_one_story(fishstock.assess(stock, diagnostics=False, jobs=1, **options))


def test_a_projection_starts_at_the_status():
    stock = made_up_stock(1, 30, True, False, None)
    job = StockJob(
        stock,
        MethodChain(default_registry(), chosen=["bsm"]),
        AdviceOptions(),
        diagnostics=False,
    )
    evidence = job.evidence(job.chain.run(stock)[0])
    start, status = evidence.futures, evidence.status
    f_fmsy = (
        start.last_catch
        / (start.k * start.depletion)
        / start.dynamics.f_msy(start.depletion, start.r)
    )
    assert np.mean(start.depletion < 0.5) == pytest.approx(status.p_below_bmsy, abs=0.03)
    assert np.mean(f_fmsy > 1) == pytest.approx(status.p_overfishing, abs=0.03)
    assert abs(evidence.basis.value("b_bmsy") - status.b_bmsy.value) > 0.01


def test_the_advice_never_rises_while_the_lengths_call_for_less_fishing():
    def step(lengths):
        stock = replace(made_up_stock(3, 30, False, lengths, (0.6, 0.9)), known={})
        if lengths:
            stock = replace(stock, known={"linf": 75, "m_k": 1})
        methods = ["calibrated-status", "lbspr"] if lengths else ["calibrated-status"]
        (found,) = fishstock.assess(stock, methods=methods, settings=QUICK, jobs=1).stocks
        return found.advice.parts[-1].value

    assert (step(lengths=False), step(lengths=True)) == (1.1, 1)
