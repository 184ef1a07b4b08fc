"""The simulated sign as its users see it."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from typing import Any

from ._board import Board
from ._camera import Film
from ._circuit import Circuit, Floats, gpio_list
from ._datasheets import find_part
from ._detection import READINGS, Readings
from ._light import Exposure, Mark
from ._modules import as_built
from ._vcd import Trace
from ._violations import Violation

_KEYWORDS = (*READINGS, "seed", "actual")


class Panel:
    """The chips, rows and LEDs of a sign file whose "pins" is complete.

    The keywords pick a reading where the datasheets leave one open: see READINGS. `seed` sets what
    the registers hold at power-on, and `actual` has the keys in which the hardware differs from
    the sign file. Chips are numbered as `Chain` numbers channels: lane 0 first, from the MCU.
    """

    def __init__(
        self,
        config: Mapping[str, Any],
        *,
        first_result: str = "after",
        mode_clocks_shift: bool = True,
        mode_clocks_latch: bool = True,
        off_reads: str = "fault",
        bank_disabled: str = "no_test",
        dm_gives: str = "one_result",
        error_flag: str = "running",
        seed: int = 0,
        actual: Mapping[str, Any] | None = None,
    ) -> None:
        readings = Readings(
            first_result=first_result,
            mode_clocks_shift=mode_clocks_shift,
            mode_clocks_latch=mode_clocks_latch,
            off_reads=off_reads,
            bank_disabled=bank_disabled,
            dm_gives=dm_gives,
            error_flag=error_flag,
        )
        described = Circuit(config)
        self._circuit = circuit = Circuit(as_built(config, actual)) if actual else described
        self._board = Board(circuit, described, readings, seed, self._passed)
        self._chips = self._board.chips
        self.config = config
        self.width, self.height, self.scan = circuit.width, circuit.height, circuit.scan
        self.depth, self.colours = circuit.depth, circuit.colours
        self.digits: int = config.get("digits", 0)
        self.oe_gpios = circuit.gpios("oe")
        self.dark_level = 1 - circuit.part.lit_level
        self.on_pass: Callable[[Floats], None] | None = None
        self.on_outputs: Callable[[], None] | None = None

    @classmethod
    def for_chain(
        cls, chip_name: str | Mapping[str, Any], count: int, pins: Mapping[str, Any], **options: Any
    ) -> "Panel":
        """One row of LEDs on `count` chips a lane, with a level shifter unless told otherwise."""
        part = find_part(chip_name)
        keywords = {name: options.pop(name) for name in _KEYWORDS if name in options}
        lanes = len(gpio_list(pins.get("sdi"))) // part.bus
        width = lanes * count * part.outputs // part.colours
        config = {"chip": chip_name, "width": width, "height": 1, "pins": dict(pins)}
        return cls({"level_shifter": True, **config, **options}, **keywords)

    def __repr__(self) -> str:
        circuit = self._circuit
        return f"<Panel {self.width}x{self.height}, {circuit.chips} x {circuit.part.name}>"

    def drive(self, time_ns: float, levels: int) -> None:
        """Set the pins, GPIO n from bit n. The first call gives the levels at power-on."""
        self._board.drive(time_ns, levels)

    def clock_train(
        self,
        start_ns: float,
        low_ns: float,
        high_ns: float,
        clk: int,
        data_base: int,
        data_pins: int,
        width: int,
        count: int,
        bits: int,
        moving: int = -1,
    ) -> None:
        """Drive `count` clocks, faster than `drive()` would and with the same result.

        `bits` holds `width` bits a clock, the first highest. As GPIO `clk` falls, the low
        `data_pins` of them go to the GPIOs from `data_base`; it rises `low_ns` later. Of those
        GPIOs, any that are not in the mask `moving` keep their levels.
        """
        board = self._board
        clock, data = 1 << clk, (1 << data_pins) - 1 << data_base & moving
        if board.ignores(clock | data):
            return
        can_skip = data_pins <= width and board.takes_in_bulk(clock, data, low_ns, high_ns)
        period = low_ns + high_ns
        others = board.levels & ~(clock | data)
        # The first clock is always driven, so every check sees the train begin. The others meet
        # every limit, so the checks need only hear when the last one was.
        last = count - 1
        index = 0
        while index < count:
            if can_skip and 0 < index < last and board.chips.only_shifts():
                clocks = last - index
                between = bits >> width & (1 << clocks * width) - 1
                board.shift_in_bulk(between, clocks, width, data_base)
                levels = others | clock | bits << data_base & data
                board.end_train(start_ns + last * period, low_ns, levels)
                return
            levels = others | bits >> (last - index) * width << data_base & data
            board.drive(start_ns + index * period, levels)
            board.drive(start_ns + index * period + low_ns, levels | clock)
            index += 1

    def outputs(self, time_ns: float) -> tuple[int, int]:
        """The GPIOs that the chips drive, and their levels. EF and TF only ever pull low."""
        harness, pins = self._board.harness, self._chips.pins(time_ns)
        return pins if harness.is_sound else harness.to_mcu(*pins)

    @property
    def violations(self) -> list[Violation]:
        """The first few breaches of each limit. Clear the list to start afresh."""
        return self._board.log.violations

    @property
    def lit(self) -> bool:
        """Whether any LED conducts now."""
        return any(bits & self._circuit.fitted[row] for row, bits in self._board.light.glow)

    @property
    def latched(self) -> list[int]:
        """The channels whose latches hold a one."""
        channels = self._circuit.unpack([self._chips.registers.latched])[0].nonzero()[0]
        return [int(channel) for channel in channels]

    @property
    def modes(self) -> list[str]:
        """Each chip's mode: "normal" or "detection"."""
        channels = self._circuit.unpack([self._chips.detection.chips])[0]
        return ["detection" if on else "normal" for on in channels[:: self._circuit.part.outputs]]

    @property
    def passes(self) -> int:
        """The refresh passes completed. A static 1-bit sign has none."""
        return self._board.passes.count

    @property
    def pass_ns(self) -> float | None:
        """The length of the last pass."""
        return self._board.passes.length_ns

    def cycle_ns(self, time_ns: float) -> float:
        """How long the refresh may take to repeat, going by its passes so far: 10 ms at most."""
        return self._board.passes.cycle_ns(time_ns)

    def picture(self, time_ns: float) -> Floats:
        """What an eye sees, from 0 to 1, where 1 is lit for all of 1/scan.

        That is the last complete pass, or the last few if they share out the short planes; on a
        static sign, the latches times the duty of OE; and once a scan has stopped, whatever it
        left lit.
        """
        return self._board.picture(time_ns)

    def mark(self, time_ns: float) -> Mark:
        """Start an exposure."""
        return self._board.light.mark(time_ns)

    def exposure(self, mark: Mark, time_ns: float) -> Exposure:
        """All the light from `mark` up to now."""
        return self._board.light.exposure(mark, time_ns)

    def film(self, time_ns: float, kept_ns: float = math.inf) -> Film:
        """Start to record when each LED is lit, for as long as the film is held."""
        return self._board.light.film(time_ns, kept_ns)

    def last_pass_ns(self, time_ns: float) -> tuple[float, float] | None:
        """When the last pass began and ended, unless the scan has stopped."""
        return self._board.passes.span(time_ns)

    def inject(self, channel: int, kind: str = "open", row: int | None = None) -> None:
        """Make an LED "open", "short_to_ground" or "short_to_supply", in one row or all.

        Like every fault, it dates from the last pin change, mark or exposure.
        """
        self._board.leds.inject(channel, kind, row)
        self._board.relight()

    def inject_pixel(
        self, pixel: tuple[int, int] | tuple[int, int, str], kind: str = "open"
    ) -> None:
        """The same for (x, y), or for (x, y, "g") on a colour sign."""
        for row, channel in self._board.leds.find(pixel):
            self.inject(channel, kind, row)

    def cut(self, after_chip: int, lane: int = 0) -> None:
        """Break the data line that leaves a chip, counted along its lane. The far side reads 0."""
        self._chips.registers.cut(after_chip, lane)
        if after_chip == self._circuit.chips_a_lane - 1:
            self._chips.cut_sdo |= 1 << lane

    def stick_sdo(self, level: int | None) -> None:
        """Hold every SDO line at 0 or 1; None frees them."""
        if level not in (0, 1, None):
            raise ValueError(f"SDO cannot stick at {level!r}: use 0, 1 or None")
        self._chips.stuck_sdo = level

    @property
    def wires(self) -> list[str]:
        """The names that the next three take, such as "le" and "rows0"."""
        return list(self._board.harness.wires)

    def open_wire(self, wire: str) -> None:
        """Disconnect a wire. The pin at its far end goes where its own resistor pulls it."""
        self._board.harness.open(wire)
        self._rewired()

    def stick_wire(self, wire: str, level: int) -> None:
        """Hold the far end of a wire at 0 or 1."""
        self._board.harness.stick(wire, level)
        self._rewired()

    def swap_wires(self, wire: str, other: str) -> None:
        """Give each the other's GPIO."""
        self._board.harness.swap(wire, other)
        self._rewired()

    def overheat(self, chip: int, hot: bool = True) -> None:
        """Thermal shutdown: the chip's outputs go off and TF goes low, but its logic runs on."""
        if not self._circuit.part.thermal_shutdown:
            raise ValueError(f"the {self._circuit.part.name} has no thermal shutdown")
        bits = self._circuit.chip_bits(chip)
        self._set_hot(self._chips.hot | bits if hot else self._chips.hot & ~bits)

    def sag(self, ohms: float) -> None:
        """Give the LED supply a resistance. Detection feels it; the light is left as it was."""
        self._board.leds.sag(ohms)

    def heal(self) -> None:
        """Undo every fault: LEDs, wires, cuts, SDO, heat and the supply."""
        self._board.leds.heal()
        self._chips.registers.mend()
        self._chips.stuck_sdo, self._chips.cut_sdo = None, 0
        if not self._board.harness.is_sound:
            self._board.harness.mend()
            self._rewired()
        self._set_hot(0)

    def force_detection_mode(self, chips: Iterable[int] | None = None) -> None:
        """Leave some chips, or all, in detection mode, as a reset of the MCU can."""
        circuit = self._circuit
        if circuit.part.short_volts is None:
            raise ValueError(f"the {circuit.part.name} has no detection mode")
        bits = circuit.every_bit if chips is None else sum(map(circuit.chip_bits, set(chips)))
        self._chips.detection.enter(bits)

    @contextmanager
    def vcd(self, path: str | PathLike[str]) -> Iterator[None]:
        """Write the pins and outputs to a waveform file while the block runs."""
        board = self._board
        if board.trace:
            raise ValueError("this panel is already writing a waveform: end that block first")
        with open(path, "w", encoding="ascii") as file:
            board.trace = trace = Trace(file, self._circuit, self._chips, board.now)
            try:
                board.relight()
                yield
            finally:
                board.trace = None
                trace.close()

    def _rewired(self) -> None:
        self._board.rewired()
        if self.on_outputs:
            self.on_outputs()

    def _set_hot(self, hot: int) -> None:
        flag_changes = bool(hot) != bool(self._chips.hot)
        self._chips.hot = hot
        self._board.relight()
        if flag_changes and self.on_outputs:
            self.on_outputs()

    def _passed(self) -> None:
        if self.on_pass:
            self.on_pass(self._board.last_pass())
