"""Follows the STP24DP05's thermal flag."""

from machine import Pin

from .._records import FULL

if False:  # for types only
    from collections.abc import Callable

    from .._records import Wiring


class ThermalFlag:
    """Caps the light while TF is low, and tells the application of each change."""

    def __init__(self, wiring: "Wiring", cap: "Callable[[int], None]") -> None:
        self._pin, self._hot_level, self._cap = Pin(wiring.pins["tf"][0]), wiring.hot_level, cap
        self._is_hot = False
        self._callback: "Callable[[bool], object] | None" = None

    def start(self) -> None:
        self._pin.irq(self.check, Pin.IRQ_FALLING | Pin.IRQ_RISING)
        self.check(None)

    def on_overheat(self, callback: "Callable[[bool], object] | None") -> None:
        self._callback = callback

    def check(self, _pin: "Pin | None") -> None:
        is_hot = not self._pin.value()
        if is_hot != self._is_hot:
            self._is_hot = is_hot
            self._cap(self._hot_level if is_hot else FULL)
            if self._callback:
                self._callback(is_hot)
