"""Bit-banging for a chip that latches only when a frame's last clocks come while LE is high.

CLK   _/\\_/\\_/\\_______/\\_/\\_/\\___
LE    ______________/```````````\\_
       shift         latch
"""

import micropython

if False:  # for types only
    from array import array

    from viper import ptr8, ptr32

    from .interfaces import Frame
    from .output import Output


class CountedLatch:
    """Stands in for the kernel and the latch of a GpioTransport, whose table it takes."""

    _frame: "Frame"

    def __init__(self, output: "Output", table: "array[int]") -> None:
        wiring = output.wiring
        self._table, self._le = table, output.lines.le
        self._end = 8 * wiring.size
        self._held_back = self._end - wiring.chip.latch_clocks * wiring.width

    def shift(self, table: "array[int]", frame: "Frame", size: int) -> None:
        """The frame must stay as it is until `latch`."""
        self._frame = frame
        shift_bits(table, frame, 0, self._held_back)

    def latch(self) -> None:
        self._le(1)
        shift_bits(self._table, self._frame, self._held_back, self._end)
        self._le(0)


@micropython.viper
def shift_bits(table: ptr32, frame: ptr8, at: int, end: int):  # type: ignore[no-untyped-def]
    """Send the frame's bits from `at` up to `end`, which are whole clocks."""
    inputs = ptr32(table[6])
    while at < end:
        at += table[1]
        for pin in range(table[2]):
            bit = at - 1 - pin
            entry = 8 + 4 * pin
            ptr32(table[entry + 1 - (frame[bit >> 3] >> 7 - (bit & 7) & 1)])[0] = table[entry + 3]
        for edge in range(2):
            for _ in range(table[0]):
                _level = inputs[0]
            ptr32(table[4 + edge])[0] = table[7]
