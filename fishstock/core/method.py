"""How a plugin describes an assessment method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

from fishstock.core.results import Result
from fishstock.core.stock import Stock


class Settings(BaseModel):
    """Base of a method's settings. Give each field a default, limits and a description."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False
    )

    @field_validator("*", mode="before")
    @classmethod
    def _match_choice(cls, value: Any, info: ValidationInfo) -> Any:
        """Accept a choice in capitals or small letters, and "2019" without its quotes."""
        choices = get_args(cls.model_fields[info.field_name or ""].annotation)
        listed = {choice.casefold(): choice for choice in choices if isinstance(choice, str)}
        return listed.get(str(value).casefold(), value) if isinstance(value, str | int) else value


@dataclass(frozen=True)
class Method:
    """A pure function of a stock, its settings and a random generator, and what it asks for.

    Attributes:
        name: As typed after `--method`.
        title: As printed in the report.
        summary: One or two plain sentences for the report's list of methods.
        run: Returns a `Result`, or raises `MethodError` naming the cause and the remedy.
        needs: Kinds of data (catch, index, lengths, weights, temperature, annual_catch) or
            quantities, all required. One entry may offer alternatives: "lengths|linf+growth_k"
            is met by lengths, or by both growth parameters.
        uses: Quantities, or other methods by name, that run first if they can.
        provides: The estimates that later methods may take. The method is skipped when the user
            knows them all.
        optional: Those of `provides` that a successful run may leave out.
        status_rank: The result with the highest rank is the basis; 0 never is.
        diagnose: Extra reruns, skipped by `--no-diagnostics`. Takes the arguments of `run` and its
            result, and returns that result with more in it.
        calibrates: Its draws of `b_bmsy` and `f_fmsy`, or of `f_m` from lengths, were tested, so
            the status comes from them.
        quick: Lighter settings, for the thousands of fits in `fishstock evaluate`.
        own_retrospective: `diagnose` makes a retrospective, so the host makes none.
        needless: Whether a stock that meets its needs has no use for it. It then runs only if it is
            asked for by name, or accepted.
        interval_coverage: The share of tested stocks for which its own 95% interval of the status
            held the true value. Page one gives it where the analyst accepts the method.
        real_data_settings: Those that describe the stock's real data, such as a value for each
            index. `fishstock evaluate` leaves them out, as its data are simulated.
    """

    name: str
    title: str
    summary: str
    citation: str
    run: Callable[[Stock, Any, np.random.Generator], Result]
    settings: type[Settings] = Settings
    needs: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()
    provides: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    status_rank: int = 0
    diagnose: Callable[[Stock, Any, np.random.Generator, Result], Result] | None = None
    calibrates: bool = False
    quick: Mapping[str, Any] = field(default_factory=dict)
    own_retrospective: bool = False
    needless: Callable[[Stock], bool] | None = None
    interval_coverage: float | None = None
    real_data_settings: tuple[str, ...] = ()


def alternatives(need: str) -> list[list[str]]:
    """Return the ways to meet a need. Each is a list of things that must all be present."""
    return [[name.strip() for name in way.split("+")] for way in need.split("|")]


def is_met(need: str, at_hand: Callable[[str], bool]) -> bool:
    return any(all(map(at_hand, way)) for way in alternatives(need))


def describe_need(need: str) -> str:
    return " or ".join(" and ".join(way) for way in alternatives(need))
