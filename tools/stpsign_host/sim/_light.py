"""Adds up the light of each LED. Time is noted by pattern, and spread over LEDs only on demand."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakSet

import numpy as np

from ._camera import Film
from ._circuit import Circuit, Floats
from ._layout import NO_LED
from ._leds import Glow

Tally = dict[Glow, float]  # how long each pattern was lit
_MOST_TALLIED_BITS = 1 << 19


@dataclass(frozen=True, eq=False)
class Exposure:
    """The light of a stretch of time."""

    pixels: Floats  # (height, width) or (height, width, 3); 1 is lit for all of 1/scan
    channels: Floats  # (scan, channels): the share of the time that each was on
    mean_ma: float | None  # of all the LEDs together; None without rext
    peak_ma: float | None
    peak_lit: int  # the most LEDs lit at once
    longest_pulse_ns: float  # the longest that one row had light without a break
    duration_ns: float


class Mark:
    """The start of an exposure. It gathers light for as long as someone holds it."""

    def __init__(self, circuit: Circuit, time_ns: float) -> None:
        self.time_ns = time_ns
        self.lit_ns = np.zeros((circuit.scan, circuit.channels))
        self.peak_lit = 0
        self.peak_ma = self.longest_pulse_ns = 0.0


def spread(circuit: Circuit, tallies: Iterable[Tally]) -> Floats:
    """The time that each (row, channel) was lit."""
    rows: defaultdict[int, defaultdict[int, float]] = defaultdict(lambda: defaultdict(float))
    for tally in tallies:
        for glow, ns in tally.items():
            for row, bits in glow:
                rows[row][bits] += ns
    lit_ns = np.zeros((circuit.scan, circuit.channels))
    for row, times in rows.items():
        # Not `@`, whose threads would spin on every other core.
        lit_ns[row] = np.einsum("p,pc", np.array(list(times.values())), circuit.unpack(times))
    return lit_ns


class Light:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._marks: WeakSet[Mark] = WeakSet()
        self._films: WeakSet[Film] = WeakSet()
        self._tally: Tally = {}
        self._most_tallied = max(64, _MOST_TALLIED_BITS // circuit.channels)
        self._pulse_began: dict[int, float] = {}  # by row
        self._slot: Tally = {}
        self._until = 0.0
        self.glow: Glow = ()

    def change(self, now: float, glow: Glow) -> None:
        if glow == self.glow:
            return
        self._advance(now)
        self.glow = glow
        if self._films:
            for film in self._films:
                film.note(self._until, glow)
        if self._pulse_began and self._marks:
            self._note_pulses()
        began = self._pulse_began
        self._pulse_began = {row: began.get(row, self._until) for row, _ in glow} if glow else {}

    def take_slot(self, now: float) -> Tally:
        """The light since the last call."""
        self._advance(now)
        slot, self._slot = self._slot, {}
        return slot

    def mark(self, now: float) -> Mark:
        self._settle(now)
        mark = Mark(self._circuit, self._until)
        self._marks.add(mark)
        return mark

    def film(self, now: float, kept_ns: float) -> Film:
        film = Film(self._circuit, max(now, self._until), self.glow, kept_ns)
        self._films.add(film)
        return film

    def exposure(self, mark: Mark, now: float) -> Exposure:
        if mark not in self._marks:
            raise ValueError("this mark is not from this panel: pass what its mark() returned")
        self._settle(now)
        circuit = self._circuit
        duration = self._until - mark.time_ns
        shares = mark.lit_ns / (duration or 1)
        mean_ma = peak_ma = None
        if circuit.currents_ma:
            currents = np.array(circuit.currents_ma)[circuit.colour_of]
            mean_ma = float((shares * currents)[circuit.leds != NO_LED].sum())
            peak_ma = mark.peak_ma
        return Exposure(
            pixels=circuit.pixels(shares),
            channels=shares,
            mean_ma=mean_ma,
            peak_ma=peak_ma,
            peak_lit=mark.peak_lit,
            longest_pulse_ns=mark.longest_pulse_ns,
            duration_ns=duration,
        )

    def _advance(self, now: float) -> None:
        elapsed = now - self._until
        if elapsed <= 0:
            return
        self._until = now
        if glow := self.glow:
            if len(self._slot) > self._most_tallied:  # a latch that stays open ends no slot
                self._slot = {}
            self._slot[glow] = self._slot.get(glow, 0) + elapsed
            if self._marks:
                self._tally[glow] = self._tally.get(glow, 0) + elapsed
                if len(self._tally) > self._most_tallied:
                    self._share_out()

    def _settle(self, now: float) -> None:
        self._advance(now)
        self._share_out()
        if self._pulse_began:
            self._note_pulses()

    def _note_pulses(self) -> None:
        began = min(self._pulse_began.values())
        for mark in self._marks:
            length = self._until - max(began, mark.time_ns)
            if length > mark.longest_pulse_ns:
                mark.longest_pulse_ns = length

    def _share_out(self) -> None:
        tally, self._tally = self._tally, {}
        if not tally or not self._marks:
            return
        circuit = self._circuit
        lit_ns = spread(circuit, [tally])
        counts = np.array(
            [
                [
                    sum((bits & circuit.fitted[row] & bank).bit_count() for row, bits in glow)
                    for bank in circuit.banks
                ]
                for glow in tally
            ]
        )
        peak_lit = int(counts.sum(axis=1).max())
        peak_ma = float((counts @ circuit.currents_ma).max()) if circuit.currents_ma else 0.0
        for mark in self._marks:
            mark.lit_ns += lit_ns
            mark.peak_lit = max(mark.peak_lit, peak_lit)
            mark.peak_ma = max(mark.peak_ma, peak_ma)
