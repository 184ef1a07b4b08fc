"""Looks for dead LEDs at start and at intervals, and logs each change."""

import asyncio
import gc

from stpsign._app_api import while_detecting

from ._log import describe

if False:  # for types only
    from stpsign import Sign
    from stpsign._app_api import Json, Report

    from ._log import Log
    from ._watchdog import Watchdog

_HEALTHY = "no faults"
_LISTED_FAULTS = 4
_MOST_PLACES = 32
# As long as the longest text takes to cross at the usual speed.
_PATIENCE_MS = 300000
_LOOK_MS = 20
_LOOKS = 1500


class SelfTest:
    def __init__(self, sign: "Sign", minutes: int, log: "Log", watchdog: "Watchdog | None") -> None:
        self._sign, self._minutes, self._log, self._watchdog = sign, minutes, log, watchdog
        self._is_due = False
        self.is_possible = bool(sign.chip.detects and sign.pins["sdo"])
        self.dead_leds: "Json | None" = None
        self.changes = 0

    async def run(self) -> None:
        """A test darkens the sign, so it waits for the playlist to call `if_due`."""
        wait_ms = interval_ms = 60000 * self._minutes
        while interval_ms:
            await asyncio.sleep_ms(wait_ms)
            self._is_due, waited_ms = True, 0
            while self._is_due and waited_ms < _PATIENCE_MS:
                await asyncio.sleep_ms(10000)
                waited_ms += 10000
            await self._dimmest_moment()
            self.if_due()
            wait_ms = max(interval_ms - waited_ms, interval_ms // 2)

    async def _dimmest_moment(self) -> None:
        """In an endless item: wait for a dark canvas, or one as dim as any in half a minute."""
        least = None
        for look in range(2 * _LOOKS):
            light = sum(self._sign.buffer) if self._is_due else 0
            if least is None or light <= least:
                least = light
                if not light or look >= _LOOKS:
                    return
            await asyncio.sleep_ms(_LOOK_MS)

    def if_due(self) -> None:
        if self._is_due:
            self._is_due = False
            self.once()

    def once(self) -> "Json":
        # On a large sign with a tight current budget, the test outlasts the watchdog.
        if self._watchdog:
            self._watchdog.pause()
        found: "Json" = {"count": 0, "places": [], "confirmed": False}
        with while_detecting(self._sign):
            try:
                findings = self._test(found)
            except MemoryError:
                findings = "not enough memory to list the faults: run `stpsign doctor`"
                found["error"] = findings
            except Exception as error:
                found["error"] = findings = describe(error)
        gc.collect()
        if found != self.dead_leds:
            self.dead_leds = found
            self.changes += 1
        self._log.record_change("self-test", findings, _HEALTHY)
        return found

    def _test(self, found: "Json") -> str:
        """Fill in `found`, and say it in words."""
        report = self._sign.detect()
        count = len(report.faults)
        places = [list(led) for led in report.faults[:_MOST_PLACES]]
        found.update(count=count, places=places, confirmed=report.confirmed)
        if not report.rows_confirmed:
            found["rows_confirmed"] = False
        if report.ok:
            return _HEALTHY
        if not count:
            # As an error, so that no client takes the count of 0 for an all-clear.
            found["error"] = doubt = "not confirmed: " + report.doubt
            return doubt
        listed = [_place(report, led) for led in report.faults[:_LISTED_FAULTS]]
        if count > _LISTED_FAULTS:
            listed.append("`stpsign detect` lists all")
        return "%d faulty LED%s: %s" % (count, "s" if count > 1 else "", "; ".join(listed))


def _place(report: "Report", led: object) -> str:
    try:
        return "%r %s" % (led, report.describe(led))
    except MemoryError:  # for the pinout's code
        return repr(led)
