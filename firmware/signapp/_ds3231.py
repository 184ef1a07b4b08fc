"""A DS3231, which keeps the time through a power cut. It holds what the board's clock holds.

The registers are in figure 1 of its datasheet.
"""

import asyncio
from time import ticks_diff, ticks_ms

import machine

from stpsign._app_api import from_seconds, to_seconds

if False:  # for types only
    from ._log import Log

_ADDRESS = 0x68
_TIME, _CONTROL, _STATUS = 0x00, 0x0E, 0x0F
_EOSC = _OSF = 0x80  # the oscillator stops on the battery; it has stopped
_TWELVE_HOUR, _PM, _CENTURY = 0x40, 0x20, 0x80
_POLL_MS = 1000
_POLLS_BETWEEN_READS = 60
# Two clocks that count whole seconds can differ by one and both be right.
_SLACK_MS = 1500


class DS3231:
    """A board clock that is set at start, or that jumps, was set by someone: the chip takes it.

    At other times the board follows the chip, whose crystal is the better one.
    """

    def __init__(self, sda: int, scl: int, log: "Log") -> None:
        self._i2c = machine.SoftI2C(scl=machine.Pin(scl), sda=machine.Pin(sda), freq=100000)
        self._log, self._state = log, ""
        self._seen = _board_seconds(), ticks_ms()
        self._is_behind = self._seen[0] >= 0
        self._agree()

    def take_time(self) -> None:
        """Call after setting the board's clock."""
        self._is_behind = True
        self._agree()

    async def run(self) -> None:
        while True:
            for _ in range(_POLLS_BETWEEN_READS):
                await asyncio.sleep_ms(_POLL_MS)
                seconds, ticks = self._seen
                self._seen = _board_seconds(), ticks_ms()
                jump_ms = 1000 * (self._seen[0] - seconds) - ticks_diff(self._seen[1], ticks)
                if self._seen[0] >= 0 and abs(jump_ms) > _SLACK_MS:
                    self.take_time()
            self._agree()

    def _agree(self) -> None:
        state = "ok"
        try:
            kept, now = self._read(), _board_seconds()
            differs = kept is None or 1000 * abs(kept - now) > _SLACK_MS
            if self._is_behind:
                # A write restarts the chip's second, so a needless one would lose time.
                if differs:
                    self._write(now)
                self._is_behind = False
            elif kept is None:
                state = "it has lost the time: check its battery, then run `stpsign deploy`"
            elif differs:
                machine.RTC().datetime(from_seconds(kept) + (0,))
        except OSError:
            state = "no answer: check its supply, and sda and scl in settings.json"
        self._seen = _board_seconds(), ticks_ms()
        if state != self._state:
            self._state = state
            self._log.record_change("DS3231", state, "ok")

    def _read(self) -> "int | None":
        data = self._i2c.readfrom_mem(_ADDRESS, _TIME, _STATUS + 1)
        hour = _from_bcd(data[2])
        if data[2] & _TWELVE_HOUR:
            hour = _from_bcd(data[2] & 0x1F) % 12 + (12 if data[2] & _PM else 0)
        date = 2000 + _from_bcd(data[6]), _from_bcd(data[5] & ~_CENTURY), _from_bcd(data[4])
        fields = date + (hour, _from_bcd(data[1]), _from_bcd(data[0]))
        seconds = to_seconds(*fields)
        real = from_seconds(seconds)
        is_valid = seconds >= 0 and real[:3] + real[4:] == fields and not data[_STATUS] & _OSF
        return seconds if is_valid else None

    def _write(self, seconds: int) -> None:
        year, month, day, weekday, hour, minute, second = from_seconds(seconds)
        fields = (second, minute, hour, weekday + 1, day, month, year % 100)
        i2c = self._i2c
        i2c.writeto_mem(_ADDRESS, _TIME, bytes([n // 10 << 4 | n % 10 for n in fields]))
        control, status = i2c.readfrom_mem(_ADDRESS, _CONTROL, 2)
        i2c.writeto_mem(_ADDRESS, _CONTROL, bytes([control & ~_EOSC, status & ~_OSF]))


def _from_bcd(byte: int) -> int:
    return 10 * (byte >> 4) + (byte & 15)


def _board_seconds() -> int:
    """Negative on a clock that was never set."""
    now = machine.RTC().datetime()
    return to_seconds(*(now[:3] + now[4:7]))
