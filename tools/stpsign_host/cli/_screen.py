"""The user's terminal, as the commands that show LEDs need it."""

import os
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic, sleep

from stpsign_host import render
from stpsign_host.render import Picture

_HIDE_CURSOR, _SHOW_CURSOR = "\x1b[?25l", "\x1b[?25h"
_ERASE_BELOW = "\x1b[J"


class Screen:
    def __init__(self, digits: bool = False) -> None:
        self._digits = digits
        self._out = sys.stdout
        self.is_terminal = self._out.isatty() and os.environ.get("TERM") != "dumb"
        self.interrupted = False
        self._drawn = ""
        self._due = 0.0

    def print(self, picture: Picture) -> None:
        print(self._text(picture), file=self._out, flush=True)

    @contextmanager
    def animation(self) -> Iterator[None]:
        """Meanwhile Ctrl-C sets `interrupted`, so that the simulation can stop between frames."""
        self._drawn, self._due = "", monotonic()
        try:
            self._out.write(_HIDE_CURSOR)
            with self._noting_ctrl_c():
                yield
        finally:
            # The carriage return and erase remove the terminal's echo of ^C.
            print("\r" + _ERASE_BELOW + _SHOW_CURSOR, end="", file=self._out, flush=True)

    def frame(self, picture: Picture, frame_ms: int) -> None:
        """Draw over the last frame, and wait out this one's time."""
        text = self._text(picture) + "\n"
        if text != self._drawn:
            lines = self._drawn.count("\n")
            back = f"\r\x1b[{lines}A" if lines else ""
            print(back + text + _ERASE_BELOW, end="", file=self._out, flush=True)
            self._drawn = text
        now = monotonic()
        self._due = max(self._due + frame_ms / 1000, now)
        sleep(self._due - now)

    def _text(self, picture: Picture) -> str:
        if not self.is_terminal:
            return render.terminal(picture, self._digits, colour=False)
        columns, lines = shutil.get_terminal_size()
        colour = not os.environ.get("NO_COLOR")
        return render.terminal(picture, self._digits, (columns, max(1, lines - 2)), colour)

    @contextmanager
    def _noting_ctrl_c(self) -> Iterator[None]:
        def note(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        previous = signal.signal(signal.SIGINT, note)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
