"""The method `natural-mortality`."""

from typing import Any

import numpy as np

from fishstock import Method, MethodError, Quantity, Result, Stock
from fishstock_length.bootstrap import REPLICATES, draws_or_value, with_interval
from fishstock_length.inputs import GIVEN, PER_YEAR, positive
from fishstock_length.uncertainty import error_factors
from fishstock_mortality.model.natural_mortality import ESTIMATORS, SCHOOLING
from fishstock_mortality.settings import MortalitySettings

TEMPERATURES = (5, 30)  # °C: the range of most of Pauly's (1980) 175 stocks


def _inputs(stock: Stock) -> dict[str, Quantity]:
    found = {name: q for name in ("linf", "growth_k", "tmax") if (q := positive(stock, name))}
    if stock.temperature is not None and stock.temperature > 0:
        found["temperature"] = Quantity(stock.temperature, GIVEN)
    return found


def _estimate(name: str, values: dict[str, Any], schooling: bool) -> Any:
    estimator = ESTIMATORS[name]
    m = estimator.formula(*(values[each] for each in estimator.inputs))
    return m * SCHOOLING if schooling and name == "pauly" else m


def every_estimate(stock: Stock, schooling: bool = False) -> dict[str, float]:
    """M by each estimator whose inputs are at hand."""
    values = {name: quantity.value for name, quantity in _inputs(stock).items()}
    usable = (name for name, each in ESTIMATORS.items() if set(each.inputs) <= set(values))
    return {name: float(_estimate(name, values, schooling)) for name in usable}


def _replicates(*inputs: Quantity) -> int:
    return max((len(q.draws) for q in inputs if q.draws is not None), default=REPLICATES)


def _from_ratio(stock: Stock, m_k: float, k: Quantity, rng: np.random.Generator) -> Result:
    size = _replicates(k)
    m = m_k * draws_or_value(k, size) * error_factors(stock, "m", size, rng)
    return Result(
        estimates={"m": with_interval(m_k * k.value, m, PER_YEAR).replace(source="M/K and K")},
        draws={"m": m},
        diagnostics={"estimators": every_estimate(stock), "m_k": m_k},
    )


def run(stock: Stock, settings: MortalitySettings, rng: np.random.Generator) -> Result:
    if (m_k := positive(stock, "m_k")) and (k := positive(stock, "growth_k")):
        return _from_ratio(stock, m_k.value, k, rng)
    name, inputs, found = (
        settings.estimator,
        _inputs(stock),
        every_estimate(stock, settings.schooling),
    )
    if name not in found:
        missing = [each for each in ESTIMATORS[name].inputs if each not in inputs]
        remedy = f"Give {' and '.join(missing)} under `known`"
        if missing == ["temperature"]:
            remedy = "Give the stock's `temperature`, the mean of its water in °C (above 0)"
        other = f", set natural-mortality.estimator to {' or '.join(found)}" * bool(found)
        raise MethodError(
            f"The estimator {name} needs {' and '.join(missing)}. {remedy}{other}, or give m "
            "under `known`."
        )
    needed = {each: inputs[each] for each in ESTIMATORS[name].inputs}
    size = _replicates(*needed.values())
    values = {each: draws_or_value(q, size) for each, q in needed.items()}
    m = _estimate(name, values, settings.schooling) * error_factors(stock, "m", size, rng)
    warnings = []
    if name == "pauly" and not TEMPERATURES[0] <= inputs["temperature"].value <= TEMPERATURES[1]:
        warnings.append(
            f"Pauly's equation was fitted to waters of about {TEMPERATURES[0]} to "
            f"{TEMPERATURES[1]} °C, not {stock.temperature:g}. Try natural-mortality.estimator."
        )
    return Result(
        estimates={"m": with_interval(found[name], m, PER_YEAR)},
        draws={"m": m},
        diagnostics={"estimators": found, "temperature": stock.temperature},
        warnings=warnings,
    )


NATURAL_MORTALITY = Method(
    name="natural-mortality",
    title="Natural mortality",
    summary="Predicts M from growth and temperature, or from the greatest age, by equations "
    "fitted across many species.",
    citation="Pauly, D. (1980). On the interrelationships between natural mortality, growth "
    "parameters, and mean environmental temperature in 175 fish stocks. Journal du Conseil 39: "
    "175–192. Hoenig, J. M. (1983). Fishery Bulletin 82: 898–903. Then, A. Y. et al. (2015). ICES "
    "Journal of Marine Science 72: 82–92.",
    run=run,
    settings=MortalitySettings,
    needs=("linf+growth_k|tmax",),
    uses=("m_k", "m_error"),
    provides=("m",),
)
