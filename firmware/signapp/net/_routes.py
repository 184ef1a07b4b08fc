"""The page, and the commands under /api/. `_http` has checked the token and read the request."""

import os

from .._commands import perform, reply_to
from .._request import RefusalError
from ._microdot import Microdot, Response

if False:  # for types only
    from collections.abc import Iterator
    from typing import Any

    from .._request import Reply
    from .._state import State

_PIECE = 300
_METHODS = ("GET", "PUT", "POST", "PATCH", "DELETE")


def make_app(state: "State", page: str) -> "Any":
    app = Microdot()

    # On CPython microdot would run a plain function in another thread.
    async def command(request: "Any", path: str) -> object:
        return response_of(await perform(state, request.g.command))

    async def front_page(_request: object) -> object:
        return _page(page)

    async def no_route(_request: object) -> object:
        return response_of(reply_to(RefusalError(404, "there is no such route")))

    async def wrong_method(_request: object) -> object:
        return response_of(reply_to(RefusalError(405, "this route does not take that method")))

    async def fault(_request: object, error: Exception) -> object:
        return response_of(reply_to(error))

    app.route("/api/<path:path>", _METHODS)(command)
    app.route("/")(front_page)
    for cause, handler in (404, no_route), (405, wrong_method), (Exception, fault):
        app.errorhandler(cause)(handler)
    # A pattern is compiled when it is first tried, which would stall the scroll.
    for entry in app.url_map:
        entry[1].match("")
    return app


def response_of(reply: "Reply") -> "Any":
    pieces = reply.pieces()
    headers = {"Content-Type": "application/json", "Content-Length": sum(map(len, pieces))}
    if reply.status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    return Response(iter(pieces), reply.status, headers, "OK" if reply.status == 200 else "Error")


def _page(path: str) -> object:
    def pieces() -> "Iterator[bytes]":
        with open(path, "rb") as file:
            while piece := file.read(_PIECE):
                yield piece

    try:
        size = os.stat(path)[6]
    except OSError:
        raise RefusalError(404, "the sign has no page: run `stpsign deploy`")
    headers = {
        "Content-Type": "text/html; charset=utf-8",
        "Content-Encoding": "gzip",
        "Content-Length": size,
        "X-Frame-Options": "DENY",
    }
    return Response(pieces(), 200, headers)
