"""Finds the refresh passes of a scanned sign from its pins.

A slot runs from one latch to the next. A pass is `depth` slots for each row, from row 0 and with
planes lowest first. A dim sign may light its short planes in only some of its passes: an eye then
sees the cycle of passes after which the OE pulses repeat.
"""

from collections import deque
from itertools import islice
from typing import NamedTuple

from ._circuit import Circuit, Floats
from ._light import Tally, spread
from ._violations import LONG_AGO, ROUNDING_NS

_NO_ROW = -1
_OVERDUE_PASSES = 3
_LONGEST_CYCLE_NS = 10_000_000  # what an eye still blends
_KEPT_NS = 2.2 * _LONGEST_CYCLE_NS


class Slot(NamedTuple):
    began: float
    ended: float
    enabled_ns: float
    light: Tally


class _Pass(NamedTuple):
    slots: tuple[Slot, ...]
    pulses: tuple[int, ...]  # how long OE was on in each slot


class Passes:
    def __init__(self, circuit: Circuit, scan: int, depth: int) -> None:
        self._circuit, self._scan, self._depth = circuit, scan, depth
        self._slots: deque[Slot] = deque(maxlen=scan * depth)
        self._latched = LONG_AGO
        self._enabled_since: float | None = None
        self._enabled_ns = 0.0
        self._lit_rows: tuple[int, ...] | None = None
        self.count = 0
        self.length_ns: float | None = None
        self.interrupt()

    def interrupt(self) -> None:
        """Forget the rhythm and the picture: something else has the pins."""
        self._spoilt = True
        self._row = _NO_ROW
        self._unvisited: set[int] = set()  # the rows that this pass has yet to reach
        self._run = 0  # slots in a row that belong together
        self._last_pass: tuple[Slot, ...] = ()
        self._recent: deque[_Pass] = deque()
        self._began = LONG_AGO  # the pass that is under way
        self._left_out = LONG_AGO  # when the last pass with an unlit slot ended

    def enable(self, now: float, enabled: bool, rows: tuple[int, ...]) -> None:
        if self._enabled_since is not None:
            self._enabled_ns += now - self._enabled_since
        self._enabled_since = now if enabled else None
        if enabled:
            self._lit_rows = rows

    def latch(self, now: float, rows: tuple[int, ...], light: Tally) -> bool:
        """End a slot; True if that completes a pass."""
        enabled = self._enabled_since is not None
        self.enable(now, enabled, rows)
        slot = Slot(self._latched, now, self._enabled_ns, light)
        # Rows may be set before or after the latch, so go by the light where there is any.
        rows = rows if self._lit_rows is None else self._lit_rows
        self._latched, self._enabled_ns, self._lit_rows = now, 0.0, None
        if self._spoilt:
            self._spoilt, self._began = False, now
            return False
        return self._add(slot, rows[0] if len(rows) == 1 else _NO_ROW)

    def _add(self, slot: Slot, row: int) -> bool:
        if self._scan > 1:
            self._slots.append(slot)
            return self._ends_last_row(row) and self._complete()
        completed = self._starts_lowest_plane(slot) and self._complete()
        self._slots.append(slot)
        self._run += 1
        return completed

    def shares(self) -> Floats:
        """Of the last cycle, the share that each (row, channel) was lit."""
        passes = [each.slots for each in islice(self._recent, self._passes_a_cycle())]
        length = sum(slots[-1].ended - slots[0].began for slots in passes)
        light = spread(self._circuit, (slot.light for slots in passes for slot in slots))
        return light / (length or 1)

    def cycle_ns(self, now: float) -> float:
        """The last pass, or more if planes are being left out or this pass is outlasting it."""
        length = self.length_ns or 0.0
        if now - self._left_out <= _LONGEST_CYCLE_NS:
            length = _LONGEST_CYCLE_NS
        elif now - self._latched <= _LONGEST_CYCLE_NS and not self._spoilt:
            length = max(length, now - self._began)
        return min(length, _LONGEST_CYCLE_NS)

    def _passes_a_cycle(self) -> int:
        """The period that the OE pulses have kept for longest, and at least twice over."""
        pulses = [each.pulses for each in self._recent]
        best, longest = 1, 0
        for period in range(1, len(pulses) // 2 + 1):
            kept = period
            while kept < len(pulses) and pulses[kept] == pulses[kept - period]:
                kept += 1
            if kept >= 2 * period and kept > longest:
                best, longest = period, kept
            if kept == len(pulses):
                break
        return best

    def is_running(self, now: float) -> bool:
        if not self._last_pass or not self.length_ns:
            return False
        overdue = now - self._last_pass[-1].ended > _OVERDUE_PASSES * self.length_ns
        return not overdue and now - self._latched <= self.length_ns

    def span(self, now: float) -> tuple[float, float] | None:
        slots = self._last_pass
        return (slots[0].began, slots[-1].ended) if self.is_running(now) else None

    def running_ns(self, now: float) -> float:
        """The length of the last pass, or 0 if the scan has stopped."""
        return (self.length_ns or 0) * self.is_running(now)

    def _ends_last_row(self, row: int) -> bool:
        depth = self._depth
        # Start-up may latch with row 0 selected, so that row alone may have slots to spare.
        if row == self._row and (self._run < depth or row == 0):
            self._run += 1
        elif row == 0:
            self._row, self._run, self._unvisited = 0, 1, set(range(1, self._scan))
        elif row in self._unvisited and self._run >= depth:
            self._row, self._run = row, 1
            self._unvisited.remove(row)
        else:
            self._row, self._run = _NO_ROW, 0
        return self._row > 0 and not self._unvisited and self._run == depth

    def _starts_lowest_plane(self, slot: Slot) -> bool:
        """With one row, only the drop in OE time after the top plane shows where a pass ends."""
        if self._run < self._depth:
            return False
        drops = slot.enabled_ns + ROUNDING_NS < self._slots[-1].enabled_ns
        if drops or all(abs(s.enabled_ns - slot.enabled_ns) <= ROUNDING_NS for s in self._slots):
            self._run = 0
        return self._run == 0

    def _complete(self) -> bool:
        self._last_pass = tuple(self._slots)
        self.length_ns = self._slots[-1].ended - self._slots[0].began
        self.count += 1
        self._began = ended = self._slots[-1].ended
        pulses = tuple([round(slot.enabled_ns) for slot in self._slots])
        self._recent.appendleft(_Pass(self._last_pass, pulses))
        if not all(pulses):
            self._left_out = ended
        kept_ns = _KEPT_NS if ended - self._left_out <= _LONGEST_CYCLE_NS else 0
        while ended - self._recent[-1].slots[-1].ended > kept_ns:
            self._recent.pop()
        return True
