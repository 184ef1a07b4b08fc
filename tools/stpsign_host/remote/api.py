"""One sign's HTTP API. http.client uses no proxy and follows no redirect, so the token stays."""

import http.client
import json
import re
from collections.abc import Mapping
from contextlib import closing
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from stpsign_host.remote import _common
from stpsign_host.remote._common import NetworkError, listed, printable

_PATIENCE_SECONDS = 10
_SELF_TEST_SECONDS = 60
_MOST_BYTES = 2**20
_NOT_CONFIRMED = "not confirmed: "


class Address(NamedTuple):
    """`token` is the one in a page's link."""

    host: str
    port: int = http.client.HTTP_PORT
    token: str = ""

    @classmethod
    def parse(cls, text: str) -> "Address":
        parts = _common.split_address("--host", text, ("http",))
        token = unquote(parts.fragment.removeprefix("token="))
        return cls(parts.hostname or "", parts.port or http.client.HTTP_PORT, token)

    def __str__(self) -> str:
        return self.host if self.port == http.client.HTTP_PORT else f"{self.host}:{self.port}"

    def link(self) -> str:
        """A browser does not send the fragment."""
        return f"http://{self}/#token={quote(self.token, safe='')}"


class Size(NamedTuple):
    width: int
    height: int
    digits: int


class SelfTest(NamedTuple):
    """`places` may be fewer than `dead`. `doubt` is None from a release that has no such idea."""

    dead: int
    places: list[tuple[Any, ...]]
    doubt: str | None
    rows_confirmed: bool


class SignApi:
    """A ValueError is the sign's refusal of a body, and a NetworkError any other failure."""

    def __init__(self, address: Address) -> None:
        if not re.fullmatch("[!-~]{1,128}", address.token):
            raise ValueError("the token has spaces or odd characters: copy it from network.json")
        self._address, self._title = address, f"the sign at {address}"

    def put_message(self, id: str, body: Mapping[str, object]) -> list[str]:
        """Returns the sign's warnings."""
        return self._lines(self._ask("PUT", f"messages/{id}", body, "id").get("warnings"))

    def remove_message(self, id: str) -> bool:
        is_there = id in self._ask("GET", "messages")
        if is_there:
            self._ask("DELETE", f"messages/{id}")
        return is_there

    def set(self, values: Mapping[str, object], lifetime: float | None = None) -> None:
        self._ask("PATCH", "values", {"values": values, "lifetime": lifetime})

    def status(self) -> dict[str, Any]:
        return self._ask("GET", "status", None, "uptime")

    def recent_faults(self) -> list[str]:
        return self._lines(self.status().get("faults"))

    def size(self) -> Size:
        picture = self._ask("GET", "picture", None, *Size._fields)
        return Size(*(picture[key] or 0 for key in Size._fields))

    def detect(self) -> SelfTest:
        found = self._ask("POST", "detect", None, "count", "places")
        doubt = None
        if "confirmed" in found:
            doubt = "" if found["confirmed"] else "`stpsign doctor` says why"
        if "error" in found:
            problem = _common.refusal(found, self._address.token)
            if not problem.startswith(_NOT_CONFIRMED):
                raise ValueError(problem)
            doubt = problem.removeprefix(_NOT_CONFIRMED)
        places = [tuple(place) for place in found["places"]]
        return SelfTest(found["count"], places, doubt, bool(found.get("rows_confirmed", not doubt)))

    def _lines(self, lines: object) -> list[str]:
        return [printable(line, self._address.token) for line in listed(lines)]

    def _ask(self, method: str, route: str, body: object = None, *keys: str) -> dict[str, Any]:
        """A sign's reply has all the `keys`."""
        seconds = _SELF_TEST_SECONDS if route == "detect" else _PATIENCE_SECONDS
        data = None if body is None else json.dumps(body, ensure_ascii=False).encode()
        try:
            status, reply = _common.within(
                seconds, lambda: self._exchange(method, route, data, seconds)
            )
        except OSError as error:
            fix = "check that it is on, and its address, which `stpsign doctor` tells"
            raise _common.unreachable(self._title, error, fix) from None
        except (http.client.HTTPException, ValueError, RecursionError):
            status, reply = 0, None
        if status == http.HTTPStatus.UNAUTHORIZED:
            raise NetworkError(
                f"{self._title} refused the token (401): use the one in its network.json"
            )
        if isinstance(reply, dict) and status == http.HTTPStatus.OK and reply.keys() >= {*keys}:
            return reply
        if isinstance(reply, dict) and status >= http.HTTPStatus.BAD_REQUEST and "error" in reply:
            problem = _common.refusal(reply, self._address.token)
            if status in (http.HTTPStatus.BAD_REQUEST, http.HTTPStatus.REQUEST_ENTITY_TOO_LARGE):
                raise ValueError(f"the sign refused it: {problem}")
            raise NetworkError(f"{self._title} answered {status}: {problem}")
        raise NetworkError(f"what answers at {self._address} is not a sign: check --host")

    def _exchange(
        self, method: str, route: str, data: bytes | None, seconds: float
    ) -> tuple[int, object]:
        host, port, token = self._address
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        with closing(http.client.HTTPConnection(host, port, seconds)) as connection:
            connection.request(method, f"/api/{route}", data, headers)
            with connection.getresponse() as response:
                is_locked = response.status == http.HTTPStatus.UNAUTHORIZED
                return response.status, is_locked or json.loads(response.read(_MOST_BYTES))
