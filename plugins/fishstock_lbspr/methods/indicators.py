"""The method `length-indicators`."""

import math
from typing import NamedTuple

import numpy as np

from fishstock import Estimate, Method, Result, Stock
from fishstock_lbspr.model.indicators import length_indicators, regroup_classes
from fishstock_lbspr.settings import IndicatorSettings
from fishstock_length.inputs import checked_linf, length_table, positive_quantity
from fishstock_length.life_history import m_over_k, maturity_of
from fishstock_length.verdict.basis import fail_only_if_basis, gives_status
from fishstock_length.verdict.sample_caveats import sample_caveats
from fishstock_length.years import group_by_year, yearly_series

USUAL_M_K = 1.5
NO_INTERVALS_CAVEAT = (
    "The mean length alone is a rough guide, so the range is wide. Give linf and m_k under "
    "`known`, and run all the methods."
)


class Indicator(NamedTuple):
    """An indicator's description. `level` is the least good value; Froese's shares aim for 1."""

    label: str
    subject: str
    level: float | None


INDICATORS = {
    "l_mean_lfm": Indicator("Lmean/L(F=M)", "F at or below M", 1.0),
    "l_mean_lopt": Indicator("Lmean/Lopt", "the best yield", 0.9),
    "l_max5_linf": Indicator("Lmax5%/Linf", "large fish", 0.8),
    "l95_linf": Indicator("L95%/Linf", "large fish", 0.8),
    "mega_share": Indicator("Pmega", "large fish", 0.3),
    "l25_lmat": Indicator("L25%/Lmat", "immature fish", 1.0),
    "lc_lmat": Indicator("Lc/Lmat", "immature fish", 1.0),
    "mature_share": Indicator("Pmat", "the mature share", None),
    "optimal_share": Indicator("Popt", "the share near Lopt", None),
}


def is_good(name: str, value: float) -> bool | None:
    """Judge a value at two decimals, as ICES's application does. Return None without a level.

    The mean length is not rounded, so that it is judged as the F/M that it implies is.
    """
    if (level := INDICATORS[name].level) is None:
        return None
    return value >= level if name == "l_mean_lfm" else round(value, 2) > level


def _implied_e(last: dict[str, float], linf: float, m_k: float) -> float:
    """Return E by Beverton and Holt's Z/K = (Linf − Lmean) / (Lmean − Lc); 0.5 at L(F=M)."""
    left, grown = linf - last["l_mean"], last["l_mean"] - last["lc"]
    return max(0, 1 - m_k * grown / left) if left > 0 else 0


def run(stock: Stock, settings: IndicatorSettings, rng: np.random.Generator) -> Result:
    """Compute the length indicators of ICES (2018) and Froese (2004) for each year.

    The reference lengths are Lopt = 3 Linf / (3 + M/K) and, with Lc the length at first capture,
    L(F=M) = (Linf + 2 (M/K) Lc) / (1 + 2 M/K).

    Args:
        stock: It has lengths and Linf in cm. M/K, b and lm50 (cm) are used if it has them.
        settings: The samples, and the width of the classes.
        rng: It is not used.

    Returns:
        The last year's ratios and shares, and a series by year for each indicator.
    """
    table, linf, b = length_table(stock), checked_linf(stock).value, positive_quantity(stock, "b")
    m_k, maturity = m_over_k(stock), maturity_of(stock, linf)
    biology = linf, m_k.value if m_k else USUAL_M_K, maturity.lm50 if maturity else math.nan
    years, yearly = group_by_year(table, settings, "length-indicators"), []
    for year in years:
        classes = table.midpoint, year.catch
        if settings.width:
            classes = regroup_classes(*classes, settings.width)
        yearly.append(length_indicators(*classes, *biology, b.value if b else 3))
    last = {name: value for name, value in yearly[-1].items() if not math.isnan(value)}
    estimates = {name: Estimate(value=last[name]) for name in INDICATORS if name in last}
    is_basis = gives_status(stock, "length-indicators")
    doubts = sample_caveats(stock, table.midpoint, years[-1].catch, linf)
    caveats, e = list(doubts.new), _implied_e(last, linf, biology[1])
    if is_basis:
        estimates["e"] = Estimate(value=e, source="the mean length")
        caveats.append(NO_INTERVALS_CAVEAT)
    warnings = []
    if m_k is None:
        warnings.append(f"M/K is taken as {USUAL_M_K}. Give m_k under `known` if you have it.")
    return Result(
        estimates=estimates,
        status_rank=int(is_basis),
        series={name: yearly_series(years, [each[name] for each in yearly]) for name in last},
        labels={name: indicator.label for name, indicator in INDICATORS.items()},
        firmness="doubtful",
        caveats=caveats,
        warnings=warnings,
        diagnostics={"m_k": biology[1], "f_m": e / max(1 - e, 0.01), "doubts": doubts.raised},
    )


LENGTH_INDICATORS = Method(
    name="length-indicators",
    title="Length indicators",
    summary="Sets simple measures of the catch, such as its mean length, against the values that "
    "they would have in a stock that is fished with care. They show trends better than levels.",
    citation="ICES (2018). Technical guidelines: reference points for stocks in categories 3 and "
    "4. doi:10.17895/ices.pub.4128. Froese, R. (2004). Keep it simple: three indicators to deal "
    "with overfishing. Fish and Fisheries 5: 86–91.",
    run=fail_only_if_basis("length-indicators", run),
    settings=IndicatorSettings,
    needs=("lengths", "linf"),
    uses=("m_k", "b", "lm50"),  # not M: asking for this method must not call for a temperature
)
