"""Check each method's settings for a stock, before any work is done."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from fishstock.core.errors import InputError, suggest
from fishstock.core.method import Settings
from fishstock.core.stock import Stock
from fishstock.core.study import AdviceOptions, Study
from fishstock.extension.registry import Registry
from fishstock.readers.options import explain

MethodSettings = Mapping[str, Mapping[str, Any]]
PER_STOCK_OPTIONS = ("quotas", "last_advice", "interim_catch")


def checked_settings(
    study: Study, stock: Stock, overrides: MethodSettings | None, registry: Registry
) -> dict[str, Settings]:
    """Return a stock's settings by method. Its own override the study's, and --set both."""
    layers = (
        (f"{study.source}, [method]", study.settings),
        (f"{study.source}, stock {stock.name!r}", stock.settings),
        ("--set", overrides or {}),
    )
    checked = {}
    for name in dict.fromkeys(name for _, layer in layers for name in layer):
        places = {key: place for place, layer in layers for key in layer.get(name, {})}
        last_place = next(place for place, layer in reversed(layers) if name in layer)
        if name not in registry.methods:
            hint = suggest(name, registry.methods)
            raise InputError(f"{last_place}: there is no method {name!r}. {hint}")
        model = registry.methods[name].settings
        try:
            checked[name] = model.model_validate(
                {key: value for _, layer in layers for key, value in layer.get(name, {}).items()}
            )
        except ValidationError as error:
            problems: dict[str, str] = {}
            for fault in error.errors():
                key = str(fault["loc"][0]) if fault["loc"] else ""
                problem = _setting_problem(name, key, fault, model)
                problems.setdefault(key, f"{places.get(key, last_place)}: {problem}")
            raise InputError("\n".join(problems.values())) from None
    return checked


def _setting_problem(method: str, key: str, fault: Mapping[str, Any], model: type[Settings]) -> str:
    if fault["type"] == "extra_forbidden":
        return f"{method} has no setting {key!r}. {suggest(key, model.model_fields)}"
    subject = f"{method}.{key} cannot be {fault['input']!r}" if key else method
    reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    return f"{subject}: {reason.rstrip('.')}. See `fishstock methods {method}`."


def checked_advice(
    study: Study, stock: Stock, overrides: Mapping[str, Any] | None, registry: Registry
) -> AdviceOptions:
    """Return a stock's advice options. Its own override the study's, and `overrides` both."""
    own = f"{study.source}, stock {stock.name!r}, advice"
    layers = {
        f"{study.source}, [advice]": study.advice.model_dump(exclude_unset=True),
        own: stock.advice,
        "The advice options": overrides or {},
    }
    merged: dict[str, Any] = {}
    for place, layer in layers.items():
        given = _validate(AdviceOptions, layer, place).model_dump(exclude_unset=True)
        shared = [key for key in PER_STOCK_OPTIONS if key in given and place != own]
        if shared and len(study.stocks) > 1:
            raise InputError(
                f"{place}: `{shared[0]}` is in tonnes, so it cannot hold for all "
                f'{len(study.stocks)} stocks. Put it under [stock."NAME".advice], or choose one '
                "stock with --stock."
            )
        tables = given.pop("settings", {})
        named_rules = [*tables, given["rule"]] if "rule" in given else list(tables)
        for rule in named_rules:
            if rule not in registry.rules:
                hint = suggest(rule, registry.rules)
                raise InputError(
                    "\n".join([f"{place}: there is no rule {rule!r}. {hint}", *registry.problems])
                )
        settings = merged.get("settings", {})
        for rule, table in tables.items():
            settings[rule] = settings.get(rule, {}) | table
            _validate(registry.rules[rule].settings, settings[rule], f"{place}, {rule}")
        merged |= given | {"settings": settings}
    return AdviceOptions(**merged)


def _validate(model: type[Settings], values: Mapping[str, Any], place: str) -> Settings:
    try:
        return model.model_validate(dict(values))
    except ValidationError as error:
        reasons = (f"{place}: {reason}" for _, reason in explain(error, model.model_fields))
        raise InputError("\n".join(reasons)) from None
