"""All the work on one stock: methods, status, advice and diagnostics."""

from dataclasses import dataclass, replace
from functools import partial

from fishstock.advice import apply_rules
from fishstock.advice.catch_options import projection, projector_for, started_at
from fishstock.advice.data_to_collect import next_data
from fishstock.core.advice_rule import Evidence, Proposal
from fishstock.core.assessment import StockAssessment
from fishstock.core.assessment_records import Diagnostics
from fishstock.core.results import Failure, Result
from fishstock.core.status import Status
from fishstock.core.stock import Stock
from fishstock.core.study import AdviceOptions, stock_data
from fishstock.diagnostics import given_values
from fishstock.diagnostics.checklist import checklist
from fishstock.diagnostics.kobe import kobe
from fishstock.diagnostics.retrospective import COMPARED_SERIES, retrospective
from fishstock.diagnostics.sensitivity import sensitivity
from fishstock.engine.method_chain import MethodChain, generator_for
from fishstock.status.basis import choose_basis
from fishstock.status.decision import Decision, decide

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

    def identity(self) -> tuple[object, ...]:
        planned = {m.name: self.chain.settings.get(m.name) for m in self.chain.plan(self.stock)}
        return self.stock, planned, self.chain.seed, self.advice, self.diagnostics

    def run(self) -> StockAssessment:
        stock, methods = self.stock, self.chain.registry.methods
        results, failures = self.chain.run(stock, self.diagnostics)
        if not results and not failures:
            reason = " ".join(stock.faults.values()) or NOTHING_TO_RUN
            failures = [Failure(method=NO_METHOD, reason=reason)]
        results = [
            r.replace(warnings=[*r.warnings, *given_values.outside_given_ranges(r)])
            for r in results
        ]
        status, notes = choose_basis(results, methods, stock.status_basis), list(stock.notes)
        if status.basis and not stock.accept and stock.status_basis not in (None, status.basis):
            notes.append(
                f"The status was to rest on {stock.status_basis}, which gave none; it rests on "
                f"{status.basis}."
            )
        unused = given_values.unused_known(stock, [*methods.values()])
        found = StockAssessment(
            name=stock.name,
            status=status,
            results=[
                result.model_copy(update={"draws": {}, "forecast": None}) for result in results
            ],
            failures=failures,
            notes=notes,
            data=stock_data(stock),
            known={name: value for name, value in stock.known.items() if name not in unused},
        )
        try:
            found = self._with_conclusions(found, results) if results else found
        except Exception as error:  # such as a plugin's draws or priors in the wrong shape
            reason = f"Its result could not be projected and checked: {error!r}."
            crash = Failure(method=status.basis or NO_METHOD, reason=reason, crashed=True)
            found = found.replace(failures=[*failures, crash])
        if unused:
            found = found.replace(
                failures=[*found.failures, given_values.unused_known_failure(unused)]
            )
        return found

    def evidence(self, results: list[Result]) -> Evidence:
        """Return the status and the projector that the advice rules work from."""
        return self._decide(results)[1]

    def _decide(self, results: list[Result]) -> tuple[Decision, Evidence]:
        stock, chain = self.stock, self.chain
        stock = replace(stock, earlier={result.method: result for result in results})
        decision = decide(stock, chain.registry.methods, chain.run_on_results, bool(chain.chosen))
        status = decision.status
        basis, futures = stock.earlier.get(status.basis or ""), None
        if basis is not None and stock.catch is not None and stock.has("catch"):
            rng = generator_for(chain.seed, stock.name, f"{basis.method} projection")
            last_catch = float(stock.catch.value[-1])
            interim_catch = Evidence(stock, status, self.advice).interim_catch
            futures = projector_for(basis, last_catch, interim_catch, rng)
            if futures and status.calibrated:
                futures = started_at(futures, decision.draws, rng)
        return decision, Evidence(stock, status, self.advice, futures)

    def propose(self, rule: str, evidence: Evidence) -> Proposal | Failure:
        registry = self.chain.registry
        return apply_rules.propose(registry.rules[rule], evidence, registry.rule_origins[rule])

    def _with_conclusions(self, found: StockAssessment, results: list[Result]) -> StockAssessment:
        decision, evidence = self._decide(results)
        stock, basis = evidence.stock, evidence.basis
        found = found.replace(status=evidence.status, next_data=next_data(stock, evidence.status))
        catch, failures = stock.catch if stock.has("catch") else None, found.failures
        if decision.refusal:
            found = found.replace(failures=[*failures, decision.refusal])
        if catch is not None:
            found = apply_rules.doubt_high_advice(self._with_advice(found, evidence))
            diagnostics, draws = found.diagnostics, decision.draws
            if draws.paired and draws.b_bmsy is not None and draws.f_fmsy is not None:
                diagnostics = diagnostics.replace(kobe=kobe(draws.b_bmsy, draws.f_fmsy))
            if basis is not None:
                diagnostics = self._with_diagnostics(diagnostics, basis, evidence.status)
            found = found.replace(diagnostics=diagnostics)
        return found.replace(
            checklist=checklist(catch, found.results, failures, basis, found.diagnostics)
        )

    def _with_advice(self, found: StockAssessment, evidence: Evidence) -> StockAssessment:
        """Add the chosen rule's advice, what every other rule gives, and the catch options."""
        known = self.chain.registry.rules
        proposals = {name: self.propose(name, evidence) for name in known}
        table = Diagnostics(
            rules=[apply_rules.outcome_of(known[n], p) for n, p in proposals.items()]
        )
        chosen, advice = proposals.get(self.advice.rule), found.advice
        if isinstance(chosen, Proposal):
            advice = apply_rules.advice_from(known[self.advice.rule], chosen, evidence)
        elif chosen is not None:
            found = found.replace(no_advice=chosen.reason, failures=[*found.failures, chosen])
        if evidence.futures and evidence.basis and (msy := evidence.basis.value("msy")):
            catch, year = advice.catch if advice else None, evidence.first_year
            options = projection(evidence.futures, msy, catch, year, self.advice)
            table = table.replace(projection=options)
        return found.replace(advice=advice, diagnostics=table)

    def _with_diagnostics(self, found: Diagnostics, basis: Result, status: Status) -> Diagnostics:
        """Add the basis's own Kobe regions, sensitivity and retrospective, where it allows them."""
        stock = self.stock
        assert stock.catch is not None
        rerun = partial(self.chain.rerun, method=basis.method)
        if msy := basis.value("msy"):
            found = found.replace(catch_msy=stock.catch.value[-1] / msy)
        if status.source != "accepted" and {"b_bmsy", "f_fmsy"} <= set(basis.draws):
            found = found.replace(basis_kobe=kobe(basis.draws["b_bmsy"], basis.draws["f_fmsy"]))
        if self.diagnostics and basis.prior_range("r"):
            found = found.replace(sensitivity=sensitivity(stock, basis, rerun))
        own = self.chain.registry.methods[basis.method].own_retrospective
        if self.diagnostics and not own and all(name in basis.series for name in COMPARED_SERIES):
            found = found.replace(retrospective=retrospective(stock, basis, rerun))
        return found
