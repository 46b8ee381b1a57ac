"""Run an advice rule on good and thin evidence, and gather every breach of the contract."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fishstock.advice.apply_rules import proposal_fault
from fishstock.core.advice_rule import AdviceRule, Evidence
from fishstock.core.stock import Stock
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain
from fishstock.engine.one_stock import StockJob
from fishstock.extension.registry import default_registry
from fishstock.testing import contract_checks
from fishstock.testing.too_few_data import thin_versions


def evidence_for(stocks: Sequence[Stock]) -> list[tuple[str, Evidence]]:
    """Each stock as the installed methods assess it; then with less known, and with fewer data."""
    found = []
    for stock in stocks:
        job = StockJob(stock, MethodChain(default_registry()), AdviceOptions(), diagnostics=False)
        whole = job.evidence(job.chain.run(stock)[0])
        bare = replace(stock, index=None, indices=(), lengths=None)
        found += [
            (f"on {stock.name!r}", whole),
            ("after an advice of no catch", replace(whole, options=AdviceOptions(last_advice=0))),
            ("with catches and no status", Evidence(bare)),
        ]
        thin = thin_versions(stock, {"catch", "index", "lengths"})
        found += [(f"with {label}", Evidence(fewer, whole.status)) for label, fewer in thin]
    return found


def rule_breaches(rule: AdviceRule, cases: Sequence[tuple[str, Evidence]]) -> Iterator[str]:
    yield from contract_checks.description_breaches(rule)
    for label, evidence in cases:
        given = copy.deepcopy(evidence)
        try:
            first = rule.advise(given, rule.settings())
        except (Exception, SystemExit) as error:
            yield from (f"{breach} ({label})" for breach in contract_checks.error_breaches(error))
            continue
        if fault := proposal_fault(first):
            yield f"declared outputs: {fault} ({label})"
        elif contract_checks.state(given) != contract_checks.state(evidence):
            yield f"inputs unchanged: it altered the evidence ({label})"
        elif contract_checks.state(rule.advise(given, rule.settings())) != contract_checks.state(
            first
        ):
            yield f"same seed, same result: two runs differ ({label})"
