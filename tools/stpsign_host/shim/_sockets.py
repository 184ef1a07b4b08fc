"""MicroPython's IPv4 sockets, which board code gets in place of CPython's while its radio is on."""

import asyncio
import errno
import functools
import ipaddress
import select
import socket
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from stpsign_host.shim._radio import LOOPBACK, Address, Radio, active_radio
from stpsign_host.shim._standard_modules import _BOARD_FOLDERS, _HOST_FOLDERS
from stpsign_host.shim.active import find_board

Data = bytes | bytearray | memoryview | str

_NO_SUCH_HOST = -2
_RP2_DATAGRAMS, _ESP32_DATAGRAMS = 4, 6  # that lwIP queues for a socket
_LARGEST_READ = 65535
_RETRY_S = 0.001
_host_getaddrinfo = socket.getaddrinfo


class Socket:
    """While the link is down nothing comes or goes, and connections stay open, as in lwIP."""

    def __init__(self, radio: Radio, real: socket.socket) -> None:
        self._radio, self._real = radio, real
        self._is_connecting = False

    def setblocking(self, is_blocking: bool) -> None:
        self._real.setblocking(is_blocking)

    def settimeout(self, seconds: float | None) -> None:
        self._real.settimeout(seconds)

    def setsockopt(self, level: int, option: int, value: int) -> None:
        self._real.setsockopt(level, option, value)

    def bind(self, address: Address) -> None:
        point, port = self._radio.access_point, address[1]
        if point.keeps_ports and port not in point.ports:
            with suppress(OSError):
                self._real.bind((LOOPBACK, port))
        if not self._real.getsockname()[1]:
            self._real.bind((LOOPBACK, point.ports.get(port, 0)))
        if port:
            point.ports[port] = self._real.getsockname()[1]

    def listen(self, backlog: int = 2) -> None:
        self._real.listen(backlog)

    def accept(self) -> tuple["Socket", Address]:
        self._need_link(errno.EAGAIN)
        with _timing_out():
            real, peer = self._real.accept()
        real.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return Socket(self._radio, real), peer

    def connect(self, address: Address) -> None:
        self._need_link(errno.EHOSTUNREACH)
        try:
            with _timing_out():
                self._real.connect(self._radio.access_point.destination(address))
        except BlockingIOError:
            self._is_connecting = True
            raise OSError(errno.EINPROGRESS, "EINPROGRESS") from None

    def sendto(self, data: Data, address: Address) -> int:
        self._need_link(errno.EHOSTUNREACH)
        if not self._real.getsockname()[1]:
            self._real.bind((LOOPBACK, 0))
        return self._real.sendto(as_bytes(data), self._radio.access_point.destination(address))

    def send(self, data: Data) -> int:
        self._need_link(errno.EAGAIN)
        if self._is_still_connecting():
            raise OSError(errno.EAGAIN, "EAGAIN")
        with _timing_out():
            return self._real.send(as_bytes(data))

    def sendall(self, data: Data) -> None:
        unsent = as_bytes(data)
        while unsent:
            unsent = unsent[self.send(unsent) :]

    def recvfrom(self, most: int) -> tuple[bytes, Address]:
        self._need_link(errno.EAGAIN)
        with _timing_out():
            return self._real.recvfrom(most)

    def recv(self, most: int) -> bytes:
        return self.recvfrom(most)[0]

    def write(self, data: Data) -> int | None:
        """All of it, or as much as goes without blocking."""
        whole, sent = as_bytes(data), 0
        try:
            while sent < len(whole):
                sent += self.send(whole[sent:])
        except BlockingIOError:
            return sent or None
        return sent

    def read(self, most: int = -1) -> bytes | None:
        return self._read(most, is_line=False)

    def readline(self, most: int = -1) -> bytes | None:
        return self._read(most, is_line=True)

    def readinto(self, buffer: Any, most: int = -1) -> int | None:
        view = memoryview(buffer).cast("B")
        if (data := self.read(len(view) if most < 0 else min(most, len(view)))) is None:
            return None
        view[: len(data)] = data
        return len(data)

    def makefile(self, *_mode: object) -> "Socket":
        return self

    def close(self) -> None:
        self._real.close()

    def _read(self, most: int, is_line: bool) -> bytes | None:
        """Until it has them, the peer closes, or it would block. None if that left it nothing."""
        data = bytearray()
        try:
            while len(data) != most and not (is_line and data.endswith(b"\n")):
                wanted = _LARGEST_READ if most < 0 else most - len(data)
                if not (more := self.recv(1 if is_line else wanted)):
                    break
                data += more
        except BlockingIOError:
            return bytes(data) or None
        return bytes(data)

    def _is_still_connecting(self) -> bool:
        if self._is_connecting and any(select.select([], [self._real], [self._real], 0)):
            self._is_connecting = False
        return self._is_connecting

    async def _until_readable(self) -> None:
        await asyncio.sleep(0)
        await self._radio.until_readable(self._real)

    def _need_link(self, code: int) -> None:
        if not self._radio.is_joined:
            raise OSError(code, errno.errorcode[code])

    def _as_stream(self) -> "SocketStream":
        return SocketStream(self)


class DatagramSocket(Socket):
    """What comes while its short queue is full is lost.

    On an ESP32 an empty datagram is the end: every later read is empty too, and takes nothing.
    """

    def __init__(self, radio: Radio, real: socket.socket) -> None:
        super().__init__(radio, real)
        self._queue: deque[tuple[bytes, Address]] = deque()
        self._has_ended = False

    def recvfrom(self, most: int) -> tuple[bytes, Address]:
        if self._has_ended:
            return b"", ("0.0.0.0", 0)
        if not self._queue:
            self._queue.append(super().recvfrom(_LARGEST_READ))
        while select.select([self._real], [], [], 0)[0]:
            datagram = self._real.recvfrom(_LARGEST_READ)
            if len(self._queue) < (_RP2_DATAGRAMS if self._radio.is_rp2 else _ESP32_DATAGRAMS):
                self._queue.append(datagram)
        data, sender = self._queue.popleft()
        self._has_ended = not data and not self._radio.is_rp2
        return data[:most], sender

    async def _until_readable(self) -> None:
        await (asyncio.sleep(0) if self._queue else super()._until_readable())


class SocketStream:
    """`asyncio.StreamReader(socket)`, and the writer, which is the same class."""

    def __init__(self, wrapped: Socket, **extra: object) -> None:
        self.s, self._extra = wrapped, extra
        self._unsent = b""

    def get_extra_info(self, name: str) -> object:
        return self._extra[name]

    async def read(self, most: int = -1) -> bytes:
        """Without a count, to the stream's end."""
        data = await self._next(lambda: self.s.read(most))
        while most < 0 and (more := await self._next(self.s.read)):
            data += more
        return data

    async def readinto(self, buffer: Any) -> int | None:
        await self.s._until_readable()
        return self.s.readinto(buffer)

    async def readexactly(self, count: int) -> bytes:
        data = b""
        while len(data) < count:
            if not (more := await self.read(count - len(data))):
                raise EOFError
            data += more
        return data

    async def readline(self) -> bytes:
        line = b""
        while not line.endswith(b"\n") and (more := await self._next(self.s.readline)):
            line += more
        return line

    def write(self, data: Data) -> None:
        self._unsent += as_bytes(data)
        self._unsent = self._unsent[self.s.write(self._unsent) or 0 :]

    async def drain(self) -> None:
        await asyncio.sleep(0)
        while self._unsent:
            await asyncio.sleep(_RETRY_S)
            self.write(b"")

    async def awrite(self, data: Data) -> None:
        self.write(data)
        await self.drain()

    def close(self) -> None:
        """As on a board, only `wait_closed` closes the socket."""

    async def wait_closed(self) -> None:
        self.s.close()

    aclose = wait_closed

    async def _until_connected(self) -> None:
        """A refusal shows at the first read or write, as on a board."""
        await asyncio.sleep(0)
        while self.s._is_still_connecting():
            await asyncio.sleep(_RETRY_S)

    async def _next(self, read: Callable[[], bytes | None]) -> bytes:
        while True:
            await self.s._until_readable()
            if (data := read()) is not None:
                return data


def as_bytes(data: Data) -> bytes:
    """MicroPython takes text wherever it takes bytes."""
    return data.encode() if isinstance(data, str) else bytes(data)


def tcp_socket() -> Socket:
    """One of the board's, for the shim's own modules."""
    if not (radio := active_radio(find_board())):
        raise OSError(errno.EHOSTUNREACH, "the simulated board is on no network: use sim --serve")
    return Socket(radio, socket.socket())


def resolve(host: str, port: int) -> Address:
    try:
        ipaddress.IPv4Address(host)
    except ValueError:
        problem = f"the simulated network looks up no names: serve on this PC, and use {LOOPBACK}"
        raise OSError(_NO_SUCH_HOST, problem) from None
    return host, port


def is_board_code(file: str) -> bool:
    return file.startswith(_BOARD_FOLDERS) or not file.startswith(_HOST_FOLDERS)


@contextmanager
def _timing_out() -> Iterator[None]:
    """CPython's error has no number."""
    try:
        yield
    except TimeoutError:
        raise OSError(errno.ETIMEDOUT, "ETIMEDOUT") from None


def _callers_radio() -> Radio | None:
    """The host's libraries keep CPython's sockets, as they keep its time."""
    caller = sys._getframe(2).f_code.co_filename
    return active_radio(find_board()) if is_board_code(caller) else None


def _new_socket(cls: type[socket.socket], *args: Any, **keywords: Any) -> object:
    if radio := _callers_radio():
        real = socket.socket(*args, **keywords)
        return (DatagramSocket if real.type == socket.SOCK_DGRAM else Socket)(radio, real)
    return socket.SocketType.__new__(cls)


@functools.wraps(_host_getaddrinfo)
def _getaddrinfo(host: Any, port: Any, *args: Any, **keywords: Any) -> Any:
    if not _callers_radio():
        return _host_getaddrinfo(host, port, *args, **keywords)
    return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", resolve(host, port))]


def extend() -> None:
    socket.socket.__new__ = staticmethod(_new_socket)  # type: ignore[assignment]
    socket.getaddrinfo = _getaddrinfo
