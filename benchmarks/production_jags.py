"""The production model and CMSY++ against JAGS, in effective samples of r and k a CPU second.

    python benchmarks/production_jags.py ../shared

JAGS runs the models of reference_r, on the data and with the settings of the recorded runs. They
mix better and compute less than the authors' own, so they are the harder test. Both sides count
their warm-up and their summaries, and share one estimator of ESS.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from fishstock import Method, Priors, Stock, load_study
from fishstock.sampling import bulk_ess
from fishstock.validation import RSession, plus_plus, surplus
from fishstock_bsm.method import BSM
from fishstock_cmsy.method import CMSY
from fishstock_production.method import PRODUCTION
from fishstock_production.r_reference import inputs_for_r
from fishstock_production.settings import ProductionSettings

TARGET = 100
ITERATIONS = 15_000  # of a CMSY++ chain in JAGS, after 4,000 of warm-up
SEEDS = range(1, 4)
TIMED = """
timed <- function(name, ...) {
  loadNamespace("rjags")
  spent <- system.time(found <- get(name)(...))
  c(found$chains, seconds = spent[["user.self"]] + spent[["sys.self"]])
}
"""
ALBACORE: dict[str, Any] = {"start_family": "beta", "start_prior": (0.9, 0.05)}
MARLIN: dict[str, Any] = {"shape": "pella", "bmsy_k": 0.39, "r_prior": (0.181, 0.18)}
MARLIN |= {"process_prior": (0.001, 0.001)}
MARLIN |= {"variance_groups": (1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6)}
BLANKED = {"r.low": "r", "stb.low": "start", "intb.low": "mid", "endb.low": "end"}
BLANKED |= {"int.yr": "mid_year"}


@dataclass(frozen=True)
class SpeedCase:
    """One fit to time. `in_r` holds the name of the R function and its arguments."""

    label: str
    method: Method
    stock: Stock
    settings: Any
    in_r: dict[str, Any]

    def effective_draws_per_second(self, seed: int) -> float:
        start = time.process_time()
        result = self.method.run(self.stock, self.settings, np.random.default_rng(seed))
        sizes = result.diagnostics["ess_by_quantity"]
        return float(min(sizes["r"], sizes["k"]) / (time.process_time() - start))

    def ratio(self, session: RSession, files: list[Path]) -> float:
        ours = median(
            [self.effective_draws_per_second(seed) for seed in (0, *SEEDS)][1:]
        )  # the first compiles
        run = session.call(files, "timed", self.in_r)
        theirs = min(bulk_ess(run[name].T) for name in "rk") / run["seconds"]
        print(f"{self.label}: {ours:,.0f} against {theirs:,.1f}, {ours / theirs:,.0f}×", flush=True)
        return float(ours / theirs)


def production_runs(data: Path) -> Iterator[SpeedCase]:
    ranges = Priors(r=(0.13, 0.48), k=(80_000, 600_000))
    for name, priors, chosen in (("albacore", ranges, ALBACORE), ("whm", Priors(), MARLIN)):
        catch, index, se = (data / f"{name}_{part}.csv" for part in ("catch", "cpue", "se"))
        (stock,) = load_study(catch, index=index, index_se=se if se.exists() else None).stocks
        stock = replace(stock, priors=priors)
        settings = ProductionSettings.model_validate({"catch_error": "none", **chosen})
        in_r = {"name": "production"} | inputs_for_r(stock, settings)
        yield SpeedCase(f"production, {name}", PRODUCTION, stock, settings, in_r)


def plus_plus_runs(shared: Path) -> Iterator[SpeedCase]:
    """Yield each recorded stock with its catches alone, and with its index if it has one."""
    record = shared / "reference" / "cmsy-plus-plus" / "cmsy_plus_plus.json"
    for name, case in {c["stock"]: c for c in json.loads(record.read_text())["cases"]}.items():
        catch, table = (shared / "data" / case[part] for part in ("catch_file", "id_file"))
        stock = next(s for s in load_study(catch, stocks=table).stocks if s.name == name)
        blank: Any = {BLANKED[column]: None for column in case["blank"] if column in BLANKED}
        stock = replace(stock, priors=replace(stock.priors, **blank))
        classes = case["priors"]["network_class"].items()
        chosen = {f"{year}_class": side for year, side in classes if side in ("below", "above")}
        for method in (method for method in (CMSY, BSM) if case.get(method.name)):
            settings: Any = method.settings.model_validate({"edition": "2023", **chosen})
            in_r = {"name": "cmsy_2023", "with_index": method is BSM, "iterations": ITERATIONS}
            in_r |= plus_plus.inputs_for_r(stock, settings)
            yield SpeedCase(f"{method.name} 2023, {name}", method, stock, settings, in_r)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shared", type=Path, help="the folder of the recorded runs and their data")
    shared = parser.parse_args().shared
    with tempfile.TemporaryDirectory() as folder, RSession() as session:
        (script := Path(folder, "timed.R")).write_text(TIMED)
        files = [*surplus.r_files("priors.R", "production.R", "cmsy_2023.R"), script]
        ratios = [run.ratio(session, files) for run in production_runs(shared / "data" / "jabba")]
        later = [run.ratio(session, files) for run in plus_plus_runs(shared)]
    print(
        f"CMSY++: median {median(later):,.0f}×, least {min(later):,.0f}×. The target is {TARGET}×."
    )
    return int(min(*ratios, median(later)) < TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
