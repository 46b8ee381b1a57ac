"""Collect and check the data and priors of the production model."""

from dataclasses import dataclass, replace

import numpy as np

from fishstock import Floats, MethodError, Stock, schaefer
from fishstock_production.indices import ObservedIndex, usable_indices
from fishstock_production.priors import ProductionPriors, build_priors
from fishstock_production.settings import ProductionSettings

MAX_YEARS = 200


@dataclass(frozen=True, eq=False)
class ProductionModel:
    """All that the posterior depends on. Masses are in tonnes.

    Attributes:
        catch_sd: The log sd of each year's catch; all 0 where the catch is exact.
        first_process_year: The position of the first year with the full process error.
    """

    years: np.ndarray
    catch: Floats
    catch_sd: Floats
    indices: tuple[ObservedIndex, ...]
    priors: ProductionPriors
    first_process_year: int
    settings: ProductionSettings
    warnings: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()

    @property
    def variance_groups(self) -> int:
        """The number of extra sds τ that are estimated."""
        count = 1 + max(index.variance_group for index in self.indices)
        return count if self.settings.estimate_index_sd else 0

    def without_last_years(self, years: int) -> "ProductionModel":
        """Return a peel, which lacks the last years' indices but keeps all else."""
        end = len(self.years) - years
        return replace(
            self, indices=tuple(index.subset(index.positions < end) for index in self.indices)
        )


def build_model(stock: Stock, settings: ProductionSettings) -> ProductionModel:
    """Return the model of a stock, or raise MethodError if its data or settings do not fit."""
    catch = schaefer.catch_of(stock)
    if len(catch) > MAX_YEARS:
        raise MethodError(f"The production model takes up to {MAX_YEARS} years. Narrow `years`.")
    if len(settings.catch_sd) not in (1, len(catch)):
        raise MethodError(
            f"`production.catch_sd` has {len(settings.catch_sd)} values for {len(catch)} years of "
            "catch. Give one value, or one for each year."
        )
    if settings.status_prior:
        _, _, year, kind = settings.status_prior
        caught = catch.between(year, year).value
        if not len(caught) or (kind == "f_fmsy" and not caught.any()):
            raise MethodError(
                f"`production.status_prior` is for {year}. Choose one of the years "
                f"{catch.year[0]}-{catch.year[-1]}; for f_fmsy, one with a catch."
            )
    usable, priors = (
        usable_indices(stock, catch, settings),
        build_priors(stock, catch.value, settings),
    )
    warnings, caveats = [*priors.warnings, *usable.warnings], list(usable.caveats)
    if stock.effort_creep:
        warnings.append(
            f"The production model does not apply the effort creep of {stock.effort_creep:g}% a "
            "year. Correct the index itself for it."
        )
    if any(index.kind == "biomass" for index in stock.all_indices):
        warnings.append("The production model takes a biomass index as relative, with its own q.")
    if "r" not in priors.given:
        caveats.append(
            "The prior of r is JABBA's general one, around 0.2 a year, and may not suit this "
            "species. Give --resilience, or an r range."
        )
    first_index = min(int(index.positions[0]) for index in usable.indices)
    catch_sd = 0.0 if settings.catch_error == "none" else settings.catch_sd
    return ProductionModel(
        years=catch.year,
        catch=catch.value,
        catch_sd=np.full(len(catch), catch_sd, dtype=float),
        indices=usable.indices,
        priors=priors,
        first_process_year=first_index if settings.process_from == "index" else 0,
        settings=settings,
        warnings=tuple(warnings),
        caveats=tuple(caveats),
    )
