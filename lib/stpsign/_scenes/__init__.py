"""What the kinds of item draw with. This file has the passing of time.

A scene is a generator. It draws, and then yields the `ticks_ms()` at which it is next due. Only
the player shows and sleeps, so any number of zones move with one `show()`.
"""

import time

if False:  # for types only
    from collections.abc import Generator

    from .._plan.keys import Json

    Steps = Generator[int, None, None]
    # None says that it has had its turn, and could go on.
    Scene = Generator[int | None, None, None]

STILL_SECONDS = 5
SHORTEST_FRAME_MS = 10
POLL_MS = 50
BLINK_MS = 500


def soon(milliseconds: int) -> int:
    return time.ticks_add(time.ticks_ms(), milliseconds)  # type: ignore[return-value]


def ms_until(due: int) -> int:
    return time.ticks_diff(due, time.ticks_ms())


def duration_ms(settings: "Json", default_seconds: int = STILL_SECONDS) -> int:
    return int(settings.get("seconds", default_seconds) * 1000 + 0.5)


class Pace:
    """The time since an item came up."""

    def __init__(self) -> None:
        self._start = self._due = soon(0)

    def elapsed_ms(self) -> int:
        return time.ticks_diff(time.ticks_ms(), self._start)

    def after(self, milliseconds: int) -> int:
        """Waits that add up exactly. When late it carries on from now, and does not race."""
        self._due = time.ticks_add(self._due, milliseconds)  # type: ignore[type-var]
        if ms_until(self._due) < 0:
            self._due = soon(0)
        return self._due

    def is_lit(self) -> bool:
        """For what blinks."""
        return self.elapsed_ms() % (2 * BLINK_MS) < BLINK_MS

    def blink_ms(self) -> int:
        return BLINK_MS - self.elapsed_ms() % BLINK_MS
