"""The observations and priors that the model takes. Times are in decimal years."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from fishstock import Floats
from fishstock.schaefer import Lognormal
from fishstock_spict.model.kernel import STEP, STEPS_PER_YEAR

StateKind = Literal["depletion", "b_bmsy", "f_fmsy", "biomass", "f"]
ROUNDING = 1e-9  # of a time, in steps


@dataclass(frozen=True, eq=False)
class Observations:
    """One series. An index value is of an instant, and a catch or effort of the year from `time`.

    Attributes:
        value: Positive numbers. Catches are in tonnes.
        sd_factor: What the series' sd is multiplied by, for each value.
        q_prior: The prior of an index's catchability.
    """

    name: str
    kind: Literal["catch", "index", "effort"]
    time: Floats
    value: Floats
    sd_factor: Floats
    q_prior: Lognormal | None = None

    @property
    def last_times(self) -> Floats:
        """The last instant that each value covers."""
        return self.time if self.kind == "index" else self.time + 1 - STEP

    def subset(self, kept: np.ndarray) -> "Observations":
        parts = self.time[kept], self.value[kept], self.sd_factor[kept]
        return Observations(self.name, self.kind, *parts, self.q_prior)


class StatePrior(NamedTuple):
    kind: StateKind
    time: float
    prior: Lognormal


@dataclass(frozen=True, eq=False)
class ModelData:
    """All that the fit depends on.

    Attributes:
        series: The catch, then the indices, and then the effort if there is one.
        priors: By the package's names.
        fixed_n: The shape, or None if it is estimated.
        stochastic: Whether ratios are to the stochastic reference points.
    """

    series: tuple[Observations, ...]
    priors: Mapping[str, Lognormal] = field(default_factory=dict)
    state_prior: StatePrior | None = None
    fixed_n: float | None = None
    stochastic: bool = True

    @property
    def catch(self) -> Observations:
        return self.series[0]

    @property
    def indices(self) -> list[Observations]:
        return [series for series in self.series if series.kind == "index"]

    @property
    def effort(self) -> Observations | None:
        return self.series[-1] if self.series[-1].kind == "effort" else None

    @property
    def first_time(self) -> float:
        """The start of the grid."""
        return _grid_time_before(np.concatenate([series.time for series in self.series]).min())

    @property
    def status_time(self) -> float:
        """The last time of the grid that has data."""
        return _grid_time_before(np.concatenate([each.last_times for each in self.series]).max())

    @property
    def end_year(self) -> int:
        """The first whole year after the data, which is by default the year of the advice."""
        return int(np.ceil(np.concatenate([each.last_times for each in self.series]).max()))

    def has(self, name: str) -> bool:
        """Return whether there is an index of this name."""
        return any(series.name == name for series in self.indices)

    def until(self, time: float) -> "ModelData":
        """Return the data that were known at a time, without any series that is then empty."""
        catch, *others = (each.subset(each.last_times <= time) for each in self.series)
        series = (catch, *(each for each in others if len(each.value)))
        prior = self.state_prior if self.state_prior and self.state_prior.time <= time else None
        return replace(self, series=series, state_prior=prior)


def _grid_time_before(time: float) -> float:
    return float(np.floor(time * STEPS_PER_YEAR + ROUNDING) * STEP)
