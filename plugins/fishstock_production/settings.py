"""The settings have JABBA's defaults. docs/production.md maps its arguments to them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from fishstock import Settings
from fishstock.sampling import SamplerSettings

Shape = Literal["schaefer", "fox", "pella", "pella-estimated"]
SHAPES = {
    "schaefer": "Schaefer",
    "fox": "Fox",
    "pella": "Pella-Tomlinson",
    "pella-estimated": "Pella-Tomlinson",
}
LIST_PARTS = {
    "r_prior": "median, log sd",
    "k_prior": "median, CV",
    "start_prior": "median, CV",
    "status_prior": "median, log sd, year, kind",
    "process_prior": "shape, rate",
    "depletion_limits": "low, high",
    "k_limits": "low, high",
}


def _number_as_list(value: Any) -> Any:
    return [value] if isinstance(value, int | float) else value


Sd = Annotated[float, Field(ge=0.001, le=3)]
Positive = Annotated[float, Field(gt=0)]
Groups = Annotated[tuple[Annotated[int, Field(ge=1)], ...], BeforeValidator(_number_as_list)]
Amounts = Annotated[tuple[Annotated[float, Field(ge=0)], ...], BeforeValidator(_number_as_list)]


class ProjectionSettings(Settings):
    """JABBA's own projection. The report's catch options do not depend on it."""

    projection: Literal["none", "catch", "f"] = Field(
        "none", description="Add JABBA's projection, at a fixed catch or a fixed f."
    )
    projection_unit: Literal["msy", "recent", "absolute"] = Field(
        "msy", description="Its values are multiples of msy or of the recent level, or absolute."
    )
    projection_values: Amounts = Field(
        (0.8, 0.9, 1, 1.1, 1.2), min_length=1, max_length=20, description="Its scenarios."
    )
    projection_years: int = Field(10, ge=1, le=100, description="The years that it covers.")
    projection_start: int = Field(
        2, ge=1, le=100, description="The projected year in which the scenarios start."
    )
    projection_until_start: Amounts | None = Field(
        None, min_length=1, description="The catch or F until then; by default the recent level."
    )
    projection_autocorrelated: bool = Field(
        False, description="Whether process errors follow each other as they did in the past."
    )
    projection_noise: bool = Field(True, description="Whether new process errors are drawn.")


class ProductionSettings(ProjectionSettings, SamplerSettings):
    draws: int = Field(2500, ge=100, le=20_000, description="Draws in a chain's first round.")
    shape: Shape = Field("schaefer", description="schaefer, fox, pella, or pella-estimated.")
    bmsy_k: float = Field(
        0.4, ge=0.08, le=0.77, description="Bmsy/k of the pella shapes; if estimated, its prior."
    )
    shape_sd: float = Field(
        0.3, ge=0.001, le=1, description="Log sd of an estimated shape's prior."
    )
    r_prior: tuple[Annotated[float, Field(ge=0.001, le=10)], Sd] | None = Field(
        None, description="[median, log sd] of r; else the stock's range or class, or [0.2, 0.5]."
    )
    k_prior: tuple[Positive, Annotated[float, Field(ge=0.001, le=100)]] | None = Field(
        None, description="[median, CV] of k; else the stock's range, or [8 × highest catch, 1]."
    )
    start_prior: tuple[Annotated[float, Field(ge=0.01, le=2)], Sd] | None = Field(
        None, description="[median, CV] of the first B/k; else the stock's range, or [0.9, 0.25]."
    )
    start_family: Literal["lognormal", "beta"] = Field(
        "lognormal", description="lognormal, or beta: `start_prior` is then [mean, CV]."
    )
    status_prior: tuple[Positive, Sd, int, Literal["depletion", "b_bmsy", "f_fmsy"]] | None = Field(
        None, description='[median, log sd, year, "depletion", "b_bmsy" or "f_fmsy"].'
    )
    catch_error: Literal["random", "under", "none"] = Field(
        "random", description="random, under (the catch is under-reported), or none."
    )
    catch_sd: Annotated[
        tuple[Annotated[float, Field(ge=0, le=1)], ...], BeforeValidator(_number_as_list)
    ] = Field((0.1,), description="Log sd of the catch: one value, or one for each year.")
    process_sd: float | None = Field(
        None, ge=0.001, le=1, description="Fixes the process error's log sd; else it is estimated."
    )
    process_prior: tuple[Annotated[float, Field(gt=0, le=1000)], Positive] = Field(
        (4, 0.01), description="[shape, rate] of the gamma prior of its precision."
    )
    process_from: Literal["start", "index"] = Field(
        "start", description="Process error acts from the start, or from the first index year."
    )
    q_groups: Groups | None = Field(
        None, description="A number for each index; those with the same number share a q."
    )
    variance_groups: Groups | None = Field(
        None, description="Likewise for the estimated part of the indices' error."
    )
    estimate_index_sd: bool = Field(True, description="Whether such a part is estimated.")
    fixed_index_sd: float | None = Field(
        None, ge=0, le=2, description="A log sd that every index value has; by default 0.001."
    )
    recruitment_limit: float = Field(
        0, ge=0, le=1, description="The B/k under which growth is reduced; 0 for none."
    )
    depletion_limits: tuple[
        Annotated[float, Field(ge=0.001, le=0.5)], Annotated[float, Field(ge=0.6, le=10)]
    ] = Field((0.02, 1.3), description="Soft limits on B/k.")
    k_limits: tuple[Positive, Positive] = Field((0.01, 1e10), description="Soft limits on k.")
    most_process_sd: Sd = Field(0.2, description="A soft limit on the process error's sd.")
    most_index_sd: Sd = Field(1, description="A soft limit on each estimated index sd.")
    peels: int = Field(
        5, ge=0, le=20, description="Years of the retrospective and the hindcast; 0 for none."
    )
    compare_shapes: bool = Field(True, description="Whether to fit the other two shapes too.")

    @field_validator(*LIST_PARTS, mode="before")
    @classmethod
    def _check_list_length(cls, value: Any, info: ValidationInfo) -> Any:
        parts = LIST_PARTS[info.field_name or ""]
        whole = isinstance(value, list | tuple) and len(value) == parts.count(",") + 1
        if value is not None and not whole:
            raise ValueError(f"it must be a list: [{parts}]")
        return value

    @model_validator(mode="after")
    def _check_combinations(self) -> Self:
        if self.k_limits[0] >= self.k_limits[1]:
            raise ValueError("give the lower of `k_limits` first")
        if self.start_family == "beta":
            mean, cv = self.start_prior or (1, 1)
            if mean * cv**2 >= 1 - mean:
                raise ValueError(
                    "a beta prior needs a `start_prior` with a mean under 1 and a CV under "
                    "sqrt((1 - mean)/mean), such as [0.9, 0.05]"
                )
        given, years = len(self.projection_until_start or [0]), self.projection_start - 1
        if given not in (1, years):
            raise ValueError(f"`projection_until_start` needs one value, or {years}")
        if self.projection != "none" and self.projection_start > self.projection_years:
            raise ValueError("`projection_start` must be within `projection_years`")
        return self
