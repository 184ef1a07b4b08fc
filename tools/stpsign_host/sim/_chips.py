"""Every chip on the board, between the logic pins and the outputs."""

from collections.abc import Callable
from random import Random

from ._circuit import Circuit, gather
from ._commands import Commands
from ._datasheets import GRADUAL_STEP_NS
from ._detection import Detection, Readings
from ._registers import Registers
from ._violations import LONG_AGO, ROUNDING_NS, Log


class _Gathered(dict[int, int]):
    """`gather` for some GPIOs, remembered by their levels."""

    def __init__(self, gpios: tuple[int, ...]) -> None:
        self._gpios = gpios

    def __missing__(self, levels: int) -> int:
        self[levels] = gather(levels, self._gpios)
        return self[levels]


class Chips:
    def __init__(
        self,
        circuit: Circuit,
        readings: Readings,
        log: Log,
        random: Random,
        passing: Callable[[int], int],
        on_detection: Callable[[], None],
    ) -> None:
        self._circuit = circuit
        part = circuit.part
        self.registers = Registers(circuit, random)
        self.detection = Detection(
            circuit,
            self.registers,
            readings,
            log,
            lambda on: passing(on & ~self.hot) & ~self.hot,
            on_detection,
        )
        self._commands = Commands(circuit, log)
        self._inverted = circuit.inverted
        self._sdi, self._data = circuit.mask("sdi"), _Gathered(circuit.gpios("sdi"))
        self._clk, self._le, self._oe = (circuit.mask(name) for name in ("clk", "le", "oe"))
        self._mode_pins = self._le | self._oe
        self._oe_and_le = _Gathered((circuit.gpios("le")[0], circuit.gpios("oe")[0]))
        self._sdo = list(enumerate(circuit.gpios("sdo")))
        self._sdo_mask, self._tf, self._ef = (circuit.mask(name) for name in ("sdo", "tf", "ef"))
        self._latching = self._le * part.latch_level
        self._all_lit = self._oe * part.lit_level
        self._routing = circuit.mask("df0", "df1", "direction")
        self._dm = circuit.mask("dm")
        self._options = self._routing | self._dm | circuit.mask("dg", "pol")
        banks = circuit.banks if len(circuit.gpios("oe")) > 1 else [circuit.every_bit]
        self.gates = [
            (1 << gpio, bank) for gpio, bank in zip(circuit.gpios("oe"), banks, strict=True)
        ]
        self.sdo_delay_ns = part.sdo_delay_ns[circuit.at_5v]
        self._clock_rose = LONG_AGO
        self.latching = False
        self.enabled = 0
        self.hot = 0
        self.stuck_sdo: int | None = None
        self.cut_sdo = 0  # a bit a lane
        self._read_options(0, -1)

    def power_on(self, now: float, levels: int) -> None:
        self.edges(now, self._options | self._le | self._oe, levels)

    def edges(self, now: float, changed: int, levels: int) -> None:
        if changed & self._options:
            self._read_options(changed, levels)
        if changed & self._le:
            self.latching = levels & self._le == self._latching
            registers = self.registers
            if not self._circuit.part.commands:
                registers.set_latching(self.latching)
            if not self.latching and self._commands.end(now, registers.shifting ^ self._inverted):
                registers.latched = registers.by_output()
        if changed & self._oe:
            dark = (levels ^ self._all_lit) & self._oe
            self.enabled = 0
            for mask, bank in self.gates:
                if not dark & mask:
                    self.enabled |= bank
            self.detection.oe_changed(now, self.enabled)
        if changed & levels & self._clk:
            self._clock_rose = now
            self.registers.shift(self._data[levels & self._sdi])
            self.detection.clock(now, self._oe_and_le[(levels ^ self._all_lit) & self._mode_pins])
            if self.latching:
                self._commands.clock(now)

    def only_shifts(self) -> bool:
        """Whether more clocks like the last would leave all but the shift registers alone."""
        return not self.latching and self.detection.is_idle()

    def outputs(self, enabled: int) -> int:
        """The outputs that are on, out of those that OE or BLK enables."""
        bits = (self.registers.latched ^ self._inverted | self._forced_on) & enabled
        bits &= self._commands.awake
        return bits & ~self.hot if self.hot else bits

    def sdo(self, now: float) -> int:
        """A bit a lane. On a 6-bit bus it is the first of the six."""
        if self.stuck_sdo is not None:
            return -self.stuck_sdo
        settling = now - self._clock_rose + ROUNDING_NS < self.sdo_delay_ns
        return self.registers.last_stage(settling) & ~self.cut_sdo

    def pins(self, now: float) -> tuple[int, int]:
        mask, levels = self._sdo_mask, 0
        sdo = self.sdo(now)
        for lane, gpio in self._sdo:
            levels |= (sdo >> lane & 1) << gpio
        if self.hot:
            mask |= self._tf
        if self._ef and self.detection.error_flag:
            mask |= self._ef
        return mask, levels

    def _read_options(self, changed: int, levels: int) -> None:
        circuit = self._circuit
        if changed & self._routing:
            self.registers.route(circuit.bit_order_at(levels))
        if changed & self._dm:
            self.detection.dm_changed(not levels & self._dm)
        self._forced_on = 0 if circuit.level(levels, "pol", True) else circuit.every_bit
        gradual = not circuit.level(levels, "dg", not circuit.config.get("gradual_delay"))
        self.lag_step_ns = GRADUAL_STEP_NS * gradual
        self.turn_off_ns = circuit.part.turn_off_ns[circuit.at_5v] + 7 * self.lag_step_ns
