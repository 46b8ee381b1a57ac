"""Step 3 asks for the choices that shape the status and the advice."""

from dataclasses import replace

from fishstock import Stock
from fishstock.app.forms.fields import FormField
from fishstock.app.forms.method_settings import settings_fields
from fishstock.app.forms.stock_questions import StockFields
from fishstock.app.study.toml_values import Values, get, of_stock
from fishstock.core.study import AdviceOptions
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import default_registry


def _acceptable(stock: Stock) -> dict[str, str]:
    """Return the title of each method that gives a status and would run if it were accepted."""
    chain = MethodChain(default_registry())
    return {
        name: method.title
        for name, method in chain.registry.methods.items()
        if name == stock.accept
        or (method.status_rank and method in chain.plan(replace(stock, accept=name)))
    }


def fields(values: Values, stock: Stock) -> list[FormField]:
    registry, ask = default_registry(), StockFields(values, stock)
    planned = MethodChain(registry).plan(stock)
    bases = {m.name: m.title for m in planned if m.status_rank or m.name == stock.status_basis}
    basis = [
        ask(
            "status_basis", "Method that gives MSY", "menu", options=bases, blank="The best at hand"
        ),
        ask(
            "accept",
            "Accept a method's own result as the status",
            "menu",
            "Its ranges are much narrower than the tested ones, and often too narrow.",
            options=_acceptable(stock),
            blank=f"As the study does ({values['accept']})" if values.get("accept") else "No",
        ),
    ]
    if stock.catch is None:
        return basis
    shared = AdviceOptions(**values.get("advice", {}))
    rules = {name: rule.title for name, rule in registry.rules.items()}
    name = str(get(values, of_stock(stock.name, "advice", "rule")) or shared.rule).strip().lower()
    found = [
        ask(
            "advice.rule",
            "Rule that gives the advice",
            "menu",
            options=rules,
            blank=f"Default ({shared.rule})",
        ),
        ask("advice.last_advice", "The last advice", "number", "If there was one.", unit="tonnes"),
        ask(
            "advice.interim_catch",
            f"Catch in {stock.catch.year[-1] + 1}",
            "number",
            "If it is known already. The advice then starts after it.",
            unit="tonnes",
        ),
        ask("advice.quotas", "Other catches to try", "list", "Such as 2000, 2500.", unit="tonnes"),
        ask(
            "advice.risk", "Accepted chance of missing the aim", "number", blank=f"{shared.risk:g}"
        ),
        ask(
            "advice.horizon",
            "Time to reach the aim",
            "number",
            unit="years",
            blank=f"{shared.horizon}",
        ),
    ]
    if rule := registry.rules.get(name):
        table = of_stock(stock.name, "advice", name)
        found += settings_fields(
            rule.settings, values, stock.name, table, shared.settings.get(name, {})
        )
    return [*found, *basis]
