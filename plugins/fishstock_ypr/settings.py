"""The settings of yield per recruit."""

from pydantic import Field

from fishstock import Settings


class YprSettings(Settings):
    highest_f: float | None = Field(
        None, gt=0, le=100, description="Where the curves end; by default past F and Fmax."
    )
