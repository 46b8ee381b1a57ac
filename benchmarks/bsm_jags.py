"""BSM against JAGS on the same model and data, in effective samples of r and k a CPU second.

    python benchmarks/bsm_jags.py [CATCH [STOCKS]] [--stock NAME]...

JAGS runs the model of reference_r/bsm.R at the scripts' settings: two chains of 60,000 iterations,
half discarded, every tenth kept. Both sides count their warm-up, and share one estimator of ESS.
"""

import argparse
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from fishstock import Stock, bundled, load_study
from fishstock.sampling import bulk_ess
from fishstock.validation import RSession, surplus
from fishstock_bsm.method import BSM
from fishstock_bsm.settings import BsmSettings

TARGET = 50
SEEDS = range(1, 6)
# bsm_sample discards a fifth as many iterations as it then runs, and keeps every fifth.
TIMED_RUN = """
timed_run <- function(stock, edition) {
  loadNamespace("rjags")
  spent <- system.time(chains <- bsm_sample(bsm_data(stock, edition), 50000, 2))
  kept <- function(name) sapply(chains[, name], function(x) tail(x, 6000)[c(FALSE, TRUE)])
  list(seconds = spent[["user.self"]] + spent[["sys.self"]], r = kept("r"), k = kept("k"))
}
"""


def jags_rate(session: RSession, files: list[Path], stock: Stock, edition: str) -> float:
    given = {"stock": surplus.stock_for_r(stock), "edition": edition}
    run = session.call(files, "timed_run", given)
    return float(min(bulk_ess(run[name].T) for name in "rk") / run["seconds"])


def own_rate(stock: Stock, settings: BsmSettings, seed: int) -> float:
    start = time.process_time()
    result = BSM.run(stock, settings, np.random.default_rng(seed))
    return float(result.diagnostics["ess"] / (time.process_time() - start))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("catch", nargs="?", type=Path, default=bundled("reports/demo/study.toml"))
    parser.add_argument("stocks", nargs="?", type=Path)
    parser.add_argument("--stock", action="append", default=[], help="only this one; repeatable")
    options = parser.parse_args()
    stocks = load_study(options.catch, stocks=options.stocks).stocks
    chosen = [s for s in stocks if s.has("index") and s.name in (options.stock or [s.name])]
    if not chosen:
        parser.error("no chosen stock has an index")
    ratios = []
    with tempfile.TemporaryDirectory() as folder, RSession() as session:
        (script := Path(folder, "timed_run.R")).write_text(TIMED_RUN)
        files = [*surplus.r_files("priors.R", "bsm.R"), script]
        for stock in chosen:
            for settings in (BsmSettings(edition="2017"), BsmSettings(edition="2019")):
                ours = median(own_rate(stock, settings, seed) for seed in SEEDS)
                theirs = jags_rate(session, files, stock, settings.edition)
                ratios.append(ours / theirs)
                case = f"{stock.name}, {settings.edition}"
                print(f"{case}: {ours:,.0f} against {theirs:,.0f}, {ratios[-1]:,.0f}×", flush=True)
    print(f"Median {median(ratios):,.0f}×, least {min(ratios):,.0f}×; the target is {TARGET}×.")
    return int(min(ratios) < TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
