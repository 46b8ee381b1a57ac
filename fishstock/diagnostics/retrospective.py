"""A retrospective shows whether a method would have said the same a few years ago."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fishstock.core.assessment_records import Peel, Retrospective
from fishstock.core.results import Failure, Result, Series
from fishstock.core.stock import Stock
from fishstock.diagnostics.fit_statistics import mohns_rho

PEELS = 5
COMPARED_SERIES = ("b_bmsy", "f_fmsy")


def peel_stock(stock: Stock, last_year: int, mid_year: int | None) -> Stock:
    """Return the stock as it was known in `last_year`.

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


def _last_year_rho(full: Series, peels: Sequence[Series]) -> float | None:
    """Compare each peel with the full run in the peel's own last year."""
    by_year = dict(zip(full.x, full.value, strict=True))
    return mohns_rho([peel.value[-1] for peel in peels], [by_year[peel.x[-1]] for peel in peels])


def retrospective(
    stock: Stock, base: Result, rerun: Callable[[Stock], Result | Failure]
) -> Retrospective:
    """Rerun the method without the last one to five years, and compute Mohn's rho."""
    assert stock.catch is not None
    peels = []
    for year in map(int, stock.catch.year[-2 : -PEELS - 2 : -1]):
        outcome = rerun(peel_stock(stock, year, base.priors.get("mid_year")))
        if isinstance(outcome, Failure):
            peels.append(Peel(last_year=year, failure=outcome.reason))
        else:
            series = {
                name: outcome.series[name].replace(low=None, high=None) for name in COMPARED_SERIES
            }
            peels.append(Peel(last_year=year, end=outcome.priors.get("end"), series=series))
    answered = [peel.series for peel in peels if peel.series]
    rho = {
        name: _last_year_rho(base.series[name], [series[name] for series in answered])
        for name in COMPARED_SERIES
    }
    return Retrospective(peels=peels, rho=rho)
