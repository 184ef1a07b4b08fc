"""The fault log: printed always, and stored sparingly, since each write wears the flash."""

import gc
from time import ticks_diff, ticks_ms

from . import _clock, _files

if False:  # for types only
    from collections.abc import Callable
    from typing import TypeVar

    from stpsign._app_api import Clock

    T = TypeVar("T")

NAME = "log.txt"
_HEADER = "stpsign log, format 1"
_MAX_BYTES = 4000  # one flash block
_MAX_CHARACTERS = 240
_RECENT = 5
_WRITES_A_DAY = 24
_DAY_MS = 86400000
_NO_TIME = "(clock not set) "  # as wide as a time


class Log:
    def __init__(self, folder: str) -> None:
        self._path = folder + "/" + NAME
        self._day_started = ticks_ms()
        self._writes = 0
        self.zoned_clock: "Clock | None" = None
        self.recent: "list[str]" = []

    def record(self, fault: object) -> None:
        """Print a fault, and store it unless the log has it already."""
        message = _one_line(fault)
        self._tell(message)
        try:
            lines = self._lines()
            if not any(line[len(_NO_TIME) + 1 :] == message for line in lines):
                self._store(lines, message)
        except MemoryError:
            pass  # the fault may be just that, and must not stop whoever reports it

    def or_without(self, part: str, start: "Callable[[], T]") -> "T | None":
        """Start a part that the sign can play without. A fault of any type is recorded."""
        gc.collect()
        try:
            return start()
        except Exception as error:
            self.record("%s; playing without the %s" % (describe(error), part))
            return None

    def record_change(self, topic: str, state: str, usual: str) -> None:
        """Print a state other than `usual`, and store one that differs from the last stored."""
        prefix = topic + ": "
        message = _one_line(prefix + state)
        if state != usual:
            self._tell(message)
        try:
            lines, last = self._lines(), prefix + usual
            for line in lines:
                if line.startswith(prefix, len(_NO_TIME) + 1):
                    last = line[len(_NO_TIME) + 1 :]
            if message != last:
                self._store(lines, message)
        except MemoryError:
            pass  # it has been printed, and is among the recent ones

    def _tell(self, message: str) -> None:
        print("stpsign:", message)
        self.recent = [other for other in self.recent if other != message][1 - _RECENT :] + [
            message
        ]

    def _lines(self) -> "list[str]":
        try:
            return _files.read(self._path, _MAX_BYTES).decode().split("\n")[1:-1]
        except UnicodeError:
            return []

    def _store(self, lines: "list[str]", message: str) -> None:
        # A negative age means that the tick counter has wrapped, which takes days.
        if not 0 <= ticks_diff(ticks_ms(), self._day_started) < _DAY_MS:
            self._day_started, self._writes = ticks_ms(), 0
        if self._writes == _WRITES_A_DAY:
            return
        self._writes += 1
        time = _clock.now(self.zoned_clock)
        lines.append(("%04d-%02d-%02d %02d:%02d" % time if time else _NO_TIME) + " " + message)
        while True:
            data = "\n".join([_HEADER] + lines + [""]).encode()
            if len(data) <= _MAX_BYTES:
                break
            lines.pop(0)
        _files.write(self._path, data)


def describe(error: Exception) -> str:
    """The library's own errors say all in their text."""
    if isinstance(error, ImportError):
        return "%s: run `stpsign deploy`" % error
    is_worded = isinstance(error, (ValueError, OSError, MemoryError)) and str(error)
    return is_worded or repr(error)


def _one_line(fault: object) -> str:
    return " ".join(str(fault).split())[:_MAX_CHARACTERS]
