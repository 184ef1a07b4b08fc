"""A watchdog that resets a hung sign, but lets go at Ctrl-C and gives up before it loops.

`machine.WDT` has no way to stop, and would reset the board under the REPL or a deploy. So on RP2
its enable bit is cleared, and on ESP32 its timeout is put days away.
"""

import asyncio

import machine

from . import _files

if False:  # for types only
    from ._log import Log

_TIMEOUT_MS = 8000  # the RP2040's limit is 8388
_FEED_MS = 1000
_ESP32_PAUSE_MS = 5 * 86400000
_RP2040_CTRL, _RP2350_CTRL = 0x40058000, 0x400D8000
_CTRL_ENABLE = 1 << 30
_MOST_RESETS = 3
_FEEDS_TO_FORGIVE = 3600


class Watchdog:
    """While it runs, a file holds how many resets in a row the next one would make.

    The file also tells its resets from `machine.reset()`, which an RP2 reports alike.
    """

    def __init__(self, folder: str, log: "Log", mcu: str) -> None:
        self._path, self._log, self._mcu = folder + "/watchdog.txt", log, mcu
        self._timer: "machine.WDT | None" = None
        self._used = False

    async def run(self) -> None:
        resets = self._resets()
        if resets >= _MOST_RESETS:
            self._log.record("watchdog: off until the next power-up, after %d resets" % resets)
            return
        if resets:
            self._log.record("watchdog: the sign hung and was reset")
        self._used = True
        if not self._expect(resets + 1):
            self._log.record("watchdog: off, since the flash is too full to count its resets")
            return
        feeds = 0
        while True:
            if not self._timer:
                self._timer = machine.WDT(timeout=_TIMEOUT_MS)
            self._timer.feed()
            await asyncio.sleep_ms(_FEED_MS)
            if resets:
                feeds += 1
                if feeds == _FEEDS_TO_FORGIVE:
                    resets = 0
                    self._expect(1)

    def pause(self) -> None:
        """Let go until the task's next turn."""
        if not self._used:
            return
        self._timer = None
        if self._mcu.startswith("ESP32"):
            machine.WDT(timeout=_ESP32_PAUSE_MS).feed()
        else:
            control = _RP2350_CTRL if self._mcu == "RP2350" else _RP2040_CTRL
            machine.mem32[control] &= _CTRL_ENABLE - 1

    def stop(self) -> None:
        self.pause()
        _files.remove(self._path)

    def _resets(self) -> int:
        count = _files.read(self._path, 1)
        return int(count) if count.isdigit() and machine.reset_cause() == machine.WDT_RESET else 0

    def _expect(self, resets: int) -> bool:
        count = str(resets).encode()
        return _files.read(self._path, 1) == count or _files.write(self._path, count)
