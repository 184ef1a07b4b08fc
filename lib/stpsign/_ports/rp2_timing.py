"""The OE times that travel in a PIO frame, at any brightness.

Dimming shortens every pulse, and a plane is dropped once its pulse would be under t_wEN. With five
planes left the pulses stop shrinking and the pass grows longer instead, as far as 10 ms. Only then
do more planes go. The last one stays, so that white is never dark.
"""

from array import array

import micropython
from micropython import const

from .._records import FULL

if False:  # for types only
    from viper import ptr32

    from .._records import Schedule

_KEPT_PLANES = const(5)
_SMALL_INT_STRETCH = const(16383)  # times a level, it must not allocate
_ADDED_TICKS = const(8)
_DROPPED_PLANES = const(9)


class Timing:
    """`top` is the top plane's ticks at full brightness. A stretch is in 256ths."""

    def __init__(self, schedule: "Schedule", top: float, scan: int, depth: int) -> None:
        ticks, stream = schedule.ticks, schedule.stream
        assert ticks and stream
        self._stream, self._depth = stream, depth
        stages = len(stream.shares)
        # For the weakest colour, the middle one and the strongest.
        self._tops = [int(stream.shares[min(n, stages - 1)] * top) for n in range(3)]
        shortest = ticks.shortest + 3 * (stages - 1)
        # For each number of planes, the least level at which the lowest of them is long enough.
        self._least = [-(-(shortest << n) * (FULL // 2) // self._tops[0]) for n in range(depth + 1)]
        self._most_stretch = min(256 * stream.longest_row // stream.row_ticks, _SMALL_INT_STRETCH)
        shape = (schedule.slot_bytes // 4, stream.data_words, scan, depth, stages)
        self._plan = array("I", shape + (ticks.top, ticks.gap, ticks.dead, 0, 0))

    def write(self, frame: bytearray, level: int, limit: int) -> int:
        """Returns the stretch. No LED is brighter than at `limit`. Allocates nothing."""
        planes = self._depth
        while planes > 1 and not self._can_keep(planes, self._boosted(planes, level, limit)):
            planes -= 1
        level, least, stretch = self._boosted(planes, level, limit), self._least[planes], 256
        if not level or min(limit * self._most_stretch >> 8, FULL) < least:
            planes = level = 0
        elif level < least:
            level, stretch = least, min(self._most_stretch, -(-256 * least // level))
        added = self._stream.row_ticks * (stretch - 256) >> 8
        self._plan[_ADDED_TICKS] = added and added + self._stream.idle_ticks
        self._plan[_DROPPED_PLANES] = self._depth - planes
        write_timing(
            frame,
            self._plan,
            self._stream.row_words,
            scale(self._tops[0], level),
            scale(self._tops[1], level),
            scale(self._tops[2], level),
        )
        return stretch

    def _boosted(self, planes: int, level: int, limit: int) -> int:
        """The level at which so many planes give white all its light, so that a fade is smooth."""
        white = (1 << self._depth) - 1
        return min(limit, level * white // (white >> self._depth - planes << self._depth - planes))

    def _can_keep(self, planes: int, level: int) -> bool:
        stretch = self._most_stretch if planes <= _KEPT_PLANES else 256
        return min(level * stretch >> 8, FULL) >= self._least[planes]


def scale(ticks: int, level: int) -> int:
    """ticks * level / 65536, in steps that stay small integers."""
    return (ticks >> 8) * level + ((ticks & 255) * level >> 8) >> 8


@micropython.viper
def write_timing(frame: ptr32, plan: ptr32, row_words: ptr32, weak: int, middle: int, strong: int):  # type: ignore[no-untyped-def]
    """`weak`, `middle` and `strong` are the top plane's ticks for the colours in that order.

    `row_words` has two words a row: to move to it, and to stay on it.
    """
    slot_words = plan[0]
    depth = plan[3]
    stages = plan[4]
    for plane in range(depth):
        shift = depth - 1 - plane
        # A stage takes at least three ticks; the weaker colour gives way.
        longest = strong >> shift
        between = longest
        if stages > 2:
            between = middle >> shift
            if between > longest - 3:
                between = longest - 3
        first = weak >> shift
        if stages > 1 and first > between - 3:
            first = between - 3
        if plane < plan[_DROPPED_PLANES]:
            # Too short for t_wEN: all colours skip the plane, which keeps the hue.
            first = 2
            longest = 0
            between = 4
        # Dimming moves time from the pulse to the wait before it.
        wait = (plan[5] >> shift) - longest + plan[6] + (0 if plane else plan[7])
        if shift == 0:
            wait += plan[_ADDED_TICKS]
        at = plan[1] + plane * slot_words
        for row in range(plan[2]):
            frame[at] = row_words[2 * row + (1 if plane else 0)] | wait
            frame[at + 1] = first - 2
            if stages > 1:
                frame[at + 2] = between - first - 2
            if stages > 2:
                frame[at + 3] = longest - between - 3 if longest else 0
            at += depth * slot_words
