"""Take each prior from the settings, or else from the stock's range."""

from collections.abc import Iterator, Mapping
from math import exp, log1p, sqrt

from fishstock import MethodError, Range, Stock, schaefer
from fishstock.schaefer import Lognormal
from fishstock_spict.settings import SpictSettings

RANGE_SDS = 4  # the width of a given range, in sds of its logarithm
RANGED = {"r": "logr", "k": "logK", "start": "logbkfrac"}
PLAIN = {
    "n_prior": "logn",
    "alpha_prior": "logalpha",
    "beta_prior": "logbeta",
    "process_sd_prior": "logsdb",
    "f_sd_prior": "logsdf",
    "index_sd_prior": "logsdi",
    "catch_sd_prior": "logsdc",
    "effort_sd_prior": "logsde",
    "msy_prior": "logm",
}
DEFAULT_RATIO = (1, 2)


def _ranged_prior(name: str, stock: Stock, settings: SpictSettings) -> Lognormal | None:
    if name not in stock.varied_priors and (given := getattr(settings, f"{name}_prior")):
        median, spread = given
        return Lognormal(median, spread if name == "r" else sqrt(log1p(spread**2)))
    limits = getattr(stock.priors, name)
    if name == "r" and stock.priors.resilience:
        limits = schaefer.growth_range(stock.priors)
    if limits and not 0 < limits[0] < limits[1]:
        raise MethodError(
            f"SPiCT needs a range `{name}` with two different ends, both above zero. Change it, or "
            f"set `spict.{name}_prior`."
        )
    return Lognormal.spanning(limits, RANGE_SDS) if limits else None


def build_priors(stock: Stock, settings: SpictSettings) -> dict[str, Lognormal]:
    """Return the priors of the parameters, by the package's names."""
    priors = {
        theirs: Lognormal(*given)
        for ours, theirs in PLAIN.items()
        if (given := getattr(settings, ours))
    }
    for ours, theirs in RANGED.items():
        if prior := _ranged_prior(ours, stock, settings):
            priors[theirs] = prior
    return priors


def prior_ranges(priors: Mapping[str, Lognormal]) -> dict[str, Range]:
    """Return about the central 95% of the priors of r, k and the first B/k, where there are any."""
    chosen = {ours: priors[theirs] for ours, theirs in RANGED.items() if theirs in priors}
    return {
        name: (p.median * exp(-p.sd * RANGE_SDS / 2), p.median * exp(p.sd * RANGE_SDS / 2))
        for name, p in chosen.items()
    }


def prior_warnings(stock: Stock, settings: SpictSettings) -> Iterator[str]:
    if unused := [f"`{name}`" for name in ("mid", "end") if getattr(stock.priors, name)]:
        yield (
            f"SPiCT does not use the range {' or '.join(unused)}. To tell it of the stock's state "
            "at one time, set `spict.status_prior`."
        )
    for sd, ratio in (("index_sd_prior", "alpha_prior"), ("catch_sd_prior", "beta_prior")):
        if getattr(settings, sd) and getattr(settings, ratio) == DEFAULT_RATIO:
            yield (
                f"`spict.{sd}` and the default `spict.{ratio}` bear on the same sd. SPiCT's "
                "guidelines turn the second off: set it to [1, 10]."
            )
