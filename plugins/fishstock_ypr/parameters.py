"""A stock's recruit. Each parameter is an array: its value, then its bootstrap replicates."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fishstock import Floats, MethodError, Stock
from fishstock_ypr.model import Recruit, age_at

POSITIVE = ("linf", "growth_k", "m", "winf", "a", "b", "tmax", "f")
NAMES = (*POSITIVE, "t0", "tr", "tc", "lr", "lc", "l50")


@dataclass(frozen=True, eq=False)
class Parameters:
    """Without a weight, `recruit.winf` is 1. Without a size at first capture, `tc` is `tr`."""

    recruit: Recruit
    linf: float | None
    f: Floats | None
    weighed: bool
    capture_known: bool
    notes: list[str]

    @property
    def point(self) -> Recruit:
        """The recruit of the data themselves, without the replicates."""
        arrays = ("winf", "k", "t0", "m", "tr", "tc")
        return replace(self.recruit, **{name: getattr(self.recruit, name)[0] for name in arrays})


def _gather(stock: Stock) -> dict[str, Floats]:
    found = {name: q for name in NAMES if (q := stock.quantity(name))}
    for name in POSITIVE:
        if name in found and not found[name].value > 0:
            raise MethodError(f"{name} must be above 0, not {found[name].value:g}. Check `known`.")
    if (limit := stock.quantity("f_opt")) and limit.draws is not None:
        found["m"] = replace(found["m"], draws=limit.draws)  # the M that each F was taken from
    size = min((len(q.draws) for q in found.values() if q.draws is not None), default=0)
    return {
        name: np.append(q.value, np.full(size, q.value) if q.draws is None else q.draws[:size])
        for name, q in found.items()
    }


def _age(values: dict[str, Floats], age: str, *lengths: str) -> Floats | None:
    """An age as it was given, or from the first of the lengths that is at hand."""
    name = next((name for name in (age, *lengths) if name in values), None)
    if name is None or name == age:
        return values.get(age)
    if "linf" not in values:
        raise MethodError(f"{name} gives no age without linf. Give linf or {age} under `known`.")
    length, linf = values[name], values["linf"]
    if not 0 <= length[0] < linf[0]:
        raise MethodError(
            f"{name} ({length[0]:.4g} cm) must lie between 0 and Linf ({linf[0]:.4g} cm). Check "
            "both under `known`, and that they are in centimetres."
        )
    length = np.where(np.isnan(length), length[0], length)  # a resample may have no ogive
    return age_at(length, linf, values["growth_k"], values["t0"])


def read_parameters(stock: Stock) -> Parameters:
    values, notes = _gather(stock), []
    k = values["growth_k"]
    if "t0" not in values:
        values["t0"] = np.zeros(len(k))
        notes.append("t0 is taken as 0. Give it under `known` if tc and tr are true ages.")
    t0, tmax = values["t0"], stock.known.get("tmax", math.inf)
    tc, tr = _age(values, "tc", "lc", "l50"), _age(values, "tr", "lr")
    if tr is None:
        tr = np.minimum(np.maximum(t0, 0), math.inf if tc is None else tc)
    first = tr if tc is None else tc
    if not (max(tr[0], t0[0]) <= first[0] < tmax):
        raise MethodError(
            f"The age at first capture ({first[0]:.3g}) must be at least t0 ({t0[0]:.3g}) and the "
            f"age at recruitment ({tr[0]:.3g}), and under tmax. Check tc or lc, tr or lr, and tmax "
            "under `known`."
        )
    if "winf" not in values and {"a", "b", "linf"} <= set(values):
        values["winf"] = values["a"] * values["linf"] ** values["b"]
    first = np.where((first >= t0) & (first < tmax), first, np.nan)
    return Parameters(
        Recruit(values.get("winf", np.ones(len(k))), k, t0, values["m"], tr, first, tmax),
        linf=values["linf"][0] if "linf" in values else None,
        f=values.get("f"),
        weighed="winf" in values,
        capture_known=tc is not None,
        notes=notes,
    )
