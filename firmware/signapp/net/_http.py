"""The HTTP server. microdot reads each request and writes its reply, but sets no limit on
connections or time."""

import asyncio
import hashlib
import sys
from time import ticks_diff, ticks_ms

from .._commands import find, reply_to
from .._request import MAX_BODY, RefusalError, Request
from . import _microdot
from ._link import Link, before_work
from ._routes import API, respond, response_of

if False:  # for types only
    from typing import Any

    from .._state import State


_PORT = 80
# An RP2 has five TCP connections in all: the broker needs one, and a newcomer another.
_MAX_CLIENTS = 3
_BACKLOG = 32
_MAX_HEAD = 4096
_MAX_HEADERS = 40
_MAX_LINE = 200  # of those that are used
_USED_HEADERS = (b"authorization", b"content-length", b"transfer-encoding", b"expect")
_PATIENCE_MS = 5000
# While others wait for a place, a client keeps its own for this long.
# An RP2's lwIP holds a request back for up to 250 ms after the accept.
_STRANGER_MS, _OWNER_MS = 400 if sys.platform == "rp2" else 100, 1000
_SLICE_MS = 50
_SEGMENT = 800
_PIECE = 400  # of a reply; a nearly full heap has few larger gaps
_GUESS_MS, _LONGEST_GUESS_MS, _FORGET_GUESSES_MS = 100, 1000, 60000


class Server:
    def __init__(self, state: "State", page: str, token: str) -> None:
        self._state, self._page = state, page
        self._digest = hashlib.sha256(token.encode()).digest()
        self._clients = 0
        self._guess_ms, self._guessed = 0, ticks_ms()
        self.is_crowded = False
        _microdot.Request.max_body_length = 0  # a body is read here, and only after the token

    async def run(self) -> None:
        with Link() as listener:
            listener.bind(_PORT)
            listener.socket.listen(_BACKLOG)
            while True:
                await listener.wait()
                while self._clients == _MAX_CLIENTS:
                    self.is_crowded = True
                    await asyncio.sleep_ms(5)
                self.is_crowded = False
                try:
                    link = Link(accepted=listener.socket.accept()[0])
                except OSError:  # it has gone again, or there is no socket to spare
                    await asyncio.sleep_ms(_SLICE_MS)
                    continue
                asyncio.create_task(self._serve(link))  # noqa: RUF006
                self._clients += 1

    async def _serve(self, link: Link) -> None:
        try:
            client = _Client(link, self)
            await (await self._response(client)).write(client)
            await client.finish()
        except (OSError, MemoryError):
            pass
        finally:
            self._clients -= 1
            link.close()

    async def _response(self, client: "_Client") -> "Any":
        try:
            try:
                head = await _microdot.Request.create(None, client, client, None)
            except (ValueError, IndexError):
                head = None
            if not head:
                raise RefusalError(400, "this is not an HTTP request")
            request = await self._request(client, head)
            await before_work(request.method == "PUT" and request.path == "messages/")
            response = await respond(self._state, self._page, head.path, request)
            response.is_head = head.method == "HEAD"
            await asyncio.sleep_ms(0)
            return response
        except (RefusalError, MemoryError) as error:
            return response_of(reply_to(error))

    async def _request(self, client: "_Client", head: "Any") -> Request:
        if head.path.startswith(API[:-1]):
            await self._admit(client, head.headers.get("authorization", ""))
        if "transfer-encoding" in head.headers:
            raise RefusalError(411, "send the body whole, with a Content-Length")
        method = head.method.upper()
        request = Request("GET" if method == "HEAD" else method, head.path[len(API) :])
        size = client.body_left = head.content_length
        if size > MAX_BODY and not (client.is_owner and find(request).streams):
            raise RefusalError(413, "the body is too long: the limit is %d bytes" % MAX_BODY)
        if "expect" in head.headers:
            await client.invite_body()
        if size > MAX_BODY:
            request.next_piece = client.next_piece
        else:
            request.body = await client.body(size)
        return request

    async def _admit(self, client: "_Client", authorization: str) -> None:
        """A wrong token waits for its answer, longer each time. The right one never waits."""
        scheme, _, token = authorization.partition(" ")
        # Digests have one length, and the loop looks at all of both.
        given, difference = hashlib.sha256(token.strip().encode()).digest(), 0
        for index in range(32):
            difference |= given[index] ^ self._digest[index]
        if not difference and scheme.lower() == "bearer":
            client.is_owner = True
            return
        if token:
            if not 0 <= ticks_diff(ticks_ms(), self._guessed) < _FORGET_GUESSES_MS:
                self._guess_ms = 0
            self._guess_ms = min(self._guess_ms + _GUESS_MS, _LONGEST_GUESS_MS)
            self._guessed = ticks_ms()
            for _ in range(self._guess_ms // _SLICE_MS):
                if not client.is_overdue():
                    await asyncio.sleep_ms(_SLICE_MS)
        raise RefusalError(401, "send the token of network.json, as Authorization: Bearer TOKEN")


class _Client:
    """One connection, as the reader and the writer that microdot expects."""

    def __init__(self, link: Link, server: Server) -> None:
        self._link, self._server = link, server
        self._began = ticks_ms()
        self._unread = self._unsent = b""
        self._head_bytes = self._lines = 0
        self.body_left = -1  # until the head is read
        self.is_owner = False

    def is_overdue(self) -> bool:
        crowded_ms = _OWNER_MS if self.is_owner else _STRANGER_MS
        limit_ms = crowded_ms if self._server.is_crowded else _PATIENCE_MS
        return ticks_diff(ticks_ms(), self._began) > limit_ms

    async def readline(self) -> bytes:
        """The next line of the head that matters. Parsing the others would only take time."""
        while True:
            end = self._unread.find(b"\n") + 1
            if self._head_bytes + (end or len(self._unread)) > _MAX_HEAD:
                problem = "the headers are too long: the limit is %d bytes" % _MAX_HEAD
                raise RefusalError(431, problem)
            if not end:
                await self._read_more()
                continue
            line, self._unread = self._unread[:end], self._unread[end:]
            self._head_bytes += end
            self._lines += 1
            if self._lines > _MAX_HEADERS + 2:
                raise RefusalError(431, "too many headers: the limit is %d" % _MAX_HEADERS)
            colon = line.find(b":")
            if self._lines == 1 or colon < 0 or line[:colon].lower() in _USED_HEADERS:
                if end > _MAX_LINE:
                    status = 414 if self._lines == 1 else 431
                    problem = "a line is too long: the limit is %d bytes" % _MAX_LINE
                    raise RefusalError(status, problem)
                return line

    async def readexactly(self, _size: int) -> bytes:
        """As microdot may read no body, it asks only for one of less than no bytes."""
        raise ValueError

    async def invite_body(self) -> None:
        await self._link.send(b"HTTP/1.1 100 Continue\r\n\r\n", _OWNER_MS)

    async def body(self, size: int) -> bytes:
        while len(self._unread) < size:
            await self._read_more()
        data, self._unread = self._unread[:size], self._unread[size:]
        self.body_left -= size
        return data

    async def next_piece(self) -> bytes:
        """A long body may take as long as it keeps coming."""
        self._began = ticks_ms()
        try:
            return await self.body(min(self.body_left, _PIECE))
        except OSError:
            raise RefusalError(400, "the body broke off: send it again")

    async def awrite(self, data: bytes) -> None:
        """In whole pieces, with time for each to leave: lwIP blocks when its buffers are full."""
        at = 0
        while at < len(data):
            if len(self._unsent) == _PIECE:
                await self._send()
                await asyncio.sleep_ms(5)
            end = at + _PIECE - len(self._unsent)
            self._unsent += data[at:end]
            at = end

    async def finish(self) -> None:
        await self._send()
        # To close with a request half read would reset the connection, and lose the refusal.
        for _ in range(256 if self.body_left else 0):
            if self.is_overdue():
                break
            if not (await self._link.read(_SEGMENT) or await self._link.wait(_SLICE_MS)):
                break

    async def _send(self) -> None:
        await self._link.send(self._unsent, _OWNER_MS)
        self._unsent = b""

    async def _read_more(self) -> None:
        while not (data := await self._link.read(_SEGMENT)):
            if self.is_overdue():
                raise RefusalError(408, "the request took too long")
            await self._link.wait(_SLICE_MS)
        self._unread += data
