"""The section's tables, from the saved diagnostics."""

from collections.abc import Mapping, Sequence
from typing import Any

from fishstock import Estimate, Table, format_estimate, format_number, format_ratio
from fishstock_production.residuals import GOOD_P
from fishstock_production.settings import SHAPES

Saved = Mapping[str, Any]
NONE = "–"
COMPARED = {"msy": "MSY (t)", "b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy", "k": "k (t)"}
RHOS = {"biomass": "Biomass", "f": "F", "b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}
RHOS |= {"process": "Process deviation", "msy": "MSY"}


def _estimate(saved: Saved | None) -> str:
    return format_estimate(Estimate(**saved)) if saved else NONE


def _fixed(value: float | None, form: str = ".2f") -> str:
    return NONE if value is None else format(value, form).replace("-", "−")


def shapes(rows: Sequence[Saved], chosen: str) -> Table:
    header = [SHAPES[row["shape"]] + " (used)" * (row["shape"] == chosen) for row in rows]
    return Table(
        "The three curves side by side, with the same data and priors. Fmsy is r/m, so one prior "
        "of r means a higher Fmsy where Bmsy/k is lower. A lower RMSE is a closer fit.",
        ["Estimate", *header],
        [
            ["Bmsy/k", *(_fixed(row["bmsy_k"]) for row in rows)],
            *(
                [label, *(_estimate(row["estimates"][name]) for row in rows)]
                for name, label in COMPARED.items()
            ),
            ["RMSE (%)", *(_fixed(row["rmse"], ".1f") for row in rows)],
            ["Converged", *("yes" if row["converged"] else "no" for row in rows)],
        ],
    )


def indices(fits: Sequence[Saved], hindcast: Saved | None) -> Table:
    scores = hindcast["indices"] if hindcast else {}
    rows = [
        [
            fit["name"],
            f"{fit['fitted']['x'][0]}–{fit['fitted']['x'][-1]}",
            _estimate(fit["q"]),
            _estimate(fit["extra_sd"]),
            "<0.001" if fit["runs_p"] == 0 else _fixed(fit["runs_p"], ".3f"),
            *(_fixed(scores.get(fit["name"], {}).get(key)) for key in ("mase", "adjusted")),
        ]
        for fit in fits
    ]
    if hindcast and len(fits) > 1:
        joint = [_fixed(hindcast["joint"][key]) for key in ("mase", "adjusted")]
        rows.append(["All", "", "", "", "", *joint])
    return Table(
        f"The indices. A row in bold fails the runs test (p < {GOOD_P}): its residuals keep one "
        "sign for too long. A MASE under 1 beats assuming no change; the adjusted MASE takes that "
        "guess to be wrong by at least 10%.",
        ["Index", "Years", "q", "Estimated sd", "Runs test p", "MASE", "Adjusted"],
        rows,
        text_columns=2,
        bold_rows=[
            at
            for at, fit in enumerate(fits)
            if fit["runs_p"] is not None and fit["runs_p"] < GOOD_P
        ],
    )


def conflicts(pairs: Sequence[Saved]) -> Table:
    return Table(
        "Indices that contradict each other. Two that follow the same stock keep a constant ratio, "
        "and rise and fall together.",
        ["First", "Second", "Common years", "Their ratio is multiplied by", "Correlation"],
        [
            [
                *pair["names"],
                "–".join(map(str, pair["years"])),
                format_number(pair["drift"], 2),
                _fixed(pair["correlation"], "+.2f"),
            ]
            for pair in pairs
        ],
        text_columns=3,
    )


def retrospective(past: Saved) -> Table:
    rows = {"In the peel's last year": past["rho"], "A year later": past["forecast_rho"]}
    return Table(
        f"Mohn's rho over {len(past['peels'])} peels: how far a fit without the last years' "
        "indices lies from the full fit. As in JABBA, a peel keeps all the catches.",
        ["Rho", *RHOS.values()],
        [[label, *(_fixed(rho.get(n), "+z.2f") for n in RHOS)] for label, rho in rows.items()],
    )


def projection(found: Saved) -> Table:
    return Table(
        f"JABBA's projection: medians in {found['years'][-1]}. A fixed catch is taken even where "
        "the stock could not give it.",
        ["Scenario", "Catch (t)", "B/Bmsy", "F/Fmsy", "Healthy, no overfishing"],
        [
            [
                scenario["label"],
                format_number(scenario["catch"][-1]),
                _estimate(scenario["last_b_bmsy"]),
                format_ratio(scenario["f_fmsy"][-1]),
                f"{scenario['last_green']:.0%}",
            ]
            for scenario in found["scenarios"]
        ],
    )
