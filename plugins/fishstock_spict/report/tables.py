"""Build the section's tables from the saved result."""

from collections.abc import Mapping
from typing import Any

from fishstock import Result, Table, format_number
from fishstock_spict.diagnostics.checklist import findings

Saved = Mapping[str, Any]
MEANINGS = {
    "m": "Deterministic MSY (t)",
    "K": "Unfished biomass (t)",
    "q": "Catchability of {}",
    "qf": "Catchability of the effort",
    "n": "Shape",
    "sdb": "Process sd of biomass",
    "sdf": "Process sd of F",
    "sdi": "Sd of {}",
    "sde": "Sd of the effort",
    "sdc": "Sd of the catch",
}
POINTS = {"b_msy": "Bmsy (t)", "f_msy": "Fmsy (per year)", "msy": "MSY (t)"}


def signed(value: float, decimals: int) -> str:
    return f"{value:.{decimals}f}".replace("-", "−")


def _number(value: float | None) -> str:
    return "undefined" if value is None else format_number(value, 3)


def parameters(result: Result) -> Table:
    saved, rows = result.diagnostics, []
    for log_name, each in saved["parameters"].items():
        name = log_name.removeprefix("log")
        stem = name.rstrip("0123456789")
        index = saved["observations"][int(name.removeprefix(stem) or 0)]["name"]
        numbers = (_number(each["estimate"][part]) for part in ("value", "low", "high"))
        logs = signed(each["log"], 3), signed(each["se"], 3)
        rows.append([name, MEANINGS[stem].format(index), *numbers, *logs])
    return Table(
        "The parameters, under the package's names.",
        ["Parameter", "Meaning", "Estimate", "Low", "High", "Log", "SE of the log"],
        rows,
        text_columns=2,
    )


def reference_points(saved: Saved) -> Table:
    def cell(kind: str, name: str) -> str:
        value, low, high = (saved[kind][name][part] for part in ("value", "low", "high"))
        return "negative" if value is None else f"{_number(value)} ({_number(low)}–{_number(high)})"

    return Table(
        "The reference points. The stochastic ones allow for the process error of the biomass.",
        ["", "Deterministic", "Stochastic"],
        [[label, cell("deterministic", n), cell("stochastic", n)] for n, label in POINTS.items()],
    )


def checklist(result: Result) -> Table:
    rows = [
        [f"{number}. {point.capitalize()}", *(found or ("not run", ""))]
        for number, (point, found) in enumerate(findings(result).items(), 1)
    ]
    return Table(
        "The checklist of SPiCT's guidelines for accepting a fit.",
        ["Point", "Verdict", "What was found"],
        rows,
        text_columns=3,
        bold_rows=[at for at, row in enumerate(rows) if row[1] == "failed"],
    )


def minima(starts: Saved) -> Table:
    rows = [
        [
            "Another" if at else "This fit",
            str(each["starts"]),
            signed(each["objective"], 3),
            *(_number(each[name]) for name in ("msy", "b_bmsy", "f_fmsy")),
        ]
        for at, each in enumerate(starts["minima"])
    ]
    return Table(
        f"Where {starts['tried']} other starting values led. A lower objective is a better fit.",
        ["Fit", "Starts", "Objective", "MSY (t)", "B/Bmsy", "F/Fmsy"],
        rows,
        bold_rows=[0],
    )
