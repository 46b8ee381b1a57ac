"""All the work on one stock: methods, status, advice and diagnostics."""

from dataclasses import dataclass
from typing import Any

from fishstock import status
from fishstock.diagnostics.advice import advise
from fishstock.diagnostics.checklist import checklist
from fishstock.diagnostics.kobe import kobe
from fishstock.diagnostics.projection import futures_of
from fishstock.diagnostics.retrospective import COMPARED, retrospective
from fishstock.diagnostics.sensitivity import sensitivity
from fishstock.pipeline import Pipeline, generator_for
from fishstock.results import Failure, Result, StockAssessment
from fishstock.stock import Stock
from fishstock.study import AdviceOptions, stock_data

NO_METHOD = "none"
NOTHING_TO_RUN = (
    "No method can run on what this stock has. Give it catches, length samples, or values under "
    "`known`; `fishstock methods` lists what each method needs."
)


@dataclass(frozen=True)
class Job:
    """Everything that one stock's assessment depends on. It can be sent to another process."""

    stock: Stock
    pipeline: Pipeline
    advice: AdviceOptions
    diagnostics: bool

    def run(self) -> StockAssessment:
        stock = self.stock
        results, failures = self.pipeline.run(stock, self.diagnostics)
        if not results and not failures:
            reason = " ".join(stock.faults.values()) or NOTHING_TO_RUN
            failures = [Failure(method=NO_METHOD, reason=reason)]
        verdict = status.decide(results, self.pipeline.registry.methods, stock.status_basis)
        notes = list(stock.notes)
        if verdict.basis and stock.status_basis not in (None, verdict.basis):
            notes.append(
                f"The status was to rest on {stock.status_basis}, which gave none; it rests on "
                f"{verdict.basis}."
            )
        basis = next((result for result in results if result.method == verdict.basis), None)
        advice: dict[str, Any] = {}
        found: dict[str, Any] = {}
        try:
            if basis is not None and stock.has("catch"):
                advice = self._examine(basis, found)
            catch = stock.catch if stock.has("catch") else None
            checks = checklist(catch, results, failures, basis, found)
        except Exception as error:  # such as a plugin's draws or priors in the wrong shape
            reason = f"Its result could not be projected and checked: {error!r}."
            failures.append(Failure(method=verdict.basis or NO_METHOD, reason=reason, crashed=True))
            checks = []
        return StockAssessment(
            name=stock.name,
            status=verdict,
            results=[result.model_copy(update={"draws": {}}) for result in results],
            failures=failures,
            notes=notes,
            data=stock_data(stock),
            known=dict(stock.known),
            advice=advice,
            diagnostics=found,
            checklist=checks,
        )

    def _examine(self, basis: Result, found: dict[str, Any]) -> dict[str, Any]:
        """Add to `found` whatever the basis allows, and return the advice, if there can be any."""
        stock, catch = self.stock, self.stock.catch
        advice: dict[str, Any] = {}
        assert catch is not None
        rng = generator_for(self.pipeline.seed, stock.name, f"{basis.method} projection")
        futures, msy = futures_of(basis, float(catch.value[-1]), rng), basis.value("msy")
        if msy:
            found["catch_msy"] = catch.value[-1] / msy
        if futures is not None and msy:
            depleted, year = status.is_depleted(status.status_of(basis)), int(catch.year[-1])
            advice, found["projection"] = advise(futures, msy, depleted, year, self.advice)
        if "b_bmsy" in basis.draws and "f_fmsy" in basis.draws:
            found["kobe"] = kobe(basis.draws["b_bmsy"], basis.draws["f_fmsy"])
        if self.diagnostics and "r" in basis.priors:
            found["sensitivity"] = sensitivity(stock, basis, self.pipeline)
        if self.diagnostics and all(name in basis.series for name in COMPARED):
            found["retrospective"] = retrospective(stock, basis, self.pipeline)
        return advice
