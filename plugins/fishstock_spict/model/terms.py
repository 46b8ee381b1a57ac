"""Lay the data and the priors on the grid, as the terms of the joint objective."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import exp, log
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishstock import Floats
from fishstock.schaefer import Lognormal
from fishstock_spict.model import reference_points as reference
from fishstock_spict.model.data import ROUNDING, ModelData, Observations
from fishstock_spict.model.kernel import HALF_LOG_2PI, STEP, STEPS_PER_YEAR

F, B = 0, 1  # the places of ln F and ln B among the two states of a point
USUAL_SD = 0.2  # where every sd starts, and where one stays that has no data
YEAR_STATES = 2 * STEPS_PER_YEAR
PROCESS_REACH = 3  # how far from the diagonal the process terms reach in the Hessian
# The package's wide priors, which hold wherever no other is given.
WIDE_PRIORS = {
    "logn": Lognormal(2, 10),
    "logalpha": Lognormal(1, 10),
    "logbeta": Lognormal(1, 10),
    "logbkfrac": Lognormal(exp(-0.2234), 10),
    "logF": Lognormal(exp(-0.2234), 10),
    "logsde": Lognormal(0.4, 10),
}
DERIVED = ("logr", "logBmsy", "logFmsy")
# The state that each kind of prior is on, and the log that it is measured from.
STATE_KINDS = {
    "depletion": (B, "logK"),
    "b_bmsy": (B, "logBmsy"),
    "f_fmsy": (F, "logFmsy"),
    "biomass": (B, None),
    "f": (F, None),
}


class Terms(NamedTuple):
    """The normal terms that observe the states: the data, and the priors on states.

    A term compares `observed + shift @ logs` with its states, and has the log sd `log_factor +
    sd @ logs`. Here `logs` is what `Model.logs` returns.

    Attributes:
        series: The position of each term's series in the data, or -1 for a prior.
    """

    spans: np.ndarray
    observed: Floats
    shift: Floats
    log_factor: Floats
    sd: Floats
    series: np.ndarray
    time: Floats

    def subset(self, kept: np.ndarray) -> "Terms":
        return Terms(*(part[kept] for part in self))

    @property
    def last_states(self) -> np.ndarray:
        return self.spans[:, 0] + (self.spans[:, 1] - 1) * self.spans[:, 2]


@dataclass(frozen=True, eq=False)
class Model:
    """The data on a grid. θ is the logs of the parameters that are estimated.

    Attributes:
        least_points: The grid runs to the last term, or for this many points if that is longer.
        f_change: A point, and a constant added to ln F in the step that ends there.
    """

    data: ModelData
    least_points: int = 2
    f_change: tuple[int, float] | None = None

    @cached_property
    def all_names(self) -> list[str]:
        """The names of the parameters, in the package's order, and of what derives from them."""
        numbers = range(1, max(1, len(self.data.indices)) + 1)
        q, sd = ([f"{name}{number}" for number in numbers] for name in ("logq", "logsdi"))
        first = ["logm", "logK", *q, "logqf", "logn", "logsdb", "logsdf"]
        return [*first, *sd, "logsde", "logsdc", *DERIVED]

    @cached_property
    def names(self) -> list[str]:
        """The names of the parts of θ."""
        left_out = [*DERIVED]
        left_out += [] if self.data.indices else ["logq1", "logsdi1"]
        left_out += [] if self.data.effort else ["logqf", "logsde"]
        left_out += ["logn"] if self.data.fixed_n else []
        return [name for name in self.all_names if name not in left_out]

    @cached_property
    def place(self) -> dict[str, int]:
        """The position of each name in what `logs` returns."""
        return {name: at for at, name in enumerate(self.all_names)}

    @cached_property
    def _selection(self) -> Floats:
        return np.eye(len(self.place))[:, [self.place[name] for name in self.names]]

    @cached_property
    def _constants(self) -> Floats:
        fixed = {"logsdi1": USUAL_SD, "logsde": USUAL_SD, "logn": self.data.fixed_n or 1}
        return np.log([1 if name in self.names else fixed.get(name, 1) for name in self.all_names])

    def logs(self, theta: Floats) -> tuple[Floats, Floats]:
        """Return the value of each of `all_names`, and the Jacobian of those by θ.

        Bmsy and Fmsy are left at 0 unless a prior needs them.
        """
        logs, slopes = self._constants + self._selection @ theta, self._selection.copy()
        m, k, n, r = (self.place[name] for name in ("logm", "logK", "logn", "logr"))
        logs[r] = reference.log_r(logs[m], logs[k], logs[n])
        slopes[r] = slopes[m] - slopes[k] + reference.log_r_by_log_n(logs[n]) * slopes[n]
        prior = self.data.state_prior
        if prior and prior.kind in ("b_bmsy", "f_fmsy"):
            which = int(prior.kind == "f_fmsy")
            points, by_theta = self.log_reference_points(theta, self.data.stochastic)
            logs[r + 1 + which], slopes[r + 1 + which] = points[which], by_theta[which]
        return logs, slopes

    def curve_logs(self, theta: Floats) -> tuple[Floats, Floats]:
        """Return the logs of m, K, n and σb, and their Jacobian by θ."""
        used = [self.place[name] for name in ("logm", "logK", "logn", "logsdb")]
        return self._constants[used] + self._selection[used] @ theta, self._selection[used]

    def log_reference_points(self, theta: Floats, stochastic: bool) -> tuple[Floats, Floats]:
        """Return the logs of Bmsy, Fmsy and MSY, and their Jacobian by θ."""
        curve, by_theta = self.curve_logs(theta)
        points = partial(reference.reference_points, stochastic=stochastic)
        logs, slopes = reference.log_with_slopes(points, curve)
        return logs, slopes @ by_theta

    def point(self, time: ArrayLike) -> np.ndarray:
        """Return the nearest point of the grid, and the earlier one in a tie."""
        steps = (np.asarray(time) - self.data.first_time) * STEPS_PER_YEAR
        return np.ceil(steps - 0.5 - ROUNDING).astype(np.int64)

    def _row(self, plus: str | None = None, minus: str | None = None) -> Floats:
        return np.array([(name == plus) - (name == minus) for name in self.all_names], dtype=float)

    def _series_terms(self, number: int, series: Observations) -> Terms:
        first, count, stride, shift, sd = {
            "catch": (F, YEAR_STATES, 1, self._row(), "logsdc"),
            "effort": (F, STEPS_PER_YEAR, 2, self._row("logqf"), "logsde"),
            "index": (B, 1, 2, self._row(minus=f"logq{number}"), f"logsdi{number}"),
        }[series.kind]
        size = len(series.time)
        return Terms(
            np.outer(self.point(series.time), [2, 0, 0]) + np.array([first, count, stride]),
            np.log(series.value if series.kind == "index" else series.value / STEP),
            np.tile(shift, (size, 1)),
            np.log(series.sd_factor),
            np.tile(self._row(sd), (size, 1)),
            np.full(size, number),
            series.time,
        )

    def _prior_term(self, kind: str, time: float, prior: Lognormal) -> Terms:
        state, origin = STATE_KINDS[kind]
        span = [2 * self.point(time) + state, 1, 2]
        parts = span, log(prior.median), self._row(origin), log(prior.sd), self._row(), -1, time
        return Terms(*(np.array([part]) for part in parts))

    @cached_property
    def terms(self) -> Terms:
        priors, given = WIDE_PRIORS | dict(self.data.priors), self.data.state_prior
        parts = [self._series_terms(*numbered) for numbered in enumerate(self.data.series)]
        parts.append(self._prior_term("depletion", self.data.first_time, priors["logbkfrac"]))
        if given:
            parts.append(self._prior_term(*given))
        if not (given and given.kind == "f"):
            parts.append(self._prior_term("f", self.data.first_time, priors["logF"]))
        return Terms(*map(np.concatenate, zip(*parts, strict=True)))

    def with_terms(self, terms: Terms) -> "Model":
        """Return the model with these terms in place of its own, on the shortest grid for them."""
        model = replace(self, least_points=2)
        shared = ("all_names", "names", "place", "_selection", "_constants", "_parameter_priors")
        vars(model).update({name: getattr(self, name) for name in shared}, terms=terms)
        return model

    @cached_property
    def points(self) -> int:
        return max(self.least_points, int(self.terms.last_states.max()) // 2 + 1)

    @cached_property
    def f_changes(self) -> Floats:
        changes = np.zeros(self.points - 1)
        if self.f_change:
            changes[self.f_change[0] - 1] = self.f_change[1]
        return changes

    @cached_property
    def reach(self) -> np.ndarray:
        """For each state, how many later ones a process step or a year's catch ties it to.

        A year without a catch counts too, so that the band of S gives the error of its forecast.
        """
        states = np.arange(2 * self.points)
        left_in_year = (2 * self.point(np.ceil(self.data.first_time)) - states - 1) % YEAR_STATES
        return np.minimum(np.maximum(left_in_year, PROCESS_REACH), states[::-1])

    @cached_property
    def _parameter_priors(self) -> tuple[Floats, Floats, Floats]:
        """Return each prior's row of weights on `logs`, its mean, and its sd."""
        index_sds = [name for name in self.all_names if name.startswith("logsdi")]
        rows = {name: [self._row(name)] for name in self.all_names} | {
            "logalpha": [self._row(name, "logsdb") for name in index_sds],
            "logbeta": [self._row("logsdc", "logsdf")],
            "logsdi": [self._row(name) for name in index_sds],
            "logbkfrac": [],
            "logF": [],
        }
        priors = WIDE_PRIORS | dict(self.data.priors)
        priors |= {f"logq{n}": s.q_prior for n, s in enumerate(self.data.indices, 1) if s.q_prior}
        listed = [(row, log(p.median), p.sd) for name, p in priors.items() for row in rows[name]]
        weights, means, sds = map(np.array, zip(*listed, strict=True))
        return weights, means, sds

    def prior_objective(self, logs: Floats) -> tuple[float, Floats]:
        """Return the part of J from the priors of the parameters, and its gradient by `logs`."""
        weights, means, sds = self._parameter_priors
        z = (weights @ logs - means) / sds
        return float((np.log(sds) + HALF_LOG_2PI + z * z / 2).sum()), (z / sds) @ weights
