"""The order in which any engine sends the slices of its bit planes, for `visual_hz`.

A camera sees the gaps in a pixel's light, not the length of the grey cycle. So the long planes are
cut into equal slices, and the cycle into sub-frames. A sub-frame sweeps over all rows once for each
plane in it. Depth 8 in eight sub-frames:

    0 5 6 7 | 4 6 7 | 5 6 7 | 3 6 7 | 5 6 7 | 4 6 7 | 5 6 7 | 1 2 6 7

The top two planes are in every one, and a pixel at a quarter of full light has one of those. The
next is in every second, and so on like the marks of a ruler. Their slices all have one length, and
the top plane's twice that. The planes that are shorter still come once.
"""

from . import const

if False:  # for types only
    from collections.abc import Sequence

GAP_PERIODS = 1.2  # the longest dark gap, in periods of visual_hz
_MOST_SUB_FRAMES = const(64)


class Cycle:
    """`count` sub-frames: a power of two, from `counts(depth)`.

    Plane p has `slices[p]` slices, each as long as the top plane's `>> shifts[p]`. In dim light
    only the planes with n slices or more may be left: the last `count // n` sub-frames are then a
    whole cycle of those.
    """

    def __init__(self, depth: int, count: int) -> None:
        self.count = count
        self.slices, self.shifts = [count, count], [1, 0]
        while len(self.slices) < depth:
            self.shifts.insert(0, self.shifts[0] + (self.slices[0] == 1))
            self.slices.insert(0, self.slices[0] // 2 or 1)

        # The ruler has no mark in the last sub-frame, which so has time for two short planes.
        short = [plane for plane in range(depth) if self.shifts[plane] > 1]
        others = short[:-2]
        self.sub_frames: "list[tuple[int, ...]]" = []
        for index in range(count):
            left = count - 1 - index
            mark = [depth - len(bin(left & -left))] if left else short[-2:]
            self.sub_frames.append(tuple(others[index::count] + mark + [depth - 2, depth - 1]))
        self._unlike = set(self.sub_frames)

    def length(self, sweeps: "Sequence[float]") -> float:
        """Of the whole cycle, given the time of each plane's sweep."""
        return sum([count * time for count, time in zip(self.slices, sweeps)])

    def longest(self, sweeps: "Sequence[float]") -> float:
        """The longest sub-frame, which no gap in the light of the top two planes outlasts."""
        return max([sum([sweeps[plane] for plane in planes]) for planes in self._unlike])


def counts(depth: int) -> "list[int]":
    """The numbers of sub-frames that leave the lowest plane in one piece."""
    return [1 << n for n in range(1, depth - 1) if 1 << n <= _MOST_SUB_FRAMES]
