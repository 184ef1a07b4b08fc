"""As much of an MQTT 3.1.1 client as a sign needs.

Whatever it sends, it waits for the answer before it sends more. So little is ever queued in lwIP,
which blocks when its buffers are full, as they would be while the broker is away.
"""

import errno
from time import ticks_diff, ticks_ms

from .._request import MAX_BODY
from ._link import before_work

if False:  # for types only
    from collections.abc import Awaitable, Callable

    from ._link import Link

    # The topic, the payload or None if it is too long, and whether it was retained.
    Receiver = Callable[[bytes, bytes | None, bool], Awaitable[None]]

_CONNECT, _CONNACK, _PUBLISH, _PUBACK = 0x10, 0x20, 0x30, 0x40
_SUBSCRIBE, _SUBACK, _UNSUBSCRIBE, _UNSUBACK = 0x82, 0x90, 0xA2, 0xB0
_PINGREQ, _PINGRESP = 0xC0, 0xD0
_KEEP_ALIVE_S = 30
_PING_MS = 10000
_PATIENCE_MS = 10000
_MAX_TOPIC = 256
_CHUNK = 512
_ID = b"\0\1"  # one packet is in flight at a time
_MALFORMED = "the broker does not speak MQTT 3.1.1: check its port, and that it needs no TLS"


class IdRefusedError(OSError):
    pass


class Client:
    """Any failure is an OSError, after which the link is of no more use."""

    def __init__(self, link: "Link", receiver: "Receiver") -> None:
        self._link, self._receiver = link, receiver
        self._unread = b""
        self._sent = ticks_ms()

    async def connect(self, id: str, user: str, password: str, will: "tuple[str, str]") -> None:
        """With a clean session, and a retained last will: its topic and its payload."""
        flags = 0x2E | (0x80 if user else 0) | (0x40 if password else 0)
        fields = [_field(text) for text in (id,) + will + (user, password) if text]
        body = b"\0\4MQTT\4" + bytes([flags, 0, _KEEP_ALIVE_S]) + b"".join(fields)
        answer = await self._exchange(_CONNECT, body, _CONNACK)
        if answer[1:] == b"\2":
            raise IdRefusedError("the broker refused the client id")
        if answer[1:] in (b"\4", b"\5"):
            raise OSError("the broker refused the user or password")
        if answer[1:] != b"\0":
            raise OSError("the broker refused the connection")

    async def publish(self, topic: str, payload: str, retain: bool = False) -> None:
        await self._exchange(_PUBLISH | 2 | retain, _field(topic) + _ID + payload.encode(), _PUBACK)

    async def subscribe(self, topics: "list[str]") -> bool:
        """False if the broker forbids any of them."""
        body = _ID + b"".join([_field(topic) + b"\0" for topic in topics])
        return b"\x80" not in await self._exchange(_SUBSCRIBE, body, _SUBACK)

    async def unsubscribe(self, topic: str) -> None:
        await self._exchange(_UNSUBSCRIBE, _ID + _field(topic), _UNSUBACK)

    async def ping(self) -> None:
        await self._exchange(_PINGREQ, b"", _PINGRESP)

    async def listen(self, ms: int) -> None:
        """Take one packet if it comes in time, and keep the connection alive."""
        if ticks_diff(ticks_ms(), self._sent) > _PING_MS:
            await self.ping()
        elif self._unread or await self._link.wait(ms):
            await self._receive()

    async def _exchange(self, kind: int, body: bytes, answer: int) -> bytes:
        await self._link.send(packet(kind, body), _PATIENCE_MS)
        self._sent = ticks_ms()
        while True:
            kind, body = await self._receive()
            if kind == answer:
                return body

    async def _receive(self) -> "tuple[int, bytes]":
        kind, digit = await self._read(2)
        size, shift = digit & 0x7F, 7
        while digit & 0x80:
            if shift == 28:
                raise OSError(_MALFORMED)
            digit = (await self._read(1))[0]
            size, shift = size | (digit & 0x7F) << shift, shift + 7
        if kind & 0xF0 == _PUBLISH:
            await self._receive_message(kind, size)
            return _PUBLISH, b""
        if kind not in (_CONNACK, _PUBACK, _SUBACK, _UNSUBACK, _PINGRESP) or size > _CHUNK:
            raise OSError(_MALFORMED)
        return kind, await self._read(size)

    async def _receive_message(self, kind: int, size: int) -> None:
        topic_size = int.from_bytes(await self._read(2), "big")
        size -= 2 + topic_size
        if size < 0 or kind & 6:  # it subscribed at QoS 0, and may be sent no more
            raise OSError(_MALFORMED)
        topic = await self._read_at_most(topic_size, _MAX_TOPIC)
        payload = await self._read_at_most(size, MAX_BODY)
        if topic:
            await before_work(bool(payload) and b"/messages/" in topic)
            await self._receiver(topic, payload, bool(kind & 1))

    async def _read_at_most(self, size: int, limit: int) -> "bytes | None":
        """More is passed over. To hang up would only bring a retained message again."""
        if size <= limit:
            return await self._read(size)
        while size:
            size -= len(await self._read(min(size, _CHUNK)))
        return None

    async def _read(self, size: int) -> bytes:
        while len(self._unread) < size:
            if data := await self._link.read(_CHUNK):
                self._unread += data
            elif not await self._link.wait(_PATIENCE_MS):
                raise OSError(errno.ETIMEDOUT)
        data, self._unread = self._unread[:size], self._unread[size:]
        return data


def packet(kind: int, body: bytes) -> bytes:
    head, size = [kind], len(body)
    while size > 0x7F:
        head.append(size & 0x7F | 0x80)
        size >>= 7
    return bytes(head + [size]) + body


def _field(text: str) -> bytes:
    data = text.encode()
    return len(data).to_bytes(2, "big") + data
