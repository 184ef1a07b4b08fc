"""An RP2's refresh with `visual_hz`: in sub-frames, or as a plain pass that is fast enough."""

from .._records import Fold, Slices
from . import const
from .rp2 import PioPass
from .slices import GAP_PERIODS, Cycle, counts

if False:  # for types only
    from typing import TypeVar

    from .._records import Clock, PioStream, Schedule, Spec

    T = TypeVar("T")

_KEPT_PLANES = const(5)  # as in `_ports.rp2_timing`, which slows the pass rather than lose them
_BLOCK_BYTES = const(16)
# The share of a plain pass's light that slices must give. They take RAM; but a faster plain pass
# has shorter planes, and so loses more of them in dim light.
_WORTH_SLICING, _WORTH_SLICING_DEEP = 1.02, 0.9


class SteadyPass(PioPass):
    """Tries each number of sub-frames, or only `sub_frames`. With one, it is the plain pass.

    `top` is the length of one of the top plane's slices. A cycle of None is the plain pass.
    """

    def __init__(
        self, spec: "Spec", clock: "Clock", enable_ns: int, cpu_hz: int, sub_frames: int
    ) -> None:
        super().__init__(spec, clock, enable_ns, cpu_hz)
        depth = spec.canvas.depth
        self._cycles = [
            Cycle(depth, count) if count > 1 else None
            for count in ([sub_frames] if sub_frames else [1] + counts(depth))
        ]
        self._row_hz = self.tick_hz / spec.rows.scan

    def most_visual_hz(self, refresh_hz: float) -> int:
        """0 if not even `refresh_hz` can be had."""
        fastest = [self._rates(cycle, self._least_top(cycle)) for cycle in self._cycles]
        return int(max([visual for refresh, visual in fastest if refresh >= refresh_hz] + [0]))

    def schedule(self, refresh_hz: float) -> "Schedule":
        """The best. `most_visual_hz` says whether there is one."""
        best, best_top, best_light, worth = None, 0, 0.0, _WORTH_SLICING
        if self.spec.canvas.depth > _KEPT_PLANES and self.spec.visual_hz > GAP_PERIODS * refresh_hz:
            worth = _WORTH_SLICING_DEEP
        for cycle in self._cycles:
            top = self._most_top(cycle, refresh_hz)
            light = top and self._light(cycle, top, self.handover)
            if light > best_light * (1 if best else worth):
                best, best_top, best_light = cycle, top, light
        return self._sliced(best, best_top) if best else self._schedule_at(best_top)

    def _sweeps(self, cycle: Cycle, top: int, handover: int) -> "list[float]":
        """A row's slot in each plane's sweep. Every one changes the row, as a lowest plane does."""
        return [self._slots(top >> shift, 1, handover)[0] for shift in cycle.shifts]

    def _rates(self, cycle: "Cycle | None", top: int) -> "tuple[float, float]":
        """refresh_hz and visual_hz, or zeros for a `top` that no timing word holds."""
        if cycle:
            sweeps = self._sweeps(cycle, top, self.handover)
            length, longest = cycle.length(sweeps), cycle.longest(sweeps)
        else:
            length = longest = sum(self._slots(top, self.spec.canvas.depth, self.handover))
        # A short cycle's lack is made up in the top plane's wait, so that needs room to spare.
        row_hz = self._row_hz * (top <= self._top_limit() >> bool(cycle))
        return row_hz / length, GAP_PERIODS * row_hz / longest

    def _light(self, cycle: "Cycle | None", top: int, handover: int) -> float:
        if not cycle:
            return self._schedule_at(top).light
        lit = cycle.length([top >> shift for shift in cycle.shifts])
        return lit / cycle.length(self._sweeps(cycle, top, handover))

    def _least_top(self, cycle: "Cycle | None") -> int:
        """Every slice lasts t_wEN, and dimming to a quarter does not yet slow the pass."""
        shifts = cycle.shifts if cycle else list(range(self.spec.canvas.depth))[::-1]
        kept = shifts[-_KEPT_PLANES:][0]
        return self._shortest_top(1 + max(shifts[0], kept + 2)) + 9 & ~1

    def _most_top(self, cycle: "Cycle | None", refresh_hz: float) -> int:
        """0 if none is fast enough. It is even, so that a slice of half its length is exact."""

        def is_fast_enough(half: int) -> bool:
            refresh, visual = self._rates(cycle, 2 * half)
            return refresh >= refresh_hz and visual >= self.spec.visual_hz

        low, high = self._least_top(cycle) // 2, int(self._row_hz / self.spec.visual_hz)
        if not is_fast_enough(low):
            return 0
        while low < high:
            middle = (low + high + 1) // 2
            if is_fast_enough(middle):
                low = middle
            else:
                high = middle - 1
        return 2 * low

    def _sliced(self, cycle: Cycle, top: int) -> "Schedule":
        plain, sweeps = self._schedule_at(top), self._sweeps(cycle, top, self.handover)
        refresh_hz, visual_hz = self._rates(cycle, top)
        # Dim light is reckoned by the mean sub-frame, as a plain pass's is by its row.
        mean = self._stream([cycle.length(sweeps) / cycle.count], top)
        stream = _changed(mean, idle_ticks=max(0, mean.idle_ticks - self.dead))
        # The top two planes lie side by side, and go as one run.
        runs = bytes([plane for planes in cycle.sub_frames for plane in planes[:-1]])
        # Besides a block for each run, one that jumps in, one that jumps out, and the way in.
        list_bytes = _BLOCK_BYTES * (len(runs) + 3)
        slot_us = int(max(sweeps) * 1000000 / self.tick_hz) + 2
        return _changed(
            plain,
            stream=stream,
            slices=Slices(
                count=cycle.count,
                visual_hz=visual_hz,
                shifts=bytes(cycle.shifts),
                runs=runs,
                list_bytes=list_bytes,
                ticks_a_us=self.tick_hz // 1000000,
                folds=[self._fold(cycle, n, sweeps, stream, top) for n in range(len(sweeps))],
            ),
            data_offset=list_bytes + plain.data_offset,
            frame_bytes=list_bytes + plain.frame_bytes,
            ram_bytes=2 * list_bytes + plain.ram_bytes,
            refresh_hz=refresh_hz,
            light=self._light(cycle, top, self.handover),
            most_light=self._light(cycle, top, 0),
            slot_us=slot_us,
            pass_us=int(1000000 / refresh_hz) + 1,
            tail_us=3 * slot_us,
        )

    def _fold(
        self, cycle: Cycle, lowest: int, sweeps: "list[float]", stream: "PioStream", top: int
    ) -> Fold:
        """The cycle that is left when dimming has dropped the planes below `lowest`."""
        times = cycle.slices[lowest]
        left = cycle.sub_frames[-(cycle.count // times) :]
        ticks = int(sum([sweeps[plane] for planes in left for plane in planes]) / len(left)) + 1
        longest = stream.row_ticks * times
        if len(sweeps) - lowest <= _KEPT_PLANES:
            longest = max(longest, self._dimmest_row() // len(left))
        longest = min(longest, ticks + self._top_limit() - top - stream.idle_ticks)
        return Fold(
            times=times,
            first_run=sum([len(planes) - 1 for planes in cycle.sub_frames[: -len(left)]]),
            ticks=ticks,
            most_stretch=max(256, 256 * longest // stream.row_ticks),
        )


def _changed(record: "T", **fields: object) -> "T":
    for name in fields:
        setattr(record, name, fields[name])
    return record
