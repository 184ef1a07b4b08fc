"""Detection mode: STP16DP05 section 7, STP24DP05 sections 7.3 to 7.5 and figures 13 and 15."""

from collections.abc import Callable
from dataclasses import dataclass

from ._circuit import Circuit
from ._datasheets import DETECTION_CLOCKS, DETECTION_NS
from ._registers import Registers
from ._violations import ROUNDING_NS, Log


def _sequence(oe: str, le: str) -> int:
    """Two bits a clock, the last clock lowest."""
    pairs = "".join(map("".join, zip(oe.split(), le.split(), strict=True)))
    return int(pairs.replace("H", "1").replace("L", "0"), 2)


_ENTER = _sequence(  # table 12
    oe="H L H H H",
    le="L L L H L",
)
_RESUME = _sequence(  # figure 18
    oe="H L H H H",
    le="L L L L L",
)
_HISTORIES = 4**5
_OE_HIGH = 2
_UNDER_WAY = frozenset(
    history
    for history in range(_HISTORIES)
    for sequence in (_ENTER, _RESUME)
    for clocks in (2, 3, 4)
    if history % 4**clocks == sequence >> 2 * (5 - clocks)
)


# What the datasheets leave open. The first choice of each is the default.
READINGS: dict[str, tuple[object, ...]] = {
    "first_result": ("after", "before"),
    "mode_clocks_shift": (True, False),
    "mode_clocks_latch": (True, False),
    "off_reads": ("fault", "good", "unchanged", "random"),
    "bank_disabled": ("no_test", "off", "fault", "driven"),
    "dm_gives": ("one_result", "many_results"),
    "error_flag": ("running", "fault"),
}


@dataclass(frozen=True)
class Readings:
    """One choice from each of READINGS."""

    first_result: str
    mode_clocks_shift: bool
    mode_clocks_latch: bool
    off_reads: str
    bank_disabled: str
    dm_gives: str
    error_flag: str

    def __post_init__(self) -> None:
        for name, choices in READINGS.items():
            if getattr(self, name) not in choices:
                wanted = " or ".join(map(repr, choices))
                raise ValueError(f"{name} is {getattr(self, name)!r}: use {wanted}")


class Detection:
    """Sets of chips are held as their register bits."""

    def __init__(
        self,
        circuit: Circuit,
        registers: Registers,
        readings: Readings,
        log: Log,
        passing: Callable[[int], int],
        on_entry: Callable[[], None],
    ) -> None:
        self._circuit = circuit
        self._registers = registers
        self._readings = readings
        self._log = log
        self._passing = passing
        self._on_entry = on_entry
        self._history = 0
        self._by_sequence = self._by_pin = 0
        self._armed = 0  # each entry gives one result
        self._window_opened: float | None = None
        self._window_clocks = 0
        self._enabled = 0
        self._tested = self._results = self._faults = 0

    @property
    def chips(self) -> int:
        return self._by_sequence | self._by_pin

    @property
    def error_flag(self) -> bool:
        return bool(self.chips or (self._readings.error_flag == "fault" and self._faults))

    def is_idle(self) -> bool:
        """Whether more clocks like the last would do nothing but shift."""
        return self._window_opened is None and self._history not in _UNDER_WAY

    def enter(self, chips: int) -> None:
        self._arm(chips & ~self._by_sequence)
        self._by_sequence |= chips

    def dm_changed(self, low: bool) -> None:
        self._by_pin = self._circuit.every_bit * low
        if low:
            self._arm(self._by_pin)
        else:
            self._disarm()

    def oe_changed(self, now: float, enabled: int) -> None:
        """`enabled` has the outputs whose OE pin is low."""
        circuit = self._circuit
        self._enabled = enabled
        if self._readings.bank_disabled == "no_test":
            is_open = enabled == circuit.every_bit
        else:
            is_open = enabled & circuit.banks[0] != 0
        if not is_open:
            if self._window_opened is not None:
                self._close_window()
        elif self._armed and self._window_opened is None:
            self._window_opened, self._window_clocks = now, 0

    def clock(self, now: float, oe_and_le: int) -> None:
        """Call after the registers have shifted."""
        if self._window_opened is not None:
            self._window_clocks += 1
            waited = now - self._window_opened + ROUNDING_NS >= DETECTION_NS
            if waited and self._window_clocks >= DETECTION_CLOCKS:
                self._test()
        elif self._tested and oe_and_le & _OE_HIGH:
            self._deliver()
        self._history = (self._history * 4 + oe_and_le) % _HISTORIES
        if self._history == _ENTER:
            self._entry_sequence(now)
        elif self._history == _RESUME and self._by_sequence:
            if not self._readings.mode_clocks_shift:
                self._registers.undo_five_clocks(self._by_sequence, latched_meanwhile=False)
            self._by_sequence = 0
            self._disarm()

    def _entry_sequence(self, now: float) -> None:
        part = self._circuit.part
        if part.entry_writes_gain:
            detail = f"on a {part.name} the entry sequence makes LE write the current gain"
            self._log.add("mode sequence", now, detail)
        if part.short_volts is None:
            return
        if self._by_sequence:
            detail = f"two entries need a resume between them ({part.name}, phase three)"
            self._log.add("mode sequence", now, detail)
        entering = self._circuit.every_bit & ~self._by_sequence
        if not self._readings.mode_clocks_shift:
            self._registers.undo_five_clocks(entering, latched_meanwhile=True)
        if not self._readings.mode_clocks_latch:
            self._registers.undo_latch(entering)
        self.enter(entering)

    def _arm(self, chips: int) -> None:
        self._armed |= chips
        self._faults &= ~chips
        self._on_entry()

    def _disarm(self) -> None:
        self._armed &= self.chips
        if not self._armed and self._window_opened is not None:
            self._close_window()

    def _test(self) -> None:
        readings, registers = self._readings, self._registers
        judged = on = registers.latched ^ self._circuit.inverted
        if readings.bank_disabled != "driven":
            on &= self._enabled
        if readings.bank_disabled == "off":
            judged = on
        good = on & self._passing(on)
        if readings.off_reads == "random":
            unjudged = registers.garbage()
        else:
            unjudged = {"fault": 0, "good": -1, "unchanged": registers.by_output()}[
                readings.off_reads
            ]
        self._tested = self._armed
        self._faults = judged & ~good & self._tested
        self._results = (good | ~judged & unjudged) & self._circuit.every_bit

    def _close_window(self) -> None:
        self._window_opened = None
        self._armed &= ~self._tested
        if self._readings.dm_gives == "many_results":
            self._armed |= self._by_pin
        if self._tested and self._readings.first_result == "before":
            self._deliver()

    def _deliver(self) -> None:
        self._registers.load(self._tested, self._results)
        self._tested = 0
