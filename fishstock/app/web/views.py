"""From the session to HTML."""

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
from fishstock.app.forms.fields import Field, as_text
from fishstock.app.study.open_studies import EXAMPLES
from fishstock.app.web.session import Session
from fishstock.core.notes import assumptions_in, doubts_in
from fishstock.extension.registry import default_registry
from fishstock.readers.needs import needs

STEPS = {"data": "Data", "knowledge": "Knowledge", "result": "Result", "report": "Report"}


@cache
def _pages() -> jinja2.Environment:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("pages")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"text": as_text, "kind": lambda item: type(item).__name__}
    pages.globals |= {"steps": STEPS, "examples": EXAMPLES, "query": _query, "needs": needs}
    pages.globals["size"] = lambda figure: (
        Markup('width="%d" height="%d"') % result_view.size_mm(figure)
    )
    return pages


def _query(**parts: Any) -> str:
    given = {name: value for name, value in parts.items() if value is not None}
    return f"?{urlencode(given)}" if given else ""


def form_of(session: Session, step: str, stock: Stock | None) -> tuple[list[Field], dict[str, Any]]:
    """The step's fields, and the shape in which its page takes them."""
    space = session.desk.space
    if step == "data":
        cards = data.cards(space)
        fields = (
            [*stock_questions.index_choice(space.values, stock), *data.selection(space)]
            if stock
            else []
        )
        return [*(f for card in cards for f in card.fields), *fields], {
            "cards": cards,
            "fields": fields,
        }
    if stock is None:
        return [], {}
    if step == "knowledge":
        form = stock_questions.form(space.values, stock)
        return form.fields, {"form": form}
    fields = (
        advice.fields(space.values, stock)
        if step == "result"
        else report_options.fields(space.values)
    )
    return fields, {"fields": fields}


def page(session: Session, step: str, name: str | None, problem: str = "") -> str:
    """A whole step. `problem` is why the last upload or action was refused."""
    space, stock = session.desk.space, session.stock(name)
    fields, form = form_of(session, step, stock)
    study = space.reading.study
    notes = [*(study.notes if study else ()), *(stock.notes if stock else ())]
    doubts, assumptions = doubts_in(notes), assumptions_in(notes)
    template = f"{step}.html" if stock or step == "data" else "no_data.html"
    return (
        _pages()
        .get_template(template)
        .render(
            step=step,
            space=space,
            stock=stock,
            name=stock.name if stock else None,
            has_previous=session.desk.previous is not None,
            shown={field.id for field in fields},
            problem=problem,
            unused=space.unused_files,
            job=session.job,
            doubts=doubts,
            assumptions=assumptions,
            notes=[n for n in notes if n not in assumptions and not doubts_in([n])],
            plugin_problems=default_registry().problems,
            figures=data_figures.figures_of(stock) if stock and step == "data" else [],
            **form,
        )
    )


def result(assessment: Assessment, revision: int, whole: bool) -> dict[str, Any]:
    """Page one with its figures drawn, so that it changes all at once; and the rest, if asked."""
    stock, parts = assessment.stocks[0], result_view.parts_of(assessment, page_one_only=not whole)
    drawn = {at: _drawn(i) for at, i in enumerate(parts[0].items) if isinstance(i, Figure)}
    curve = catch_curve_plot.plot_of(stock.result(stock_questions.CATCH_CURVE))
    render = _pages().get_template
    return {
        "result": render("findings.html").render(
            parts=parts, drawn=drawn, revision=revision, name=stock.name, whole=whole
        ),
        "curve": render("curve.html").render(plot=curve),
        "assumed": _assumed(assessment),
    }


def failure(message: str) -> dict[str, Any]:
    render = _pages().get_template
    return {
        "result": render("failure.html").render(message=message),
        "curve": render("curve.html").render(plot=None),
        "assumed": {},
    }


def _drawn(figure: Figure) -> str | None:
    """As an image, in which nothing can run. None if a plugin's drawing fails."""
    try:
        return f"data:image/svg+xml;base64,{base64.b64encode(result_view.as_svg(figure)).decode()}"
    except Exception:
        return None


def _assumed(assessment: Assessment) -> dict[str, list[str]]:
    """What the methods took or estimated, for the fields that were left empty to show."""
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
