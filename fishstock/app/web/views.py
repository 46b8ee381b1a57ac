"""Render the session as HTML."""

import base64
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
from markupsafe import Markup

from fishstock import Assessment, Figure, Stock
from fishstock.app import catch_curve_plot, data_figures, result_view
from fishstock.app.forms import advice, data, report_options, stock_questions
from fishstock.app.forms.fields import FormField, as_text
from fishstock.app.study.open_studies import EXAMPLES
from fishstock.app.web.session import AppSession
from fishstock.core.issue import as_issue
from fishstock.core.notes import assumptions_in, doubts_in
from fishstock.extension.registry import default_registry
from fishstock.readers.assemble.stocks import needs

STEPS = {"data": "Data", "knowledge": "Knowledge", "result": "Result", "report": "Report"}


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("pages")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"text": as_text, "kind": lambda item: type(item).__name__}
    environment.globals |= {"steps": STEPS, "examples": EXAMPLES, "query": _query, "needs": needs}
    environment.globals["size"] = lambda figure: (
        Markup('width="%d" height="%d"') % result_view.size_mm(figure)
    )
    return environment


def _render(template: str, /, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def _query(**parts: Any) -> str:
    given = {name: value for name, value in parts.items() if value is not None}
    return f"?{urlencode(given)}" if given else ""


def step_form(
    session: AppSession, step: str, stock: Stock | None
) -> tuple[list[FormField], dict[str, Any]]:
    """Return the step's fields, and the variables through which its template shows them."""
    workspace = session.studies.workspace
    if step == "data":
        cards = data.cards(workspace)
        fields = []
        if stock:
            fields = [
                *stock_questions.index_choice(workspace.values, stock),
                *data.selection(workspace),
            ]
        on_cards = [field for card in cards for field in card.fields]
        alerts = data.alerts(workspace, stock)
        buttons = [button for alert in alerts for button in alert.buttons]
        return on_cards + fields + buttons, {"cards": cards, "fields": fields, "alerts": alerts}
    if stock is None:
        return [], {}
    if step == "knowledge":
        form = stock_questions.form(workspace.values, stock)
        return form.fields, {"form": form}
    if step == "result":
        fields = advice.fields(workspace.values, stock)
    else:
        fields = report_options.fields(workspace.values)
    return fields, {"fields": fields}


def page(session: AppSession, step: str, name: str | None, problem: str = "") -> str:
    """Render a whole step. `problem` says why the last upload or action was refused."""
    workspace, stock = session.studies.workspace, session.stock(name)
    fields, form = step_form(session, step, stock)
    study = workspace.reading.study
    notes = [*(study.notes if study else ()), *(stock.notes if stock else ())]
    doubts, assumptions = doubts_in(notes), assumptions_in(notes)
    template = f"{step}.html" if stock or step == "data" else "no_data.html"
    return _render(
        template,
        step=step,
        workspace=workspace,
        stock=stock,
        name=stock.name if stock else None,
        has_previous=session.studies.previous is not None,
        shown={field.id for field in fields},
        problem=problem,
        unused=workspace.unused_files,
        job=session.job,
        doubts=doubts,
        assumptions=assumptions,
        notes=[i.message for i in (as_issue(note, "note") for note in notes) if i.level == "note"],
        plugin_problems=default_registry().problems,
        figures=data_figures.figures_of(stock) if stock and step == "data" else [],
        **form,
    )


def result(assessment: Assessment, revision: int, whole: bool) -> dict[str, Any]:
    """Render page one, and the rest if `whole`. Page one embeds its figures, to change at once."""
    stock, parts = (
        assessment.stocks[0],
        result_view.result_sections(assessment, page_one_only=not whole),
    )
    drawn = {at: _image_url(i) for at, i in enumerate(parts[0].items) if isinstance(i, Figure)}
    curve = catch_curve_plot.curve_plot(stock.result(stock_questions.CATCH_CURVE))
    return {
        "result": _render(
            "stock_pages.html", parts=parts, drawn=drawn, revision=revision, name=stock.name
        ),
        "curve": _render("curve.html", plot=curve),
        "assumed": _placeholders(assessment),
    }


def failure(message: str) -> dict[str, Any]:
    return {
        "result": _render("failure.html", message=message),
        "curve": _render("curve.html", plot=None),
        "assumed": {},
    }


def _image_url(figure: Figure) -> str | None:
    """Return the figure as an image, in which no script can run, or None if drawing it fails."""
    try:
        return f"data:image/svg+xml;base64,{base64.b64encode(result_view.as_svg(figure)).decode()}"
    except Exception:
        return None


def _placeholders(assessment: Assessment) -> dict[str, list[str]]:
    """Return the values that the methods assumed or estimated, to show in the empty fields."""
    stock, found = assessment.stocks[0], {}
    for result in (*reversed(stock.results), *filter(None, [stock.basis])):
        for name in result.provided:
            if (value := result.value(name)) is not None:
                found[f"known.{name}"] = [f"{value:.3g}"]
        for name, prior in result.priors.items():
            ends = prior if isinstance(prior, list | tuple) else [prior]
            if all(isinstance(end, int | float) for end in ends):
                found[name] = [
                    as_text(e if isinstance(e, int) else float(f"{e:.3g}")) for e in ends
                ]
    return found
