"""A request and its reply, whichever transport carries them."""

import json
import re

from stpsign._app_api import KeyedValueError, check_syntax

if False:  # for types only
    from collections.abc import Awaitable, Callable, Iterator
    from typing import Any

    from stpsign._app_api import Json

MAX_BODY = 4096
_SURROGATES = r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u[dD][89a-fA-F].."


class RefusalError(Exception):
    """Its arguments are an HTTP status, and the problem."""


class Request:
    """A method, and a path such as "values" or "messages/lunch"."""

    is_retained = False  # a broker is only repeating it
    # For a body that is too long for RAM: gives each further piece, and then nothing.
    next_piece: "Callable[[], Awaitable[bytes]] | None" = None

    def __init__(self, method: str, path: str, body: bytes = b"") -> None:
        name, slash, self.id = path.partition("/")
        self.method, self.path, self.body = method, name + slash, body

    @staticmethod
    def from_line(line: bytes) -> "Request":
        """As USB and MQTT carry one: PUT messages/lunch {"text": "Back at 2"}"""
        method, path, body = (line.strip().split(None, 2) + [b""] * 3)[:3]
        try:
            return Request(method.decode(), path.decode(), body)
        except UnicodeError:
            return Request("", "")  # which no command takes

    def json(self) -> "Any":
        data = self.body[3:] if self.body.startswith(b"\xef\xbb\xbf") else self.body
        text = text_of(data)
        check_syntax("the body", data, True)
        if "\\ud" in text or "\\uD" in text:
            # MicroPython would keep the halves of an escaped emoji apart.
            text = re.sub(_SURROGATES, _joined, text.replace("\\\\", "\\u005c"))
        try:
            return json.loads(text)
        except ValueError:
            raise KeyedValueError("the body is not JSON", "check its numbers and texts")


class Reply:
    """A tuple in `body` is one long text, in pieces that are JSON already."""

    def __init__(self, status: int, body: "Json") -> None:
        self.status, self.body = status, body

    def pieces(self) -> "Iterator[bytes]":
        """Its JSON, made as it is sent: a nearly full heap cannot hold a copy of the whole."""
        yield b"{"
        for index, (key, value) in enumerate(self.body.items()):
            if index:
                yield b", "
            if isinstance(value, tuple):
                yield json.dumps(key).encode() + b': "'
                yield from value
                yield b'"'
            else:
                yield json.dumps({key: value}).encode()[1:-1]
        yield b"}"


def text_of(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeError:
        raise KeyedValueError("the body is not UTF-8")


def _joined(match: "Any") -> str:
    escape: str = match.group(0)
    if len(escape) < 12:
        return "\ufffd"
    return chr(0x10000 + ((int(escape[2:6], 16) & 0x3FF) << 10 | int(escape[8:], 16) & 0x3FF))
