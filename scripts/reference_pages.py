"""A hook of MkDocs: a page for each module in docs/api.md, from the docstrings of its names."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

API = Path(__file__).parents[1] / "docs" / "api.md"
MODULE = re.compile(r"^## `([\w.]+)`\n(.*?)(?=^##|\Z)", re.MULTILINE | re.DOTALL)


def public_names() -> dict[str, list[str]]:
    """By module: those in the first column of its table."""
    return {
        module: re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (.*?) \|", table, re.MULTILINE)))
        for module, table in MODULE.findall(API.read_text(encoding="utf-8"))
    }


def on_config(config: Any) -> None:
    pages = [{module: f"reference/{module}.md"} for module in public_names()]
    config.nav.append({"Python reference": pages})


def on_files(files: Any, config: Any) -> None:
    for module, names in public_names().items():
        opening = [f"# {module}", "The examples use [these names](../api.md#the-examples)."]
        text = "\n\n".join([*opening, *(f"::: {module}.{name}" for name in names)])
        files.append(File.generated(config, f"reference/{module}.md", content=text))
