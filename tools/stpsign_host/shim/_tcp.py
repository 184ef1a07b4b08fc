"""MicroPython's `asyncio.open_connection` and `start_server`, for tasks of a simulated board."""

import asyncio
import functools
import socket
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import suppress
from typing import Any, Self

from stpsign_host.shim._event_loop import EventLoop
from stpsign_host.shim._sockets import Socket, SocketStream, resolve, tcp_socket
from stpsign_host.shim._unmodelled import refuse

Handler = Callable[[SocketStream, SocketStream], Coroutine[Any, Any, object]]


class Server:
    def __init__(self, listener: Socket, handler: Handler) -> None:
        self._listener, self._is_closed = listener, False
        self.task = asyncio.create_task(self._accept(handler))

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_exception: object) -> None:
        self.close()
        await self.wait_closed()

    def close(self) -> None:
        self._is_closed = True
        self.task.cancel()

    async def wait_closed(self) -> None:
        await self.task

    async def _accept(self, handler: Handler) -> None:
        try:
            while True:
                await self._listener._until_readable()
                with suppress(OSError):  # the client has gone already
                    accepted, peer = self._listener.accept()
                    accepted.setblocking(False)
                    stream = SocketStream(accepted, peername=peer)
                    asyncio.get_running_loop().create_task(handler(stream, stream))
        except asyncio.CancelledError:
            if not self._is_closed:
                raise
        finally:
            self._listener.close()


async def open_connection(
    host: str, port: int, ssl: object = None, server_hostname: str | None = None
) -> tuple[SocketStream, SocketStream]:
    opened = _opened(ssl)
    try:
        with suppress(BlockingIOError):
            opened.connect(resolve(host, port))
        stream = SocketStream(opened)
        await stream._until_connected()
    except BaseException:
        opened.close()
        raise
    return stream, stream


async def start_server(
    cb: Handler, host: str, port: int, backlog: int = 5, ssl: object = None
) -> Server:
    listener = _opened(ssl)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(resolve(host, port))
        listener.listen(backlog)
    except OSError:
        listener.close()
        raise
    server = Server(listener, cb)
    await asyncio.sleep(0)
    return server


def _opened(ssl: object) -> Socket:
    if ssl:
        refuse("TLS")
    opened = tcp_socket()
    opened.setblocking(False)
    return opened


def _by_loop(
    host: Callable[..., Awaitable[Any]], simulated: Callable[..., Awaitable[Any]]
) -> Callable[..., Awaitable[Any]]:
    """A board's loop never selects, so CPython's streams would wait on it for ever."""

    @functools.wraps(host)
    async def either(*args: Any, **keywords: Any) -> Any:
        is_board = isinstance(asyncio.get_running_loop(), EventLoop)
        return await (simulated if is_board else host)(*args, **keywords)

    return either


@functools.cache
def extend() -> None:
    vars(asyncio).update(
        open_connection=_by_loop(asyncio.open_connection, open_connection),
        start_server=_by_loop(asyncio.start_server, start_server),
    )
