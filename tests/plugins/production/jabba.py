"""JABBA's recorded cases, with its arguments turned into our settings."""

import json
from dataclasses import replace
from pathlib import Path

from fishstock import Priors, YearSeries, load_study
from fishstock_production.settings import ProductionSettings

FILE = Path(__file__).parents[4] / "shared" / "reference" / "production" / "jabba.json"
CASES = json.loads(FILE.read_text())["cases"] if FILE.is_file() else [{"name": "absent"}]
RENAMED = {
    "BmsyK": "bmsy_k",
    "shape.CV": "shape_sd",
    "psi.prior": "start_prior",
    "catch.cv": "catch_sd",
    "catch.error": "catch_error",
    "igamma": "process_prior",
    "sets.q": "q_groups",
    "sets.var": "variance_groups",
    "sigma.est": "estimate_index_sd",
    "fixed.obsE": "fixed_index_sd",
    "Plim": "recruitment_limit",
    "P_bound": "depletion_limits",
    "K_bounds": "k_limits",
    "sigmaproc_bound": "most_process_sd",
    "sigmaobs_bound": "most_index_sd",
}
PROJECTION = {
    "nyears": "projection_years",
    "imp.yr": "projection_start",
    "imp.values": "projection_values",
    "initial": "projection_until_start",
    "AR1": "projection_autocorrelated",
    "stochastic": "projection_noise",
}
STATUS = {"bk": "depletion", "bbmsy": "b_bmsy", "ffmsy": "f_fmsy"}


def projection_settings(arguments):
    left = dict(arguments)
    units = {"abs": "absolute", "ratio": "recent", "msy": "msy"}
    found = {
        "projection": left.pop("quant", "F"),
        "projection_unit": units[left.pop("type", "msy")],
    }
    return found | {PROJECTION[name]: value for name, value in left.items()}


def inputs(data, case):
    """The stock and the settings. An argument that is not known here is an error."""
    files = {"index": case["index_file"], "index_se": case["se_file"]}
    paths = {option: data / file for option, file in files.items() if file}
    (stock,) = load_study(data / case["catch_file"], **paths).stocks
    indices = stock.all_indices
    if case["divide_indices_by_mean"]:
        indices = tuple(
            replace(i, series=YearSeries(i.series.year, i.series.value / i.series.value.mean()))
            for i in indices
        )
    left, ranges = dict(case["arguments"]), {}
    found = {"shape": left.pop("model.type", "Schaefer").replace("_m", "-estimated")}
    for name in ("r", "K"):
        as_range, prior = left.pop(f"{name}.dist", "") == "range", left.pop(f"{name}.prior", None)
        if isinstance(prior, str):
            ranges["resilience"] = prior.lower()
        elif as_range:
            ranges[name.lower()] = tuple(prior)
        else:
            found[f"{name.lower()}_prior"] = prior
    if left.pop("psi.dist", "") == "beta":
        found |= {"start_family": "beta", "start_prior": (0.9, 0.25)}
    if not left.pop("add.catch.CV", True):
        left["catch.error"] = "none"
    if (sd := left.pop("sigma.proc", True)) is not True:
        found["process_sd"] = sd
    if not left.pop("proc.dev.all", True):
        found["process_from"] = "index"
    if status := left.pop("b.prior", None):
        found["status_prior"] = (*status[:3], STATUS[status[3]])
    found |= {RENAMED[name]: value for name, value in left.items()}
    found |= {"peels": len(case.get("retrospective", {}).get("peels", ())), "compare_shapes": False}
    return replace(stock, indices=indices, priors=Priors(**ranges)), ProductionSettings(**found)
