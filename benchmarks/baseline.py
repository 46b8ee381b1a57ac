"""The data and the R side of speed.py."""

import json
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fishstock import Stock, load_study
from fishstock.validation import RError, RSession, examples, surplus

NOT_CMSY = 20  # seconds of a stopped run that may have gone on packages and JAGS
OURS = "reference_r"
REFERENCE_FILES = surplus.r_files("priors.R", "catch_msy.R", "cmsy.R", "bsm.R", "growth.R")
ADAPTERS = surplus.r_files("original.R", "original_catch_msy.R", "original_cmsy.R")


def call(
    files: list[Path], function: str, limit: float = surplus.SCRIPT_SECONDS, **arguments: Any
) -> tuple[Any, float]:
    """A function's value and seconds, in a new R."""
    with RSession() as session:
        session.call(files, "identity", {"x": 0})
        before = session.seconds
        value = session.call(files, function, arguments, limit=limit)
        return value, session.seconds - before


@dataclass
class Bench:
    data: Path | None
    scripts: dict[str, Path]
    limit: float
    names: list[str]
    _runs: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)

    def stocks(self, catch: str, table: str) -> dict[str, Stock]:
        assert self.data is not None
        return {s.name: s for s in load_study(self.data / catch, stocks=self.data / table).stocks}

    def cases(self, edition: str) -> list[Stock]:
        """The stocks of the recorded runs, or else the examples."""
        if self.data is None:
            return examples.catch_stocks()
        stocks = self.stocks("cmsy/cases_catch.csv", "cmsy/cases_id.csv")
        recorded = json.loads((self.data.parent / "reference/catch/cmsy_bsm.json").read_text())
        names = [case["stock"] for case in recorded["cases"] if case["edition"] == edition]
        return [stocks[name] for name in names if name in (self.names or names)]

    def script(self, edition: str) -> Path | None:
        return self.scripts.get(surplus.CMSY_SCRIPTS[edition].name)

    def baseline(self, edition: str) -> str:
        return script.name if (script := self.script(edition)) else OURS

    def in_r(self, stock: Stock, edition: str, key: str = "") -> dict[str, Any]:
        """CMSY and, given an index, BSM: their "seconds" together, and "bsm_seconds". Run once.

        A run that passes the limit is "cut", and its "seconds" are a lower bound for CMSY alone.
        """
        place, start = (key + stock.name, edition), time.perf_counter()
        if place not in self._runs:
            try:
                self._runs[place] = self._run(stock, edition)
            except RError:
                if time.perf_counter() - start < self.limit:
                    raise
                self._runs[place] = {"seconds": max(self.limit - NOT_CMSY, 0), "cut": True}
        return self._runs[place]

    def _run(self, stock: Stock, edition: str) -> dict[str, Any]:
        given: dict[str, Any] = {"stock": surplus.stock_for_r(stock), "edition": edition}
        indexed = stock.has("index")
        run: dict[str, Any] = {}
        if script := self.script(edition):
            given |= {"path": script, "with_index": indexed}
            return run | call(ADAPTERS, "original_cmsy", self.limit, **given)[0]
        run, seconds = call(REFERENCE_FILES, "bsm", self.limit, **given) if indexed else ({}, 0.0)
        return run | {"seconds": seconds + call(REFERENCE_FILES, "cmsy", self.limit, **given)[1]}
