"""The firmware on a simulated board in real time, with its page and API on loopback."""

import json
import socket
import socketserver
import struct
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from stpsign_host import shim
from stpsign_host.folder.network_files import page
from stpsign_host.folder.simulated_flash import USUAL_START, installed
from stpsign_host.rig import Rig
from stpsign_host.shim import LOOPBACK

HTTP_PORT, _DDP_PORT, _TIME_PORT = 80, 4048, 123
_WATCH_MS = 100
# Nobody sees these LEDs, so the chips are simulated only as far as the firmware needs.
_PASSES_A_WATCH = 0.25
_NTP_EPOCH = 2208988800


class _Stop(KeyboardInterrupt):
    """Ends the firmware as Ctrl-C does."""


def serve(
    files: dict[str, bytes],
    config: dict[str, Any],
    port: int,
    *,
    values: Mapping[str, object] | None = None,
    ddp_port: int = _DDP_PORT,
    on_ready: Callable[[Rig], object] = lambda rig: None,
    watch: Callable[[Rig], bool | None] = lambda rig: None,
    **panel_keywords: Any,
) -> None:
    """Run a sign folder's `files` until Ctrl-C, or until `watch` returns True.

    `config` is its sign file. `on_ready` is called once the sign answers; with a `port` of 0,
    `shim.access_point(rig.board).ports[80]` is then the one that it took. The only other host
    that the sign can reach is the broker in its network.json. It has the PC's time.
    """
    shim.install()
    import signapp
    from signapp import net
    from signapp.net.config import NAME, PAGE, Network

    if NAME not in files:
        raise ValueError(f"the folder has no {NAME}: `stpsign init --wifi` writes one")
    content = json.loads(files[NAME])
    network = Network(content)
    _check_free(socket.SOCK_STREAM, port, "give another")
    if network.ddp:
        _check_free(socket.SOCK_DGRAM, ddp_port, 'stop what has it, or set "ddp" to false')

    content["ntp"] = LOOPBACK
    if broker := network.mqtt:
        content["mqtt"]["host"] = LOOPBACK
    files = files | {NAME: json.dumps(content).encode(), PAGE: page()}

    with (
        _time_server() as time_port,
        Rig(config, **panel_keywords) as rig,
        installed(files, USUAL_START) as flash,
    ):
        point = shim.access_point(rig.board)
        point.keeps_ports = True  # for the servers of the user's program
        point.ports |= {HTTP_PORT: port, _DDP_PORT: ddp_port}
        point.routes[LOOPBACK, _TIME_PORT] = LOOPBACK, time_port
        if broker:
            point.routes[LOOPBACK, broker.port] = broker.host, broker.port
        is_ready = has_ended = False

        def look() -> None:
            nonlocal is_ready, has_ended
            if not is_ready and net.state.get("ntp") == "set" and net.state["address"]:
                is_ready = True
                on_ready(rig)
            if not has_ended and watch(rig):
                has_ended = True
                raise _Stop

        net.state.clear()
        rig.every(_WATCH_MS, look, passes=_PASSES_A_WATCH)
        try:
            with suppress(_Stop):
                signapp.run(flash, _values=dict(values or {}))
        except shim.BoardReset as reset:
            raise ValueError(f"the board was reset, which ends the run: {reset}") from None
        if not has_ended:
            raise ValueError("the firmware ended by itself")


def _check_free(kind: int, port: int, fix: str) -> None:
    with socket.socket(type=kind) as probe:
        if kind == socket.SOCK_STREAM:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except (OSError, OverflowError) as error:
            raise ValueError(f"port {port} cannot be used ({error.args[-1]}): {fix}") from None


def time_reply(query: bytes, unix_time: float) -> bytes:
    """An SNTP server's answer."""
    stamp = struct.pack("!Q", int((unix_time + _NTP_EPOCH) * 2**32) % 2**64)
    return b"\x24\x01" + bytes(22) + query[40:48] + stamp + stamp


class _TellTime(socketserver.BaseRequestHandler):
    def handle(self) -> None:
        query, server = self.request
        server.sendto(time_reply(query, time.time()), self.client_address)


@contextmanager
def _time_server() -> Iterator[int]:
    """The firmware learns UTC in its usual way, but from this process. Yields the port."""
    with socketserver.UDPServer((LOOPBACK, 0), _TellTime) as server:
        threading.Thread(target=server.serve_forever, args=[0.1], daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
