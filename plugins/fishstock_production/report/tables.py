"""Build the section's tables from the saved diagnostics."""

from collections.abc import Mapping, Sequence
from typing import Any

from fishstock import Estimate, Table, format_estimate, format_number, format_ratio
from fishstock_production.residuals import GOOD_P
from fishstock_production.settings import SHAPES

Saved = Mapping[str, Any]
MISSING = "–"
ESTIMATE_LABELS = {"msy": "MSY (t)", "b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy", "k": "k (t)"}
RHO_LABELS = {"biomass": "Biomass", "f": "F", "b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}
RHO_LABELS |= {"process": "Process deviation", "msy": "MSY"}


def _format_saved(saved: Saved | None) -> str:
    return format_estimate(Estimate(**saved)) if saved else MISSING


def _format_decimal(value: float | None, form: str = ".2f") -> str:
    return MISSING if value is None else format(value, form).replace("-", "−")


def shapes_table(rows: Sequence[Saved], chosen: str) -> Table:
    labels = SHAPES | {chosen: f"{SHAPES[chosen]} (used)"}
    header = [labels[row["shape"]] for row in rows]
    return Table(
        "The three curves side by side, with the same data and priors. Fmsy is r/m, so one prior "
        "of r means a higher Fmsy where Bmsy/k is lower. A lower RMSE is a closer fit.",
        ["Estimate", *header],
        [
            ["Bmsy/k", *(_format_decimal(row["bmsy_k"]) for row in rows)],
            *(
                [label, *(_format_saved(row["estimates"][name]) for row in rows)]
                for name, label in ESTIMATE_LABELS.items()
            ),
            ["RMSE (%)", *(_format_decimal(row["rmse"], ".1f") for row in rows)],
            ["Converged", *("yes" if row["converged"] else "no" for row in rows)],
        ],
    )


def indices_table(fits: Sequence[Saved], hindcast: Saved | None) -> Table:
    scores = hindcast["indices"] if hindcast else {}
    rows = [
        [
            fit["name"],
            f"{fit['fitted']['x'][0]}–{fit['fitted']['x'][-1]}",
            _format_saved(fit["q"]),
            _format_saved(fit["extra_sd"]),
            "<0.001" if fit["runs_p"] == 0 else _format_decimal(fit["runs_p"], ".3f"),
            *(
                _format_decimal(scores.get(fit["name"], {}).get(key))
                for key in ("mase", "adjusted")
            ),
        ]
        for fit in fits
    ]
    if hindcast and len(fits) > 1:
        joint = [_format_decimal(hindcast["joint"][key]) for key in ("mase", "adjusted")]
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


def conflicts_table(pairs: Sequence[Saved]) -> Table:
    return Table(
        "Indices that contradict each other. Two that follow the same stock keep a constant ratio, "
        "and rise and fall together.",
        ["First", "Second", "Common years", "Their ratio is multiplied by", "Correlation"],
        [
            [
                *pair["names"],
                "–".join(map(str, pair["years"])),
                format_number(pair["drift"], 2),
                _format_decimal(pair["correlation"], "+.2f"),
            ]
            for pair in pairs
        ],
        text_columns=3,
    )


def retrospective_table(saved: Saved) -> Table:
    rows = {
        "In the peel's last year": saved["rho"],
        "A year later": saved["forecast_rho"],
    }
    return Table(
        f"Mohn's rho over {len(saved['peels'])} peels: how far a fit without the last years' "
        "indices lies from the full fit. As in JABBA, a peel keeps all the catches.",
        ["Rho", *RHO_LABELS.values()],
        [
            [label, *(_format_decimal(rho.get(n), "+z.2f") for n in RHO_LABELS)]
            for label, rho in rows.items()
        ],
    )


def projection_table(saved: Saved) -> Table:
    return Table(
        f"JABBA's projection: medians in {saved['years'][-1]}. A fixed catch is taken even where "
        "the stock could not give it.",
        ["Scenario", "Catch (t)", "B/Bmsy", "F/Fmsy", "Healthy, no overfishing"],
        [
            [
                scenario["label"],
                format_number(scenario["catch"][-1]),
                _format_saved(scenario["last_b_bmsy"]),
                format_ratio(scenario["f_fmsy"][-1]),
                f"{scenario['last_green']:.0%}",
            ]
            for scenario in saved["scenarios"]
        ],
    )
