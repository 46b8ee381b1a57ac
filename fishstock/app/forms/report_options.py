"""Step 4: what stands at the head of the report."""

from fishstock.app.forms.fields import Field
from fishstock.app.study.toml_values import Values, get
from fishstock.core.branding import PAPER_MM

AUTHOR, PAPER = ("report", "author"), ("report", "paper")


def fields(values: Values) -> list[Field]:
    sizes = {size: size.capitalize() for size in PAPER_MM}
    return [
        Field((("title",),), "Title", "text", values.get("title")),
        Field((AUTHOR,), "Author or agency", "text", get(values, AUTHOR)),
        Field((PAPER,), "Paper", "menu", get(values, PAPER) or "A4", options=sizes),
    ]
