"""A chain of chips, addressed channel by channel."""

from micropython import const

from ._device import Device
from ._errors import KeyedValueError, choice
from ._imports import TemporaryImports
from ._ports import find_port
from ._ports.static import StaticOutput

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._chip import Chip
    from ._detection import Report
    from ._pins import Pins


class Chain(Device):
    """`count` cascaded chips, dark until `show()`. Chip 0 is nearest the microcontroller."""

    _output: StaticOutput

    def __init__(
        self,
        chip: "Chip",
        count: int,
        pins: "Pins",
        *,
        transport: str = "auto",
        clock_hz: "int | None" = None,
        vdd: "float | None" = None,
        **options: object,
    ) -> None:
        with TemporaryImports("stpsign._setup", "stpsign._plan"):
            from ._plan.chain import plan_clock, plan_wiring
            from ._setup import check_pins

            self._wiring = plan_wiring(chip, count, pins, transport, clock_hz, vdd, options)
            if pins["rows"]:
                raise KeyedValueError("a Chain has no rows", "use a Sign", ("pins", "rows"))
            port = find_port()
            clock = plan_clock(self._wiring, port.mcu, port.cpu_hz())
            check_pins(port, pins)
        super().__init__(StaticOutput(port, self._wiring, clock, port.transport))
        if type(self) is Chain:  # passing the call on takes nearly as long as sending 256 bits
            self.show = self._output.show  # type: ignore[method-assign]

    def __len__(self) -> int:
        return self._wiring.channels

    def _bit(self, channel: int) -> int:
        if not isinstance(channel, int) or not 0 <= channel < len(self):
            raise IndexError("channel is %r: use 0 to %d" % (channel, len(self) - 1))
        return self._wiring.bit(channel)

    def __getitem__(self, channel: int) -> int:
        bit = self._bit(channel)
        return self._output.frame[bit >> 3] >> (7 - bit % 8) & 1

    def __setitem__(self, channel: int, on: int) -> None:
        if self[channel] != choice("on", on, (0, 1), "a channel's value"):
            bit = self._bit(channel)
            self._output.frame[bit >> 3] ^= 128 >> bit % 8

    def fill(self, on: int) -> None:
        byte = 255 * choice("on", on, (0, 1), "a channel's value")
        self._output.frame[:] = bytes((byte,)) * self._wiring.size

    def show(self) -> None:
        """Send the channels to the LEDs. Allocates nothing."""
        self._output.show()

    def detect(self) -> "Report":
        """Find open and shorted LEDs; `.faults` lists their channels."""
        return self._read_back(True).detect()

    def __repr__(self) -> str:
        state = repr(self._output) if self._output.running else "stopped"
        return "<Chain of %d %s, %s, %r>" % (self._wiring.count, self.chip, state, self.pins)
