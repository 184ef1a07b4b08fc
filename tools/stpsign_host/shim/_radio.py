"""A board's radio, and the access point that it can join. Its packets use real loopback sockets.

Real peers keep real time, so the program is paced to the PC's clock while the radio is on.
"""

import asyncio
import errno
import ipaddress
import select
import socket
import time
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

if TYPE_CHECKING:
    from stpsign_host.shim._board import Board

Address = tuple[str, int]

LOOPBACK = "127.0.0.1"

_JOIN_NS = 100_000_000
_PACE_NS = 10_000_000
_MOST_LAG_S = 1.0
# A name server or a time server on this PC would pass the question on to other hosts.
_RELAYING_PORTS = (53, 123, 5353)

_radios: "WeakKeyDictionary[Board, Radio]" = WeakKeyDictionary()


@dataclass
class AccessPoint:
    """Clear `is_up` to take it away. With no `ssid` or `password`, it accepts any.

    A port that the board listens on is opened on loopback, at the number that `ports` gives, or
    else at a free one, which is then entered there; with `keeps_ports`, its own number is tried
    first. The board can reach loopback, and what `routes` leads elsewhere.
    """

    ssid: str | None = None
    password: str | None = None
    is_up: bool = True
    signal: int = -55
    ports: dict[int, int] = field(default_factory=dict)
    routes: dict[Address, Address] = field(default_factory=dict)
    is_wpa3_only: bool = False
    keeps_ports: bool = False

    def destination(self, address: Address) -> Address:
        if address in self.routes:
            return self.routes[address]
        if not ipaddress.IPv4Address(address[0]).is_loopback or address[1] in _RELAYING_PORTS:
            raise OSError(errno.EHOSTUNREACH, "the simulated network has no route there")
        return address


class Radio:
    """`hostname` and `country` are as last set; `local_name` and `country_in_use` are in effect.

    A Pico W takes both as its radio is powered. An ESP32 takes the name at its first join.
    """

    def __init__(self, board: "Board") -> None:
        self.access_point = AccessPoint()
        self.is_rp2 = board.profile.is_rp2
        self.hostname, self.country = board.profile.name, "XX"
        self.local_name: str | None = None
        self.country_in_use = "XX"
        self.power_saving = 1
        self.is_on = False
        self._scheduler = board.scheduler
        self._credentials: tuple[str, str] | None = None
        self._asked_ns = 0
        self._offers_wpa3 = False
        self._failure: str | None = None
        self._readers: dict[asyncio.Event, socket.socket] = {}
        self._is_paced = False
        self._origin_s = 0.0

    def switch(self, is_on: bool) -> None:
        self.is_on = is_on
        if is_on and self.is_rp2 and not self.local_name:
            self.local_name, self.country_in_use = self.hostname, self.country
        if not is_on:
            self.leave()
        elif not self._is_paced:
            self._is_paced = True
            self._origin_s = time.monotonic() - self._scheduler.now / 1e9
            self._pace()

    def power_off(self) -> None:
        self.switch(False)
        self.local_name = None

    def join(self, ssid: str, password: str, offers_wpa3: bool) -> None:
        self._offers_wpa3 = offers_wpa3
        self._credentials, self._asked_ns = (ssid, password), self._scheduler.now
        self._failure = None

    def leave(self) -> None:
        self._credentials = None

    def status(self) -> str:
        """The name of a STAT_ constant. A link that has failed stays down until the next join."""
        if not self._credentials:
            return "IDLE"
        if self._scheduler.now < self._asked_ns + _JOIN_NS:
            return "CONNECTING"
        (ssid, password), point = self._credentials, self.access_point
        is_compatible = not self.is_rp2 or self._offers_wpa3 == point.is_wpa3_only
        if not (point.is_up and is_compatible) or point.ssid not in (None, ssid):
            self._failure = "NO_AP_FOUND"
        elif point.password not in (None, password):
            self._failure = "WRONG_PASSWORD"
        if not self._failure:
            self.local_name = self.local_name or self.hostname
        return self._failure or "GOT_IP"

    @property
    def is_joined(self) -> bool:
        return self.status() == "GOT_IP"

    async def until_readable(self, real: socket.socket) -> None:
        if self.is_joined and select.select([real], [], [], 0)[0]:
            return
        readable = asyncio.Event()
        self._readers[readable] = real
        try:
            await readable.wait()
        finally:
            del self._readers[readable]

    def _pace(self) -> None:
        """Wait for the PC's clock to catch up, or for a packet."""
        self._is_paced = self.is_on
        if not self.is_on:
            return
        self._scheduler.after(_PACE_NS, self._pace)
        ahead_s = self._origin_s + self._scheduler.now / 1e9 - time.monotonic()
        self._origin_s += max(0, -ahead_s - _MOST_LAG_S)
        waiting = {
            real: event
            for event, real in self._readers.items()
            if self.is_joined and real.fileno() >= 0 and not event.is_set()
        }
        if not waiting:
            time.sleep(max(0, ahead_s))
            return
        for real in select.select(list(waiting), [], [], max(0, ahead_s))[0]:
            waiting[real].set()


def radio_of(board: "Board") -> Radio:
    if not board.profile.has_radio:
        raise ValueError(f"the {board.profile.title} has no Wi-Fi: use a board that has")
    if board not in _radios:
        _radios[board] = Radio(board)
    return _radios[board]


def active_radio(board: "Board | None") -> Radio | None:
    radio = _radios.get(board) if board else None
    return radio if radio and radio.is_on else None


def access_point(board: "Board") -> AccessPoint:
    """The one that this board can join."""
    return radio_of(board).access_point
