"""The settings of `elefan` and `powell-wetherall`, and the limits on ELEFAN's grid."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fishstock_growth.model.scoring import ScoringRules
from fishstock_growth.model.search import ANCHOR_STEPS
from fishstock_length.bootstrap import REPLICATES
from fishstock_length.growth import NO_SEASON, Season
from fishstock_length.settings import ClassRangeSetting, Length, Replicates, SampleSettings

MOST_CELLS = 250_000
MOST_BOOTSTRAP_CELLS = 20_000_000
SPREAD_STEPS = 11  # values of Linf that a replicate of a K-scan tries
# No season first, so that it wins a tie. Then each strength, with the fastest growth in each month.
SEASONS = [NO_SEASON, *(Season(c / 5, month / 12) for c in range(1, 6) for month in range(12))]

Rate = Annotated[float, Field(ge=0.01, le=50)]


class ElefanSettings(SampleSettings):
    search: Literal["k-scan", "surface"] = Field(
        "k-scan", description="Hold Linf and scan K, or vary both. linf_range implies a surface."
    )
    linf_from: Literal["largest", "powell-wetherall"] = Field(
        "largest",
        description="The K-scan's Linf: 1.05 times the largest midpoint with fish, or "
        "Powell-Wetherall's over its automatic range.",
    )
    linf_range: tuple[Length, Length] | None = Field(
        None, description="The surface's Linf in cm; by default 0.85 to 1.3 times the K-scan's."
    )
    linf_steps: int = Field(31, ge=2, le=2000, description="Values of Linf in a surface.")
    k_range: tuple[Rate, Rate] = Field((0.1, 10), description="The least and greatest K.")
    k_steps: int = Field(100, ge=2, le=10_000, description="Values of K, evenly spaced in ln K.")
    anchor_steps: int = Field(
        ANCHOR_STEPS, ge=1, le=2000, description="Times of birth tried within the year."
    )
    window: int = Field(5, ge=3, le=99, description="Classes in the moving average; odd.")
    square_root: bool = Field(False, description="Damp the peaks that rest on few fish.")
    flagging: bool = Field(True, description="Count a peak once, however often it is hit.")
    max_age: float | None = Field(
        None, gt=0, le=300, description="Years for which cohorts are followed; by default 3/K."
    )
    amplitude: float = Field(0, ge=0, le=1, description="C, the strength of seasonal growth.")
    phase: float = Field(0, ge=0, le=1, description="ts, the time of year of the fastest growth.")
    fit_season: bool = Field(False, description="Fit C and ts, in place of the two values above.")
    replicates: Replicates = Field(REPLICATES, description="Bootstrap replicates; 0 for none.")
    linf_spread: float = Field(
        0.15,
        ge=0,
        le=0.5,
        description="Replicates of a K-scan refit Linf within this share of its value.",
    )

    @property
    def is_surface(self) -> bool:
        return self.search == "surface" or self.linf_range is not None

    @property
    def rules(self) -> ScoringRules:
        return ScoringRules(Season(self.amplitude, self.phase), self.max_age, self.flagging)

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        if self.window % 2 == 0:
            raise ValueError("window must be odd, so that it is centred on a class")
        for name in ("linf_range", "k_range"):
            if (limits := getattr(self, name)) and limits[0] >= limits[1]:
                raise ValueError(f"{name} must be [low, high], with low under high")
        cells = self.k_steps * (self.linf_steps if self.is_surface else 1)
        if cells > MOST_CELLS:
            raise ValueError(
                f"the grid has {cells:,} cells, and the limit is {MOST_CELLS:,}: lower linf_steps "
                "or k_steps"
            )
        if self.fit_season and cells * len(SEASONS) > MOST_BOOTSTRAP_CELLS / 10:
            raise ValueError(
                f"fit_season searches the grid's {cells:,} cells {len(SEASONS)} times: lower "
                "linf_steps or k_steps"
            )
        if not self.is_surface:
            cells *= SPREAD_STEPS
        if cells * self.replicates > MOST_BOOTSTRAP_CELLS:
            raise ValueError(
                f"{self.replicates:,} replicates of {cells:,} cells pass the limit of "
                f"{MOST_BOOTSTRAP_CELLS:,}: lower replicates, linf_steps or k_steps"
            )
        return self


class WetherallSettings(SampleSettings):
    classes: ClassRangeSetting | None = Field(
        None,
        description="The first and last class, from 1; by default from just past the fullest. "
        "The mean length is taken from the first up.",
    )
