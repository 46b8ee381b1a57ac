"""The settings have the package's defaults. docs/from-spict.md maps its `inp` to them."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from fishstock import Settings

LIST_PARTS = {
    "k_prior": "median, CV",
    "start_prior": "median, CV",
    "q_prior": "median, log sd, number of the index",
    "status_prior": "median, log sd, time, kind",
}


def _number_as_list(value: Any) -> Any:
    return [value] if isinstance(value, int | float) else value


Positive = Annotated[float, Field(gt=0)]
Sd = Annotated[float, Field(ge=0.001, le=10)]
Prior = tuple[Positive, Sd]
Shares = Annotated[
    tuple[Annotated[float, Field(ge=0, lt=1)], ...], BeforeValidator(_number_as_list)
]
Factors = Annotated[
    tuple[Annotated[float, Field(ge=0.001, le=1000)], ...], BeforeValidator(_number_as_list)
]
StatusKind = Literal["depletion", "b_bmsy", "f_fmsy", "biomass", "f"]


class SpictSettings(Settings):
    index_timing: Shares = Field(
        (0.5,),
        min_length=1,
        description="The share of the year at which an index was taken: one value, or one for each "
        "index. A time in the data, such as 1990.8, is used as it is.",
    )
    effort: str | None = Field(
        None,
        description='The name of an index that is catch / effort, to fit as effort; or "none".',
    )
    index_se: Literal["relative", "factor", "ignore"] = Field(
        "relative",
        description="Standard errors multiply an index's estimated sd: relative to their mean, or "
        "each as a factor. Or ignore them.",
    )
    catch_sd_factors: Factors = Field(
        (1.0,), description="What multiplies the catch's sd: one value, or one for each year."
    )
    n: float | None = Field(
        None, ge=0.1, le=10, description="Fixes the shape: 2 is Schaefer's curve, and 1 is Fox's."
    )
    r_prior: tuple[Annotated[float, Field(ge=0.001, le=10)], Sd] | None = Field(
        None, description="[median, log sd] of r; else the stock's range or class, or no prior."
    )
    k_prior: tuple[Positive, Annotated[float, Field(ge=0.001, le=100)]] | None = Field(
        None, description="[median, CV] of k; else the stock's range, or no prior."
    )
    start_prior: tuple[Annotated[float, Field(ge=0.01, le=2)], Sd] | None = Field(
        None, description="[median, CV] of the first B/k; else the stock's range, or no prior."
    )
    n_prior: Prior = Field((2, 2), description="[median, log sd] of n; [2, 10] turns it off.")
    alpha_prior: Prior = Field(
        (1, 2), description="Likewise of an index's sd over the biomass's; [1, 10] turns it off."
    )
    beta_prior: Prior = Field(
        (1, 2), description="Likewise of the catch's sd over that of F; [1, 10] turns it off."
    )
    process_sd_prior: Prior | None = Field(
        None, description="[median, log sd] of the biomass's sd."
    )
    f_sd_prior: Prior | None = Field(None, description="[median, log sd] of the sd of F.")
    index_sd_prior: Prior | None = Field(None, description="[median, log sd] of each index's sd.")
    catch_sd_prior: Prior | None = Field(None, description="[median, log sd] of the catch's sd.")
    effort_sd_prior: Prior | None = Field(None, description="[median, log sd] of the effort's sd.")
    msy_prior: Prior | None = Field(
        None, description="[median, log sd] of the deterministic MSY, in tonnes."
    )
    q_prior: tuple[Positive, Sd, Annotated[int, Field(ge=1)]] | None = Field(
        None, description="[median, log sd, number of the index] of one index's catchability."
    )
    status_prior: tuple[Positive, Sd, float, StatusKind] | None = Field(
        None,
        description='[median, log sd, time, "depletion", "b_bmsy", "f_fmsy", "biomass" or "f"].',
    )
    reference_points: Literal["stochastic", "deterministic"] = Field(
        "stochastic", description="The reference points of the status and the advice."
    )
    intermediate_year: bool = Field(
        False,
        description="Whether the advice is for the second year after the catches, with F unchanged "
        "until then. An interim catch takes the place of that.",
    )
    peels: int = Field(5, ge=0, le=20, description="Years of the retrospective; 0 for none.")
    starts: int = Field(10, ge=0, le=200, description="Other starting values to try; 0 for none.")
    best_start: bool = Field(
        False, description="Whether to keep the best fit from all starts, not that from the usual."
    )

    @field_validator("*", mode="before")
    @classmethod
    def _check_prior_length(cls, value: Any, info: ValidationInfo) -> Any:
        name = info.field_name or ""
        parts = LIST_PARTS.get(name, "median, log sd")
        whole = isinstance(value, list | tuple) and len(value) == parts.count(",") + 1
        if name.endswith("_prior") and value is not None and not whole:
            raise ValueError(f"it must be a list: [{parts}]")
        return value
