"""All the work on one stock: methods, status, advice and diagnostics."""

from dataclasses import dataclass
from functools import partial

from fishstock.advice.projection import futures_of
from fishstock.advice.rules import advise
from fishstock.core import status
from fishstock.core.assessment import StockAssessment
from fishstock.core.findings import Advice, Diagnostics
from fishstock.core.results import Failure, Result
from fishstock.core.stock import Stock
from fishstock.core.study import AdviceOptions, stock_data
from fishstock.diagnostics.checklist import checklist
from fishstock.diagnostics.kobe import kobe
from fishstock.diagnostics.retrospective import COMPARED, retrospective
from fishstock.diagnostics.sensitivity import sensitivity
from fishstock.engine.method_chain import MethodChain, generator_for

NO_METHOD = "none"
NOTHING_TO_RUN = (
    "No method can run on what this stock has. Give it catches, length samples, or values under "
    "`known`; `fishstock methods` lists what each method needs."
)


@dataclass(frozen=True)
class StockJob:
    """Everything that one stock's assessment depends on. It can be sent to another process."""

    stock: Stock
    chain: MethodChain
    advice: AdviceOptions
    diagnostics: bool

    def run(self) -> StockAssessment:
        stock = self.stock
        results, failures = self.chain.run(stock, self.diagnostics)
        if not results and not failures:
            reason = " ".join(stock.faults.values()) or NOTHING_TO_RUN
            failures = [Failure(method=NO_METHOD, reason=reason)]
        verdict = status.decide(results, self.chain.registry.methods, stock.status_basis)
        notes = list(stock.notes)
        if verdict.basis and stock.status_basis not in (None, verdict.basis):
            notes.append(
                f"The status was to rest on {stock.status_basis}, which gave none; it rests on "
                f"{verdict.basis}."
            )
        basis = next((result for result in results if result.method == verdict.basis), None)
        advice, found = Advice.absent(), Diagnostics()
        try:
            if basis is not None and stock.has("catch"):
                advice, found = self._examine(basis)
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

    def _examine(self, basis: Result) -> tuple[Advice, Diagnostics]:
        """The advice and whichever diagnostics the basis allows."""
        stock, catch = self.stock, self.stock.catch
        advice, found = Advice.absent(), Diagnostics()
        assert catch is not None
        rng = generator_for(self.chain.seed, stock.name, f"{basis.method} projection")
        futures, msy = futures_of(basis, float(catch.value[-1]), rng), basis.value("msy")
        rerun = partial(self.chain.rerun, method=basis.method)
        if msy:
            found = found.replace(catch_msy=catch.value[-1] / msy)
        if futures is not None and msy:
            depleted, year = status.is_depleted(status.status_of(basis)), int(catch.year[-1])
            advice, projection = advise(futures, msy, depleted, year, self.advice)
            found = found.replace(projection=projection)
        if "b_bmsy" in basis.draws and "f_fmsy" in basis.draws:
            found = found.replace(kobe=kobe(basis.draws["b_bmsy"], basis.draws["f_fmsy"]))
        if self.diagnostics and basis.prior_range("r"):
            found = found.replace(sensitivity=sensitivity(stock, basis, rerun))
        if self.diagnostics and all(name in basis.series for name in COMPARED):
            found = found.replace(retrospective=retrospective(stock, basis, rerun))
        return advice, found
