"""The addresses that the page uses. A refusal of the planner's input is an answer, with the key ``problem``."""

import functools
import json
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2
from pydantic import ValidationError, validate_call
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from pmsched.board import handing_on, views
from pmsched.board.desk import ACTIONS, Desk, cost_in_words
from pmsched.board.guards import Guard
from pmsched.plots.gantt.interactive import bokeh_script
from pmsched.problem import InputError

MAX_UPLOAD = 50_000_000  # bytes
_MAX_ARGUMENTS = 1_000_000
logger = logging.getLogger(__name__)


def build_app(desk: Desk, token: str, port: int) -> ASGIApp:
    own = _Endpoints(desk, token)
    routes = [
        Route("/view", own.view),
        Route("/axes", own.axes),
        Route("/commands", own.commands),
        Route("/cost", own.cost, methods=["POST"]),
        Route("/do/{action}", own.act, methods=["POST"]),
        Route("/files", own.upload, methods=["PUT"]),
        Route("/download/{name}", own.download),
        Route("/bokeh.js", lambda request: Response(bokeh_script(), media_type="text/javascript")),
        Mount("/board", _Assets(packages=[("pmsched.board", "static")])),
        Mount("/gantt", _Assets(packages=[("pmsched.plots.gantt", "static")])),
    ]
    return Guard(Starlette(routes=[Route("/", own.page), Mount(f"/{token}", routes=routes)]), token, port)


class _Assets(StaticFiles):
    """Windows takes a file's type from its registry, where scripts may be plain text. No browser runs those."""

    def file_response(self, full_path: Any, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *arguments, **options)
        kind = "javascript" if Path(full_path).suffix == ".js" else "css"
        response.headers["content-type"] = f"text/{kind}; charset=utf-8"
        return response


class _Endpoints:
    def __init__(self, desk: Desk, token: str) -> None:
        self.desk, self.token = desk, token

    def page(self, request: Request) -> Response:
        template = jinja2.Environment(autoescape=True, loader=jinja2.PackageLoader("pmsched.board", "."))
        return HTMLResponse(template.get_template("page.html.j2").render(token=self.token, max_upload=MAX_UPLOAD))

    def view(self, request: Request) -> Response:
        return self._answer(lambda: {"view": views.board_view(self.desk, request.query_params.get("shown"))})

    def axes(self, request: Request) -> Response:
        return self._answer(lambda: {"axes": views.axes_view(self.desk)})

    def commands(self, request: Request) -> Response:
        return self._answer(
            lambda: handing_on.commands(self.desk.folder, plan) if (plan := self.desk.state.plan) else {}
        )

    async def cost(self, request: Request) -> Response:
        arguments, moved = await _arguments(request), validate_call(self.desk.moved)
        return await run_in_threadpool(self._answer, lambda: {"cost": cost_in_words(*moved(**arguments))})

    async def act(self, request: Request) -> Response:
        def work() -> dict[str, Any]:
            outcome = self._attempt(lambda: {"said": self.desk.act(name, arguments)})
            return outcome | {"view": views.board_view(self.desk, request.query_params.get("shown"))}

        if (name := request.path_params["action"]) not in ACTIONS:
            raise HTTPException(404)
        arguments = await _arguments(request)
        return await run_in_threadpool(self._answer, work)

    async def upload(self, request: Request) -> Response:
        keep = functools.partial(self.desk.folder.keep, request.query_params.get("name", ""))
        content = await _body(request, MAX_UPLOAD)
        return await run_in_threadpool(self._answer, lambda: {"file": keep(content)})

    def download(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in handing_on.DOWNLOADS:
            raise HTTPException(404)
        with self.desk.lock:
            made = self._attempt(lambda: {"content": handing_on.download(self.desk.folder, self.desk.state, name)})
        if "problem" in made:
            return PlainTextResponse(made["problem"], 409)
        headers = {"content-disposition": f'attachment; filename="{name}"'}
        return Response(made["content"], media_type="application/octet-stream", headers=headers)

    def _answer(self, work: Callable[[], dict[str, Any]]) -> Response:
        with self.desk.lock:
            answer = self._attempt(work)
        return Response(json.dumps(answer, separators=(",", ":")), media_type="application/json")

    def _attempt(self, work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        try:
            return work()
        except InputError as error:
            problem = "\n".join(issue.message for issue in getattr(error, "issues", ())) or str(error)
        except ValidationError as error:
            problem = " ".join(f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors())
        except MemoryError:
            problem = "There is not enough memory for this input."
        except OSError as error:
            problem = f"The work could not be saved in {self.desk.folder.path}: {error.strerror}."
        except Exception as error:
            logger.exception("The board has met a fault of its own.")
            problem = f"pmsched has met a fault of its own ({error!r}). Your work is as it was; the terminal has more."
        return {"problem": self.desk.folder.without_paths(problem)}


async def _body(request: Request, most: int) -> bytes:
    too_large = HTTPException(413, f"That is over the limit of {most // 1_000_000} MB.")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > most:
            raise too_large
    return bytes(content)


async def _arguments(request: Request) -> dict[str, Any]:
    try:
        arguments = json.loads(await _body(request, _MAX_ARGUMENTS))
    except (ValueError, RecursionError):
        arguments = None
    if not isinstance(arguments, dict):
        raise HTTPException(400, "The arguments must be a JSON object.")
    return arguments
