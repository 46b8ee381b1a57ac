"""The method `catch-curve`: Z from the samples unless known, then F, E and the verdict."""

from dataclasses import replace

import numpy as np

from fishstock import Estimate, Method, MethodError, Quantity, Result, Stock
from fishstock_length.bootstrap import REPLICATES, chance_above, draws_or_value, with_interval
from fishstock_length.exploitation import GULLAND_LIMIT, exploitation
from fishstock_length.inputs import GIVEN, PER_YEAR, as_estimate, positive_quantity
from fishstock_length.uncertainty import STATED_ERRORS, draws_with_error, growth_source
from fishstock_mortality.methods.catch_curve_result import RETAINED, catch_curve_result
from fishstock_mortality.methods.catch_curve_verdict import (
    ExploitationAlternatives,
    exploitation_rate,
)
from fishstock_mortality.methods.natural_mortality import every_estimate
from fishstock_mortality.model.natural_mortality import ESTIMATORS
from fishstock_mortality.settings import CatchCurveSettings

LABELS = {
    "f_m": "F/M",
    "f_opt": "Fopt = M, Gulland's rule",
    "l75": "L75, length at which 75% are retained",
    "l95": "L95, length at which 95% are retained",
}
ROUNDING = 0.02  # how far given values of Z, M, F and E may disagree


def _known_z(stock: Stock, m: Quantity | None) -> Quantity | None:
    """Return Z if the user gave it, or gave an F or E from which it follows."""
    z, f, e = (positive_quantity(stock, name) for name in ("z", "f", "e"))
    if e and e.value >= 1:
        raise MethodError(f"e is {e.value:g}, but it is a share. Give a value under 1 in `known`.")
    if z or m is None:
        return z
    draws = m.draws
    if f:
        return Quantity(
            m.value + f.value, "F + M", draws=None if draws is None else draws + f.value
        )
    if e:
        natural_share = 1 - e.value
        return Quantity(
            m.value / natural_share,
            "M / (1 − E)",
            draws=None if draws is None else draws / natural_share,
        )
    return None


def _with_known(result: Result, stock: Stock, z: Quantity | None) -> Result:
    """Put the user's values in place of those that the fish gave."""
    estimates, draws = dict(result.estimates), dict(result.draws)
    if z is not None:
        result = result.replace(caveats=[])  # they are about the Z that the fish gave
        estimates["z"] = with_interval(z.value, z.draws, PER_YEAR).replace(source=z.source)
        draws.pop("z", None)
        if z.draws is not None:
            draws["z"] = z.draws
    if "l50" in stock.known:
        estimates = {name: x for name, x in estimates.items() if name not in (*RETAINED, "lc")}
    if "lc" in stock.known:
        estimates.pop("lc", None)
    return result.replace(estimates=estimates, draws=draws)


def _alternatives(
    stock: Stock, result: Result, z: float, m: float, e: Estimate, chance: float | None
) -> ExploitationAlternatives:
    found, earlier = result.diagnostics, stock.earlier.get("natural-mortality")
    others = earlier.diagnostics["estimators"] if earlier else every_estimate(stock)
    if "m_error" in stock.known or ("m_k" in stock.known and "growth_k" not in stock.known):
        # No formula outweighs a stated error of M. Nor does a formula of K, if E needs no K.
        others = {}
    return ExploitationAlternatives(
        e=e,
        chance=chance,
        by_range=[exploitation_rate(other["z"], m) for other in found.get("other_ranges", ())],
        by_m={
            ESTIMATORS[name].label: exploitation_rate(z, other) for name, other in others.items()
        },
        at_z_limits=[
            exploitation_rate(max(x, m), m) for x in found.get("curve", {}).get("z_interval", ())
        ],
        z_given=result.estimates["z"].source is not None,
    )


def _growth_caveats(stock: Stock) -> list[str]:
    growth = stock.earlier.get("elefan")
    failed = growth is not None and any(line.verdict == "failed" for line in growth.checks)
    if not (failed and growth_source(stock) == "fitted"):
        return []
    return ["The samples say little about how fast these fish grow, and the verdict rests on that."]


def _without_fishing(result: Result, z: float, m: float) -> Result:
    message = (
        f"Total mortality Z ({z:.3g}) is not above natural mortality M ({m:.3g}), which leaves no "
        "room for fishing: there is no F, status, biomass or MSY. One of the two is wrong, or "
        "fishing is slight. Review catch-curve.classes, natural-mortality.estimator and `known`."
    )
    return result.replace(
        warnings=[message, *result.warnings],
        diagnostics=result.diagnostics | {"no_status": message},
    )


def _f_over_m(e: Estimate) -> Estimate:
    """Return F/M = E / (1 − E), with its interval."""
    value, low, high = (None if x is None else x / (1 - x) for x in (e.value, e.low, e.high))
    return Estimate(value=value, low=low, high=high, source=e.source and "E")


def _with_fishing(result: Result, stock: Stock, z: float, m: Quantity) -> Result:
    estimates, draws, warnings = dict(result.estimates), dict(result.draws), [*result.warnings]
    z_given = estimates["z"].source is not None
    replicates = draws.get("z", m.draws if z_given else None)
    if replicates is not None and (size := len(replicates)):
        z_draws = draws.get("z", np.full(size, z))
        draws["f_opt"] = draws_or_value(m, size)
        draws["f"], draws["e"] = exploitation(z_draws, draws["f_opt"])
        draws["f_m"] = draws["f"] / draws["f_opt"]
    source = "Z and M" if z_given else None
    for name, value, unit in zip("fe", exploitation(z, m.value), (PER_YEAR, ""), strict=True):
        estimates[name] = with_interval(value, draws.get(name), unit).replace(source=source)
        if name in stock.known:
            estimates[name] = as_estimate(Quantity(stock.known[name], GIVEN), unit)
            if abs(stock.known[name] / value - 1) > ROUNDING:
                warnings.append(
                    f"The given {name} is {stock.known[name]:g}, but Z and M make it {value:.3g}. "
                    "Check the values under `known`."
                )
    estimates["f_opt"] = with_interval(m.value, m.draws, PER_YEAR).replace(source="M")
    chance = None if "e" in stock.known else chance_above(draws.get("e"), GULLAND_LIMIT)
    for name in "fe":  # a replicate with Z under M shows no fishing
        if (estimates[name].low or 0) < 0:
            estimates[name] = estimates[name].replace(low=0)
    estimates["f_m"] = _f_over_m(estimates["e"])
    others = _alternatives(stock, result, z, m.value, estimates["e"], chance)
    if others.at_z_limits and others.at_z_limits[0] <= 0:
        warnings.append(
            "The regression's interval of Z includes M: the catch curve alone cannot show that "
            "there is any fishing."
        )
    growth = _growth_caveats(stock)
    saved: dict[str, object] = {"e": others.as_diagnostics(), "p_overfishing": chance}
    saved["doubts"] = [*result.diagnostics.get("doubts", ()), *growth]
    return result.replace(
        estimates=estimates,
        draws=draws,
        warnings=[*warnings, *others.warnings()],
        caveats=[*result.caveats, *others.caveats(), *growth],
        firmness="flips" if others.flips else "firm",
        checks=[*result.checks, *others.checks()],
        diagnostics=result.diagnostics | saved,
    )


def run(stock: Stock, settings: CatchCurveSettings, rng: np.random.Generator) -> Result:
    """Estimate Z from the length-converted catch curve (Pauly 1983), and from it F and E.

    The line is ln(C / dt) = c − Z t, where C is the catch of a class, dt the time to grow through
    it and t its age. Then F = Z − M and E = F / Z.

    Args:
        stock: It has lengths in cm with Linf and K, or else M with a known Z, F or E.
        settings: The samples, the classes of the line and the number of replicates.
        rng: It draws the resamples and the errors of M, growth and year classes.

    Returns:
        Z and F (per year), E, F/M and the lengths of selection (cm).
    """
    m = positive_quantity(stock, "m")
    if m and m.draws is None and "m_error" in stock.known:
        m = replace(m, draws=draws_with_error(stock, "m", REPLICATES, rng))
    known_z, result = _known_z(stock, m), Result()
    if known_z is None or all(map(stock.has, ("lengths", "linf", "growth_k"))):
        try:
            result = catch_curve_result(stock, settings, rng)
        except MethodError as error:
            if known_z is None:
                raise
            result = Result(warnings=[f"The samples cannot check the given Z. {error}"])
    result = _with_known(result, stock, known_z)
    result = result.replace(labels=LABELS, diagnostics=result.diagnostics | {"m": m and m.value})
    z = result.value("z")
    if m is None or z is None:
        return result
    if m.draws is None and "z" in result.draws:
        m = replace(m, draws=draws_with_error(stock, "m", len(result.draws["z"]), rng))
    if z > m.value:
        return _with_fishing(result, stock, z, m)
    return _without_fishing(result, z, m.value)


CATCH_CURVE = Method(
    name="catch-curve",
    title="Catch curve",
    summary="Turns lengths into ages, and reads total mortality Z from how fast numbers fall with "
    "age, unless Z is given. F is Z less M, and E = F/Z above 0.5 is overfishing.",
    citation="Pauly, D. (1983). Length-converted catch curves: a powerful tool for fisheries "
    "research in the tropics (part I). Fishbyte 1(2): 9–13.",
    run=run,
    settings=CatchCurveSettings,
    needs=("lengths+linf+growth_k|z+m|f+m|e+m",),
    uses=STATED_ERRORS,
    provides=("z", "f", "e", "f_opt", "l50", "lc"),
    optional=("f", "e", "f_opt", "l50", "lc"),
    status_rank=5,
    interval_coverage=0.99,
)
