"""The port for the ESP32, ESP32-S3 and ESP32-C3: their pins, and the transport on hardware SPI."""

from machine import SPI, Pin, freq

from .output import is_held

if False:  # for types only
    from machine import PWM

    from .._records import Clock
    from .interfaces import Frame, Shifter
    from .output import Output

# Address of the GPIO registers, the pins that carry the flash, the SPI buses and the timers.
_VARIANTS = {
    "ESP32": (0x3FF44000, range(6, 12), (1, 2), (3, 2, 1, 0)),
    "ESP32S3": (0x60004000, range(26, 33), (1, 2), (3, 2, 1, 0)),
    "ESP32C3": (0x60004000, range(12, 18), (1,), (1, 0)),
}


class Esp32Port:
    def __init__(self, mcu: str) -> None:
        if mcu not in _VARIANTS:
            raise OSError("stpsign does not know the %s: use an ESP32, ESP32-S3 or ESP32-C3" % mcu)
        self.mcu = mcu
        # The classic chip can lose a PWM duty that follows another within this many periods.
        self.deaf_periods = 2 if mcu == "ESP32" else 0
        self._base, self._flash_pins, self._buses, self.timers = _VARIANTS[mcu]

    def cpu_hz(self) -> int:
        return freq()

    def problem(self, gpio: int, is_output: bool) -> str:
        if gpio in self._flash_pins:
            return "a GPIO that is not wired to the flash"
        if is_output and gpio >= 34 and self.mcu == "ESP32":
            return "a GPIO below 34; the others are inputs only"
        return ""

    def registers(self, gpio: int) -> "tuple[int, int, int, int]":
        base = self._base
        if gpio < 32:
            return base + 0x08, base + 0x0C, base + 0x3C, 1 << gpio
        return base + 0x14, base + 0x18, base + 0x40, 1 << gpio - 32

    def drive(self, gpio: int, milliamps: int) -> None:
        """A pad starts at 20 mA, which is enough. It has 5, 10, 20 and 40."""
        if milliamps:
            Pin(gpio, drive=(milliamps > 5) + (milliamps > 10) + (milliamps > 20))

    def release_pwm(self, channel: "PWM") -> None:
        channel.deinit()

    def transport(self, name: str, output: "Output", clock: "Clock") -> "Shifter":
        if name == "spi":
            return _SpiTransport(output, int(clock.hz), self._buses)
        from .gpio import GpioTransport

        return GpioTransport(output)


class _SpiTransport:
    def __init__(self, output: "Output", hz: int, buses: "tuple[int, ...]") -> None:
        self._output, self._hz, self._buses = output, hz, buses
        self.latch = output.lines.latch
        self._spi: "SPI | None" = None

    def open(self) -> None:
        for bus in self._buses:
            if not is_held("SPI%d" % bus):
                # A bus survives a soft reset, and takes no pins if its settings are unchanged.
                self._spi = self._configure(bus)
                self._spi.deinit()
                # That made inputs of the bus's old pins, which may be LE or OE now.
                self._output.lines.take()
                self._spi = self._configure(bus)
                self.shift = self._spi.write
                self._output.resources.append("SPI%d" % bus)
                return
        raise OSError("other chains have every SPI bus: use transport='gpio'")

    def _configure(self, bus: int) -> SPI:
        pins = self._output.wiring.pins
        return SPI(bus, self._hz, sck=Pin(pins["clk"][0]), mosi=Pin(pins["sdi"][0]), miso=None)

    def send(self, frame: "Frame") -> None:
        self.shift(frame)
        self.latch()

    def close(self) -> None:
        if self._spi:
            self._spi.deinit()
            self._spi = None

    def __repr__(self) -> str:
        return "spi at %d Hz" % self._hz
