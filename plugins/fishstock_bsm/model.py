"""BSM's data and priors, by the rules of each edition (Froese et al. 2017)."""

from dataclasses import dataclass, replace

import numpy as np

from fishstock import Floats, MethodError, Range, Stock, YearSeries, schaefer

FEWEST_INDEX_YEARS = {"2017": 2, "2019": 3}
SOUND_INDEX_YEARS = 5
Q_YEARS_FAST, Q_YEARS_SLOW = 6, 11  # for a mean r of 0.5 or more, and under it
BIOMASS_Q = (0.9, 1.1)  # 2019
GAMMA_RATE = 0.01  # of the priors of both precisions
INDEX_SHAPE = 2.0
CATCH_SD = INDEX_SD_FLOOR = 0.15  # 2019
RHO_SHAPES = (2.52, 3.37)  # 2019: the r-k correlation plus one is Beta with these


@dataclass(frozen=True)
class Lognormal:
    """A prior, by its median and the sd of its logarithm."""

    median: float
    sd: float

    @classmethod
    def spanning(cls, limits: Range, sds: float) -> "Lognormal":
        """Centred on the range in logs, which is `sds` standard deviations wide."""
        return cls(float(np.sqrt(limits[0] * limits[1])), np.log(limits[1] / limits[0]) / sds)

    @classmethod
    def above(cls, low: float, median: float, sds: float) -> "Lognormal":
        """With `low` that many standard deviations under the median."""
        return cls(median, np.log(median / low) / sds)


@dataclass(frozen=True, eq=False)
class Model:
    """All that the posterior depends on. Masses are tonnes, and q is index per tonne.

    Attributes:
        catch: The smoothed catch.
        index: By catch year, after effort creep; NaN where there is none.
        ranges: CMSY's ranges, before any halving of k low.
        q: None where q is fixed at 1.
        alpha: The prior of the first year's median B/k.
        process_shape: The shape of the gamma prior of 1/τ².
    """

    edition: schaefer.Edition
    years: np.ndarray
    catch: Floats
    index: Floats
    ranges: schaefer.SchaeferPriors
    q_range: Range | None
    r: Lognormal
    k: Lognormal
    q: Lognormal | None
    alpha: Lognormal
    process_shape: float
    warnings: tuple[str, ...] = ()

    @property
    def depletion_ranges(self) -> list[tuple[int, Range]]:
        """The start, mid and end ranges, each after its year's position."""
        ranges = self.ranges
        assert ranges.mid is not None and ranges.mid_year is not None
        mid = ranges.mid_year - int(self.years[0])
        return [(0, ranges.start), (mid, ranges.mid), (len(self.years) - 1, ranges.end)]


def build_model(stock: Stock, edition: schaefer.Edition) -> Model:
    """Check a stock's index, and derive the priors."""
    catch, ranges = schaefer.catch_of(stock), schaefer.cmsy_priors(stock, edition)
    _check_ranges(stock.name, ranges)
    smoothed = YearSeries(catch.year, schaefer.smooth_catch(catch.value, edition))
    index, warnings = _index_of(stock, catch, edition)
    by_year = np.full(len(catch), np.nan)
    by_year[index.year - catch.year[0]] = index.value

    q_range: Range | None
    if stock.index_kind == "biomass":
        q_range = BIOMASS_Q if edition == "2019" else None
    else:
        q_years = stock.q_years or _default_q_years(smoothed, index, ranges.r, edition, warnings)
        q_range = _q_range(stock.name, smoothed, index, q_years, ranges)

    if edition == "2017":
        low, high = ranges.k
        low /= 2 if _k_low_halved(stock, warnings) else 1
        k = Lognormal.above(low, low + 0.2 * (high - low), 4)
    else:
        k = Lognormal.spanning(ranges.k, 4)
    return Model(
        edition=edition,
        years=catch.year,
        catch=smoothed.value,
        index=by_year,
        ranges=ranges,
        q_range=q_range,
        r=Lognormal.spanning(ranges.r, 4),
        k=k,
        q=Lognormal.spanning(q_range, 8 if edition == "2017" else 4) if q_range else None,
        alpha=Lognormal.above(ranges.start[0], sum(ranges.start) / 2, 4 if q_range else 5),
        process_shape=4.0 if q_range else 2.0,
        warnings=tuple(warnings),
    )


def without_index_from(stock: Stock, year: int) -> Stock:
    """The stock with all its catches, but with no index from `year` on."""
    assert stock.index is not None
    index = stock.index.between(int(stock.index.year[0]), year - 1)
    q_years = stock.q_years and (stock.q_years[0], min(stock.q_years[1], year - 1))
    usable = q_years is not None and len(index.between(*q_years)) > 0
    return replace(stock, index=index, q_years=q_years if usable else None)


def _listed(years: np.ndarray) -> str:
    """Years as runs: "1990-1993, 1997"."""
    runs = np.split(years, np.flatnonzero(np.diff(years) != 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)


def _check_ranges(name: str, ranges: schaefer.SchaeferPriors) -> None:
    for prior in ("r", "k", "start"):
        low, high = getattr(ranges, prior)
        if not 0 < low < high:
            raise MethodError(
                f"{name}: BSM cannot make a lognormal prior of the range `{prior}` "
                f"{low:g}-{high:g}. Give a low end above zero and under the high end."
            )
    for prior in ("mid", "end"):
        if getattr(ranges, prior)[1] <= 0:
            raise MethodError(f"{name}: the range `{prior}` needs a high end above zero.")


def _index_of(
    stock: Stock, catch: YearSeries, edition: schaefer.Edition
) -> tuple[YearSeries, list[str]]:
    """The index within the catch years, after effort creep, and what is doubtful in it."""
    name, given, warnings = stock.name, stock.index or YearSeries([], []), []
    if (np.diff(given.year) <= 0).any():
        raise MethodError(f"{name}: give the index once for each of its years, in order.")
    first, last = int(catch.year[0]), int(catch.year[-1])
    known = YearSeries(*(part[~np.isnan(given.value)] for part in (given.year, given.value)))
    index = known.between(first, last)
    if (bad := (index.value <= 0) | np.isinf(index.value)).any():
        raise MethodError(
            f"{name}: the index is zero, negative or infinite in {_listed(index.year[bad])}. BSM "
            "takes its logarithm: correct the index or the effort, or leave those years blank."
        )
    if len(index) < FEWEST_INDEX_YEARS[edition]:
        found = f"only in {_listed(index.year)}" if len(index) else "in none"
        raise MethodError(
            f"{name}: BSM's {edition} edition needs an index in {FEWEST_INDEX_YEARS[edition]} or "
            f"more of the years {first}-{last}, and there is one {found}. Add years of index."
        )
    if len(index) < len(known):
        outside = _listed(np.setdiff1d(known.year, index.year))
        warnings.append(f"The index of {outside} lies outside the catch years and was left out.")
    if len(index) < SOUND_INDEX_YEARS:
        warnings.append(
            f"The index has only {len(index)} years ({_listed(index.year)}). With under "
            f"{SOUND_INDEX_YEARS}, the result rests mostly on the priors."
        )
    if (
        stock.index_kind == "biomass"
        and (small := index.value < catch.value[index.year - first]).any()
    ):
        warnings.append(
            f"The biomass index is smaller than the catch in {_listed(index.year[small])}. Check "
            "that it is the whole exploited biomass, in tonnes; if not, give it as CPUE."
        )
    if stock.effort_creep and edition == "2019" and stock.index_kind == "cpue":
        if not -100 < stock.effort_creep < 100:
            raise MethodError(f"{name}: give the effort creep in percent a year, under 100.")
        efficiency = (1 - stock.effort_creep / 100) ** (index.year - index.year[0])
        index = YearSeries(index.year, index.value * efficiency)
    elif stock.effort_creep:
        warnings.append(
            f"The effort creep of {stock.effort_creep:g}% a year was not applied: only the 2019 "
            "edition applies it, and only to CPUE."
        )
    return index, warnings


def _default_q_years(
    catch: YearSeries, index: YearSeries, r: Range, edition: schaefer.Edition, warnings: list[str]
) -> tuple[int, int]:
    span = Q_YEARS_SLOW if sum(r) / 2 < 0.5 else Q_YEARS_FAST
    last_catch, last = int(catch.year[-1]), int(index.year[-1])
    if edition == "2017" and last > last_catch - span:
        last = last_catch
    elif edition == "2017":
        warnings.append(
            f"The last {last_catch - last} years have no index, so the prior of q comes from the "
            f"{span} years up to {last}. Set `q_years` to choose others."
        )
    return last - span + 1, last


def _q_range(
    name: str,
    catch: YearSeries,
    index: YearSeries,
    years: tuple[int, int],
    ranges: schaefer.SchaeferPriors,
) -> Range:
    """Index per catch is q/F, so a guess of F from r and the end range gives q."""
    indexed, caught = index.between(*years).value, catch.between(*years).value
    if not len(indexed) or not caught.any():
        raise MethodError(
            f"{name}: the q years {years[0]}-{years[1]} have no "
            f"{'catch' if len(indexed) else 'index'}. Set `q_years` to years with both a catch "
            f"and an index; the index covers {_listed(index.year)}."
        )
    ratio = float(indexed.mean() / caught.mean()) * (0.5 if sum(ranges.end) / 2 >= 0.5 else 1)
    return ratio * 0.5 * float(np.sqrt(ranges.r[0] * ranges.r[1])), ratio * ranges.r[1]


def _k_low_halved(stock: Stock, warnings: list[str]) -> bool:
    """Whether CMSY's 2017 search found its viable pairs pressed against k low."""
    cmsy = stock.earlier.get("cmsy")
    if cmsy is not None and cmsy.settings.get("edition", "2017") != "2017":
        warnings.append(
            "CMSY ran in another edition, so the 2017 step that may halve the low end of k was "
            "not applied. Give `cmsy.edition` and `bsm.edition` the same value."
        )
        return False
    halved = cmsy is not None and bool(cmsy.diagnostics.get("k_low_halved"))
    if halved:
        warnings.append("The low end of the k range was halved, as in CMSY's search.")
    return halved
