"""The 2023 edition, CMSY++, fits BSM's model to the catches alone."""

import numpy as np

from fishstock import Estimate, Result, Series, Stock, schaefer
from fishstock.schaefer import state_space
from fishstock_cmsy import edition_2023
from fishstock_cmsy.edition_2023.ellipse import estimates_2023
from fishstock_cmsy.settings import CmsySettings


def run_2023(stock: Stock, settings: CmsySettings, rng: np.random.Generator) -> Result:
    """Estimate r, k, MSY and the stock's status as CMSY++ does (Froese et al. 2023)."""
    priors = edition_2023.priors_of(stock, settings)
    model = edition_2023.build_model(stock, priors, with_index=False)
    fit, draws = state_space.fit("cmsy", model, settings.plan, rng)
    series, last_draws = draws.status(draws.removed)
    points = schaefer.reference_points(*estimates_2023(draws.r, draws.k))
    medians = edition_2023.estimates_of(draws)
    defaults = CmsySettings()
    unused = [
        f"The 2023 edition does not use `cmsy.{name}`."
        for name in ("pairs", "catch_cv", "process_sd")
        if getattr(settings, name) != getattr(defaults, name)
    ]
    return Result(
        priors=model.ranges.as_dict(),
        prior_sources=schaefer.prior_sources(stock.priors, model.ranges),
        warnings=[*model.warnings, *unused],
        caveats=[*fit.caveats("CMSY", "the catches"), *model.caveats],
        estimates=points | schaefer.status_estimates(series),
        series=series | {"smoothed_catch": Series(x=model.years, value=model.catch)},
        diagnostics=fit.diagnostics()
        | {
            "classes": priors.classes,
            "msy_prior": priors.msy,
            "first_biomass": model.index[0],
            "medians": {name: medians[name].value for name in ("r", "k", "msy")},
            "process_sd": Estimate.from_draws(draws.process_sd),
            "posteriors": draws.beside_priors("r", "k"),
        },
        rests_on="prior",
        checks=[fit.check("CMSY")],
        draws=last_draws,
    )
