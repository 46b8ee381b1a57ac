"""Load the data of speed.py, and run its R side."""

import json
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fishstock import Stock, load_study
from fishstock.validation import RError, RSession, examples, surplus

SETUP_SECONDS = 20  # seconds of a stopped run that may have gone on packages and JAGS
REFERENCE_R = "reference_r"
REFERENCE_FILES = surplus.r_files("priors.R", "catch_msy.R", "cmsy.R", "bsm.R", "growth.R")
ADAPTERS = surplus.r_files("original.R", "original_catch_msy.R", "original_cmsy.R")


def call_r(
    files: list[Path], function: str, limit: float = surplus.SCRIPT_SECONDS, **arguments: Any
) -> tuple[Any, float]:
    """Call a function in a new R process, and return its value and its seconds."""
    with RSession() as session:
        session.call(files, "identity", {"x": 0})
        before = session.seconds
        value = session.call(files, function, arguments, limit=limit)
        return value, session.seconds - before


@dataclass
class RBaseline:
    data: Path | None
    scripts: dict[str, Path]
    limit: float
    names: list[str]
    _runs: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)

    def stocks(self, catch: str, table: str) -> dict[str, Stock]:
        assert self.data is not None
        return {s.name: s for s in load_study(self.data / catch, stocks=self.data / table).stocks}

    def cases(self, edition: str) -> list[Stock]:
        """Return the stocks of the recorded runs, or else the examples."""
        if self.data is None:
            return examples.catch_stocks()
        stocks = self.stocks("cmsy/cases_catch.csv", "cmsy/cases_id.csv")
        recorded = json.loads((self.data.parent / "reference/catch/cmsy_bsm.json").read_text())
        names = [case["stock"] for case in recorded["cases"] if case["edition"] == edition]
        return [stocks[name] for name in names if name in (self.names or names)]

    def script(self, edition: str) -> Path | None:
        return self.scripts.get(surplus.CMSY_SCRIPTS[edition].name)

    def baseline(self, edition: str) -> str:
        return script.name if (script := self.script(edition)) else REFERENCE_R

    def run_in_r(self, stock: Stock, edition: str, key: str = "") -> dict[str, Any]:
        """Run CMSY and, given an index, BSM, once. Return their "seconds" and the "bsm_seconds".

        A run that passes the limit is "cut", and its "seconds" are a lower bound for CMSY alone.
        """
        place, start = (key + stock.name, edition), time.perf_counter()
        if place not in self._runs:
            try:
                self._runs[place] = self._run(stock, edition)
            except RError:
                if time.perf_counter() - start < self.limit:
                    raise
                self._runs[place] = {"seconds": max(self.limit - SETUP_SECONDS, 0), "cut": True}
        return self._runs[place]

    def _run(self, stock: Stock, edition: str) -> dict[str, Any]:
        given: dict[str, Any] = {"stock": surplus.stock_for_r(stock), "edition": edition}
        indexed = stock.has("index")
        run: dict[str, Any] = {}
        if script := self.script(edition):
            given |= {"path": script, "with_index": indexed}
            return run | call_r(ADAPTERS, "original_cmsy", self.limit, **given)[0]
        run, seconds = call_r(REFERENCE_FILES, "bsm", self.limit, **given) if indexed else ({}, 0.0)
        return run | {"seconds": seconds + call_r(REFERENCE_FILES, "cmsy", self.limit, **given)[1]}
