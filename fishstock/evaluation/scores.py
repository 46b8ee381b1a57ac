"""Score each rule from its simulated trajectories, and test which differences are real."""

from collections.abc import Mapping, Sequence

import numpy as np

from fishstock.core.evaluation_records import COMPARISON_RULES, Gain, RuleScores, Scores, Trajectory
from fishstock.core.projection import SAFE_BIOMASS
from fishstock.core.results import Series
from fishstock.core.stock import Floats

YIELD_YEARS = 10
BAND_QUANTILES = (0.5, 0.1, 0.9)
CLEAR_ERRORS = 2  # standard errors


def by_simulation(paths: Sequence[Trajectory]) -> dict[str, Floats]:
    b, f, catch = (
        np.array([getattr(p, n) for p in paths]) for n in ("b_bmsy", "f_fmsy", "catch_msy")
    )
    return {
        "depleted_share": (b < SAFE_BIOMASS).mean(axis=1),
        "green_share": ((b >= 1) & (f <= 1)).mean(axis=1),
        "early_yield": catch[:, :YIELD_YEARS].mean(axis=1),
        "late_yield": catch[:, -YIELD_YEARS:].mean(axis=1),
        "catch_change": np.abs(np.diff(catch)).mean(axis=1) / np.maximum(catch.mean(axis=1), 1e-9),
        "closed_share": np.array([path.closed for path in paths]) / b.shape[1],
        "unanswered_share": np.array([p.unanswered / max(p.assessments, 1) for p in paths]),
    }


def _standard_error(values: Floats) -> float | None:
    return float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else None


def scores(paths: Sequence[Trajectory]) -> Scores | None:
    if not paths:
        return None
    each = by_simulation(paths)
    means = {name: float(values.mean()) for name, values in each.items()}
    errors = {name: _standard_error(values) for name, values in each.items()}
    return Scores.model_validate({"simulations": len(paths), "standard_errors": errors, **means})


def rule_scores(rule: str, title: str, paths: Sequence[Trajectory], first_year: int) -> RuleScores:
    def band(name: str) -> Series:
        values = [getattr(path, name) for path in paths]
        value, low, high = np.quantile(values, BAND_QUANTILES, axis=0).round(4)
        return Series(x=first_year + np.arange(len(value)), value=value, low=low, high=high)

    return RuleScores(
        **dict(scores(paths) or ()),
        rule=rule,
        title=title,
        starting_depleted=scores([path for path in paths if path.b_bmsy[0] < 1]),
        starting_sound=scores([path for path in paths if path.b_bmsy[0] >= 1]),
        b_bmsy=band("b_bmsy"),
        catch_msy=band("catch_msy"),
    )


def gain(paths: Sequence[Trajectory], others: Sequence[Trajectory]) -> Gain:
    """Compare `paths` with `others`, in pairs, because they share their random numbers."""
    ours, theirs = by_simulation(paths), by_simulation(others)
    risk, catch = (ours[name] - theirs[name] for name in ("depleted_share", "late_yield"))
    clear = any(
        abs(each.mean()) > CLEAR_ERRORS * (_standard_error(each) or 0) for each in (risk, catch)
    )
    return Gain(depleted_share=risk.mean(), late_yield=catch.mean(), is_clear=bool(clear))


def best_rule(rules: Sequence[RuleScores], accepted_risk: float) -> RuleScores:
    """Return the real rule with the most late yield within the risk, or else the lowest risk."""
    real = [rule for rule in rules if rule.rule not in COMPARISON_RULES]
    if safe := [rule for rule in real if rule.depleted_share <= accepted_risk]:
        return max(safe, key=lambda rule: rule.late_yield)
    return min(real, key=lambda rule: rule.depleted_share)


def tied_with(best: str, paths: Mapping[str, Sequence[Trajectory]]) -> list[str]:
    others = (rule for rule in paths if rule not in (best, *COMPARISON_RULES))
    return [rule for rule in others if not gain(paths[best], paths[rule]).is_clear]
