"""Read a stock's parameters. Each is an array of its value and then its bootstrap replicates."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fishstock import Floats, MethodError, Stock
from fishstock_ypr.model import Recruit, age_at

POSITIVE = ("linf", "growth_k", "m", "winf", "a", "b", "tmax", "f")
NAMES = (*POSITIVE, "t0", "tr", "tc", "lr", "lc", "l50")


@dataclass(frozen=True, eq=False)
class YprParameters:
    """A stock's parameters for yield per recruit.

    Without a weight, `recruit.winf` is 1. Without a size at first capture, `tc` is `tr`.
    """

    recruit: Recruit
    linf: float | None
    f: Floats | None
    has_weight: bool
    capture_known: bool
    warnings: list[str]

    @property
    def point_estimate(self) -> Recruit:
        """The recruit with each parameter's value alone, without the replicates."""
        arrays = ("winf", "k", "t0", "m", "tr", "tc")
        return replace(self.recruit, **{name: getattr(self.recruit, name)[0] for name in arrays})


def _values_and_replicates(stock: Stock) -> dict[str, Floats]:
    quantities = {name: q for name in NAMES if (q := stock.quantity(name))}
    for name in POSITIVE:
        if name in quantities and not quantities[name].value > 0:
            raise MethodError(
                f"{name} must be above 0, not {quantities[name].value:g}. Check `known`."
            )
    if (f_opt := stock.quantity("f_opt")) and f_opt.draws is not None:
        quantities["m"] = replace(
            quantities["m"], draws=f_opt.draws
        )  # the M that each F was taken from
    size = min((len(q.draws) for q in quantities.values() if q.draws is not None), default=0)
    return {
        name: np.append(q.value, np.full(size, q.value) if q.draws is None else q.draws[:size])
        for name, q in quantities.items()
    }


def _age(values: dict[str, Floats], age: str, *lengths: str) -> Floats | None:
    """Return an age as it was given, or else from the first of the lengths that is known."""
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


def read_parameters(stock: Stock) -> YprParameters:
    values, warnings = _values_and_replicates(stock), []
    k = values["growth_k"]
    if "t0" not in values:
        values["t0"] = np.zeros(len(k))
        warnings.append("t0 is taken as 0. Give it under `known` if tc and tr are true ages.")
    t0, tmax = values["t0"], stock.known.get("tmax", math.inf)
    tc, tr = _age(values, "tc", "lc", "l50"), _age(values, "tr", "lr")
    if tr is None:
        tr = np.minimum(np.maximum(t0, 0), math.inf if tc is None else tc)
    capture_age = tr if tc is None else tc
    if not (max(tr[0], t0[0]) <= capture_age[0] < tmax):
        raise MethodError(
            f"The age at first capture ({capture_age[0]:.3g}) must be at least t0 ({t0[0]:.3g}) "
            f"and the age at recruitment ({tr[0]:.3g}), and under tmax. Check tc or lc, tr or lr, "
            "and tmax under `known`."
        )
    if "winf" not in values and {"a", "b", "linf"} <= set(values):
        values["winf"] = values["a"] * values["linf"] ** values["b"]
    capture_age = np.where((capture_age >= t0) & (capture_age < tmax), capture_age, np.nan)
    return YprParameters(
        Recruit(values.get("winf", np.ones(len(k))), k, t0, values["m"], tr, capture_age, tmax),
        linf=values["linf"][0] if "linf" in values else None,
        f=values.get("f"),
        has_weight="winf" in values,
        capture_known=tc is not None,
        warnings=warnings,
    )
