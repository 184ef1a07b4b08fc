"""When each LED was lit: the gaps in its light, and what a camera makes of them."""

from collections import deque
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ._circuit import Circuit, Floats
from ._leds import Glow


class Film:
    """Holds each change of the light for `kept_ns`. Its arrays are shaped like a picture."""

    def __init__(self, circuit: Circuit, time_ns: float, glow: Glow, kept_ns: float) -> None:
        self._circuit, self._kept_ns = circuit, kept_ns
        self._changes = deque([(time_ns, glow)])

    def note(self, time_ns: float, glow: Glow) -> None:
        changes = self._changes
        changes.append((time_ns, glow))
        while changes[1][0] < time_ns - self._kept_ns:
            changes.popleft()

    def longest_gaps_ns(self, time_ns: float) -> Floats:
        """The longest that each LED has been dark, from the film's start up to now."""
        circuit, began = self._circuit, self._changes[0][0]
        longest = np.zeros((circuit.scan, circuit.channels))
        for row, (starts, ends, lit) in enumerate(self._pulses(began, time_ns)):
            dark_since = np.full(circuit.channels, float(began))
            for start, end, is_lit in zip(starts, ends, lit, strict=True):
                np.maximum(longest[row], start - dark_since, out=longest[row])
                dark_since[is_lit] = end
            np.maximum(longest[row], time_ns - dark_since, out=longest[row])
        return circuit.pixels(longest) / circuit.scan

    def photograph(self, span: tuple[float, float], shutter_ns: float, readout_ns: float) -> Floats:
        """The light of `span`, repeated, as a rolling shutter takes it. 1 is lit for 1/scan.

        Each line of the picture is exposed for `shutter_ns`, and the last opens `readout_ns` after
        the first.
        """
        circuit, (began, ended) = self._circuit, span
        opens = np.linspace(0, readout_ns, circuit.height, endpoint=False)
        turns, rest = np.divmod(np.stack([opens, opens + shutter_ns]), ended - began)
        lit_ns = np.zeros((circuit.height, circuit.scan, circuit.channels))
        for row, (starts, ends, lit) in enumerate(self._pulses(began, ended)):
            # Of each pulse, all that has been lit by the time that each line opens, and closes.
            so_far = turns[..., None] * (ends - starts)
            so_far += np.clip(began + rest[..., None], starts, ends) - starts
            lit_ns[:, row] = (so_far[1] - so_far[0]) @ lit
        return np.array([circuit.pixels(line / shutter_ns)[y] for y, line in enumerate(lit_ns)])

    def _pulses(self, began: float, ended: float) -> list[tuple[Floats, Floats, NDArray[np.bool_]]]:
        """For each scan row: when its pulses began and ended, and the channels that each lit."""
        rows: list[list[tuple[float, float, int]]] = [[] for _ in range(self._circuit.scan)]
        ends = [*(time for time, _ in islice(self._changes, 1, None)), ended]
        for (start, glow), end in zip(self._changes, ends, strict=True):
            if start < ended and end > max(start, began):
                for row, bits in glow:
                    rows[row].append((max(start, began), min(end, ended), bits))
        return [
            (
                np.array([start for start, _, _ in pulses], float),
                np.array([end for _, end, _ in pulses], float),
                self._circuit.unpack(bits for _, _, bits in pulses),
            )
            for pulses in rows
        ]
