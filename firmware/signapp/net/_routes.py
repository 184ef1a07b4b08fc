"""What HTTP serves: the commands under /api/, and the page."""

import os

from .._commands import perform
from .._request import RefusalError
from ._microdot import Response

if False:  # for types only
    from collections.abc import Iterator
    from typing import Any

    from .._request import Reply, Request
    from .._state import State

API = "/api/"
_PIECE = 300


async def respond(state: "State", page: str, path: str, request: "Request") -> "Any":
    if path.startswith(API):
        return response_of(await perform(state, request))
    if path != "/":
        raise RefusalError(404, "there is no such route")
    if request.method != "GET":
        raise RefusalError(405, "this route does not take that method")
    return _page(page)


def response_of(reply: "Reply") -> "Any":
    headers = {"Content-Type": "application/json", "Content-Length": sum(map(len, reply.pieces()))}
    if reply.status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    return Response(reply.pieces(), reply.status, headers, "OK" if reply.status == 200 else "Error")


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
