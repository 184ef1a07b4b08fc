"""A playlist of text, numbers, live values, clocks, images and animations."""

import asyncio
import sys
import time

from micropython import const

from .._errors import whole
from .._imports import TemporaryImports
from .._kinds import check_item
from .._scenes import BLINK_MS, POLL_MS, ms_until, soon
from .._scenes.stage import ShowState, Stage
from ._player import Faults, Player

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence

    from .._clock import Clock
    from .._kinds._show_file import Entry
    from .._plan.keys import Json
    from .._scenes import Steps
    from .._sign import Sign
    from .._values import Values

__all__ = ["Show"]

_FILE_RULES = "stpsign._kinds._show_file"
# An ESP32's asyncio wakes only on FreeRTOS ticks, so steps of 25 ms would come after 20 and 30.
_ESP32_TICK_MS = 10
# A picture that changes less often than this does not show such a difference.
_MOTION_MS = 200


class Show:
    """A show as a dict. Its files are looked for in `folder`, and errors call it `name`."""

    def __init__(
        self,
        config: "Json",
        folder: str = "",
        name: str = "show",
        *,
        _entries: "list[Entry] | None" = None,
        _state: "ShowState | None" = None,
    ) -> None:
        with TemporaryImports(_FILE_RULES):
            from .._kinds._show_file import check_show

            self._defaults, entries = check_show(name, config)
        self._entries = _entries or entries
        self._folder = folder.rstrip("/") + "/" if folder else ""
        self._name = name
        self._state = _state or ShowState()
        self._player: "Player | None" = None
        self._alarm: "asyncio.Event | None" = None

    @classmethod
    def from_file(cls, path: str, *, _state: "ShowState | None" = None) -> "Show":
        with TemporaryImports("stpsign._plan.json_"):
            from .._plan.json_file import load

            config = load(path)
        return cls(config, path[: path.rfind("/") + 1], path, _state=_state)

    @classmethod
    def from_message(cls, text: str, direction: "str | None" = None) -> "Show":
        return cls({"items": [{"text": ""}]}).with_message(text, direction)

    @property
    def values(self) -> "Values":
        """Live values by name, shared with the copies that `with_message` makes."""
        return self._state.values

    @property
    def clock(self) -> "Clock":
        return self._state.clock

    def localise(
        self,
        timezone: "str | None" = None,
        days: "Sequence[str] | None" = None,
        months: "Sequence[str] | None" = None,
    ) -> None:
        """Give the clock a POSIX time-zone rule, which makes the RTC's time UTC, and names."""
        self._state.set_clock(timezone, days, months)

    def __repr__(self) -> str:
        return "<Show %s, items=%d>" % (self._name, len(self._entries))

    def with_message(self, text: str, direction: "str | None" = None) -> "Show":
        """A copy in which `text` is the only text item, in the place and style of the first.

        `direction`, "left" or "right", overrides the way that it scrolls.
        """
        with TemporaryImports(_FILE_RULES):
            from .._kinds._show_file import with_message

            entries = with_message(self._entries, self._defaults, text)
        for where, item in entries:
            if direction is not None and where == "message" and isinstance(item, dict):
                item["direction"] = direction
                check_item(where, item, self._defaults)
        config = {"defaults": self._defaults, "items": [{"text": text}]}
        return Show(config, self._folder, self._name, _entries=entries, _state=self._state)

    def check(self, item: object, sign: "Sign", where: str = "message") -> str:
        """For the firmware: the characters of an extra item that its fonts lack.

        A KeyedValueError if `play` would skip it, or if it names a file outside the show's folder.
        """
        from .._kinds._survey import check_on

        return check_on(Stage(sign, self._folder, self._state), where, item, self._defaults)

    def _check_items(self, sign: "Sign") -> "Iterator[str]":
        """As `check`, for each of its own. It takes a step an item, so another show can play on."""
        from .._kinds._survey import check_inside_folder, check_on

        check_inside_folder(self._defaults.get("font", ""), ("defaults", "font"))
        stage = Stage(sign, self._folder, self._state)
        for index, (where, item) in enumerate(self._entries):
            yield check_on(stage, where, item, self._defaults, ("items", index))

    def next_item(self) -> None:
        """End the item that is playing, or the wait for one, within 50 ms."""
        if self._player:
            self._player.is_interrupted = True
        if self._alarm:
            self._alarm.set()

    async def play(
        self,
        sign: "Sign",
        on_error: "Callable[[ValueError], object]" = print,
        rounds: "int | None" = None,
        *,
        _running_order: "Callable[[list[Entry]], Iterable[Entry]]" = iter,
    ) -> None:
        """Play until cancelled, or for so many `rounds` of the playlist.

        An item that fails is skipped, and tried again in the next round. `on_error` hears of it
        once, and again only if the item has played in between or the fault has changed.

        The firmware's `_running_order` turns the items into those of one round. It is asked for
        each as the last one ends, so it can act between two items, and add others. Zones go on
        unbroken if they come again with nothing played between.
        """
        if rounds is not None:
            whole("rounds", rounds, 1, 1000000)
        faults = Faults(on_error)
        stage = Stage(sign, self._folder, self._state, lambda *zone: Player(faults, *zone))
        player = self._player = Player(faults, stage, self._defaults)
        is_esp32, moving_until = "ESP32" in sys.implementation._machine, soon(0)
        try:
            for due in self._steps(player, rounds, _running_order):
                margin = 0
                if is_esp32:
                    if stage.has_shown:
                        stage.has_shown, moving_until = False, soon(_MOTION_MS)
                    if ms_until(due) < ms_until(moving_until) <= _MOTION_MS:
                        margin = _ESP32_TICK_MS
                while True:
                    left = ms_until(due)
                    if 0 < left <= margin:
                        time.sleep_ms(1)  # this one is exact, and other tasks get a turn after it
                    if left > BLINK_MS and not player.is_interrupted:
                        await self._sleep_until_woken(left)
                    else:
                        await asyncio.sleep_ms(max(0, min(left - margin, POLL_MS)))
                    if player.is_interrupted or ms_until(due) <= 0:
                        break
        finally:
            player.stop()
            if self._player is player:  # else play() has been started again already
                self._player = None

    def _steps(
        self,
        player: Player,
        rounds: "int | None",
        running_order: "Callable[[list[Entry]], Iterable[Entry]]",
    ) -> "Steps":
        played = 0
        while played != rounds:
            has_played = yield from player.play_round(running_order(self._entries))
            played += 1
            if not has_played and played != rounds:
                yield from player.rest()

    async def _sleep_until_woken(self, milliseconds: int) -> None:
        """It allocates, so short waits look for an interruption in slices instead."""
        alarm = self._alarm = asyncio.Event()

        async def ring() -> None:
            await asyncio.sleep_ms(milliseconds)
            alarm.set()

        timer = asyncio.create_task(ring())
        try:
            await alarm.wait()
        finally:
            timer.cancel()
