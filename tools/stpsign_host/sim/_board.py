"""Carries each change of the pins through the chips and rows to the light."""

from collections.abc import Callable
from random import Random

import numpy as np

from ._chips import Chips
from ._circuit import Circuit, Floats
from ._detection import Readings
from ._duty import Duty
from ._harness import Harness
from ._leds import Leds
from ._light import Light, spread
from ._limits import Timing, check_ratings
from ._passes import Passes
from ._rows import Rows
from ._scan_watch import ScanWatch
from ._sub_frames import passes_of
from ._vcd import Trace
from ._violations import ROUNDING_NS, Log

_SAME_PASS = 1.1  # two lengths this close are of one pass


class Board:
    def __init__(
        self,
        circuit: Circuit,
        described: Circuit,
        readings: Readings,
        seed: int,
        on_pass: Callable[[], None],
    ) -> None:
        """`circuit` is the sign as it is built, and `described` as its file has it."""
        self._circuit, self._described = circuit, described
        self.harness = Harness(circuit)
        self._on_pass = on_pass
        random = Random(seed)
        self.log = Log()
        check_ratings(circuit, self.log)
        self._timing = Timing(circuit, self.log)
        self._rows = Rows(circuit, self.log, random)
        self.leds = Leds(circuit)
        self.light = Light(circuit)
        self._passes = passes_of(circuit, circuit)
        self._watch: ScanWatch | None = None
        self.chips = Chips(
            circuit,
            readings,
            self.log,
            random,
            passing=lambda outputs: self.leds.passing(self._rows.selected, outputs),
            on_detection=self._interrupt,
        )
        self._is_static = circuit.scan == circuit.depth == 1
        self._duties = [Duty() for _ in self.chips.gates]
        self._inputs = circuit.mask(*set(circuit.pins) - {"sdo", "ef", "tf"})
        self._clk, self._sdi = circuit.mask("clk"), circuit.mask("sdi")
        self._le, self._oe, self._row_pins = (circuit.mask(name) for name in ("le", "oe", "rows"))
        self._lanes = lanes = circuit.gpios("sdi")
        in_order = lanes == tuple(range(lanes[0], lanes[0] + len(lanes)))
        self._lanes_base = lanes[0] if in_order else None
        self._outputs = 0
        self._powered = False
        self._pins = 0  # the levels at the sign's end of the wires
        self.levels = 0  # and at the MCU's
        self.now = 0.0
        self.trace: Trace | None = None
        if described is not circuit:
            self._watch_the_mcu()

    @property
    def passes(self) -> Passes:
        """Found at either end of the wires. Where both have some, the shorter are only parts."""
        own, watch = self._passes, self._watch
        if not watch:
            return own
        ours, theirs = (each.running_ns(self.now) for each in (own, watch.passes))
        return own if ours > _SAME_PASS * theirs or not watch.passes.length_ns else watch.passes

    def rewired(self) -> None:
        """Call after changing the harness."""
        self._watch_the_mcu()
        if self._powered:
            self.drive(self.now, self.levels)

    def drive(self, now: float, levels: int) -> None:
        self.levels = levels
        pins = levels if self.harness.is_sound else self.harness.to_sign(levels)
        changed = (pins ^ self._pins) & self._inputs
        ended = None
        if not self._powered:
            self._power_on(now, pins)
        elif changed and self._edges(now, changed, pins):
            ended = self._passes
        if watch := self._watch:
            self.now = max(now, self.now)
            is_complete = watch.drive(now, levels, self.light.glow)
            if is_complete and self.passes is watch.passes:
                ended = watch.passes
        if ended and ended is self.passes:
            self._on_pass()

    def _edges(self, now: float, changed: int, levels: int) -> bool:
        """True if they complete a pass."""
        if now + ROUNDING_NS < self.now:
            raise ValueError(f"time went back from {self.now} ns to {now} ns: drive in order")
        self.now, self._pins = now, levels
        chips = self.chips
        self._timing.edges(now, changed, levels)
        if not changed & ~(self._sdi | self._clk & ~levels) and not self.trace:
            return False  # most edges are of data or a falling clock, which move nothing
        chips.edges(now, changed, levels)
        completed = False
        if changed & self._le and chips.latching and not self._is_static:
            completed = self._passes.latch(now, self._rows.selected, self.light.take_slot(now))
        if changed & self._row_pins:
            self._rows.pins_changed(now, levels)
        if changed & self._oe:
            self._oe_changed()
        if changed & self._row_pins or self.trace or chips.outputs(chips.enabled) != self._outputs:
            self.relight()
        return completed

    def ignores(self, gpios: int) -> bool:
        return self._powered and self.harness.is_sound and not gpios & self._inputs

    def takes_in_bulk(self, clock: int, data: int, low_ns: float, high_ns: float) -> bool:
        """Whether a train on the GPIOs in these masks can go in as one shift."""
        native = clock == self._clk and data & self._inputs == self._sdi
        native = native and (self.harness.is_sound or self.harness.spares(clock | data))
        return native and not self.trace and self._timing.allows_train(low_ns, high_ns)

    def shift_in_bulk(self, bits: int, clocks: int, width: int, data_base: int) -> None:
        """`bits` has `width` bits a clock, of which the lowest is on GPIO `data_base`."""
        stride = self._circuit.stride
        if width != stride or data_base != self._lanes_base:
            places = [gpio - data_base for gpio in self._lanes]
            data = np.frombuffer(bits.to_bytes(-(-clocks * width // 8), "little"), np.uint8)
            sent = np.unpackbits(data, count=clocks * width, bitorder="little").reshape(-1, width)
            stages = np.zeros((clocks, stride), np.uint8)
            stages[:, : len(places)] = sent[:, places]
            bits = int.from_bytes(np.packbits(stages, bitorder="little").tobytes(), "little")
        self.chips.registers.shift(bits, clocks)

    def end_train(self, fell_ns: float, low_ns: float, levels: int) -> None:
        """The clock after a shift in bulk, which leaves the pins at `levels`."""
        now = fell_ns + low_ns
        if self._watch or not self.harness.is_sound:
            self.drive(fell_ns, levels & ~self._clk)
            self.drive(now, levels)
            return
        self._timing.lawful_clock(fell_ns, now, (levels ^ self._pins) & self._sdi != 0)
        self.now, self.levels, self._pins = now, levels, levels
        self.chips.edges(now, self._clk, levels)

    def relight(self) -> None:
        """Bring the light up to date with the outputs, rows and faults."""
        if not self._powered:
            return
        chips = self.chips
        self._outputs = outputs = chips.outputs(chips.enabled)
        self._rows.outputs_changed(self.now, outputs != 0, chips.turn_off_ns)
        self.light.change(self.now, self.leds.glow(self._rows.selected, outputs))
        if self.trace:
            self.trace.record(self.now, self._pins)

    def picture(self, now: float) -> Floats:
        circuit = self._circuit
        if self.passes.is_running(now):
            return self.last_pass()
        if not self._is_static:
            return np.minimum(circuit.pixels(spread(circuit, [{self.light.glow: 1}])), 1)
        tallies = [{self.leds.glow((0,), 0): 1.0}]
        for duty, (_, bank) in zip(self._duties, self.chips.gates, strict=True):
            tallies.append({self.leds.glow((0,), self.chips.outputs(bank)): duty.share(now)})
        return np.minimum(circuit.pixels(spread(circuit, tallies)), 1)

    def last_pass(self) -> Floats:
        return np.minimum(self._circuit.pixels(self.passes.shares()), 1)

    def _watch_the_mcu(self) -> None:
        described = self._described
        if not self._watch and described.scan * described.depth > 1:
            self._watch = ScanWatch(described, self._circuit, self.levels)
            self._watch.passes.count = self._passes.count

    def _interrupt(self) -> None:
        self._passes.interrupt()
        if self._watch:
            self._watch.passes.interrupt()

    def _power_on(self, now: float, levels: int) -> None:
        self._powered = True
        self.now, self._pins = now, levels
        self._rows.power_on(levels)
        self.chips.power_on(now, levels)
        self._oe_changed()
        self.relight()

    def _oe_changed(self) -> None:
        enabled = self.chips.enabled
        if self._is_static:
            for duty, (_, bank) in zip(self._duties, self.chips.gates, strict=True):
                duty.change(self.now, enabled & bank != 0)
        else:
            self._passes.enable(self.now, enabled != 0, self._rows.selected)
