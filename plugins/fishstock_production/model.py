"""All that the posterior depends on."""

from dataclasses import dataclass, replace

import numpy as np

from fishstock import Floats, MethodError, Stock, schaefer
from fishstock_production.indices import Observed, observations_of
from fishstock_production.priors import ProductionPriors, priors_of
from fishstock_production.settings import ProductionSettings

MOST_YEARS = 200


@dataclass(frozen=True, eq=False)
class ProductionModel:
    """Masses are tonnes.

    Attributes:
        catch_sd: The log sd of each year's catch; all 0 where the catch is exact.
        first_noisy: The position of the first year with the full process error.
    """

    years: np.ndarray
    catch: Floats
    catch_sd: Floats
    indices: tuple[Observed, ...]
    priors: ProductionPriors
    first_noisy: int
    settings: ProductionSettings
    warnings: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()

    @property
    def variance_groups(self) -> int:
        """How many extra sds τ are estimated."""
        count = 1 + max(index.variance_group for index in self.indices)
        return count if self.settings.estimate_index_sd else 0

    def peeled(self, years: int) -> "ProductionModel":
        """With the indices of the last years blanked. The catches, priors and groups stay."""
        end = len(self.years) - years
        return replace(self, indices=tuple(index.only(index.at < end) for index in self.indices))


def build_model(stock: Stock, settings: ProductionSettings) -> ProductionModel:
    catch = schaefer.catch_of(stock)
    if len(catch) > MOST_YEARS:
        raise MethodError(f"The production model takes up to {MOST_YEARS} years. Narrow `years`.")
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
    found, priors = observations_of(stock, catch, settings), priors_of(stock, catch.value, settings)
    warnings, caveats = [*priors.warnings, *found.warnings], list(found.caveats)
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
    first_index = min(int(index.at[0]) for index in found.indices)
    return ProductionModel(
        years=catch.year,
        catch=catch.value,
        catch_sd=np.broadcast_to(settings.catch_sd, len(catch)) * (settings.catch_error != "none"),
        indices=found.indices,
        priors=priors,
        first_noisy=first_index if settings.process_from == "index" else 0,
        settings=settings,
        warnings=tuple(warnings),
        caveats=tuple(caveats),
    )
