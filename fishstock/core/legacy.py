"""Read the conventions of older plugins and results, which say in words what is now a field.

Each function turns one convention into the typed field that the rest of the host uses.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel

from fishstock.core.issue import DOUBTFUL

if TYPE_CHECKING:
    from fishstock.core.results import Result

FLIPS = "The verdict flips"
OLD_DYNAMICS = {"noise", "reduced_recruitment"}
OPTION_KINDS = {"No catch": "none", "100% of last catch": "last", "Advised catch": "advised"}


def _field(fields: Mapping[str, Any], name: str, kind: Any) -> Any:
    """Return a field, or {} if it has the wrong type, which validation will report."""
    return fields[name] if isinstance(fields.get(name), kind) else {}


def result_fields(fields: dict[str, Any]) -> dict[str, Any]:
    """Add to a `Result`'s fields those that its diagnostics, names and caveats imply."""
    diagnostics, found = _field(fields, "diagnostics", Mapping), dict(fields)
    if labels := _field(diagnostics, "labels", Mapping):
        named = {name: str(label) for name, label in labels.items() if label}
        found["labels"] = {**_field(fields, "labels", Mapping), **named}
    if dynamics := _field(diagnostics, "dynamics", Mapping):
        found["dynamics"] = {
            **dict(_field(fields, "dynamics", Mapping | BaseModel)),
            "noise": "growth" if dynamics.get("noise") == "growth" else "biomass",
            "reduced_recruitment": bool(dynamics.get("reduced_recruitment", True)),
        }
    listed = _field(fields, "probabilities", list | tuple)
    names = (name for name in _field(fields, "estimates", Mapping) if name not in listed)
    if chances := [name for name in names if str(name).startswith("p_")]:
        found["probabilities"] = [*listed, *chances]
    if any(str(caveat).startswith(FLIPS) for caveat in _field(fields, "caveats", list | tuple)):
        found["firmness"] = "flips"
    return found


def diagnostics_of(result: Result) -> dict[str, Any]:
    """Return a result's diagnostics, with its labels and dynamics where released programs look."""
    labels = {"labels": result.labels} if result.labels else {}
    dynamics = (
        {"dynamics": result.dynamics.model_dump(include=OLD_DYNAMICS)}
        if "depletion" in result.draws
        else {}
    )
    return {**labels, **dynamics, **result.diagnostics}


def rests_on(needs: Sequence[str], result: Result) -> Literal["prior", "index"] | None:
    """Work out what a result rests on from its method's needs, where it does not say."""
    if list(needs) == ["catch"] and "end" in result.priors and "b_bmsy" in result.estimates:
        return "prior"
    return "index" if "index" in needs else None


def doubt_in(note: object) -> str | None:
    doubtful = isinstance(note, str) and note.startswith(DOUBTFUL)
    return str(note).removeprefix(DOUBTFUL) if doubtful else None


def option_kind(label: str) -> str:
    return OPTION_KINDS.get(label, "other")
