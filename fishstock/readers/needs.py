"""What a stock lacks, as far as its data alone can tell."""

from fishstock.core.stock import Stock
from fishstock.kernels.default_priors import FEWEST_YEARS


def lacks_growth_prior(stock: Stock) -> bool:
    return stock.catch is not None and stock.priors.resilience is None and stock.priors.r is None


def needs(stock: Stock) -> list[str]:
    """Each as the end of the sentence "It still needs …"."""
    found = []
    if lacks_growth_prior(stock):
        found.append("a `resilience` (FishBase lists it by species) or a range for `r`")
    if stock.catch is not None and len(stock.catch) < FEWEST_YEARS:
        found.append(f"a longer series, as this one is too short: at least {FEWEST_YEARS} years")
    if stock.lengths is not None:
        if stock.temperature is None and "m" not in stock.known:
            found.append("the water `temperature` for Pauly's M, or `m` under `known`")
        if not all(stock.lengths.date) and not {"linf", "growth_k"} <= set(stock.known):
            found.append("dates for its samples, or `linf` and `growth_k` under `known`")
    return found
