"""An emulated Pico W on a closed network that has a name server, a time server and a broker."""

import json
import struct
from collections.abc import Callable
from typing import NamedTuple

from stpsign_host.remote.simulated import time_reply
from stpsign_lab.pico import PicoError
from stpsign_lab.pico.lan import HOST, Connection, Lan

DNS, NTP, MQTT = 53, 123, 1883
_HTTP = 80
_NOW = 1.8e9
_SLICE_MS = 20


class Reply(NamedTuple):
    status: int  # 0 if the board hung up without one
    body: bytes


class Site:
    """Give `lan` to the Pico. `run` passes the board's time, and may watch it meanwhile."""

    def __init__(self, run: Callable[[float], object], token: str) -> None:
        self.lan = Lan()
        self.lan.udp |= {DNS: _name_reply, NTP: lambda query: time_reply(query, _NOW)}
        self.lan.tcp[MQTT] = self._answer_as_broker
        self.published: dict[str, bytes] = {}
        self.session: Connection | None = None
        self._run, self._token = run, token

    def run_until(self, condition: Callable[[], object], seconds: float = 20) -> None:
        for turn in range(int(1000 * seconds / _SLICE_MS)):
            if condition():
                return
            self._run(_SLICE_MS)
            if turn % 5 == 2:
                self.lan.resend()
        raise PicoError(f"it did not happen in {seconds} s")

    def request(self, line: str, body: object = None) -> Reply:
        data = b"" if body is None else json.dumps(body).encode()
        head = f"{line} HTTP/1.1\r\nAuthorization: Bearer {self._token}\r\n"
        head += "Accept: about as long as one of the headers that a browser sends\r\n" * 8
        head += f"Content-Length: {len(data)}\r\n\r\n"
        connection = self.lan.connect(_HTTP, head.encode() + data)
        self.run_until(lambda: connection.is_closed)
        answer = bytes(connection.received)
        return Reply(int(answer[9:12] or 0), answer.partition(b"\r\n\r\n")[2])

    def publish(self, topic: str, body: object) -> None:
        assert self.session
        data = len(topic).to_bytes(2) + (topic + json.dumps(body)).encode()
        more, rest = divmod(len(data), 128)
        self.session.send(bytes([0x30, rest + 128, more] if more else [0x30, rest]) + data)

    def _answer_as_broker(self, session: Connection) -> None:
        """The emulator is too slow for a real one, which would give up on it."""
        self.session, data = session, session.received
        while len(data) > 1 + (data[1:2] >= b"\x80"):
            start, size = (3, data[1] - 128 + (data[2] << 7)) if data[1] > 127 else (2, data[1])
            if len(data) < start + size:
                return
            kind, body = data[0] >> 4, bytes(data[start : start + size])
            del data[: start + size]
            if kind == 3:
                end = 2 + int.from_bytes(body[:2])
                self.published[body[2:end].decode()] = body[end + 2 :]
            answers = {1: b"\x20\2\0\0", 3: b"\x40\2\0\1", 8: b"\x90\3\0\1\0", 10: b"\xb0\2\0\1"}
            session.send(answers.get(kind, b"\xd0\0"))


def _name_reply(query: bytes) -> bytes:
    record = struct.pack("!HHHLH", 0xC00C, 1, 1, 60, 4) + HOST
    return query[:2] + b"\x81\x80\0\1\0\1\0\0\0\0" + query[12:] + record
