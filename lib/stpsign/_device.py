"""The part of the public API that Chain and Sign share."""

from machine import Pin
from micropython import const

from ._errors import number
from ._imports import TemporaryImports
from ._ports.output import owners
from ._records import FULL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Self

if False:  # for types only
    from collections.abc import Callable

    from ._detection import Detector
    from ._pause import Pause
    from ._ports.output import Output
    from ._records import Spec


class Device:
    _spec: "Spec | None" = None

    def __init__(self, output: "Output") -> None:
        self.chip, self.pins = output.wiring.chip, output.wiring.pins
        self._output = output
        self._brightness = 1.0
        if not owners:
            output.open()
            return
        with TemporaryImports("stpsign._setup"):
            from ._setup import take_over

            take_over(output)

    @property
    def brightness(self) -> float:
        """The share of the full lit time, from 0.0 to 1.0."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._brightness = number("brightness", value, 0, 1)
        self._output.dim(int(value * FULL + 0.5) or int(value > 0))

    @property
    def overheated(self) -> bool:
        """Whether an STP24DP05 holds TF low."""
        return not Pin(self._require("tf")).value()

    @property
    def error_flag(self) -> bool:
        """Whether an STP24DP05 holds EF low."""
        return not Pin(self._require("ef")).value()

    def on_overheat(self, callback: "Callable[[bool], object] | None") -> None:
        """Call `callback(True)` when TF falls, and `callback(False)` when the chips have cooled."""
        self._require("tf")
        assert self._output.thermal
        self._output.thermal.on_overheat(callback)

    def force_on(self, on: bool) -> None:
        """Hold an STV7610A's POL low, which turns on every output that is not blanked."""
        self._require("pol")
        self._output.strap("pol", 0 if on else 1)

    def probe(self) -> int:
        """Count the chips on a lane through SDO."""
        return self._read_back().probe()

    def paused(self) -> "Pause":
        """For a `with` block that is dark, and in which the board may sleep or change frequency."""
        from ._pause import Pause

        return Pause(self._output, self._spec)

    def deinit(self) -> None:
        """Go dark and release every resource."""
        self._output.close()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.deinit()

    def __dir__(self) -> "list[str]":
        # MicroPython's own dir() reads every property, and those of pins that are not wired raise.
        return [name for name in set(dir(type(self)) + list(self.__dict__)) if name[0] != "_"]

    def _require(self, name: str) -> int:
        """The first GPIO under `name`, which the caller cannot do without."""
        if name != "sdo" and name not in self.chip.extra_pins:
            raise ValueError("the %s has no %s pin" % (self.chip, name.upper()))
        if not self.pins[name]:
            raise ValueError(
                "this needs %s: wire it to a GPIO and add %s to the pins" % (name.upper(), name)
            )
        return self.pins[name][0]

    def _read_back(self, detect: bool = False) -> "Detector":
        if detect and not self.chip.detects:
            raise ValueError("the %s has no open or short detection here" % self.chip)
        self._require("sdo")
        from ._detection import Detector

        return Detector(self._output)
