"""A trial's stock and settings, as the R functions of the length methods take them."""

from typing import Any

from fishstock import Floats, Result
from fishstock.validation import Trial
from fishstock_length.methods.growth_fit import build_problem


def values(trial: Trial, **names: str) -> dict[str, float]:
    """The quantities that are at hand, under their R names."""
    found = {r_name: trial.stock.quantity(name) for r_name, name in names.items()}
    return {r_name: quantity.value for r_name, quantity in found.items() if quantity}


def growth(trial: Trial) -> dict[str, float]:
    return values(trial, linf="linf", k="growth_k")


def pooled(trial: Trial) -> dict[str, Floats]:
    table = trial.stock.lengths
    assert table is not None
    columns = sorted({sample - 1 for sample in trial.settings.samples}) or slice(None)
    return {"mid": table.midpoint, "count": table.count[:, columns].sum(axis=1)}


def elefan(trial: Trial) -> dict[str, Any]:
    """The samples and the rules of the score, without the grid."""
    problem = build_problem(trial.stock, trial.settings)
    settings = problem.settings  # with the season, if that was fitted
    rules = {name: getattr(settings, name) for name in ("window", "amplitude", "phase", "flagging")}
    return {
        "mid": problem.table.midpoint,
        "counts": problem.table.count[:, problem.samples],
        "dates": [str(problem.table.date[sample] or "2000-01-01") for sample in problem.samples],
        **rules,
        **({"max_age": settings.max_age} if settings.max_age else {}),
    }


def mortality(trial: Trial) -> dict[str, Any]:
    found = growth(trial) | values(trial, tmax="tmax") | {"schooling": trial.settings.schooling}
    temperature = trial.stock.temperature
    return found | ({"temperature": temperature} if temperature else {})


def catch_curve(trial: Trial) -> dict[str, Any]:
    return pooled(trial) | growth(trial) | {"t0": trial.stock.known.get("t0", 0.0)}


def vpa(trial: Trial, result: Result) -> dict[str, Any]:
    table, settings = pooled(trial), trial.settings
    return {
        "mid": table["mid"],
        "count": table["count"] * (result.diagnostics["raising_factor"] or 1),
        "terminal_f": result.diagnostics["terminal_f"],
        "jones": settings.analysis == "jones",
        "plus_group": settings.plus_group,
        "last": len(result.series["f"].x),
        **growth(trial),
        **values(trial, m="m", a="a", b="b"),
    }
