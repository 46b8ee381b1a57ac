"""Would the method have said the same a few years ago?"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean

from fishstock.core.assessment_records import Peel, Retrospective
from fishstock.core.results import Failure, Result, Series
from fishstock.core.stock import Stock

PEELS = 5
COMPARED = ("b_bmsy", "f_fmsy")


def peeled(stock: Stock, last_year: int, mid_year: int | None) -> Stock:
    """The stock as it was known in `last_year`.

    A given end range stays, and so describes the peel's last year; a default one is derived anew.
    A given mid range keeps the full run's year, and gives way to the default once that year is
    the peel's last or later.
    """
    assert stock.catch is not None
    first = int(stock.catch.year[0])
    keeps_mid = stock.priors.mid is not None and mid_year is not None and mid_year < last_year
    index = None if stock.index is None else stock.index.between(first, last_year)
    q_years = stock.q_years and (stock.q_years[0], min(stock.q_years[1], last_year))
    return replace(
        stock,
        catch=stock.catch.between(first, last_year),
        index=index,
        indices=tuple(cut for i in stock.indices if (cut := i.between(first, last_year)).series),
        q_years=q_years if q_years and index and index.between(*q_years) else None,
        priors=replace(
            stock.priors,
            mid=stock.priors.mid if keeps_mid else None,
            mid_year=mid_year if keeps_mid else None,
        ),
    )


def mohns_rho(full: Series, peels: Sequence[Series]) -> float | None:
    """The mean of (peel - full) / full, each taken in the peel's own last year (Mohn 1999)."""
    by_year = dict(zip(full.x, full.value, strict=True))
    ends = [(peel.value[-1], by_year[peel.x[-1]]) for peel in peels]
    errors = [peel / whole - 1 for peel, whole in ends if whole and peel is not None]
    return fmean(errors) if errors else None


def retrospective(
    stock: Stock, base: Result, rerun: Callable[[Stock], Result | Failure]
) -> Retrospective:
    """Rerun the method without the last one to five years."""
    assert stock.catch is not None
    peels = []
    for year in map(int, stock.catch.year[-2 : -PEELS - 2 : -1]):
        outcome = rerun(peeled(stock, year, base.priors.get("mid_year")))
        if isinstance(outcome, Failure):
            peels.append(Peel(last_year=year, failure=outcome.reason))
        else:
            series = {n: outcome.series[n].replace(low=None, high=None) for n in COMPARED}
            peels.append(Peel(last_year=year, end=outcome.priors.get("end"), series=series))
    done = [peel.series for peel in peels if peel.series]
    rho = {n: mohns_rho(base.series[n], [series[n] for series in done]) for n in COMPARED}
    return Retrospective(peels=peels, rho=rho)
