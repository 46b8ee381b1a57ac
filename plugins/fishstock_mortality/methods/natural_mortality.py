"""The method `natural-mortality`."""

from typing import Any

import numpy as np

from fishstock import Method, MethodError, Quantity, Result, Stock
from fishstock_length.bootstrap import REPLICATES, draws_or_value, with_interval
from fishstock_length.inputs import GIVEN, PER_YEAR, positive_quantity
from fishstock_length.uncertainty import error_factors
from fishstock_mortality.model.natural_mortality import ESTIMATORS, SCHOOLING
from fishstock_mortality.settings import NaturalMortalitySettings

TEMPERATURES = (5, 30)  # °C: the range of most of Pauly's (1980) 175 stocks


def _inputs(stock: Stock) -> dict[str, Quantity]:
    found = {
        name: q for name in ("linf", "growth_k", "tmax") if (q := positive_quantity(stock, name))
    }
    if stock.temperature is not None and stock.temperature > 0:
        found["temperature"] = Quantity(stock.temperature, GIVEN)
    return found


def _estimate(name: str, values: dict[str, Any], schooling: bool) -> Any:
    estimator = ESTIMATORS[name]
    m = estimator.formula(*(values[each] for each in estimator.inputs))
    return m * SCHOOLING if schooling and name == "pauly" else m


def every_estimate(stock: Stock, schooling: bool = False) -> dict[str, float]:
    """Return M by each estimator whose inputs the stock has."""
    values = {name: quantity.value for name, quantity in _inputs(stock).items()}
    usable = (name for name, each in ESTIMATORS.items() if set(each.inputs) <= set(values))
    return {name: float(_estimate(name, values, schooling)) for name in usable}


def _replicate_count(*inputs: Quantity) -> int:
    return max((len(q.draws) for q in inputs if q.draws is not None), default=REPLICATES)


def _from_ratio(stock: Stock, m_k: float, k: Quantity, rng: np.random.Generator) -> Result:
    size = _replicate_count(k)
    m = m_k * draws_or_value(k, size) * error_factors(stock, "m", size, rng)
    return Result(
        estimates={"m": with_interval(m_k * k.value, m, PER_YEAR).replace(source="M/K and K")},
        draws={"m": m},
        diagnostics={"estimators": every_estimate(stock), "m_k": m_k},
    )


def run(stock: Stock, settings: NaturalMortalitySettings, rng: np.random.Generator) -> Result:
    """Predict natural mortality M by an empirical equation, or as (M/K) × K if M/K is known.

    The equations are those of Pauly (1980), Hoenig (1983) and Then et al. (2015). They stand in
    `model.natural_mortality`.

    Args:
        stock: It has Linf (cm) and K (per year), or tmax (years). Pauly's needs the temperature
            (°C).
        settings: The estimator, and whether the fish school.
        rng: It draws the error of M.

    Returns:
        M (per year), with an interval that holds its own error and that of growth.
    """
    if (m_k := positive_quantity(stock, "m_k")) and (k := positive_quantity(stock, "growth_k")):
        return _from_ratio(stock, m_k.value, k, rng)
    name, inputs = settings.estimator, _inputs(stock)
    m_by_estimator = every_estimate(stock, settings.schooling)
    if name not in m_by_estimator:
        missing = [each for each in ESTIMATORS[name].inputs if each not in inputs]
        remedy = f"Give {' and '.join(missing)} under `known`"
        if missing == ["temperature"]:
            remedy = "Give the stock's `temperature`, the mean of its water in °C (above 0)"
        if m_by_estimator:
            remedy += f", set natural-mortality.estimator to {' or '.join(m_by_estimator)}"
        raise MethodError(
            f"The estimator {name} needs {' and '.join(missing)}. {remedy}, or give m "
            "under `known`."
        )
    needed = {each: inputs[each] for each in ESTIMATORS[name].inputs}
    size = _replicate_count(*needed.values())
    values = {each: draws_or_value(q, size) for each, q in needed.items()}
    m = _estimate(name, values, settings.schooling) * error_factors(stock, "m", size, rng)
    warnings = []
    if name == "pauly" and not TEMPERATURES[0] <= inputs["temperature"].value <= TEMPERATURES[1]:
        warnings.append(
            f"Pauly's equation was fitted to waters of about {TEMPERATURES[0]} to "
            f"{TEMPERATURES[1]} °C, not {stock.temperature:g}. Try natural-mortality.estimator."
        )
    return Result(
        estimates={"m": with_interval(m_by_estimator[name], m, PER_YEAR)},
        draws={"m": m},
        diagnostics={"estimators": m_by_estimator, "temperature": stock.temperature},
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
    settings=NaturalMortalitySettings,
    needs=("linf+growth_k|tmax",),
    uses=("m_k", "m_error"),
    provides=("m",),
)
