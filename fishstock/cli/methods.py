"""`fishstock methods`."""

from typing import Annotated

import typer

from fishstock.cli import console


def methods(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Show this method's settings.")
    ] = None,
) -> None:
    """List the installed methods, or describe one."""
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
    else:
        method = registry.method(name)
        console.say(f"{method.title}, from the {registry.origins[name]}\n\n{method.summary}\n")
        console.say(f"{method.citation}\n")
        listed = {"Needs": map(describe_need, method.needs), "Uses": method.uses}
        for label, items in (listed | {"Provides": method.provides}).items():
            if text := "; ".join(items):
                console.say(f"{label}: {text}")
        fields, defaults = method.settings.model_fields, method.settings().model_dump(mode="json")
        if fields:
            console.say(f"\nSettings, as in --set {name}.KEY=VALUE:")
            rows = [
                (key, "" if defaults[key] is None else str(defaults[key]), field.description or "")
                for key, field in fields.items()
            ]
            console.print_table(("Key", "Default", "Meaning"), rows, text_columns=3)
    for problem in registry.problems:
        console.warn(problem)
