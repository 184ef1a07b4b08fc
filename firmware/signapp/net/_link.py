"""Sockets that never block, and the pauses between attempts to use them."""

import asyncio
import errno
import gc
import random
import socket
from time import ticks_diff, ticks_ms

from micropython import const

if False:  # for types only
    from typing import Any

_SEND_POLL_MS = const(10)

_open: "list[Link]" = []


class Link:
    """A TCP or UDP socket. Use it in `with`, or close it."""

    def __init__(self, kind: int = socket.SOCK_STREAM, accepted: "Any" = None) -> None:
        self._port = 0
        self._adopt(accepted or socket.socket(socket.AF_INET, kind))

    def _adopt(self, opened: "Any") -> None:
        self.socket: "Any" = opened
        opened.setblocking(False)
        self._stream: "Any" = asyncio.StreamReader(opened)
        _open.append(self)

    def __enter__(self) -> "Link":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        if self in _open:
            _open.remove(self)
            self.socket.close()

    def bind(self, port: int) -> None:
        self._port = port
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.socket.bind(address("0.0.0.0", port))

    def connect(self, ip: str, port: int) -> None:
        """Only begins to. The first `send` waits for the rest."""
        try:
            self.socket.connect(address(ip, port))
        except OSError as error:
            if error.errno != errno.EINPROGRESS:
                raise

    async def wait(self, ms: "int | None" = None) -> bool:
        """True once there is something to read or accept. It takes nothing, so it loses nothing."""
        try:
            ready = self._stream.read(0)
            await (ready if ms is None else asyncio.wait_for_ms(ready, ms))
        except asyncio.TimeoutError:  # noqa: UP041
            return False
        return True

    async def read(self, most: int) -> "bytes | None":
        """What has come over TCP, if anything. Other tasks get a turn first."""
        await asyncio.sleep_ms(0)
        data: "bytes | None" = self.socket.read(most)
        if data == b"":
            raise OSError(errno.ECONNRESET)
        return data

    def datagram(self, most: int) -> "bytes | None":
        """The next that waits, if any. `sender` is then where it came from."""
        try:
            data, self.sender = self.socket.recvfrom(most)
        except OSError:
            return None
        if not data:  # an ESP32 takes this for the socket's end, and never reads from it again
            self.close()
            self._adopt(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
            if self._port:
                self.bind(self._port)
        return data  # type: ignore[no-any-return]

    async def send(self, data: bytes, ms: int) -> None:
        began = ticks_ms()
        while data := data[self.socket.write(data) or 0 :]:
            if ticks_diff(ticks_ms(), began) > ms:
                raise OSError(errno.ETIMEDOUT)
            await asyncio.sleep_ms(_SEND_POLL_MS)


class BackOff:
    """Pauses that double. Each is partly random, so that a fleet does not return all at once."""

    def __init__(self, first_ms: int, longest_ms: int) -> None:
        self._first_ms = self._ms = first_ms
        self._longest_ms = longest_ms

    def reset(self) -> None:
        self._ms = self._first_ms

    async def pause(self) -> None:
        ms, self._ms = self._ms, min(2 * self._ms, self._longest_ms)
        await asyncio.sleep_ms(ms - (ms * random.getrandbits(8) >> 9))


async def before_work(is_long: bool) -> None:
    """Let the show take a step. A collection in the middle of long work would delay the next."""
    await asyncio.sleep_ms(0)
    if is_long:
        gc.collect()
        await asyncio.sleep_ms(1)


def address(ip: str, port: int) -> "Any":
    """In the port's own form. Given a name instead of digits, this would block."""
    return socket.getaddrinfo(ip, port)[0][-1]


def close_all() -> None:
    while _open:
        _open[-1].close()
