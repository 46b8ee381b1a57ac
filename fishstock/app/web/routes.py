"""Answer each request. A change is answered with the whole page, which the browser patches in."""

import functools
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import Mount, Route

from fishstock import Figure, FishstockError, InputError
from fishstock.app import data_figures, result_view
from fishstock.app.background.child_process import error_message
from fishstock.app.background.live_assessment import Superseded
from fishstock.app.study.open_studies import EXAMPLES
from fishstock.app.web import uploads, views
from fishstock.app.web.media_types import TypedStaticFiles, media_type
from fishstock.app.web.session import AppSession

MOST_CHANGE_BYTES = 2_000_000
SVG = "image/svg+xml"


class ChangeRequest(BaseModel):
    """Holds a field's new `texts`, or an `action` with its `subject`."""

    field: str = ""
    texts: list[str] = []
    action: str = ""
    subject: str = ""


def application(session: AppSession, token: str) -> Starlette:
    def route(path: str, answer: Callable[..., Any], method: str = "GET") -> Route:
        return Route(path, functools.partial(answer, session), methods=[method])

    routes = [
        Route("/", lambda _: RedirectResponse("data")),
        Mount("/static", TypedStaticFiles(directory=Path(__file__).with_name("static"))),
        route("/findings", live_result),
        route("/figure/data/{place:int}", data_figure),
        route("/figure/{revision:int}/{part:int}/{place:int}", result_figure),
        route("/download/{file}", download),
        route("/upload", upload, "POST"),
        route("/{step}", show),
        route("/{step}", change, "POST"),
    ]
    return Starlette(routes=[Mount(f"/{token}", routes=routes)])


def _step(request: Request) -> str:
    if (step := request.path_params.get("step", "data")) not in views.STEPS:
        raise HTTPException(404)
    return str(step)


def _page(
    session: AppSession, request: Request, act: Callable[[], None] = lambda: None
) -> Response:
    step, problem = _step(request), ""
    with session.lock:
        try:
            act()
        except HTTPException:
            raise
        except Exception as error:
            problem = error_message(error)
        html = views.page(session, step, request.query_params.get("stock"), problem)
    return HTMLResponse(html.encode(errors="replace"), 422 if problem else 200)


def show(session: AppSession, request: Request) -> Response:
    return _page(session, request)


async def change(session: AppSession, request: Request) -> Response:
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > MOST_CHANGE_BYTES:
            raise HTTPException(413)
    try:
        sent = ChangeRequest.model_validate_json(body)
    except ValidationError:
        raise HTTPException(400) from None
    act = functools.partial(_edit if sent.field else _act, session, request, sent)
    return await run_in_threadpool(_page, session, request, act)


def _edit(session: AppSession, request: Request, sent: ChangeRequest) -> None:
    """Only a field that the step offers can be set."""
    stock = session.stock(request.query_params.get("stock"))
    fields, _ = views.step_form(session, _step(request), stock)
    field = next((field for field in fields if field.id == sent.field), None)
    if field is None:
        raise InputError("The study has changed, and that field is gone. Please look again.")
    session.studies.workspace.edit(field.id, field.edit(sent.texts))


def _act(session: AppSession, request: Request, sent: ChangeRequest) -> None:
    studies = session.studies
    match sent.action:
        case "example" if sent.subject in EXAMPLES:
            studies.open_example(sent.subject)
        case "remove":
            studies.remove(sent.subject)
        case "fix":
            _edit(session, request, ChangeRequest(field=sent.subject, texts=[""]))
        case "start-again":
            studies.start_again()
        case "swap":
            studies.reopen_previous()
        case "discard":
            studies.workspace.refused.pop(sent.subject, None)
        case "report":
            session.start_report()
        case "cancel":
            session.cancel_report()
        case _:
            raise HTTPException(400)


async def upload(session: AppSession, request: Request) -> Response:
    folder = session.studies.new_folder()
    act: Callable[[], None] = functools.partial(session.studies.add_files, folder)
    try:
        await uploads.receive(request, folder)
    except BaseException as error:
        shutil.rmtree(folder, ignore_errors=True)
        if not isinstance(error, FishstockError | OSError):
            raise
        act = functools.partial(_raise, error)
    return await run_in_threadpool(_page, session, request, act)


def _raise(error: Exception) -> None:
    raise error


def live_result(session: AppSession, request: Request) -> Response:
    """Return the stock's result, or no content if a later request has superseded this one."""
    try:
        with session.live.turn():
            revision, assessment = session.result(request.query_params.get("stock", ""))
            return JSONResponse(views.result(assessment, revision, "whole" in request.query_params))
    except Superseded:
        return Response(status_code=204)
    except Exception as error:
        return JSONResponse(views.failure(error_message(error)))


def _figure(items: list[Any], place: int) -> Response:
    if place >= len(items) or not isinstance(items[place], Figure):
        raise HTTPException(404)
    return Response(result_view.as_svg(items[place]), media_type=SVG)


def data_figure(session: AppSession, request: Request) -> Response:
    with session.lock:
        stock = session.stock(request.query_params.get("stock"))
    return _figure(data_figures.figures_of(stock) if stock else [], request.path_params["place"])


def result_figure(session: AppSession, request: Request) -> Response:
    revision, part, place = (request.path_params[key] for key in ("revision", "part", "place"))
    assessment = session.results.get((revision, request.query_params.get("stock", "")))
    parts = result_view.result_sections(assessment) if assessment else []
    return _figure(parts[part].items if part < len(parts) else [], place)


def download(session: AppSession, request: Request) -> Response:
    file = request.path_params["file"]
    with session.lock:
        if file == "study.zip":
            headers = {"Content-Disposition": f'attachment; filename="{file}"'}
            return Response(session.studies.workspace.as_zip(), 200, headers, "application/zip")
        job = session.job
        if job is None or file not in job.progress.files:
            raise HTTPException(404, "There is no report of the study as it is now. Make it again.")
        return FileResponse(job.folder / file, filename=file, media_type=media_type(file))
