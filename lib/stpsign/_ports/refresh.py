"""What the refresh engines share: two frames, and the row pins as GPIO."""

from time import sleep_us

from machine import Pin
from micropython import const

from .._records import FULL
from .output import Output

if False:  # for types only
    from array import array
    from collections.abc import Sequence

    from .._records import Schedule, Spec
    from .interfaces import Gpios, Packs

_STALL_US = const(1500000)
_ROW_SETTLE_US = const(20)


class RefreshEngine(Output):
    """Scans one of two frames for ever, and changes to the queued one between passes.

    Queueing is one write: of a frame's token, to the first word of the cell. A subclass makes both.
    """

    _cell: "array[int]"
    _tokens: "list[int]"
    stretch = 256  # how long a pass lasts in dim light, in 256ths of the schedule's

    def __init__(self, gpios: "Gpios", spec: "Spec", schedule: "Schedule") -> None:
        super().__init__(gpios, spec.wiring)
        self._schedule = schedule
        self.refresh_hz = schedule.refresh_hz
        self.pass_us, self.tail_us = schedule.pass_us, schedule.tail_us
        self._rows, self._depth = spec.rows, spec.canvas.depth
        self._row_pins = [Pin(gpio) for gpio in spec.rows.gpios]
        self._frames: "list[bytearray]" = []
        self.ram_bytes = 2 * schedule.frame_bytes
        self._limits = [FULL, FULL]
        # MicroPython finds a method only after searching all of the object's own attributes.
        self.pending = self.pending  # type: ignore[method-assign]

    def allocate(self, donor: "RefreshEngine | None" = None) -> None:
        if not self._frames:
            size, dark = self._schedule.frame_bytes, 255 * self.wiring.chip.dark_bit
            # The spare word keeps the end of one frame apart from the start of the other.
            self._frames = donor._frames if donor else [bytearray(size + 4), bytearray(size + 4)]  # noqa: SLF001
            first = self._frames[0]  # the one that is scanned first
            for at in range(size if donor or dark else 0):
                first[at] = dark

    def suspend(self) -> None:
        super().suspend()
        self._take_rows()

    def select_row(self, row: int) -> None:
        self._step_rows(self._rows.steps[row])
        sleep_us(_ROW_SETTLE_US + self._rows.dead_time_ns // 1000)

    def close(self) -> None:
        self.release()
        self._frames = []
        self._cell[0] = 0  # a frame's address would keep it in the heap

    def present(self, packer: "Packs", limit: int, wait: bool) -> None:
        """Pack into the frame that is not in use, and queue it at no more than level `limit`."""
        if not self.running:
            self.resume()
        if self.pending():
            self.wait()
        cell = self._cell
        index = cell[0] == self._tokens[0]
        packer.pack(self._frames[index])
        if limit != self._limits[index]:
            self._set_limit(index, limit)
        cell[0] = self._tokens[index]
        if wait and self.running:
            self.wait()
            self._pause(self.tail_us)

    def pending(self) -> bool:
        """Whether a frame is queued and not yet taken."""
        raise NotImplementedError

    def wait(self) -> None:
        """Return once the engine has taken the queued frame."""
        poll_us = self.pass_us // 16 + 1
        for _ in range((_STALL_US + 2 * self.pass_us) // poll_us):
            if not self.pending():
                return
            self._pause(poll_us)
        self.suspend()
        raise OSError("the refresh has stopped, so the sign is dark: show() starts it again")

    def _take_rows(self) -> None:
        """Take the row pins as GPIO, with no row selected if the wiring allows it."""
        for index, pin in enumerate(self._row_pins):
            pin.init(Pin.OUT, value=self._rows.rest >> index & 1)
        self._step_rows(self._rows.clear * self._rows.scan)

    def _step_rows(self, steps: "Sequence[int]") -> None:
        for step in steps:
            for pin in self._row_pins:
                pin(step & 1)
                step >>= 1

    def _pause(self, microseconds: int) -> None:
        sleep_us(microseconds)

    def _relight(self) -> None:
        for index in range(len(self._frames)):
            self._set_limit(index, self._limits[index])

    def _set_limit(self, index: int, limit: int) -> None:
        """Set the OE times of a frame, for `_level` but no more than `limit`."""
        raise NotImplementedError
