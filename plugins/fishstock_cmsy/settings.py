"""The settings of CMSY, and their defaults in each edition."""

from pydantic import Field

from fishstock_cmsy.edition_2023 import EditionSettings

PAIRS = {"2017": 10_000, "2019": 20_000}
CATCH_CV = {"2017": 0.1, "2019": 0.3}
MOST_PAIRS = 200_000


class CmsySettings(EditionSettings):
    pairs: int | None = Field(
        None,
        ge=100,
        le=MOST_PAIRS,
        description="r-k pairs in a pass; by default 10,000 (2017) or 20,000 (2019).",
    )
    catch_cv: float | None = Field(
        None, ge=0, le=1, description="CV of the catch; by default 0.1 (2017) or 0.3 (2019)."
    )
    process_sd: float = Field(0.1, ge=0, le=1, description="Sd of the log of yearly growth.")
