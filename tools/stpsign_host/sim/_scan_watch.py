"""Follows the refresh at the MCU's own pins, for a sign that is not as its file says.

Rows that come out of order, twice or never, or a latch that does not arrive, leave no pass to find
at the sign's pins. Its light still repeats with the passes that the MCU sends.
"""

from random import Random

from ._circuit import Circuit
from ._leds import Glow
from ._light import Light
from ._rows import Rows
from ._sub_frames import passes_of
from ._violations import Log


class ScanWatch:
    def __init__(self, described: Circuit, built: Circuit, levels: int) -> None:
        self.passes = passes_of(built, described)
        self._light = Light(built)
        self._rows = Rows(described, Log(), Random(0))
        self._rows.power_on(levels)
        self._le, self._oe, self._row_pins = (described.mask(name) for name in ("le", "oe", "rows"))
        self._latching = self._le * described.part.latch_level
        self._dark = self._oe * (1 - described.part.lit_level)
        self._levels = levels

    def drive(self, now: float, levels: int, glow: Glow) -> bool:
        """Take the MCU's levels and the light that follows; True if that completes a pass."""
        changed, self._levels = levels ^ self._levels, levels
        self._light.change(now, glow)
        completed = False
        if changed & self._le and levels & self._le == self._latching:
            completed = self.passes.latch(now, self._rows.selected, self._light.take_slot(now))
        if changed & self._row_pins:
            self._rows.pins_changed(now, levels)
        if changed & self._oe:
            self.passes.enable(now, levels & self._oe != self._dark, self._rows.selected)
        return completed
