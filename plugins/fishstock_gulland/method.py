"""The method `gulland`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishstock import Check, Estimate, Method, MethodError, Result, Settings, Stock, format_number
from fishstock_gulland import formulas

LABELS = {
    "u": "U, share of the stock caught in a year",
    "annual_stock": "Annual stock, catch / U",
    "biomass": "Mean standing stock",
}
CUBE_LAW = (0.01, 3.0)  # a and b of a fish of ordinary shape (Froese 2006)
ALIKE, ROUGHLY_ALIKE = 1.5, 2.5  # factors, with the stock's own a and b, and with the cube law
FEWEST_REPLICATES = 20


def _chain(catch: float | None, biomass: Any, z: Any, f: Any) -> dict[str, Any]:
    """All that the inputs allow, be they values or replicates."""
    found = {}
    if f is not None:
        found["u"] = formulas.exploitation_rate(f, z)
        if catch:
            found["annual_stock"] = formulas.annual_stock(catch, f, z)
            biomass = formulas.standing_stock(catch, f) if biomass is None else biomass
    return found | {"biomass": biomass, "msy": formulas.gulland_msy(z, biomass)}


def _mortalities(stock: Stock) -> tuple[Any, Any]:
    """Z and F, each as its value followed by its replicates. F is None where it is not known."""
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
    return rows[0], rows[0] - m.value if f is None and m else rows[1]


def _estimate(values: Any, unit: str) -> Estimate:
    value, *draws = np.atleast_1d(values)
    if len(draws) < FEWEST_REPLICATES:
        return Estimate(value=value, unit=unit)
    low, high = np.quantile(draws, (0.025, 0.975))
    return Estimate(value=value, low=min(low, value), high=max(high, value), unit=unit)


def _catch_doubts(stock: Stock) -> Iterator[str]:
    """Published studies have taken the weight of their sample, in any unit, for a year's catch."""
    if not stock.annual_catch:
        return
    a, b = stock.quantity("a"), stock.quantity("b")
    factor, exponent = (a.value, b.value) if a and b else CUBE_LAW
    if stock.lengths is not None:
        grams = float(stock.lengths.count.sum(axis=1) @ (factor * stock.lengths.midpoint**exponent))
    else:
        grams = 0 if stock.weights is None else float(np.nansum(stock.weights.weight))
    alike = ALIKE if a and b else ROUGHLY_ALIKE
    for times, words in ((1, "about"), (1000, "about a thousand times")):
        if 1 / alike < grams * times / (stock.annual_catch * 1e6) < alike:
            yield (
                f"The annual catch ({stock.annual_catch:,g} t) is {words} the weight of the "
                f"measured fish ({format_number(grams / 1000, 2)} kg). If it came from the sample, "
                "biomass and MSY mean nothing: annual_catch is the whole fishery's, in tonnes."
            )


def run(stock: Stock, settings: Settings, rng: np.random.Generator) -> Result:
    (z, f), catch, biomass = _mortalities(stock), stock.annual_catch, stock.quantity("biomass")
    if catch and f is not None and "biomass" not in stock.known:
        biomass = None
    if (catch is not None and catch <= 0) or (biomass and biomass.value <= 0):
        raise MethodError("annual_catch and biomass must be above 0, in tonnes.")
    doubts, notes, share = [*_catch_doubts(stock)], [], 0.0
    usable = np.isfinite(z) if f is None else f > 0
    if f is not None and (share := float((f <= 0).sum() / np.isfinite(f).sum())) > 0.025:
        notes.append(
            f"In {share:.0%} of the resamples Z is not above M, which sets no limit to the stock. "
            "The intervals omit them, so their upper ends are too low."
        )
    found = _chain(catch, biomass and biomass.value, z[usable], None if f is None else f[usable])
    estimates = {name: _estimate(x, "" if name == "u" else "t") for name, x in found.items()}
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
