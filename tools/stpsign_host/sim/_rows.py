"""The row switches of a multiplexed sign, and the rules that keep it free of ghosts."""

from random import Random

from ._circuit import Circuit, gather
from ._violations import LONG_AGO, ROUNDING_NS, Log, Minimum

_DATA, _CLOCK, _LATCH = 1, 2, 4
_A, _B, _C = 1, 2, 4
# A module's row driver, as PxMatrix drives it: A is the clock; then the pin for data, the pin that
# must be low for any row to have power, and the register's length. D and E choose among registers.
_ROW_DRIVERS = {"SM5368": (_C, _B, 32), "SM5266": (_B, _C, 8)}


class Rows:
    """`selected` lists the rows that have power."""

    def __init__(self, circuit: Circuit, log: Log, random: Random) -> None:
        config = circuit.config
        self._log = log
        self._scan = circuit.scan
        self._gpios = circuit.gpios("rows")
        self._kind = config.get("row_select", "binary")
        self._inverted = -1 if config.get("row_active") == "low" else 0
        self._dead_time = Minimum("dead time", config.get("dead_time_ns", 1000), "dead_time_ns")
        self._register = random.getrandbits(self._scan)
        self._stored = random.getrandbits(self._scan)
        self._pins = 0
        self._changed_at = self._dark_from = LONG_AGO
        self._driven = False
        self.selected: tuple[int, ...] = (0,) if self._scan == 1 else ()

    def power_on(self, levels: int) -> None:
        if self._scan > 1:
            self._pins = gather(levels, self._gpios)
            self.selected = self._decode(self._pins)

    def pins_changed(self, now: float, levels: int) -> None:
        selected = self._decode(gather(levels, self._gpios))
        if selected == self.selected:
            return
        if self._driven or now + ROUNDING_NS < self._dark_from:
            when = "on" if self._driven else f"{self._dark_from - now:.1f} ns from being fully off"
            detail = f"rows {list(self.selected)} gave way to {list(selected)} with outputs {when}"
            self._log.add("rows changed while lit", now, detail)
        self.selected = selected
        self._changed_at = now

    def outputs_changed(self, now: float, driven: bool, turn_off_ns: float) -> None:
        """Call after the rows or the outputs change, with whether any output is now on."""
        if driven:
            if not self._driven and self.selected:
                self._log.require(self._dead_time, self._changed_at, now, "light followed a row by")
            if len(self.selected) > 1:
                detail = f"rows {list(self.selected)} have power while outputs are on"
                self._log.add("two rows lit", now, detail)
        elif self._driven:
            self._dark_from = now + turn_off_ns
        self._driven = driven

    def _decode(self, pins: int) -> tuple[int, ...]:
        if self._kind == "binary":
            address = (pins ^ self._inverted) % (1 << len(self._gpios))
            return (address,) if address < self._scan else ()
        if self._kind in _ROW_DRIVERS:
            return self._row_driver(pins)
        switches = (pins if self._kind == "direct" else self._shift(pins)) ^ self._inverted
        return tuple([row for row in range(self._scan) if switches >> row & 1])

    def _row_driver(self, pins: int) -> tuple[int, ...]:
        data, blank, length = _ROW_DRIVERS[self._kind]
        before, self._pins = self._pins, pins
        if pins & ~before & _A:  # data that changes with the clock comes too late
            self._register = (self._register << 1 | bool(before & data)) % (1 << length)
        first = (pins >> 3) * length % 32
        rows = range(first, min(first + length, self._scan))
        return () if pins & blank else tuple([n for n in rows if self._register >> n - first & 1])

    def _shift(self, pins: int) -> int:
        rising, self._pins = pins & ~self._pins, pins
        # As on a 74HC595, a latch edge that comes with a clock edge stores the old bits.
        if rising & _LATCH:
            self._stored = self._register
        if rising & _CLOCK:
            self._register = (self._register << 1 | pins & _DATA) % (1 << self._scan)
        return self._stored if len(self._gpios) > 2 else self._register
