"""Declare the method `gulland`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishstock import Check, Estimate, Method, MethodError, Result, Settings, Stock, format_number
from fishstock_gulland import model

LABELS = {
    "u": "U, share of the stock caught in a year",
    "annual_stock": "Annual stock, catch / U",
    "biomass": "Mean standing stock",
}
CUBE_LAW = (0.01, 3.0)  # a and b of a fish of ordinary shape (Froese 2006)
# Two weights are similar within this factor. It is wider when a and b come from the cube law.
SIMILAR_FACTOR, SIMILAR_FACTOR_CUBE_LAW = 1.5, 2.5
MIN_REPLICATES = 20


def _stock_size_and_msy(catch: float | None, biomass: Any, z: Any, f: Any) -> dict[str, Any]:
    """Compute every quantity that the inputs allow. They may be values or arrays of replicates."""
    values = {}
    if f is not None:
        values["u"] = model.exploitation_rate(f, z)
        if catch:
            values["annual_stock"] = model.annual_stock(catch, f, z)
            biomass = model.standing_stock(catch, f) if biomass is None else biomass
    return values | {"biomass": biomass, "msy": model.gulland_msy(z, biomass)}


def _mortalities(stock: Stock) -> tuple[Any, Any]:
    """Return Z and F, each as its value followed by its replicates. F is None if it is unknown."""
    z, m, f = (stock.quantity(name) for name in ("z", "m", "f"))
    assert z is not None
    if m is not None and z.value <= m.value:
        raise MethodError(
            f"Z ({z.value:.3g}) is not above M ({m.value:.3g}), so there is no F, biomass or MSY. "
            "Review catch-curve.classes, natural-mortality.estimator and `known`."
        )
    if z.value <= 0 or (f is not None and not 0 < f.value <= z.value):
        raise MethodError("Z must be above 0, and F between 0 and Z. Check `known`.")
    size = max(len(q.draws) if q and q.draws is not None else 0 for q in (z, f))
    rows: list[Any] = [
        q and np.append(q.value, np.resize(q.value if q.draws is None else q.draws, size))
        for q in (z, f)
    ]
    z_values, f_values = rows
    if f is None and m:
        f_values = z_values - m.value
    return z_values, f_values


def _with_interval(values: Any, unit: str) -> Estimate:
    value, *draws = np.atleast_1d(values)
    if len(draws) < MIN_REPLICATES:
        return Estimate(value=value, unit=unit)
    low, high = np.quantile(draws, (0.025, 0.975))
    return Estimate(value=value, low=min(low, value), high=max(high, value), unit=unit)


def _sample_weight_warnings(stock: Stock) -> Iterator[str]:
    """Warn if the annual catch is close to the weight of the measured fish, or 1,000 times it.

    Published studies have taken the weight of their sample, in any unit, for a year's catch.
    """
    if not stock.annual_catch:
        return
    a, b = stock.quantity("a"), stock.quantity("b")
    factor, exponent = (a.value, b.value) if a and b else CUBE_LAW
    if stock.lengths is not None:
        grams = float(stock.lengths.count.sum(axis=1) @ (factor * stock.lengths.midpoint**exponent))
    else:
        grams = 0 if stock.weights is None else float(np.nansum(stock.weights.weight))
    similar = SIMILAR_FACTOR if a and b else SIMILAR_FACTOR_CUBE_LAW
    for times, words in ((1, "about"), (1000, "about a thousand times")):
        if 1 / similar < grams * times / (stock.annual_catch * 1e6) < similar:
            yield (
                f"The annual catch ({stock.annual_catch:,g} t) is {words} the weight of the "
                f"measured fish ({format_number(grams / 1000, 2)} kg). If it came from the sample, "
                "biomass and MSY mean nothing: annual_catch is the whole fishery's, in tonnes."
            )


def run(stock: Stock, settings: Settings, rng: np.random.Generator) -> Result:
    """Estimate the stock's size and Gulland's MSY, which is a rule of thumb.

    With the annual catch Y, and unless the biomass B is given,

        B = Y / F
        MSY = 0.5 Z B

    Args:
        stock: It needs Z (per year), and either its biomass (tonnes) or its annual catch (tonnes)
            with M or F (per year).
        settings: The method has no settings.
        rng: It is not used. The intervals come from the bootstrap replicates of Z and F.

    Returns:
        Biomass and MSY in tonnes and, where the inputs allow, U and the annual stock.

    References:
        Gulland (1971), The fish resources of the ocean. Cadima, in Troadec (1977).
    """
    z, f = _mortalities(stock)
    catch, biomass = stock.annual_catch, stock.quantity("biomass")
    if catch and f is not None and "biomass" not in stock.known:
        biomass = None
    if (catch is not None and catch <= 0) or (biomass and biomass.value <= 0):
        raise MethodError("annual_catch and biomass must be above 0, in tonnes.")
    doubts, notes = list(_sample_weight_warnings(stock)), []
    usable = np.isfinite(z) if f is None else f > 0
    if f is not None and (share := float((f <= 0).sum() / np.isfinite(f).sum())) > 0.025:
        notes.append(
            f"In {share:.0%} of the resamples Z is not above M, which sets no limit to the stock. "
            "The intervals omit them, so their upper ends are too low."
        )
    values = _stock_size_and_msy(
        catch, biomass and biomass.value, z[usable], None if f is None else f[usable]
    )
    estimates = {name: _with_interval(x, "" if name == "u" else "t") for name, x in values.items()}
    if biomass:
        estimates["biomass"] = estimates["biomass"].replace(source=biomass.source)
    checks = []
    if catch and (stock.lengths is not None or stock.weights is not None):
        name = "Annual catch against the sample"
        figure = "it is about 1 or 1,000 times" if doubts else "it is far from 1 and 1,000 times"
        figure += " the weight of the measured fish"
        checks.append(Check(name=name, verdict="doubtful" if doubts else "passed", figure=figure))
    return Result(
        estimates=estimates,
        labels=LABELS,
        diagnostics={"annual_catch": catch, "catch_doubted": bool(doubts)},
        warnings=[*doubts, *notes],
        checks=checks,
    )


GULLAND = Method(
    name="gulland",
    title="Gulland's MSY",
    summary="Takes the stock's biomass as a year's catch over F, unless it is given, and MSY as "
    "half of Z times that biomass. It is a rule of thumb.",
    citation="Gulland, J. A. (1971). The fish resources of the ocean. Fishing News Books, West "
    "Byfleet.",
    run=run,
    needs=("z", "annual_catch+m|annual_catch+f|biomass"),
    uses=("a", "b", "m", "f"),
    provides=("msy",),
)
