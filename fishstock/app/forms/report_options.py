"""Step 4 asks for the report's title, author and paper size."""

from fishstock.app.forms.fields import FormField
from fishstock.app.study.toml_values import Values, get
from fishstock.core.branding import PAPER_MM

AUTHOR, PAPER = ("report", "author"), ("report", "paper")


def fields(values: Values) -> list[FormField]:
    sizes = {size: size.capitalize() for size in PAPER_MM}
    return [
        FormField((("title",),), "Title", "text", values.get("title")),
        FormField((AUTHOR,), "Author or agency", "text", get(values, AUTHOR)),
        FormField((PAPER,), "Paper", "menu", get(values, PAPER) or "A4", options=sizes),
    ]
