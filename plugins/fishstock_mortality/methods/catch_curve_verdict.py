"""Find which other choices would reverse the catch curve's verdict on E."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fishstock import Check, Estimate, format_estimate, format_ratio
from fishstock_length.checks import make_check
from fishstock_length.exploitation import GULLAND_LIMIT, exploitation

FLIPS = "The verdict flips"


def e_text(e: float) -> str:
    """Format E. It is under 0 if fewer fish die than natural causes alone should kill."""
    return format_ratio(e) if e > 0 else "0 or less"


@dataclass(frozen=True)
class ExploitationAlternatives:
    """E as it was assessed, and as it would be after one other choice.

    Attributes:
        chance: The share of the replicates whose E is over its limit.
        by_range: E for each range of the catch curve.
        by_m: E for each estimator of M, by its label.
        at_z_limits: E at the two ends of the regression's interval of Z.
        z_given: Whether the assessed E rests on the user's Z, not on the catch curve's.
    """

    e: Estimate
    chance: float | None
    by_range: Sequence[float]
    by_m: Mapping[str, float]
    at_z_limits: Sequence[float]
    z_given: bool

    def _count_reversals(self, others: Sequence[float | None]) -> int:
        over = (self.e.value or 0) > GULLAND_LIMIT
        return sum((e > GULLAND_LIMIT) != over for e in others if e is not None)

    @property
    def flips(self) -> bool:
        """Whether another range of the catch curve, or another M, reverses the verdict."""
        return bool(self._count_reversals([*self.by_range, *self.by_m.values()]))

    def caveats(self) -> Iterator[str]:
        if flips := self._count_reversals(self.by_range):
            subject = (
                "if Z is taken from the measured fish"
                if self.z_given
                else "with the sizes of fish from which mortality is read"
            )
            yield (
                f"{FLIPS} {subject}: {flips} of {len(self.by_range)} reasonable ranges of the "
                f"catch curve reverse it, and E runs from {e_text(min(self.by_range))} to "
                f"{e_text(max(self.by_range))}."
            )
        if against := {name: e for name, e in self.by_m.items() if self._count_reversals([e])}:
            listed = "; ".join(f"{e_text(e)} ({name})" for name, e in against.items())
            yield f"{FLIPS} with the formula for natural deaths: E would be {listed}."
        if self.chance is None and not self.z_given:
            yield "Without replicates the error of E is unknown. Raise catch-curve.replicates."

    def warnings(self) -> Iterator[str]:
        if not self.z_given and self._count_reversals(self.at_z_limits):
            low, high = map(e_text, self.at_z_limits)
            yield f"The scatter about the catch curve alone allows an E from {low} to {high}."

    def checks(self) -> Iterator[Check]:
        for name, choices, others in (
            ("Verdict over the catch curve's range", "ranges", self.by_range),
            ("Verdict over the estimators of M", "estimators", list(self.by_m.values())),
        ):
            if len(others) > 1:
                flips = self._count_reversals(others)
                figure = (
                    f"reversed by {flips} of {len(others)} {choices}; E is {e_text(min(others))} "
                    f"to {e_text(max(others))}"
                )
                yield make_check(name, figure, passed=not flips, failed=flips > len(others) / 2)
        if self.e.low is not None and self.e.high is not None:
            clear = not self.e.low <= GULLAND_LIMIT <= self.e.high
            yield make_check(
                "E clear of its limit of 0.5", f"E is {format_estimate(self.e)}", passed=clear
            )

    def as_diagnostics(self) -> dict[str, Any]:
        return {"by_range": self.by_range, "by_m": self.by_m, "at_z_limits": self.at_z_limits}


def exploitation_rate(z: float, m: float) -> float:
    return exploitation(z, m)[1]
