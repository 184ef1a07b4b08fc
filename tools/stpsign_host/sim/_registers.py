"""The shift registers and latches of every chip: STP16DP05 table 9."""

from collections import deque
from random import Random

import numpy as np

from ._circuit import Circuit, Indexes, check_index


class Registers:
    def __init__(self, circuit: Circuit, random: Random) -> None:
        self._circuit = circuit
        self._random = random
        self._stride = circuit.stride
        self._order: Indexes | None = None  # None while the pins agree with the sign file
        self.shifting = self.garbage()
        self.latched = self.garbage()
        self.transparent = False
        self._before_clocks = deque([self.shifting], maxlen=5)
        self._before_latch = self.latched
        self.mend()

    def garbage(self) -> int:
        every_bit = self._circuit.every_bit
        return self._random.getrandbits(every_bit.bit_length()) & every_bit

    def mend(self) -> None:
        self._fed = self._circuit.every_bit  # the stages that the MCU's data still reaches
        self._cut_off: list[int] = []

    def cut(self, after_chip: int, lane: int) -> None:
        """The input after the cut reads 0; after the last chip, that is the MCU's."""
        circuit = self._circuit
        check_index("lane", lane, circuit.lanes)
        check_index("chip", after_chip, circuit.chips_a_lane)
        first = lane * circuit.chips_a_lane
        beyond = sum(
            circuit.chip_bits(first + chip) for chip in range(after_chip + 1, circuit.chips_a_lane)
        )
        pieces = [piece & side for piece in self._cut_off for side in (beyond, ~beyond)]
        self._cut_off = [piece for piece in (*pieces, self._fed & beyond) if piece]
        self._fed &= ~beyond

    def shift(self, data: int, clocks: int = 1) -> None:
        old, distance = self.shifting, clocks * self._stride
        self._before_clocks.append(old)
        self.shifting = ((old & self._fed) << distance | data) & self._fed
        for piece in self._cut_off:
            self.shifting |= (old & piece) << distance & piece
        if self.transparent:
            self._copy()

    def set_latching(self, latching: bool) -> None:
        self.transparent = latching and not self._circuit.part.latches_on_edge
        if latching:
            self._before_latch = self.latched
            self._copy()

    def load(self, chips: int, results: int) -> None:
        """Replace the shift registers of some chips, given their bits."""
        self.shifting = self.shifting & ~chips | self._reorder(results, None, self._order) & chips
        if self.transparent:
            self._copy()

    # A chip cannot tell a mode clock from data until the sequence ends, so a chip that is taken
    # to ignore them is put back afterwards. OE is high meanwhile, so no light depends on it.
    def undo_five_clocks(self, chips: int, latched_meanwhile: bool) -> None:
        self.shifting = self.shifting & ~chips | self._before_clocks[0] & chips
        if latched_meanwhile:
            self.latched = self.latched & ~chips | self.by_output() & chips

    def undo_latch(self, chips: int) -> None:
        self.latched = self.latched & ~chips | self._before_latch & chips

    def route(self, order: Indexes) -> None:
        """Chain the stages in another order. Each keeps its bit and its output."""
        held = self.by_output()
        self._order = None if np.array_equal(order, self._circuit.bit_of) else order
        self.shifting = self._reorder(held, None, self._order)

    def last_stage(self, before_last_clock: bool) -> int:
        bits = self._before_clocks[-1] if before_last_clock else self.shifting
        return bits >> (self._circuit.stages - 1) * self._stride

    def _copy(self) -> None:
        self.latched = self.by_output()

    def by_output(self) -> int:
        return self._reorder(self.shifting, self._order, None)

    def _reorder(self, bits: int, old: Indexes | None, new: Indexes | None) -> int:
        if old is new:
            return bits
        return self._circuit.bits(self._circuit.unpack([bits], old)[0], new)
