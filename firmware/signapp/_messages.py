"""Messages: show items with an id, which come and go while the sign plays."""

import asyncio
import os
from time import ticks_diff, ticks_ms

from stpsign._app_api import KeyedValueError, choice, flag, load_json, number, refuse

from . import _files
from ._world_time import parse_time

if False:  # for types only
    from collections.abc import Callable
    from typing import Any

    from stpsign._app_api import Entry, Json, Route

    from ._log import Log
    from ._world_time import WorldTime

MAX_MESSAGES = 16
MAX_ID = 32
MAX_BYTES = 2048
MAX_BYTES_IN_ALL = 8192
MAX_SECONDS = 366 * 86400

_ID_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
_MAX_NESTING = 8
_NAMED_CHARACTERS = 20
# The flash takes a few writes at once, and then one a minute.
_WRITE_MS = 60000
_WRITES_AT_ONCE = 5
_TICK_MS = 100


class Messages:
    """`check` gives the characters of an item that the sign cannot draw. `play` is told the
    entries that are to be shown, and whether they are urgent."""

    def __init__(
        self,
        folder: str,
        kept_path: str,
        check: "Callable[[Json], str]",
        play: "Callable[[list[Entry], bool], None]",
        time: "WorldTime",
        log: "Log",
    ) -> None:
        self._folder, self._path, self._time, self._log = folder, kept_path, time, log
        self._check, self._play = check, play
        self._all: "list[_Message]" = []
        self._ticked = ticks_ms()
        self._is_unsaved, self._write_credit_ms = False, _WRITES_AT_ONCE * _WRITE_MS
        self.changes = 0

    def put(self, id: str, body: object, renew: bool = False) -> "list[str]":
        """`body` is a show item, with priority, expires and keep if wanted. Returns warnings.

        The same body again changes nothing, unless `renew` starts its seconds afresh.
        """
        new, old = self._checked(id, body), self._find(id)
        if old and old.body == new.body and not renew:
            return self._warnings(old)
        self._tick()
        new.age(0, self._time)
        if new.is_over:
            self.remove(id)
            return ["expires is in the past, so the message is not shown"]
        warnings = self._warnings(new)  # first, since it may run out of memory
        self._admit(new)
        self._changed(new.keep or bool(old and old.keep))
        return warnings

    def remove(self, id: str) -> bool:
        message = self._find(id)
        if message:
            self._all.remove(message)
            self._changed(message.keep)
        return bool(message)

    def bodies(self) -> "dict[str, Json]":
        return {message.id: message.body for message in self._all}

    def restore(self) -> None:
        """Take up the kept messages."""
        content = _files.versioned(self._path, load_json(self._path), "messages")
        for kept in content["messages"]:
            try:
                message = self._checked(kept["id"], kept["body"])
                if "until" in kept:
                    message.end_at(kept["until"])
                self._admit(message)
            except ValueError as error:
                self._log.record("%s; leaving out the kept message %s" % (error, kept["id"]))
        self._ticked = ticks_ms()
        self._tick()
        self._changed(False)

    async def run(self) -> None:
        while True:
            await asyncio.sleep_ms(_TICK_MS)
            self._tick()

    def _tick(self) -> None:
        now = ticks_ms()
        elapsed, self._ticked = ticks_diff(now, self._ticked), now
        self._write_credit_ms = min(self._write_credit_ms + elapsed, _WRITES_AT_ONCE * _WRITE_MS)
        is_changed = False
        for message in self._all:
            until = message.until
            if message.age(elapsed, self._time):
                is_changed = True
                self._is_unsaved |= message.keep and (message.is_over or message.until != until)
        if is_changed:
            self._all = [message for message in self._all if not message.is_over]
            self._changed(False)
        self._save_if_allowed()

    def close(self) -> None:
        if self._is_unsaved:
            self._save()

    def _find(self, id: str) -> "_Message | None":
        for message in self._all:
            if message.id == id:
                return message
        return None

    def _checked(self, id: str, body: object) -> "_Message":
        if not isinstance(id, str) or not 0 < len(id) <= MAX_ID or id.strip(_ID_CHARACTERS):
            fix = "use up to %d letters from a to z, digits, _ and -" % MAX_ID
            raise KeyedValueError("a message's id is %.40r" % (id,), fix, "id")
        if not isinstance(body, dict):
            raise KeyedValueError('a message must be an object, such as {"text": "Hi"}')
        try:
            message = _Message(id, self._copy(body, ()))
            message.missing = self._check(message.item)
        except KeyedValueError:
            raise
        except (ValueError, OSError) as error:
            raise KeyedValueError(str(error))
        return message

    def _copy(self, value: object, route: "Route") -> "Any":
        """A copy that is plain JSON, and names no file but the sign's own fonts and pictures."""
        if len(route) > _MAX_NESTING:
            raise KeyedValueError("the message nests too deeply", "flatten it", route)
        if route and route[-1] in ("font", "image") and value != "built-in":
            ending = ".stf" if route[-1] == "font" else ".sti"
            names = sorted(name for name in os.listdir(self._folder) if name.endswith(ending))
            if value not in names:
                fix = "use one of " + ", ".join(names) if names else "deploy a show that has it"
                raise KeyedValueError("the sign has no %s %.40r" % (route[-1], value), fix, route)
        if isinstance(value, dict):
            return {str(key): self._copy(part, route + (key,)) for key, part in value.items()}
        if isinstance(value, (list, tuple)):
            return [self._copy(part, route + (index,)) for index, part in enumerate(value)]
        if not (value is None or isinstance(value, (str, bool, int, float))):
            refuse(route, type(value), "text, a number, a list or a dict")
        return value

    def _admit(self, new: "_Message") -> None:
        others = [message for message in self._all if message.id != new.id]
        if len(others) >= MAX_MESSAGES:
            raise KeyedValueError("the sign has its %d messages" % MAX_MESSAGES, "remove one")
        size = new.size + sum(message.size for message in others)
        if size > MAX_BYTES_IN_ALL:
            fix = "the limit is %d, so remove one" % MAX_BYTES_IN_ALL
            raise KeyedValueError("that makes %d bytes of messages" % size, fix)
        if len(others) == len(self._all):
            self._all.append(new)
        else:
            self._all = [new if message.id == new.id else message for message in self._all]

    def _changed(self, is_kept: bool) -> None:
        self.changes += 1
        showing = [message for message in self._all if not message.is_waiting]
        urgent = [message for message in showing if message.is_urgent]
        self._play([message.entry for message in urgent or showing], bool(urgent))
        self._is_unsaved |= is_kept
        self._save_if_allowed()

    def _save_if_allowed(self) -> None:
        if self._is_unsaved and self._write_credit_ms >= _WRITE_MS:
            self._write_credit_ms -= _WRITE_MS
            self._save()

    def _save(self) -> None:
        kept = [message.as_kept() for message in self._all if message.keep]
        self._is_unsaved = False
        if not kept:
            _files.remove(self._path)
        elif not _files.write(self._path, {"format": 1, "messages": kept}):
            self._is_unsaved = True
            self._log.record("flash or RAM is full, so a restart will lose the kept messages")

    def _warnings(self, message: "_Message") -> "list[str]":
        warnings = []
        if message.missing:
            warnings.append("the sign cannot draw " + " ".join(message.missing[:_NAMED_CHARACTERS]))
        for name in sorted(_scripts_in(message.item)):
            warnings.append("the sign cannot order or join %s: put it in show.json" % name)
        if message.is_waiting:
            warnings.append("the message waits until the sign knows the time: or give seconds")
        return warnings


class _Message:
    def __init__(self, id: str, body: "Json") -> None:
        self.id, self.body, self.item = id, body, dict(body)
        self.size = len(id) + _size(body)
        if self.size > MAX_BYTES:
            problem = "the message has %d bytes" % self.size
            raise KeyedValueError(problem, "the limit is %d" % MAX_BYTES)
        take = self.item.pop
        priority = choice("priority", take("priority", "normal"), ("normal", "urgent"))
        self.is_urgent, self.keep = priority == "urgent", flag("keep", take("keep", False))
        if self.is_urgent and "when" in body:
            raise KeyedValueError("an urgent message is shown at once", "remove when", "when")
        if self.is_urgent:
            self.item["when"] = {}  # whatever the show's defaults say
        self.entry = ("message " + id, self.item)
        self.missing = self.until = ""
        self.is_waiting = self.is_over = False
        self._end: "tuple[tuple[int, ...], int | None] | None" = None
        self._left_ms: "int | None" = None
        self._unchecked_ms = 0
        expires = take("expires", None)
        if isinstance(expires, str):
            self._end, self.is_waiting = parse_time("expires", expires), True
        elif expires is not None:
            self._left_ms = int(1000 * number("expires", expires, 0.1, MAX_SECONDS))

    def end_at(self, until: str) -> None:
        """Where its seconds ended before a restart. They start afresh, if the clock is lost."""
        self._end, self.until = parse_time("expires", until), until

    def age(self, elapsed_ms: int, time: "WorldTime") -> bool:
        """True if anything has changed."""
        was_waiting, until = self.is_waiting, self.until
        if self._left_ms is not None:
            self._left_ms -= elapsed_ms
            self.is_over = self._left_ms <= 0
            if self.keep and not self.until:  # only a time of day can outlast a restart
                self.until = time.time_in((self._left_ms + 999) // 1000)
        self._unchecked_ms = max(0, self._unchecked_ms - elapsed_ms)
        if self._end and not self._unchecked_ms:
            self._unchecked_ms = 500
            left = time.seconds_until(*self._end)
            self.is_waiting = left is None and self._left_ms is None
            self.is_over |= left is not None and left <= 0
        return self.is_over or self.is_waiting != was_waiting or self.until != until

    def as_kept(self) -> "Json":
        kept = {"id": self.id, "body": self.body}
        return dict(kept, until=self.until) if self.until else kept


def _size(value: object) -> int:
    """About its length as JSON in UTF-8."""
    if isinstance(value, dict):
        value = list(value) + list(value.values())
    if isinstance(value, list):
        return 2 + sum(map(_size, value))
    return len(str(value).encode()) + 3


def _scripts_in(value: object) -> "set[str]":
    """Those in its texts that the board cannot draw glyph by glyph from the left."""
    names: "set[str]" = set()
    if isinstance(value, (dict, list)):
        for part in value.values() if isinstance(value, dict) else value:
            names |= _scripts_in(part)
    elif isinstance(value, str) and len(value.encode()) != len(value):
        from stpsign._app_api import scripts_in

        names.update(scripts_in(value))
    return names
