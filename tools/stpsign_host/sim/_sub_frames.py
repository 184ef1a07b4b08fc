"""Finds the grey cycles of a sign with `visual_hz` from its pins. Each counts as one pass.

Its pulses grow through a sub-frame, which ends on the last row with the longest. Each sub-frame has
three sweeps of at least half that length, except the last of a cycle, which has two. A plain pass
is a cycle of one sub-frame by the same rule.
"""

from collections import deque

from ._circuit import Circuit
from ._passes import Passes, Slot
from ._violations import ROUNDING_NS

_LONG = 3 / 8  # of the longest pulse: between its half and its quarter
_MOST_SUB_FRAMES = 256


def passes_of(built: Circuit, described: Circuit) -> Passes:
    may_be_sliced = "visual_hz" in described.config and described.depth > 2
    return (Cycles if may_be_sliced else Passes)(built, described.scan, described.depth)


class Cycles(Passes):
    def interrupt(self) -> None:
        super().interrupt()
        self._slots = deque(maxlen=_MOST_SUB_FRAMES * self._scan * self._depth)
        self._pulses: list[float] = []  # of this sub-frame
        self._is_whole = False  # start-up's latches may be in the first cycle

    def _add(self, slot: Slot, row: int) -> bool:
        completed = self._ends_sub_frame(slot) and self._end_sub_frame()
        self._slots.append(slot)
        self._pulses.append(slot.enabled_ns)
        self._row = row
        return completed

    def _ends_sub_frame(self, following: Slot) -> bool:
        pulses = self._pulses
        if not pulses or self._row != self._scan - 1:
            return False
        is_dark = not pulses[-1] and len(pulses) >= self._scan * self._depth
        return is_dark or following.enabled_ns + ROUNDING_NS < pulses[-1]

    def _end_sub_frame(self) -> bool:
        """True if that completes a cycle."""
        pulses, self._pulses = self._pulses, []
        if sum(pulse > _LONG * pulses[-1] for pulse in pulses) > 2 * self._scan:
            return False
        completed = self._is_whole and self._complete()
        self._slots.clear()
        self._is_whole = True
        return completed
