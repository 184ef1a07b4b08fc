"""Tells news from what a broker only repeats.

A broker sends every retained payload again at each reconnect. Taken anew, a message would come
back after it had expired, and a dead sender's values would look current.
"""

import binascii

if False:  # for types only
    from collections.abc import Container

_MAX_TOPICS = 64


class Retained:
    """Payloads are known by a checksum that covers their topic too."""

    def __init__(self) -> None:
        self._taken: "dict[str, int]" = {}
        self._held: "dict[str, int]" = {}  # by the broker
        self._unconfirmed: "set[str]" = set()
        self._expired_before: "list[bytes] | None" = None

    def recall(self, expired: bytes) -> None:
        """After a restart, take up what `expired` gave before it."""
        if self._expired_before is None and not self._taken:
            self._expired_before = expired.split()[: 2 * _MAX_TOPICS]

    def is_repeat(self, topic: str, payload: bytes) -> bool:
        """Call with each payload that comes marked as retained."""
        self._unconfirmed.discard(topic)
        mark = _mark(topic, payload)
        if topic not in self._taken and _written(mark).encode() in (self._expired_before or ()):
            self.take(topic, payload, True)
        if mark not in (self._taken.get(topic), self._held.get(topic)):
            return False
        self._held[topic] = mark
        return True

    def take(self, topic: str, payload: bytes, is_retained: bool) -> None:
        if topic not in self._taken and len(self._taken) == _MAX_TOPICS:
            passing = [other for other in self._taken if other not in self._held]
            self.forget((passing or list(self._taken))[0])
        self._taken[topic] = _mark(topic, payload)
        if is_retained:
            self._held[topic] = self._taken[topic]

    def note_held(self, topic: str, payload: "bytes | None") -> None:
        """What the broker holds for a topic, which may be older than what is in force."""
        self._held.pop(topic, None)
        self._unconfirmed.discard(topic)
        if payload and topic in self._taken:
            self._held[topic] = _mark(topic, payload)

    def forget(self, topic: str) -> None:
        self._taken.pop(topic, None)
        self.note_held(topic, None)

    def reconnect(self) -> None:
        self._unconfirmed = set(self._held)

    def withdrawn(self) -> "list[str]":
        """The topics whose payload is in force, but which the broker has not sent since."""
        self._expired_before = []
        gone = [topic for topic in self._unconfirmed if self._held[topic] == self._taken[topic]]
        for topic in self._unconfirmed:
            del self._held[topic]
        self._unconfirmed = set()
        return gone

    def expired(self, ids: "Container[str]") -> str:
        """The retained messages that are no longer among the sign's `ids`."""
        marks = [
            _written(mark)
            for topic, mark in self._held.items()
            if (id := message_id(topic)) is not None
            and (id not in ids or mark != self._taken[topic])
        ]
        return " ".join(sorted(marks))


def message_id(topic: str) -> "str | None":
    """None for a topic of any other kind, even where a sign or a group is called "messages"."""
    parts = topic.split("/")
    return parts[-1] if len(parts) == (5 if parts[1] == "group" else 4) else None


def _mark(topic: str, payload: bytes) -> int:
    # Thirty bits fit in a pointer, and so take no heap.
    return int(binascii.crc32(payload, binascii.crc32(topic.encode()))) >> 2


def _written(mark: int) -> str:
    return "%x" % mark
