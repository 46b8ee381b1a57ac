"""The settings of `lbb`. Most stand for a column of its ID file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from fishstock.sampling import SamplerSettings
from fishstock_length.settings import Length, Position, Positions, YearSettings


def _split_names(value: Any) -> Any:
    return [name.strip() for name in value.split(",")] if isinstance(value, str) else value


def _parse_code(value: Any) -> Any:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


class LbbSettings(SamplerSettings, YearSettings):
    pile: Annotated[Literal[0, 1, 999], BeforeValidator(_parse_code)] = Field(
        1, description="The pile-up correction: 1 full, 0 none (the authors' advice), 999 fitted."
    )
    gill_net: bool = Field(False, description="Selection is bell-shaped (GausSel).")
    merge_years: bool = Field(False, description="Pool each year with the one before (MergeLF).")
    first_year: Position | None = Field(None, description="Leave out earlier years (StartYear).")
    last_year: Position | None = Field(None, description="Leave out later years (EndYear).")
    years: Positions = Field((), description="The years to use; by default all (Years.user).")
    gears: Annotated[tuple[str, ...], BeforeValidator(_split_names)] = Field(
        (), description="The gears to use, of an LBB data file; by default all (Gears.user)."
    )
    priors_from: Literal["stock", "lengths"] = Field(
        "stock",
        description="Take Linf and M/K from `known` and from earlier methods, or let LBB guess.",
    )
    linf: Length | None = Field(None, description="The prior of Linf, in cm (Linf.user).")
    m_k: float | None = Field(None, gt=0, le=20, description="The prior of M/K (MK.user).")
    lc: Length | None = Field(None, description="The prior of Lc, in cm (Lc.user).")
    l_cut: float = Field(0, ge=0, le=10_000, description="Leave out shorter fish (Lcut.user).")
    l_start: Length | None = Field(None, description="The first fully caught length (Lstart.user).")
    lm50: Length | None = Field(None, description="The length at maturity, in cm (Lm50).")
    corrected: bool = Field(
        True, description="Keep the largest fish, and take B/B0's interval from the draws."
    )
    max_iterations: int = Field(
        4000,
        ge=100,
        le=1_000_000,
        description="The longest round of a chain. Rounds double from `draws` until they converge.",
    )
