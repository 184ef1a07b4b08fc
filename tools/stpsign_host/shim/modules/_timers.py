"""`machine.Timer`, `machine.WDT` and `machine.RTC`."""

import calendar
import time
from collections.abc import Callable, Sequence
from typing import Any

from stpsign_host.shim._board import WDT_RESET
from stpsign_host.shim._unmodelled import lacks
from stpsign_host.shim.active import current_board

# A faster timer is taken to be making a waveform, so it stands still with the pins in a time-lapse.
_WAVEFORM_PERIOD_NS = 10_000_000


@lacks("machine", "value")
class Timer:
    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, /, **keywords: Any) -> None:
        self._board = current_board()
        self._board.operate()
        self._board.check_timer(id, hard=False)
        self._id = id
        self._key = self if id == -1 else id
        if keywords:
            self.init(**keywords)

    def init(
        self,
        *,
        mode: int = PERIODIC,
        callback: Callable[["Timer"], object] | None = None,
        period: int = 0xFFFFFFFF,
        tick_hz: int = 1000,
        freq: float | None = None,
        hard: bool = False,
    ) -> None:
        board = self._board
        self.deinit()
        board.check_timer(self._id, hard)
        period_ns = max(1000, round(1e9 / freq) if freq else period * 10**9 // tick_hz)
        timeline = board.clock if period_ns < _WAVEFORM_PERIOD_NS else board.scheduler
        if timeline is board.clock and mode == self.PERIODIC:
            board.scheduler.fast_timers.add(self._key)

        def queue_callback() -> None:
            if callback:
                # An RP2 makes up for each period that passed with interrupts disabled.
                source = object() if board.profile.is_rp2 else self._key
                board.scheduler.interrupt(source, callback, self)

        def expire() -> None:
            if mode == self.PERIODIC:
                due = board.timers[self._key].time + period_ns
                board.timers[self._key] = timeline.after(due - timeline.now, expire)
            else:
                del board.timers[self._key]
            delay_us = board.timer_jitter() if board.timer_jitter else 0
            if delay_us:
                timeline.after(round(delay_us * 1000), queue_callback)
            elif delay_us is not None:
                queue_callback()

        board.timers[self._key] = timeline.after(period_ns, expire)

    def deinit(self) -> None:
        self._board.operate()
        self._board.scheduler.fast_timers.discard(self._key)
        if event := self._board.timers.pop(self._key, None):
            event.cancel()


class WDT:
    """Once started it cannot be stopped, even by a soft reset."""

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self._board = current_board()
        if id != 0:
            raise ValueError(f"WDT({id}) doesn't exist")
        self._board.check_watchdog(timeout)
        self._timeout_ns = timeout * 1_000_000
        self.feed()

    def feed(self) -> None:
        board = self._board
        board.operate()
        if board.watchdog:
            board.watchdog.cancel()
        board.watchdog = board.scheduler.after(
            self._timeout_ns, lambda: board.hard_reset(WDT_RESET)
        )


@lacks("machine", "init memory")
class RTC:
    def __init__(self) -> None:
        self._board = current_board()

    def datetime(self, fields: Sequence[int] | None = None, /) -> tuple[int, ...] | None:
        """(year, month, day, weekday, hours, minutes, seconds, subseconds); Monday is 0."""
        if fields is None:
            now = time.gmtime(self._board.rtc_ns // 10**9)
            return (*now[:3], now.tm_wday, *now[3:6], 0)
        if len(fields) != 8:
            raise ValueError("requested length 8 but object has length " + str(len(fields)))
        self._board.rtc_ns = calendar.timegm((*fields[:3], *fields[4:7])) * 10**9
        return None
