"""Run an advice rule on full and on scarce evidence, and list every breach of the contract."""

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
from fishstock.testing.contract_checks import comparable
from fishstock.testing.too_few_data import versions_with_too_few_data


def evidence_cases(stocks: Sequence[Stock]) -> list[tuple[str, Evidence]]:
    """Return each stock's evidence, with labels: as assessed, with less known, with fewer data."""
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
        reduced = versions_with_too_few_data(stock, {"catch", "index", "lengths"})
        found += [(f"with {label}", Evidence(fewer, whole.status)) for label, fewer in reduced]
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
        elif comparable(given) != comparable(evidence):
            yield f"inputs unchanged: it altered the evidence ({label})"
        elif comparable(rule.advise(given, rule.settings())) != comparable(first):
            yield f"same seed, same result: two runs differ ({label})"
