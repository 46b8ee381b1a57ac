"""The settings of `lbspr` and `length-indicators`."""

from pydantic import Field

from fishstock_length.bootstrap import REPLICATES
from fishstock_length.settings import ErrorSettings, Replicates, YearSettings


class LbsprSettings(YearSettings, ErrorSettings):
    cv_linf: float = Field(0.1, gt=0, le=0.4, description="How much Linf varies among the fish.")
    egg_power: float = Field(3, ge=0, le=10, description="Eggs go as this power of length (FecB).")
    m_power: float = Field(0, ge=0, le=3, description="M falls as this power of length (Mpow).")
    steepness: float = Field(
        0.7, gt=0.2, lt=1, description="Of the recruitment curve; for spawning biomass only."
    )
    penalty: bool = Field(True, description="Penalise a size at first capture near Linf.")
    target: float = Field(0.4, gt=0, lt=1, description="The SPR that the advice aims for.")
    replicates: Replicates = Field(
        REPLICATES, description="Replicates for the intervals; 0 leaves only the error of sampling."
    )
    corrected: bool = Field(
        True, description="Mend the package's standard errors, and add empty classes past Linf."
    )


class IndicatorSettings(YearSettings):
    width: float | None = Field(
        None, gt=0, le=1000, description="Join the classes into wider ones of this many cm."
    )
