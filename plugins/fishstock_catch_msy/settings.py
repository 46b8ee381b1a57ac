"""The settings of Catch-MSY."""

from pydantic import Field

from fishstock import Settings

MOST_DRAWS = 1_000_000


class CatchMsySettings(Settings):
    draws: int = Field(100_000, ge=100, le=MOST_DRAWS, description="r-k pairs in each pass.")
    process_sd: float = Field(0.0, ge=0, le=1, description="Sd of the log of yearly biomass.")
