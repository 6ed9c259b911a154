"""Only the page that this start of the server has handed out may talk to it."""

import secrets

from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    # Bokeh styles its elements inline, and makes a function of the code that names the machines.
    "content-security-policy": "default-src 'none'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; connect-src 'self'; base-uri 'self'; form-action 'none'; frame-ancestors 'none'",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
}
_NO_TOKEN = "This address lacks the board's token, or has an old one. Use the address that 'pmsched serve' printed."


class Guard:
    """Refuses a foreign `Host` or `Origin`, and a request without the token.

    The page has the token in its query, and all else has it as the first step of its path. A cookie would also go to
    every other port of this computer.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.token = app, token
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *((k.encode(), v.encode()) for k, v in _HEADERS.items())]
            await send(message)

        refusal = self._refusal(HTTPConnection(scope))
        await (self.app if refusal is None else PlainTextResponse(refusal, 403))(scope, receive, send_with_headers)

    def _refusal(self, request: HTTPConnection) -> str | None:
        host, path = request.headers.get("host"), request.scope["path"]
        if host not in self.hosts or request.headers.get("origin") not in (None, f"http://{host}"):
            return "The board answers only its own page, on this computer."
        token = request.query_params.get("token", "") if path == "/" else path[1:].partition("/")[0]
        return None if secrets.compare_digest(token.encode(errors="replace"), self.token.encode()) else _NO_TOKEN
