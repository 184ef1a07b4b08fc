"""A loopback socket that stands in for the Pico's serial port."""

import select
import socket
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Protocol

_SLICE_MS = 2


class Console(Protocol):
    def write(self, data: bytes) -> None: ...
    def read(self) -> bytes: ...
    def run(self, milliseconds: float) -> None: ...


@contextmanager
def serve(console: Console) -> Iterator[str]:
    """Run the board in a thread, and give the URL at which pyserial reaches it."""
    stop = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor(1) as pool:
        pump = pool.submit(_pump, console, server, stop)
        try:
            yield f"socket://127.0.0.1:{server.getsockname()[1]}"
        finally:
            stop.set()
            pump.result()


def _pump(console: Console, server: socket.socket, stop: threading.Event) -> None:
    client: socket.socket | None = None
    while not stop.is_set():
        started = time.monotonic()
        console.run(_SLICE_MS)
        output = console.read()
        if client and output:
            with suppress(ConnectionError):
                client.sendall(output)
        # An idle board would otherwise race ahead of its client's timeouts.
        spare = max(0.0, started + _SLICE_MS / 1000 - time.monotonic())
        if not select.select([client or server], [], [], spare)[0]:
            continue
        if not client:
            client = server.accept()[0]
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            continue
        data = b""
        with suppress(ConnectionError):
            data = client.recv(4096)
        console.write(data)
        if not data:
            client.close()
            client = None
    if client:
        client.close()
