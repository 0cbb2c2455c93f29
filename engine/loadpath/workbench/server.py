"""The page's server. It answers only this machine, and only the page that holds its token."""

import json
import os
import secrets
import socket
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from loadpath import LoadpathError, Problem
from loadpath.api.draft import MOST_BYTES
from loadpath.workbench.calls import call
from loadpath.workbench.desk import Desk, refusal
from loadpath.writers import live

HOST = "127.0.0.1"
# Tried first, since a browser keeps the edits that it could not send by the port.
_USUAL_PORT = 8716
# A file at the limit, in base 64, or a text beside the one that it replaces.
_MOST_SENT = 3 * MOST_BYTES
_STATIC = Path(__file__).parent / "static"
_TYPES = {".js": "text/javascript", ".css": "text/css", ".woff2": "font/woff2"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def _refused(status: int, *problems: Problem) -> Response:
    return JSONResponse({"problems": [problem._asdict() for problem in problems]}, status)


def application(desk: Desk, token: str, port: int) -> Starlette:
    hosts = {f"{HOST}:{port}", f"localhost:{port}"}
    assets = {path.name: path.read_bytes() for path in _STATIC.iterdir() if path.suffix in _TYPES}
    assets |= {"math.woff2": live.FONT.read_bytes(), "sheet.css": live.stylesheet("math.woff2").encode()}

    def is_allowed(request: Request) -> bool:
        """The page's own code needs no token: it holds nothing of the user's."""
        host, origin = request.headers.get("host"), request.headers.get("origin")
        if host not in hosts or origin not in (None, f"http://{host}"):
            return False
        path = request.scope["path"]
        shown = request.query_params.get("token") if path == "/" else request.headers.get("x-token")
        return path.startswith("/static/") or secrets.compare_digest((shown or "").encode(), token.encode())

    async def guard(request: Request, onward: RequestResponseEndpoint) -> Response:
        denial = PlainTextResponse("Open the whole address that `loadpath open` printed.", 403)
        response = await onward(request) if is_allowed(request) else denial
        response.headers.update(_HEADERS)
        return response

    async def page(request: Request) -> Response:
        return Response((_STATIC / "index.html").read_bytes(), media_type="text/html")

    async def asset(request: Request) -> Response:
        if (name := request.path_params["name"]) not in assets:
            return PlainTextResponse("There is no such file.", 404)
        return Response(assets[name], media_type=_TYPES[Path(name).suffix])

    async def answer(request: Request) -> Response:
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            if len(body) > _MOST_SENT:
                return _refused(413, Problem("That is over the limit of 5 MB a file", "check the file"))
        try:
            return JSONResponse(
                await run_in_threadpool(call, desk, request.path_params["name"], json.loads(body))
            )
        except LoadpathError as failure:
            return _refused(422, *failure.problems)
        except OSError as failure:
            return _refused(
                422, Problem(f"The folder cannot be used: {failure.strerror}", "check its permissions")
            )
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as failure:
            return _refused(400, Problem(f"loadpath could not do that ({failure!r})", "nothing was changed"))

    routes = [
        Route("/", page),
        Route("/static/{name}", asset),
        Route("/api/{name}", answer, methods=["POST"]),
    ]
    return Starlette(routes=routes, middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)])


class Workbench:
    """It listens from the moment that it is made, so its `address` can be opened at once."""

    def __init__(self, desk: Desk, port: int | None = None) -> None:
        self._socket = _listening([_USUAL_PORT, 0] if port is None else [port])
        token, port = secrets.token_urlsafe(24), int(self._socket.getsockname()[1])
        self.address = f"http://{HOST}:{port}/?token={token}"
        config = uvicorn.Config(
            application(desk, token, port),
            log_level="error",
            access_log=False,
            server_header=False,
            proxy_headers=False,
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=2,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


def _listening(ports: list[int]) -> socket.socket:
    # Naming the protocol lets asyncio send small answers at once.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if os.name == "posix":  # on Windows this would let another program share the port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((HOST, ports[0]))
        listener.listen()
    except OSError as failure:
        listener.close()
        if ports[1:]:
            return _listening(ports[1:])
        raise refusal(f"port {ports[0]} cannot be used: {failure.strerror}", "leave out --port") from None
    return listener
