"""The board's clock as people read it: local, in their language, and honest when it is not set."""

import machine

from ._formats.clock import check_names, format_time, from_seconds, to_seconds

if False:  # for types only
    from collections.abc import Sequence

    from ._formats.clock import Time
    from ._formats.zone import Zone

# After a power cut an RP2 starts in 2021 and an ESP32 in 2000.
_FIRST_REAL_YEAR = 2024


class Clock:
    """With `timezone`, a POSIX rule, the RTC holds UTC; without one it holds local time.

    `days` are seven names from Monday, and `months` twelve. Seconds count from the start of 2024
    on the RTC, so their differences are true across a change of summer time.
    """

    def __init__(
        self,
        timezone: "str | None" = None,
        days: "Sequence[str] | None" = None,
        months: "Sequence[str] | None" = None,
    ) -> None:
        self.days, self.months = check_names("days", days, 7), check_names("months", months, 12)
        self.zone: "Zone | None" = None
        if timezone is not None:
            from ._formats import zone

            self.zone = zone.Zone(timezone)
        self._rtc = machine.RTC()
        self._reading: "Time" = ()
        self._local: "Time | None" = None

    def now(self) -> "Time | None":
        """Year, month, day, weekday from Monday as 0, hour, minute, second; None if never set."""
        reading = self._rtc.datetime()[:7]
        if reading != self._reading:
            is_same_minute, self._reading = reading[:6] == self._reading[:6], reading
            if reading[0] < _FIRST_REAL_YEAR:
                self._local = None
            elif is_same_minute and self._local:  # the zone's sums would hold up a scroll
                self._local = self._local[:6] + reading[6:]
            else:
                self._local = self.local(self._rtc_seconds()) if self.zone else reading
        return self._local

    def seconds(self) -> "int | None":
        """The present; None if the clock was never set."""
        return self._rtc_seconds() if self.now() else None

    def local(self, seconds: int) -> "Time":
        return from_seconds(seconds + self.zone.offset(seconds) if self.zone else seconds)

    def seconds_at(
        self, year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0
    ) -> int:
        """When the local time is this. `day` may run past the month's end, as in `day + 1`.

        A time that comes twice is the first. One that summer time skips is that much later.
        """
        local = to_seconds(year, month, day, hour, minute, second)
        return self.zone.to_utc(local) if self.zone else local

    def format(self, pattern: str) -> str:
        """The present as a clock item shows it."""
        return format_time(pattern, self.now(), self.days, self.months)

    def _rtc_seconds(self) -> int:
        return to_seconds(*(self._reading[:3] + self._reading[4:]))
