"""The method `powell-wetherall`, which checks Linf and Z. No later method uses its result."""

import numpy as np

from fishstock import Estimate, Method, MethodError, Result, Series, Stock
from fishstock_growth.model.powell_wetherall import fully_caught_range, powell_wetherall
from fishstock_growth.settings import WetherallSettings
from fishstock_length.checks import agreement_check
from fishstock_length.inputs import PER_YEAR, growth_curve, pooled_catch
from fishstock_length.length_classes import class_slice, describe_range
from fishstock_length.mean_length import beverton_holt_z, cutoffs_and_means

LABELS = {"z_k": "Z/K", "z_mean_length": "Z from the mean length"}


def run(stock: Stock, settings: WetherallSettings, rng: np.random.Generator) -> Result:
    """Estimate Linf and Z/K from the mean length above each cut-off L′ (Wetherall et al. 1987).

    The line Lmean − L′ = α + β L′ gives Linf = −α/β and Z/K = −(1 + β)/β.

    Args:
        stock: It has lengths in cm.
        settings: The samples and the range of classes.
        rng: It is not used.

    Returns:
        Linf (cm) and Z/K; if the stock has Linf and K, also Z (per year) from the mean length.
    """
    midpoint, catch = pooled_catch(stock, settings, "powell-wetherall")
    cutoff, mean = cutoffs_and_means(midpoint, catch)
    if settings.classes:
        class_slice(settings.classes, len(catch), "powell-wetherall.classes")
    first = (settings.classes or fully_caught_range(catch))[0]
    estimates: dict[str, Estimate] = {}
    warnings, diagnostics = [], {"mean_from": cutoff[first - 1]}
    try:
        fit = powell_wetherall(midpoint, catch, settings.classes)
    except MethodError as error:
        if settings.classes:
            raise
        warnings.append(str(error))  # a second opinion that nobody asked for is no failure
    else:
        estimates |= {"linf": Estimate(value=fit.linf, unit="cm"), "z_k": Estimate(value=fit.z_k)}
        diagnostics |= {"classes": fit.classes, "range": describe_range(midpoint, fit.classes)}
        diagnostics |= {"intercept": fit.line.intercept, "slope": fit.line.slope, "r2": fit.line.r2}
    if stock.has("linf") and stock.has("growth_k"):
        try:
            z = beverton_holt_z(midpoint, catch, growth_curve(stock), first)
            estimates["z_mean_length"] = Estimate(value=z, unit=PER_YEAR)
        except MethodError as error:
            warnings.append(str(error))
    checks = []
    for own, name, symbol in (("linf", "linf", "Linf"), ("z_mean_length", "z", "Z")):
        used = stock.quantity(name)
        if own in estimates and (second := estimates[own].value) and used and used.value > 0:
            checks.append(agreement_check(f"{symbol} against the mean lengths", second, used.value))
    return Result(
        estimates=estimates,
        series={"excess": Series(x=cutoff, value=mean - cutoff)},
        labels=LABELS,
        diagnostics=diagnostics,
        warnings=warnings,
        checks=checks,
    )


POWELL_WETHERALL = Method(
    name="powell-wetherall",
    title="Powell-Wetherall",
    summary="Reads Linf, Z/K and Z from the mean length of the fish above a cut-off. It is a check "
    "on the growth curve and the catch curve, and does not enter the status.",
    citation="Wetherall, J. A., Polovina, J. J. and Ralston, S. (1987). Estimating growth and "
    "mortality in steady-state fish stocks from length-frequency data. ICLARM Conference "
    "Proceedings 13: 53–74.",
    run=run,
    settings=WetherallSettings,
    needs=("lengths",),
    uses=("linf", "growth_k"),  # not z: asking for this method must not call for a temperature
)
