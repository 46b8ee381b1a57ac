"""Hand-made results of one stock, for the tests of sentences."""

from fishstock import Assessment, Estimate, Result, StockAssessment
from fishstock.core.assessment_records import Advice
from fishstock.core.status import Status
from fishstock.status.words import words_for

LEVEL = "times the level that gives the maximum sustainable yield (MSY)"
ESTIMATES = {"b_bmsy": Estimate(value=0.4), "f_fmsy": Estimate(value=1.5)}
GIVEN = {"given_range": {"low": 0.4, "high": 1.2}}
ADVICE = Advice(
    rule="auto",
    risk=0.4,
    horizon=10,
    msy_share=0.9,
    catch=80,
    first_year=2021,
    horizon_year=2030,
    last_catch=100,
    years=3,
)


def older_chances(below, over, evidence="measured", **more):
    """A status as the release before the scale of words saved it."""

    def answer(p):
        return "probably" if p > 0.7 else "probably not" if p < 0.3 else "cannot tell"

    known = {"is_overfished": answer(below), "is_fished_too_hard": answer(over)} | more
    wide = {"low": 0.2, "high": 2.5}
    return {
        "p_below_bmsy": below,
        "p_overfishing": over,
        "evidence": evidence,
        "range": wide,
    } | known


def stock(status, result=None, **more):
    basis = Result(method="m", **{"estimates": ESTIMATES} | (result or {}))
    data = {"catch": {"year": [2020], "value": [100]}}
    status = Status(basis="m", **status)
    return StockAssessment(name="Cod", status=status, results=[basis], data=data, **more)


def study(*stocks, **more):
    provenance = {"version": "0", "seed": 1}
    return Assessment(provenance=provenance, stocks=stocks, methods={"m": {"title": "M"}}, **more)


def chances(below, over, evidence="measured", **more):
    return (
        older_chances(below, over, evidence)
        | {
            "source": "tested",
            "calibrated": True,
            "b_bmsy": {"value": 0.7, "low": 0.2, "high": 2.5},
            "overfished_words": words_for(below),
            "overfishing_words": words_for(over),
            "overfishing_from": "catches",
        }
        | more
    )
