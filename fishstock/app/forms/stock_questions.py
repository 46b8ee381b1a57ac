"""Step 2 asks in plain words what is known of a stock."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from fishstock import Method, Stock
from fishstock.app.forms.fields import FieldGroup, FieldKind, FormField
from fishstock.app.forms.method_settings import settings_fields
from fishstock.app.result_view import quantity_label
from fishstock.app.study.toml_values import Values, get, of_stock
from fishstock.core.method import alternatives
from fishstock.core.stock import DATA_KINDS
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import default_registry

CATCH_CURVE = "catch-curve"
RESILIENCE = {"high": "High", "medium": "Medium", "low": "Low", "very low": "Very low"}
DEPLETION = {
    (0.75, 1.0): "Hardly at all",
    (0.5, 0.9): "Lightly",
    (0.2, 0.6): "Fully: about half was left, or less",
    (0.01, 0.4): "Heavily: the stock was low",
    (0.01, 0.2): "Very heavily: little was left",
}
LENGTH_QUESTIONS = {
    "linf": "How long do old fish grow? (Linf)",
    "growth_k": "How fast do they get there? (K)",
    "m": "Natural mortality (M)",
    "lm50": "Length at which half are mature",
}
EXTRA_LABELS = {
    "lm50": ("Lm50, length at maturity", "cm"),
    "lm95": ("Lm95, 95% mature", "cm"),
    "m_k": ("M/K", ""),
}


@dataclass(frozen=True)
class StockForm:
    """`asked` is shown; `more` and `methods` are folded. `curve` chooses two of the `classes`."""

    asked: list[FieldGroup]
    more: list[FieldGroup]
    methods: list[FieldGroup]
    curve: FormField | None = None
    classes: dict[int, str] = field(default_factory=dict)

    @property
    def fields(self) -> list[FormField]:
        groups = (*self.asked, *self.more, *self.methods)
        return [*(f for group in groups for f in group.fields), *filter(None, [self.curve])]


@dataclass(frozen=True)
class StockFields:
    """Makes the fields for the keys of one stock."""

    values: Values
    stock: Stock

    def __call__(
        self, key: str, label: str, kind: FieldKind, help: str = "", **more: Any
    ) -> FormField:
        """Return the key's field. A prior is shown as it was read, as it may come from a table."""
        keys = of_stock(self.stock.name, *key.split("."))
        value = getattr(self.stock.priors, key, None) or get(self.values, keys)
        return FormField((keys,), label, kind, value, help, stock=self.stock.name, **more)

    def known(self, name: str, label: str = "") -> FormField:
        words, unit = EXTRA_LABELS.get(name) or quantity_label(name)
        return self(f"known.{name}", label or words, "number", unit=unit)


def form(values: Values, stock: Stock) -> StockForm:
    ask = StockFields(values, stock)
    asked, more = [], []
    if stock.catch is not None:
        asked.append(_catch_questions(ask))
        more.append(_more_catch_questions(ask))
    has_lengths = stock.lengths is not None
    if has_lengths:
        asked.append(_length_questions(ask))
    others = [name for name in _quantities(stock) if not (has_lengths and name in LENGTH_QUESTIONS)]
    about = "A value that you give replaces the step that would estimate it."
    more.append(FieldGroup("Other known values", [ask.known(name) for name in others], about))
    planned = MethodChain(default_registry()).plan(stock)
    methods = [_settings_group(values, stock, method) for method in planned]
    curve, classes = None, {}
    if stock.lengths is not None and any(method.name == CATCH_CURVE for method in planned):
        curve = ask(f"method.{CATCH_CURVE}.classes", "The range of the catch curve", "range")
        curve = replace(curve, value=curve.value or get(values, ("method", CATCH_CURVE, "classes")))
        classes = {at: f"{cm:.4g} cm" for at, cm in enumerate(stock.lengths.midpoint, start=1)}
        methods = [replace(g, fields=[f for f in g.fields if f.id != curve.id]) for g in methods]
    asked.append(_source_group(values, stock))
    return StockForm(asked, more, [group for group in methods if group.fields], curve, classes)


def _catch_questions(ask: StockFields) -> FieldGroup:
    stock = ask.stock
    assert stock.catch is not None
    first, last = stock.catch.year[[0, -1]]
    fields = [
        ask(
            "resilience",
            "How fast can the stock recover from fishing?",
            "radio",
            "The range of r under “More about the catches” is used instead."
            if stock.priors.r
            else "This is its resilience. FishBase lists it for each species.",
            options=RESILIENCE,
        ),
        _depletion_field(
            ask, "start", f"How heavily was it fished when the records began, in {first}?"
        ),
        _depletion_field(
            ask,
            "end",
            f"How heavily had it been fished by {last}?",
            "Answer only from evidence. The status will largely repeat your answer.",
        ),
    ]
    return FieldGroup("The stock and its fishing", [*fields, *index_choice(ask.values, stock)])


def index_choice(values: Values, stock: Stock) -> Iterator[FormField]:
    ask, names = StockFields(values, stock), {index.name: index.name for index in stock.indices}
    label, blank = "Which index is best, for a method that takes only one?", "Let fishstock choose"
    choice = ask("use_index", label, "menu", options=names, blank=blank, option="--use-index")
    if len(names) > 1 or choice.value:
        yield choice


def _depletion_field(ask: StockFields, key: str, label: str, help: str = "") -> FormField:
    return ask(key, label, "share", help, options=DEPLETION, blank="I do not know")


def _more_catch_questions(ask: StockFields) -> FieldGroup:
    kinds = {"cpue": "Relative, as CPUE is", "biomass": "The whole biomass", "none": "Leave it out"}
    fields = [
        ask("mid_year", "A year in between that you know about", "number"),
        _depletion_field(ask, "mid", "How heavily had it been fished by then?"),
        ask(
            "r",
            "Its greatest rate of growth (r)",
            "range",
            "It replaces the resilience.",
            unit="per year",
        ),
        ask("k", "Its biomass when unfished (k)", "range", unit="tonnes"),
        ask("years", "Use only these years", "range"),
    ]
    of_index = [
        ask("index_kind", "What the index measures", "menu", options=kinds, blank="As it was read"),
        ask("effort_creep", "Yearly gain in fishing efficiency", "number", unit="%"),
        ask("q_years", "Years that give the prior of catchability", "range"),
    ]
    if ask.stock.all_indices or "index" in ask.stock.faults or of_index[0].value:
        fields += of_index
    return FieldGroup("More about the catches", fields)


def _length_questions(ask: StockFields) -> FieldGroup:
    fields = [
        *(ask.known(name, label) for name, label in LENGTH_QUESTIONS.items()),
        ask(
            "temperature",
            "Mean temperature of the water",
            "number",
            "Needed unless you give M.",
            unit="°C",
        ),
        ask("annual_catch", "Catch in a year", "number", "For biomass and MSY.", unit="tonnes"),
    ]
    about = "Give what other studies have found. What you leave empty is estimated, if it can be."
    return FieldGroup("Growth and mortality", fields, about)


def _quantities(stock: Stock) -> Iterator[str]:
    """Return the names of the quantities that an installed method takes or the study gives."""
    methods = default_registry().methods
    names: list[str] = []
    for method in methods.values():
        names += [name for need in method.needs for way in alternatives(need) for name in way]
        names += method.uses
    names += stock.known
    return (name for name in dict.fromkeys(names) if name not in DATA_KINDS and name not in methods)


def _source_group(values: Values, stock: Stock) -> FieldGroup:
    keys = ("report", "sources", stock.name)
    help = "Such as a paper, FishBase or interviews. The report prints it under the priors."
    label = "Where do your answers come from?"
    return FieldGroup(
        "Source", [FormField((keys,), label, "note", get(values, keys), help, stock=stock.name)]
    )


def _settings_group(values: Values, stock: Stock, method: Method) -> FieldGroup:
    table = of_stock(stock.name, "method", method.name)
    shared = get(values, ("method", method.name))
    fields = settings_fields(method.settings, values, stock.name, table, shared or {})
    return FieldGroup(method.title, fields, method.summary)
