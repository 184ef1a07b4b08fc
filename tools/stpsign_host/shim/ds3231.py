"""A DS3231 for `board.i2c[0x68]`, whose time runs with the board's."""

from collections.abc import Callable
from datetime import datetime, timedelta

from stpsign_host.shim._i2c import RegisterMap

ADDRESS = 0x68
_TIME_BYTES = 7
# Control, and status with the flag of a stopped oscillator, as at first power-up.
_AT_POWER_UP = {0x0E: 0x1C, 0x0F: 0x88}


class Ds3231(RegisterMap):
    """`now_ns` gives the time that passes. It keeps to the 24-hour mode."""

    def __init__(self, now_ns: Callable[[], int]) -> None:
        super().__init__(_AT_POWER_UP, size=0x13)
        self._now_ns = now_ns
        self._set = datetime(2000, 1, 1), now_ns()

    def write(self, data: bytes, /) -> None:
        """Each transfer starts with one, so this is where the registers catch up."""
        moment, at_ns = self._set
        moment += timedelta(seconds=(self._now_ns() - at_ns) // 10**9)
        self[0] = bytes.fromhex(f"{moment:%S%M%H}0{moment.isoweekday()}{moment:%d%m%y}")
        super().write(data)
        if data[1:] and data[0] < _TIME_BYTES:
            digits = bytes(self[register] for register in (6, 5, 4, 2, 1, 0)).hex()
            self._set = datetime.strptime("20" + digits, "%Y%m%d%H%M%S"), self._now_ns()
