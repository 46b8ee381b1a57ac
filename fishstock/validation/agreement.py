"""Judge a pair of values against its tolerance."""

from typing import Any

import numpy as np

from fishstock.core.records import plain
from fishstock.validation.declarations import Pair

PASSED, FAILED, NOT_RUN = "passed", "failed", "not run"


def judge(pair: Pair) -> dict[str, Any]:
    """Return a row's values and verdict. An array is shown by the element nearest to failing."""
    ours, theirs = (np.asarray(side, dtype=float).squeeze() for side in (pair.python, pair.r))
    row: dict[str, Any] = {"quantity": pair.quantity, "note": pair.note, "values": ours.size}
    if ours.shape != theirs.shape or not ours.size:
        note = f"Python gave {ours.size} values and R {theirs.size}, which cannot be paired."
        return row | {"verdict": FAILED, "note": note}

    ours, theirs = ours.ravel(), theirs.ravel()
    with np.errstate(all="ignore"):
        allowed = pair.tolerance.absolute + np.ravel(pair.tolerance.relative) * np.abs(theirs)
        difference = ours - theirs
        undefined = np.isnan(ours) & np.isnan(theirs)
        share = np.nan_to_num(np.abs(difference) / allowed, nan=np.inf, posinf=np.inf)
    share[~np.isfinite(allowed)] = np.inf
    share[ours == theirs] = 0
    share[undefined] = -1
    agreed = bool((share <= 1).all())
    # Rounding errors are all alike, so among them the first element that is not zero is shown.
    rank = share.round(3) - np.where(theirs == 0, 1e-4, 0) if agreed else share
    worst = int(np.argmax(rank))
    row |= {
        "python": ours[worst],
        "r": theirs[worst],
        "difference": difference[worst],
        "tolerance": allowed[worst],
        "verdict": PASSED if agreed else FAILED,
    }
    if pair.x is not None:
        x = np.ravel(pair.x)
        row |= {
            "at": x[worst],
            "overlay": {"x": x, "x_label": pair.x_label, "python": ours, "r": theirs},
        }
    judged: dict[str, Any] = plain(row)
    return judged
