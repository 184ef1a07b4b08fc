"""Name look-ups that let other tasks run (RFC 1035; for .local, RFC 6762 section 5.1)."""

import os
import socket
import struct
from time import ticks_diff, ticks_ms

from micropython import const

from ._link import Link, address

if False:  # for types only
    from collections.abc import Callable
    from typing import TypeVar

    T = TypeVar("T")

_PORT = 53
_MULTICAST = "224.0.0.251", 5353
_TRIES = const(3)
_PATIENCE_MS = const(1500)
_A_RECORD = const(b"\0\1\0\1")  # its type and class


async def look_up(host: str, server: str) -> str:
    """The IPv4 address, or an OSError that says why there is none."""
    if host.split(".")[-1].isdigit():
        return host
    labels = b"".join([bytes([len(label)]) + label for label in host.encode().split(b".")])
    query = os.urandom(2) + b"\1\0\0\1\0\0\0\0\0\0" + labels + b"\0" + _A_RECORD
    found = None
    if host.lower().endswith(".local"):
        found = await ask(*_MULTICAST, query, read_answer)
    found = found or await ask(server, _PORT, query, read_answer)
    if not found:
        raise OSError(
            "the name server does not " + ("answer" if found is None else "know the host")
        )
    return found


async def ask(
    ip: str, port: int, query: bytes, read: "Callable[[bytes, bytes], T | None]"
) -> "T | None":
    """Send a datagram until `read(query, reply)` makes something of a reply, or give up."""
    with Link(socket.SOCK_DGRAM) as link:
        for _ in range(_TRIES):
            try:
                link.socket.sendto(query, address(ip, port))
            except OSError:
                break
            sent = ticks_ms()
            while (left := _PATIENCE_MS - ticks_diff(ticks_ms(), sent)) > 0:
                if await link.wait(left):
                    answer = read(query, link.datagram(512) or b"")
                    if answer is not None:
                        return answer
    return None


def read_answer(query: bytes, reply: bytes) -> "str | None":
    """The first address; "" if the reply has none, and None if it is no reply to `query`."""
    if len(reply) < 12 or reply[:2] != query[:2] or not reply[2] & 0x80:
        return None
    questions, answers = struct.unpack_from("!HH", reply, 4)
    at = 12
    try:
        for _ in range(questions):
            at = _after_name(reply, at) + 4
        for _ in range(answers):
            at = _after_name(reply, at) + 10
            size = reply[at - 2] << 8 | reply[at - 1]
            if reply[at - 10 : at - 8] == _A_RECORD[:2] and size == 4 and at + 4 <= len(reply):
                return "%d.%d.%d.%d" % tuple(reply[at : at + 4])
            at += size
    except IndexError:
        return None
    return ""


def _after_name(reply: bytes, at: int) -> int:
    """A pointer ends a name. It is never followed, so it cannot loop."""
    while 0 < reply[at] < 0xC0:
        at += reply[at] + 1
    return at + (2 if reply[at] else 1)
