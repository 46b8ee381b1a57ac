"""The method `length-indicators`."""

import math
from typing import NamedTuple

import numpy as np

from fishstock import Estimate, Method, Result, Stock
from fishstock_lbspr.model.indicators import indicators, regrouped
from fishstock_lbspr.settings import IndicatorSettings
from fishstock_length.inputs import linf_of, positive, table_of
from fishstock_length.life_history import m_over_k, maturity_of
from fishstock_length.verdict.basis import gives_status, second_opinion
from fishstock_length.verdict.firmness import is_mean_length_good
from fishstock_length.verdict.sample_caveats import doubts
from fishstock_length.years import by_year, years_of

USUAL_M_K = 1.5
ALONE = (
    "The indicators have no intervals, so alone they give no firm verdict. Give linf and m_k under "
    "`known`, and run all the methods."
)


class Indicator(NamedTuple):
    """`level` is the least value that is good; Froese's shares aim for 1."""

    label: str
    speaks_of: str
    level: float | None


SHOWN = {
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
    """As ICES's application judges it, after rounding to two decimals."""
    if (level := SHOWN[name].level) is None:
        return None
    return is_mean_length_good(value) if name == "l_mean_lfm" else round(value, 2) > level


def _implied_e(last: dict[str, float], linf: float, m_k: float) -> dict[str, Estimate]:
    """By Beverton and Holt's Z/K = (Linf − Lmean) / (Lmean − Lc). At Lmean = L(F=M), E is 0.5."""
    left, grown = linf - last["l_mean"], last["l_mean"] - last["lc"]
    e = max(0, 1 - m_k * grown / left) if left > 0 else 0
    return {"e": Estimate(value=e, source="the mean length")}


def _run(stock: Stock, settings: IndicatorSettings, rng: np.random.Generator) -> Result:
    table, linf, b = table_of(stock), linf_of(stock).value, positive(stock, "b")
    m_k, mature = m_over_k(stock), maturity_of(stock, linf)
    biology = linf, m_k.value if m_k else USUAL_M_K, mature.lm50 if mature else math.nan
    years, found = years_of(table, settings, "length-indicators"), []
    for year in years:
        classes = table.midpoint, year.catch
        if settings.width:
            classes = regrouped(*classes, settings.width)
        found.append(indicators(*classes, *biology, b.value if b else 3))
    last = {name: value for name, value in found[-1].items() if not math.isnan(value)}
    estimates = {name: Estimate(value=last[name]) for name in SHOWN if name in last}
    is_basis = gives_status(stock, "length-indicators")
    return Result(
        estimates=estimates | (_implied_e(last, linf, biology[1]) if is_basis else {}),
        status_rank=int(is_basis),
        series={name: by_year(years, [each[name] for each in found]) for name in last},
        labels={name: indicator.label for name, indicator in SHOWN.items()},
        firmness="doubtful",
        caveats=doubts(stock, table.midpoint, years[-1].catch, linf).new + [ALONE] * is_basis,
        warnings=[f"M/K is taken as {USUAL_M_K}. Give m_k under `known` if you have it."]
        * (m_k is None),
        diagnostics={"m_k": biology[1]},
    )


LENGTH_INDICATORS = Method(
    name="length-indicators",
    title="Length indicators",
    summary="Sets simple measures of the catch, such as its mean length, against the values that "
    "they would have in a stock that is fished with care. They show trends better than levels.",
    citation="ICES (2018). Technical guidelines: reference points for stocks in categories 3 and "
    "4. doi:10.17895/ices.pub.4128. Froese, R. (2004). Keep it simple: three indicators to deal "
    "with overfishing. Fish and Fisheries 5: 86–91.",
    run=second_opinion("length-indicators", _run),
    settings=IndicatorSettings,
    needs=("lengths", "linf"),
    uses=("m_k", "b", "lm50"),  # not M: asking for this method must not call for a temperature
)
