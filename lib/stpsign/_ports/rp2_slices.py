"""The PIO refresh in sub-frames, for `visual_hz`. `_plan.slices` describes their order.

A frame holds each plane once, as a slot for every row, with the pulse of one slice. In front is a
list of DMA control blocks, which `reload` writes to `stream` one after another:

    jump in | a run of slots | a run of slots | ... | jump to the frame in the cell | way in
       `------------------------^ by the way in, which moves on in dim light

To jump, `stream` copies an address to `reload`. So frames change only between whole cycles.
"""

from struct import pack_into

from machine import mem32
from micropython import const
from uctypes import addressof

from .._records import FULL
from .rp2_refresh import PioEngine
from .rp2_timing import Timing, scale, write_timing

if False:  # for types only
    from rp2 import StateMachine

    from .._records import Schedule, Spec
    from .rp2 import Rp2Port

_READ_TRIGGER = const(15)
_BLOCK_BYTES = const(16)
_BLOCK_RING = const(4)  # as a power of two
_SMALL_INT_STRETCH = const(16383)
_COARSE_TICKS = const(256)
# In the plan of `write_timing`.
_FIRST_WORD = const(1)
_DEPTH = const(3)
_FULL_TICKS = const(5)
_DROPPED_PLANES = const(9)


class SliceTiming(Timing):
    """Dims as a plain pass does, but a slice that would be under t_wEN stretches the sub-frames.

    The planes with too few slices for that are dropped, and the list starts late enough to send
    those that are left just once: so there are fewer, longer slices, in a cycle no slower.
    """

    def __init__(self, schedule: "Schedule", top: float, scan: int, depth: int) -> None:
        super().__init__(schedule, top, scan, depth)
        ticks, slices, shares = schedule.ticks, schedule.slices, self._stream.shares
        assert ticks and slices
        self._slices, self._top, self._full = slices, int(top), ticks.top
        self._shares = [int(FULL * shares[min(n, len(shares) - 1)]) for n in range(2)]
        self._first_word = slices.list_bytes // 4 + self._stream.data_words
        self._plane_words = scan * schedule.slot_bytes // 4
        self._plan[_DEPTH] = 1  # it writes one plane at a time
        self.added_ticks = 0
        shortest = ticks.shortest + 3 * (len(shares) - 1)
        for planes in range(1, depth + 1):
            weak = (shortest << slices.shifts[-planes]) + 1 & ~1
            strong = -(-weak * FULL // self._shares[0]) + 1 & ~1
            self._least[planes] = -(-strong * FULL // self._top)

    def write(self, frame: bytearray, level: int, limit: int) -> int:
        """Returns the cycle's stretch. No LED is brighter than at `limit`. Allocates nothing."""
        planes = self._depth
        while planes > 1 and not self._can_keep(planes, self._boosted(planes, level, limit)):
            planes -= 1
        level, least, stretch = self._boosted(planes, level, limit), self._least[planes], 256
        if not level or not self._can_keep(planes, limit):
            planes = level = 0
        elif level < least:
            level, stretch = least, min(self._most(planes), -(-256 * least // level))
        top = scale(self._top, level) & ~1
        if 0 < top < _COARSE_TICKS:
            # Whole ticks would make steps in a fade, so the sub-frames shrink with the rounding.
            stretch = -(-stretch * (top << 8) // (self._top * level >> 8))

        fold = self._slices.folds[-planes]
        added = (self._stream.row_ticks * stretch >> 8) - fold.ticks
        if added > 0:
            added += self._stream.idle_ticks
        self.added_ticks = max(added, top - self._full)
        self._write_planes(frame, top, self._depth - planes)
        # In one write, since DMA may be reading it.
        way_in = addressof(frame) + self._slices.list_bytes - _BLOCK_BYTES
        mem32[way_in] = addressof(frame) + _BLOCK_BYTES * (1 + fold.first_run)
        return stretch // fold.times

    def _write_planes(self, frame: bytearray, top: int, dropped: int) -> None:
        plan, row_words = self._plan, self._stream.row_words
        weak, middle = scale(top, self._shares[0]) & ~1, scale(top, self._shares[1]) & ~1
        plan[_FIRST_WORD] = self._first_word
        for shift in self._slices.shifts:
            plan[_FULL_TICKS] = self._full >> shift if shift else self._full + self.added_ticks
            plan[_DROPPED_PLANES] = dropped > 0
            write_timing(frame, plan, row_words, weak >> shift, middle >> shift, top >> shift)
            plan[_FIRST_WORD] += self._plane_words
            dropped -= 1

    def _most(self, planes: int) -> int:
        return min(self._slices.folds[-planes].most_stretch, _SMALL_INT_STRETCH)

    def _can_keep(self, planes: int, level: int) -> bool:
        return min(level * self._most(planes) >> 8, FULL) >= self._least[planes]


class SlicedEngine(PioEngine):
    _timing_type = SliceTiming
    _timing: SliceTiming

    def __init__(self, port: "Rp2Port", spec: "Spec", schedule: "Schedule") -> None:
        super().__init__(port, spec, schedule)
        self._added_ticks = [0, 0]

    def retime(self, schedule: "Schedule") -> None:
        """The schedule must have as many sub-frames as before, since their list is in the frame."""
        super().retime(schedule)
        assert schedule.slices
        self._slices, self.sub_frames = schedule.slices, schedule.slices.count

    def _set_limit(self, index: int, limit: int) -> None:
        super()._set_limit(index, limit)
        self._added_ticks[index] = self._timing.added_ticks
        # A stretch lengthens only the top plane's slots, and a cycle ends with those.
        self._longer_us = max(0, max(self._added_ticks)) // self._slices.ticks_a_us + 1
        self.tail_us = self._schedule.tail_us + 3 * self._longer_us

    def _start_stream(self, shifter: "StateMachine", ctrl: int) -> None:
        stream, reload = self._channels[:2]
        stream.write = shifter
        fifo = stream.write
        stream.write = reload.registers[_READ_TRIGGER:]
        jump = stream.write, 1, stream.pack_ctrl(high_pri=True)
        slices, plane_bytes = self._slices, self._rows.scan * self._schedule.slot_bytes
        for frame in self._frames:
            planes = addressof(frame) + slices.list_bytes
            pack_into("<4I", frame, 0, planes - _BLOCK_BYTES, *jump)
            at = _BLOCK_BYTES
            for plane in slices.runs:
                words = plane_bytes // 4 * (2 if plane == self._depth - 2 else 1)
                pack_into("<4I", frame, at, planes + plane * plane_bytes, fifo, words, ctrl)
                at += _BLOCK_BYTES
            pack_into("<4I", frame, at, addressof(self._cell), *jump)
        ring = reload.pack_ctrl(ring_sel=True, ring_size=_BLOCK_RING, high_pri=True)
        reload.config(read=self._cell[0], write=stream.registers, count=4, ctrl=ring, trigger=True)
