"""`stpsign sim --serve`: the firmware in real time, for a browser, a script or a broker to meet."""

import io
import math
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from stpsign_host import shim
from stpsign_host.bundle import board_files
from stpsign_host.folder import SignFolder
from stpsign_host.folder.network import NetworkFile, checked, new_network, read_network
from stpsign_host.folder.simulated_flash import Start
from stpsign_host.preview import timing_problems
from stpsign_host.profiles import all_profiles
from stpsign_host.remote.api import Address
from stpsign_host.remote.simulated import HTTP_PORT, serve
from stpsign_host.rig import Rig
from stpsign_host.shim import LOOPBACK

_START_SECONDS = 60


def serve_folder(folder: SignFolder, port: int, seconds: float | None, start: Start) -> list[str]:
    """`seconds` count from when the sign answers. Returns the timing violations."""
    network = read_network(folder.path)
    if not folder.profile.has_radio:
        profile = next(p for p in all_profiles() if p.has_radio and p.mcu == folder.profile.mcu)
        print(f"The {folder.profile.title} has no Wi-Fi, so this is a {profile.title}.")
        folder = replace(folder, config=folder.config | {"board": profile.name}, profile=profile)
    if not network:
        content = new_network("sign")
        network = NetworkFile(content, checked(content), [])
        print(f"There is no network.json, so the token for this run is {content['token']}")
    token, is_ready, end = network.network.token, False, time.monotonic() + _START_SECONDS
    problems: list[str] = []
    told_ports = {HTTP_PORT}

    def on_ready(rig: Rig) -> None:
        nonlocal is_ready, end
        is_ready, end = True, time.monotonic() + (seconds or math.inf)
        link = Address(LOOPBACK, shim.access_point(rig.board).ports[HTTP_PORT], token).link()
        print(f"Serving {link}\nPress Ctrl-C to stop.")

    def is_over(rig: Rig) -> bool:
        for own, opened in shim.access_point(rig.board).ports.items():
            if own != opened and own not in told_ports:
                told_ports.add(own)
                print(f"The program's port {own} cannot be had here: it is {LOOPBACK}:{opened}")
        if not signals and time.monotonic() < end:
            return False
        problems.extend(timing_problems(rig))
        return True

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)  # a script waits for the link
    files = board_files(folder, network=network)
    with _noting_signals() as signals:
        serve(
            files,
            folder.config,
            port,
            values=start.values,
            faults=start.faults,
            on_ready=on_ready,
            watch=is_over,
        )
    if not (is_ready or signals):
        raise ValueError("the sign's network did not start")
    return problems


@contextmanager
def _noting_signals() -> Iterator[list[int]]:
    """So that the firmware is stopped between two steps. A second signal does not wait."""
    noted: list[int] = []

    def note(number: int, _frame: object) -> None:
        noted.append(number)
        if len(noted) > 1:
            raise KeyboardInterrupt

    handlers = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield noted
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
