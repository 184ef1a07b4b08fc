"""The `requests` of a board with a radio: blocking HTTP/1.0, with none of the PC's extras."""

import base64
import functools
import json as json_module
import sys
from collections.abc import Callable, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import FrameType, ModuleType
from typing import Any
from urllib.parse import urlsplit

from stpsign_host.shim._radio import active_radio
from stpsign_host.shim._sockets import Data, Socket, as_bytes, is_board_code, resolve, tcp_socket
from stpsign_host.shim._unmodelled import refuse
from stpsign_host.shim.active import find_board

_NAMES = ("requests", "urequests")
_METHODS = ("HEAD", "GET", "POST", "PUT", "PATCH", "DELETE")
_AS_GET, _AS_ASKED = (301, 302, 303), (307, 308)


class Response:
    """Reads the reply's head. The body stays in `raw` until it is asked for."""

    encoding = "utf-8"

    def __init__(self, raw: Socket) -> None:
        self.raw = raw
        first = raw.readline() or b""
        _, code, self.reason = [*first.strip().split(None, 2), b"", b"", b""][:3]
        if not code.isdigit():
            raise ValueError(f"HTTP error: BadStatusLine: {first!r}")
        self.status_code = int(code)
        self.headers: dict[str, str] = {}
        while line := (raw.readline() or b"").strip():
            name, _, value = line.decode().partition(":")
            self.headers[name] = value.strip()
        if "chunked" in self.headers.get("Transfer-Encoding", ""):
            raise ValueError("Unsupported Transfer-Encoding: chunked")

    @functools.cached_property
    def content(self) -> bytes:
        try:
            return self.raw.read() or b""
        finally:
            self.close()

    @property
    def text(self) -> str:
        return self.content.decode(self.encoding)

    def json(self) -> Any:
        return json_module.loads(self.content)

    def close(self) -> None:
        self.raw.close()


def request(
    method: str,
    url: str,
    data: Data | Iterator[Data] | None = None,
    json: object = None,
    headers: dict[str, str] | None = None,
    stream: object = None,
    auth: tuple[str, str] | None = None,
    timeout: float | None = None,
    parse_headers: bool | Callable[..., object] = True,
) -> Response:
    parts = urlsplit(url)
    if parts.scheme == "https":
        refuse("TLS")
    if parts.scheme != "http":
        raise ValueError(f"Unsupported protocol: {parts.scheme}:")
    if isinstance(data, Iterator) or callable(parse_headers):
        refuse("a request with a generator as its data, or with a parser of headers")
    host = parts.hostname or ""
    fields = {"Host": host, "Connection": "close"}
    if json is not None:
        data, fields["Content-Type"] = json_module.dumps(json), "application/json"
    if data and not isinstance(data, Data):
        raise TypeError("object with buffer protocol required")
    if data:  # the board counts a text's characters too, not its bytes
        fields["Content-Length"] = str(len(data))
    if auth:
        fields["Authorization"] = "Basic " + base64.b64encode(":".join(auth).encode()).decode()
    target = (parts.path or "/") + (parts.query and "?" + parts.query)
    lines = [f"{name}: {value}\r\n" for name, value in (fields | (headers or {})).items()]

    connection = tcp_socket()
    try:
        connection.settimeout(timeout)
        connection.connect(resolve(host, parts.port or 80))
        head = f"{method} {target} HTTP/1.0\r\n{''.join(lines)}\r\n"
        connection.sendall(head.encode() + as_bytes(data or b""))
        response = Response(connection)
    except BaseException:
        connection.close()
        raise
    if response.status_code not in _AS_GET + _AS_ASKED or "Location" not in response.headers:
        return response
    response.close()
    if response.status_code in _AS_GET:
        method, data, json = "GET", None, None
    return request(method, response.headers["Location"], data, json, headers, auth=auth)


class Finder:
    """Early in `sys.meta_path`: the PC's own `requests` would take a program to other hosts."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        board = find_board() if name in _NAMES else None
        if not (board and board.profile.has_radio and is_board_code(_importer())):
            return None
        found = PathFinder.find_spec(name)
        if found and found.origin and (is_board_code(found.origin) or not active_radio(board)):
            return None  # the project's own, or the PC's for a test that is off the network
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(
            {method.lower(): functools.partial(request, method) for method in _METHODS},
            request=request,
            Response=Response,
            # With a file, it is forgotten with the program.
            __file__="<the board's requests module>",
        )


def _importer() -> str:
    frame: FrameType | None = sys._getframe(2)
    while frame and frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame.f_code.co_filename if frame else ""
