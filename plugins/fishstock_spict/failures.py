"""Say why a fit is no result, and what to try next."""

from fishstock import MethodError, format_number
from fishstock_spict.model.data import ModelData
from fishstock_spict.model.fit import Fit, NoFit

CAUSES = {
    "start": "SPiCT found no path of biomass and fishing that suits its starting values.",
    "singular": "SPiCT did not converge: the search ran into a singular Hessian, where the "
    "likelihood rises without limit and means nothing.",
    "unfinished": "SPiCT did not converge: the search stopped before it reached a best fit.",
    "flat": "SPiCT did not converge: the data do not tell its parameters apart, so that they have "
    "no standard errors.",
}


def _next_steps(data: ModelData) -> list[str]:
    """Return the guidelines' remedies that the user has not yet tried."""
    untried = {
        "fix the shape with `spict.n = 2`": not data.fixed_n,
        "give a resilience or a range of r": "logr" not in data.priors,
        "give a range `start` for the first year's B/k": "logbkfrac" not in data.priors,
        "narrow the process error with `spict.process_sd_prior = [0.15, 0.5]`": "logsdb"
        not in data.priors,
    }
    return [step for step, is_open in untried.items() if is_open][:2]


def _error(reason: str, steps: list[str]) -> MethodError:
    return MethodError(f"{reason} Next, {', or '.join(steps)}.")


def no_fit_error(failure: NoFit, data: ModelData, tried_other_starts: bool) -> MethodError:
    last = "narrow the priors" if tried_other_starts else "set `spict.best_start = true`"
    return _error(CAUSES[failure.cause], [*_next_steps(data), last])


def negative_points_error(fit: Fit) -> MethodError:
    points = zip(("Bmsy", "Fmsy", "MSY"), fit.reference_points(stochastic=True), strict=True)
    negative = [name for name, value in points if not value > 0]
    sd, f_msy = fit.parameter("logsdb").with_limits[0], fit.reference_points(stochastic=False)[1]
    reason = (
        f"SPiCT's stochastic {' and '.join(negative)} came out negative, so it gives no status. "
        f"Their formulas do not hold for a process error of {format_number(sd, 2)} with a "
        f"deterministic Fmsy of {format_number(f_msy, 2)}."
    )
    last = "set `spict.reference_points` to deterministic"
    return _error(reason, [*_next_steps(fit.model.data), last])
