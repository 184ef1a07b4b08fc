"""All that changes while the sign runs. Commands and the user's program change it; the playlist
is told what to play."""

import asyncio
import gc
from time import ticks_add, ticks_diff, ticks_ms

from stpsign._app_api import ShowState, TemporaryImports

from . import _files
from ._dimming import Dimming
from ._playlist import Playlist
from ._self_test import SelfTest

if False:  # for types only
    from collections.abc import Awaitable, Callable

    from stpsign import Sign
    from stpsign._app_api import Clock, Json, Values
    from stpsign.show import Show

    from ._ds3231 import DS3231
    from ._log import Log
    from ._messages import Messages
    from ._settings import Settings
    from ._watchdog import Watchdog
    from ._world_time import WorldTime

    Job = Callable[[], Awaitable[None]]

_KEPT_FILE = "/kept.json"
_HOUR_MS = 3600000


class State:
    """Values, clock and messages are loaded on first use, and outlast any one show."""

    def __init__(
        self,
        sign: "Sign",
        folder: str,
        settings: "Settings",
        log: "Log",
        watchdog: "Watchdog | None",
        start_task: "Callable[[str, Job], None]",
    ) -> None:
        self.sign, self.folder, self.log, self._start_task = sign, folder, log, start_task
        # The name, address and signal, and how "wifi", "mqtt" and "ntp" fare.
        self.network: "Json" = {}
        self._messages: "Messages | None" = None
        self._world_time: "WorldTime | None" = None
        self._uptime, self._counted_to = 0, ticks_ms()
        self.show_state = ShowState()
        if settings.is_localised:
            self.show_state.set_clock(settings.timezone, settings.days, settings.months)
        if settings.timezone:
            log.zoned_clock = self.clock
        self.ds3231: "DS3231 | None" = None
        if pins := settings.ds3231:
            log.or_without("DS3231", lambda: self._fit_ds3231(pins))
        self.self_test = SelfTest(sign, settings.self_test_minutes, log, watchdog)
        self.dimming = Dimming(sign, settings, log, log.zoned_clock)
        with TemporaryImports("signapp._stored_show"):
            from . import _stored_show

            show = _stored_show.load(folder, self.show_state, log)
            self.show = show or _stored_show.greeting(sign, folder, self.show_state)
        self.playlist = Playlist(sign, self.show, not show, log.record, self.self_test.if_due)

    @property
    def values(self) -> "Values":
        return self.show_state.values

    @property
    def clock(self) -> "Clock":
        return self.show_state.clock

    @property
    def messages(self) -> "Messages":
        if not self._messages:
            gc.collect()
            from ._messages import Messages

            self._messages = Messages(
                self.folder,
                self.folder + _KEPT_FILE,
                lambda item: self.show.check(item, self.sign),
                self.playlist.set_messages,
                self._loaded_world_time(),
                self.log,
            )
            self._start_task("messages", self._messages.run)
        return self._messages

    @property
    def changes(self) -> int:
        """Rises when the messages, the brightness or the dead LEDs change."""
        of_messages = self._messages.changes if self._messages else 0
        return of_messages + self.dimming.changes + self.self_test.changes

    def replace_show(self, show: "Show") -> None:
        """It must have been built on `show_state`."""
        self.show = show
        self.playlist.set_show(show)

    def restore_messages(self) -> None:
        if _files.exists(self.folder + _KEPT_FILE):
            self.messages.restore()

    def set_time(self, utc: int, rule: "str | None" = None) -> None:
        """`utc` is in seconds since 2024. The POSIX `rule` serves if settings.json has no zone."""
        self._loaded_world_time().set(utc, rule)
        if self.ds3231:
            self.ds3231.take_time()

    def hold(self) -> None:
        """The show stops drawing, and the canvas is the caller's until `release`."""
        self.playlist.hold(True)

    def release(self) -> None:
        self.playlist.hold(False)

    def uptime(self) -> int:
        seconds = ticks_diff(ticks_ms(), self._counted_to) // 1000
        self._uptime += seconds
        self._counted_to = ticks_add(self._counted_to, 1000 * seconds)
        return self._uptime

    async def count_uptime(self) -> None:
        """The tick counter spans only six days."""
        while True:
            await asyncio.sleep_ms(_HOUR_MS)
            self.uptime()

    def close(self) -> None:
        if self._messages:
            self._messages.close()

    def _fit_ds3231(self, pins: "tuple[int, int]") -> None:
        from ._ds3231 import DS3231

        self.ds3231 = DS3231(pins[0], pins[1], self.log)

    def _loaded_world_time(self) -> "WorldTime":
        if not self._world_time:
            from ._world_time import WorldTime

            self._world_time = WorldTime(self.clock)
        return self._world_time
