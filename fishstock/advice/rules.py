"""The advised catch, by the study's rule, and the table of catch options behind it."""

import math

import numpy as np

from fishstock.advice.projection import YEARS, Futures, Outcome, standard_options, summarise
from fishstock.core.findings import Advice, Projection
from fishstock.core.study import AdviceOptions

HALVINGS = 14  # of the range from 0 to the cap: finer than the two digits that are advised


def round_down(catch: float) -> float:
    """To two significant digits, never upwards."""
    if catch <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(catch)) - 1)
    return float(f"{math.floor(catch / unit + 1e-9) * unit:.2g}")


def _acceptable(outcome: Outcome, options: AdviceOptions) -> bool:
    """No overfishing in the first year, and the green quadrant at the horizon, within the risk."""
    chance = min(outcome.fishing_ok[0].mean(), outcome.p_both[options.horizon - 1])
    return bool(chance >= 1 - options.risk)


def _highest_acceptable(futures: Futures, cap: float, options: AdviceOptions) -> float:
    if _acceptable(futures.project(cap), options):
        return cap
    low, high = 0.0, cap
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if _acceptable(futures.project(middle), options) else (low, middle)
        )
    return low


def advise(
    futures: Futures, msy: float, depleted: bool, last_year: int, options: AdviceOptions
) -> tuple[Advice, Projection]:
    """The advice and the projection.

    The rule "risk" never advises more than the last catch for a stock that is `depleted`.
    """
    cap = options.msy_share * msy
    if options.rule == "risk":
        highest = min(cap, futures.last_catch) if depleted else cap
        catch = _highest_acceptable(futures, highest, options)
    elif options.rule == "fmsy":
        catch = float(np.median(futures.project(None).catch[0]))
    else:
        catch = cap
    catch = round_down(catch)
    advised, at_cap = futures.project(catch), futures.project(cap)
    horizon = options.horizon - 1
    advice = Advice(
        **options.model_dump(),
        catch=catch,
        first_year=last_year + 1,
        horizon_year=last_year + options.horizon,
        last_catch=futures.last_catch,
        within_risk=_acceptable(advised, options),
        p_both=advised.p_both[horizon],
        p_fishing_first=advised.fishing_ok[0].mean(),
        msy_share_catch=cap,
        msy_share_p_biomass=at_cap.biomass_ok[horizon].mean(),
    )
    listed = [
        summarise(label, kind, futures.project(value), options.risk)
        for label, kind, value in standard_options(futures.last_catch, msy, options.msy_share)
    ]
    listed.append(summarise("Advised catch", "advised", advised, options.risk))
    return advice, Projection(years=[*range(last_year + 1, last_year + YEARS + 1)], options=listed)
