import json
from dataclasses import replace

import numpy as np
import pytest

import fishstock
from fishstock import AdviceRule, InputError, MethodError, Proposal, Registry, YearSeries, hookimpl
from fishstock.core.evaluation_records import EvaluationOptions
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain
from fishstock.evaluation import scores
from fishstock.evaluation.closed_loop import SimulationJob
from fishstock.evaluation.many_simulations import loop_settings
from fishstock.evaluation.observation_model import ObservationModel
from fishstock.extension.registry import default_registry
from fishstock.testing import example_stock
from fishstock.validation import RSession
from tests import made_up
from tests.cli.test_commands import cli
from tests.validation.needs_r import require_r

INDEXED = replace(example_stock(), lengths=None, weights=None, priors=fishstock.Priors("medium"))
CHEAP = {"rules": ["ices-rb", "recent-catch"], "simulations": 6, "jobs": 1}


def job(stock=INDEXED, number=0, rules=("ices-rb",)):
    chain = MethodChain(default_registry())
    return SimulationJob(stock, chain, AdviceOptions(), EvaluationOptions(rules=rules), number)


def with_rule(advise, uses=()):
    class Plugin:
        @hookimpl
        def register_advice_rules(self):
            return [AdviceRule("ours", "Ours", "", "", advise, uses=uses)]

    return {"rules": ["ours"], "registry": Registry([Plugin()]), "jobs": 1, "simulations": 2}


@pytest.mark.r
@pytest.mark.parametrize("number", [0, 1, 2])
def test_r_agrees_on_the_same_random_numbers(number):
    require_r()
    model, ours = job(number=number).model(), job(number=number).run().paths["ices-rb"]
    drawn = model.drawn
    arguments = {
        "life": {n: x for n, x in vars(model.population).items() if isinstance(x, float)},
        "past_catch": INDEXED.catch.value,
        "scale": model.scale,
        "errors": {n: x for n, x in vars(model.errors).items() if n != "lengths_seed"},
        "cpue": {
            "power": drawn["Power of biomass in CPUE"],
            "creep": drawn["Effort creep (% a year)"],
        },
        "years": 30,
    }
    files = [fishstock.bundled("reference_r", name) for name in ("advice.R", "closed_loop.R")]
    with RSession() as r:
        theirs = r.call(files, "closed_loop", arguments)
    for name, values in theirs.items():
        assert getattr(ours, name) == pytest.approx(values, abs=1e-5), name  # as they are rounded


def test_the_simulated_stocks_fit_what_is_known_and_differ_in_depletion():
    stock = replace(example_stock(), known={"m": 0.4, "growth_k": 0.3, "linf": 60})
    models = [job(stock, number).model() for number in range(20)]
    now = [model.truth()["Biomass now / unfished"] for model in models]
    assert 0.0999 < min(now) < 0.15 < 0.6 < max(now) < 0.8001
    assert all(0.32 < model.population.m < 0.49 for model in models)
    seen = ObservationModel(stock, models[0]).stock(models[0].history, "Seen")
    assert seen.catch.value == pytest.approx(stock.catch.value)
    assert list(seen.index.year) == list(stock.index.year)
    assert seen.lengths.count.sum(axis=0).tolist() == [500]
    assert (seen.priors.end, seen.known["linf"]) == (None, 60)
    bare = ObservationModel(made_up.stock(), models[0]).stock(models[0].history, "Bare")
    assert (bare.index, bare.lengths) == (None, None)


@pytest.mark.slow
def test_the_result_does_not_depend_on_how_the_work_is_shared_or_resumed(tmp_path):
    def run(**options):
        return fishstock.evaluate(INDEXED, **CHEAP | options).stocks

    alone, told = run(), []
    assert run(jobs=2) == alone
    run(simulations=3, cache=tmp_path)
    assert run(cache=tmp_path, tell=told.append) == alone
    assert "Reused 2 of 5 simulations" in told[0]
    assert run(rules=["ices-rb"])[0].rule("ices-rb") == alone[0].rule("ices-rb")
    assert run(seed=2) != alone


def test_a_third_partys_rule_sees_the_real_methods_and_its_own_last_advice():
    seen = []

    def advise(evidence, settings):
        seen.append((evidence.first_year, evidence.options.last_advice, evidence.status.basis))
        if evidence.first_year == 2025:
            raise MethodError("There is no answer this year.")
        return Proposal(0, "Closed.", years=5)

    options = with_rule(advise, uses=("status",))
    (stock,) = fishstock.evaluate(
        replace(made_up.stock(), status_basis="catch-msy"), years=10, **options
    ).stocks
    assert seen[1:3] == [(2020, None, "catch-msy"), (2025, 0, "catch-msy")]
    ours = stock.rule("ours")
    assert (ours.closed_share, ours.unanswered_share, ours.late_yield) == (1, 0.5, 0)
    assert ours.b_bmsy.value[-1] > stock.rule("last-catch").b_bmsy.value[-1]


def test_a_rule_that_crashes_is_reported():
    found = fishstock.evaluate(
        INDEXED,
        **with_rule(
            lambda e, _: Proposal(1 / (e.first_year - e.catch.year[0].item() - 32) ** 2, "")
        )
        | {"every": 1},
    )
    assert found.failed
    assert "ZeroDivisionError" in found.stocks[0].faults[0]


@pytest.mark.slow
def test_auto_rebuilds_depleted_stocks_and_keeps_a_catch():
    stock = replace(made_up.stock(), status_basis="catch-msy")  # the quickest of the methods
    for each in (stock, replace(INDEXED, name="Indexed")):
        paths = [job(each, number, ("auto",)) for number in range(12)]
        quick = MethodChain(
            default_registry(), settings=loop_settings({}, default_registry(), False)
        )
        depleted = [j for j in paths if j.model().truth()["B/Bmsy now"] < 1][:3]
        done = [
            replace(j, chain=quick, plan=EvaluationOptions(rules=("auto",), every=3)).run()
            for j in depleted
        ]
        auto, held = (scores.scores([d.paths[r] for d in done]) for r in ("auto", "last-catch"))
        assert auto.depleted_share < held.depleted_share
        assert auto.late_yield > 0.25


@pytest.mark.parametrize(
    ("stock", "options", "message"),
    [
        (INDEXED, {"simulations": 10**6}, "`simulations` cannot be 1000000.* 10000"),
        (INDEXED, {"years": 500}, "`years` cannot be 500"),
        (INDEXED, {"rules": ["atuo"]}, "Did you mean 'auto'"),
        (replace(INDEXED, known={"m": 0.005}), {}, "the limit is 200"),
        (replace(INDEXED, catch=None), {}, "no yearly catches"),
        (made_up.stock(resilience=None), {}, "resilience"),
        (made_up.stock(k=(10, 20)), {}, "can bear these catches.* given `k`"),
        (
            made_up.stock(catch=YearSeries(range(1950, 2020), [50] * 5 + [0] * 65), r=(1, 1.5)),
            {"simulations": 50},
            "can bear",
        ),
        (made_up.stock(), {"rules": ["ices-rb"]}, "ices-rb: The rule needs an index"),
    ],
)
def test_what_cannot_be_simulated_is_refused_before_the_work(stock, options, message):
    with pytest.raises(InputError, match=message):
        fishstock.evaluate(stock, **CHEAP | options, progress=pytest.fail)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["e.json", "e.pdf"])
def test_the_command(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fishstock.evaluation.many_simulations.LONG_SECONDS", 0)
    made_up.write_catches(tmp_path / "catch.csv", [made_up.HOSTILE_NAME])
    options = "--resilience medium --rule recent-catch --simulations 4 --jobs 1 -o"
    done = cli("evaluate", "catch.csv", *options.split(), name)
    assert done.exit_code == 0, done.output
    assert "4 simulations take about a minute" in done.stderr
    assert "“recent-catch”" in done.stdout
    if name == "e.json":
        (stock,) = json.loads((tmp_path / name).read_text())["stocks"]
        assert [r["rule"] for r in stock["rules"]] == ["recent-catch", "last-catch", "true-fmsy"]
        assert np.isfinite([[r["depleted_share"], r["late_yield"]] for r in stock["rules"]]).all()
    else:
        text = " ".join(made_up.pdf_text(tmp_path / name).split())
        for words in (made_up.HOSTILE_NAME, "accepted risk of 20%", "With an index", "Steepness"):
            assert words in text
        assert "could not be drawn" not in text
