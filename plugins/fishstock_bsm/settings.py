"""The settings of BSM."""

from pydantic import Field

from fishstock.schaefer import edition_2023


class BsmSettings(edition_2023.EditionSettings):
    depletion_ranges: int = Field(
        3, ge=1, le=3, description="2023: how many of the start, mid and end ranges are used."
    )
    hindcast_years: int = Field(
        5, ge=0, le=20, description="The last index years that the hindcast predicts; 0 for none."
    )
