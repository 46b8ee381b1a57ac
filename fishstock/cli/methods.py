"""`fishstock methods`."""

from typing import TYPE_CHECKING, Annotated

import typer

from fishstock.cli import console

if TYPE_CHECKING:
    from fishstock.core.method import Settings


def methods(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Show this method's settings.")
    ] = None,
) -> None:
    """List the installed methods and advice rules, or describe one."""
    from fishstock.core.method import describe_need
    from fishstock.extension.registry import default_registry

    registry = default_registry()
    if name is None:
        rows = [
            (key, f"{origin.package} {origin.version}", "; ".join(map(describe_need, m.needs)))
            for key, m in registry.methods.items()
            for origin in [registry.origins[key]]
        ]
        console.print_table(("Method", "Package", "Needs"), rows, text_columns=3)
        console.say()
        rules = [(key, rule.title) for key, rule in registry.rules.items()]
        console.print_table(("Advice rule", "Title"), rules, text_columns=2)
    elif name in registry.rules and name not in registry.methods:
        rule = registry.rules[name]
        console.say(f"{rule.title}, from the {registry.rule_origins[name]}\n\n{rule.summary}\n")
        console.say(rule.citation)
        _print_settings(rule.settings, f"under [advice.{name}] in the study file")
    else:
        method = registry.method(name)
        console.say(f"{method.title}, from the {registry.origins[name]}\n\n{method.summary}\n")
        console.say(f"{method.citation}\n")
        needs = tuple(map(describe_need, method.needs))
        for label, items in ("Needs", needs), ("Uses", method.uses), ("Provides", method.provides):
            if text := "; ".join(items):
                console.say(f"{label}: {text}")
        _print_settings(method.settings, f"as in --set {name}.KEY=VALUE")
    for problem in registry.problems:
        console.warn(problem)


def _print_settings(model: "type[Settings]", how: str) -> None:
    fields, defaults = model.model_fields, model().model_dump(mode="json")
    if fields:
        console.say(f"\nSettings, {how}:")
        rows = [
            (key, "" if defaults[key] is None else str(defaults[key]), field.description or "")
            for key, field in fields.items()
        ]
        console.print_table(("Key", "Default", "Meaning"), rows, text_columns=3)
