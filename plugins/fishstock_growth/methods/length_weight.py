"""The method `length-weight`."""

import math

import numpy as np

from fishstock import Estimate, Method, Result, Series, Settings, Stock
from fishstock_growth.model.length_weight import fit_length_weight, usable_fish
from fishstock_length.checks import make_check
from fishstock_length.inputs import as_estimate, positive_quantity

USUAL_B = (2.5, 3.5)  # Froese (2006)
USUAL_CONDITION = (0.02, 10.0)  # 100 W / L³ in g and cm, from well under an eel to over a puffer
MOST_SHOWN = 400


def run(stock: Stock, settings: Settings, rng: np.random.Generator) -> Result:
    """Fit W = a L^b by least squares of ln W on ln L (Le Cren 1951).

    Args:
        stock: It has single fish, in cm and g. An a or b under `known` is held fixed.
        settings: The method has none.
        rng: It is not used.

    Returns:
        a and b, with 95% intervals if both were fitted.
    """
    assert stock.weights is not None
    fit = fit_length_weight(stock.weights.length, stock.weights.weight)
    length, weight = usable_fish(stock.weights.length, stock.weights.weight)
    line, x, y = fit.line, np.log(length), np.log(weight)
    low, high = np.exp(line.interval(line.intercept, line.intercept_se))
    a = Estimate(value=fit.a, low=low, high=high)
    b = Estimate(value=fit.b, low=fit.b_interval[0], high=fit.b_interval[1])
    # a and b are so correlated that one fitted freely would not go with the other given.
    if given := positive_quantity(stock, "b"):
        a, b = Estimate(value=math.exp(np.mean(y - given.value * x))), as_estimate(given)
    elif given := positive_quantity(stock, "a"):
        a, b = as_estimate(given), Estimate(value=x @ (y - math.log(given.value)) / (x @ x))
    warnings = []
    condition = float(np.median(100 * weight / length**3))
    if not USUAL_CONDITION[0] < condition < USUAL_CONDITION[1]:
        warnings.append(
            f"A typical fish has 100 W/L³ = {condition:.2g}, where about 1 is usual. The lengths "
            "may be in millimetres, or the weights not in grams: set length_unit or weight_unit."
        )
    shown = np.argsort(length)[np.linspace(0, len(x) - 1, min(len(x), MOST_SHOWN)).astype(int)]
    figure = f"b is {fit.b:.2f} from {len(x):,} fish; {USUAL_B[0]} to {USUAL_B[1]} pass"
    return Result(
        estimates={"a": a, "b": b},
        series={"weight": Series(x=length[shown], value=weight[shown])},
        diagnostics={
            "fish": len(x),
            "se_b": line.slope_se,
            "r2": line.r2,
            "sigma": line.sigma,
            "p_isometry": fit.p_isometry,
        },
        warnings=warnings,
        checks=[
            make_check("Length-weight exponent", figure, passed=USUAL_B[0] <= fit.b <= USUAL_B[1])
        ],
    )


LENGTH_WEIGHT = Method(
    name="length-weight",
    title="Length-weight fit",
    summary="Fits W = a L^b to single fish, by least squares on the logarithms.",
    citation="Le Cren, E. D. (1951). The length-weight relationship and seasonal cycle in gonad "
    "weight and condition in the perch. Journal of Animal Ecology 20: 201–219.",
    run=run,
    needs=("weights",),
    provides=("a", "b"),
)
