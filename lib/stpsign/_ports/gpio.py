"""Bit-banging through the GPIO registers, which works on any pins.

The kernels' `table` starts with a spin count, the bits a clock, and the numbers of SDI and SDO
pins. Then CLK, each SDI and each SDO have four words: set address, clear address, input address
and mask. Waits read the input register, so each spin takes at least four CPU cycles.
"""

from array import array

import micropython
from machine import freq

if False:  # for types only
    from viper import ptr8, ptr32

    from .interfaces import Frame, Registers
    from .output import Output


def _spins(nanoseconds: int) -> int:
    """How many turns of a wait loop last at least that long."""
    return -(-nanoseconds * (freq() // 1000000 + 1) // 4000)


class GpioTransport:
    def __init__(self, output: "Output") -> None:
        wiring = output.wiring
        pins = wiring.pins
        half_period = _spins((wiring.period_ns + 1) // 2)
        by_bit = dict(zip(wiring.lane_bits, pins["sdi"]))
        sdi = tuple([by_bit.get(bit, -1) for bit in range(max(by_bit) + 1)])
        self._table = array("I", (half_period, wiring.width, len(sdi), len(pins["sdo"])))
        for gpio in pins["clk"] + sdi + pins["sdo"]:
            self._table.extend(array("I", output.gpios.registers(max(0, gpio))))
            if gpio < 0:  # a bit that reaches no pin
                self._table[-1] = 0
        self._shift = shift_serial if wiring.width == 1 and half_period == 1 else shift_parallel
        self.latch = output.lines.latch
        if wiring.chip.latch_clocks:
            from .counted_latch import CountedLatch

            counted = CountedLatch(output, self._table)
            self._shift, self.latch = counted.shift, counted.latch

    def open(self) -> None:
        """The pins are GPIO already."""

    def shift(self, frame: "Frame") -> None:
        self._shift(self._table, frame, len(frame))

    def send(self, frame: "Frame") -> None:
        self._shift(self._table, frame, len(frame))
        self.latch()

    def read(self, count: int) -> "list[bytes]":
        """Each lane's SDO, `count` times with a clock between."""
        levels = bytearray(count * self._table[3])
        sample(self._table, levels, count)
        return [bytes(levels[start : start + count]) for start in range(0, len(levels), count)]

    def close(self) -> None:
        """There is nothing to release."""

    def __repr__(self) -> str:
        return "gpio"


class Waveform:
    """A few edges, played without the interpreter's delays."""

    def __init__(self, registers: "Registers") -> None:
        self._registers = registers
        self._steps = array("I", (registers(0)[2],))

    def add(self, gpio: int, level: int, wait_ns: int) -> None:
        """Set a pin, then wait at least that long."""
        set_address, clear_address, _, mask = self._registers(gpio)
        step = (set_address if level else clear_address, mask, _spins(wait_ns))
        self._steps.extend(array("I", step))

    def play(self) -> None:
        play(self._steps, len(self._steps))


@micropython.viper
def shift_serial(table: ptr32, frame: ptr8, size: int):  # type: ignore[no-untyped-def]
    """Send `size` bytes on one SDI pin with no wait loops: the instructions are the waits."""
    # Viper gives its few registers to the first arguments, so `table` and `size` are reused.
    sdi_set = ptr32(table[8])
    sdi_clear = ptr32(table[9])
    clk_set = ptr32(table[4])
    clk_clear = ptr32(table[5])
    sdi = table[11]
    clk = table[7]
    table = ptr32(table[6])
    for index in range(size):
        size = frame[index] << 1 | 1  # the low bit marks the end
        while size & 255:
            if size & 256:
                sdi_set[0] = sdi
            else:
                sdi_clear[0] = sdi
            _level = table[0]
            clk_set[0] = clk
            size <<= 1
            _level = table[0]
            clk_clear[0] = clk


@micropython.viper
def shift_parallel(table: ptr32, frame: ptr8, size: int):  # type: ignore[no-untyped-def]
    """Send `size` bytes on several SDI pins."""
    inputs = ptr32(table[6])
    width = table[1]
    held = 0
    unsent = 0
    for index in range(size):
        held = (held & 255) << 8 | frame[index]  # a clock takes up to two bytes
        unsent += 8
        while unsent >= width:
            unsent -= width
            bits = held >> unsent
            for pin in range(table[2]):
                entry = 8 + 4 * pin
                ptr32(table[entry + 1 - (bits >> pin & 1)])[0] = table[entry + 3]
            for edge in range(2):
                for _ in range(table[0]):
                    _level = inputs[0]
                ptr32(table[4 + edge])[0] = table[7]


@micropython.viper
def sample(table: ptr32, levels: ptr8, count: int):  # type: ignore[no-untyped-def]
    """Read each SDO `count` times with a clock between reads, into one run of bytes a lane."""
    inputs = ptr32(table[6])
    first_sdo = 8 + 4 * table[2]
    for index in range(count):
        if index:
            for edge in range(2):
                ptr32(table[4 + edge])[0] = table[7]
                # A whole period a phase leaves SDO time to cross a level shifter.
                for _ in range(2 * table[0]):
                    _level = inputs[0]
        for lane in range(table[3]):
            entry = first_sdo + 4 * lane
            levels[lane * count + index] = 1 if ptr32(table[entry + 2])[0] & table[entry + 3] else 0


@micropython.viper
def play(steps: ptr32, length: int):  # type: ignore[no-untyped-def]
    """After an input register, each step is an address, the value to write there, and spins."""
    inputs = ptr32(steps[0])
    for step in range(1, length, 3):
        ptr32(steps[step])[0] = steps[step + 1]
        for _ in range(steps[step + 2]):
            _level = inputs[0]
