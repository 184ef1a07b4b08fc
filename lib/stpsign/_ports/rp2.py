"""The port for the RP2040 and the RP2350: their pins, and the choice of transport."""

from machine import freq, mem32

if False:  # for types only
    from machine import PWM

    from .._records import Clock
    from .interfaces import Transport
    from .output import Output


class Rp2Port:
    def __init__(self, mcu: str, is_pico_w: bool) -> None:
        self.mcu, self._has_wireless = mcu, is_pico_w
        self.blocks = 3 if mcu == "RP2350" else 2

    def cpu_hz(self) -> int:
        return freq()

    def problem(self, gpio: int, is_output: bool) -> str:
        if self._has_wireless and (gpio > 28 or 22 < gpio < 26):
            return "a GPIO that the wireless chip does not have"
        return ""

    def registers(self, gpio: int) -> "tuple[int, int, int, int]":
        sio = 0xD0000000 + (gpio >> 5) * 4
        set_offset, clear_offset = (0x18, 0x20) if self.mcu == "RP2350" else (0x14, 0x18)
        return sio + set_offset, sio + clear_offset, sio + 4, 1 << gpio % 32

    def drive(self, gpio: int, milliamps: int) -> None:
        """A pad starts at 4 mA with slow edges, which is weak for the clock of a dozen chips."""
        pad = (0x40038004 if self.mcu == "RP2350" else 0x4001C004) + 4 * gpio
        strength = (milliamps > 2) + (milliamps > 4) + (milliamps > 8) if milliamps else 2
        mem32[pad] = mem32[pad] & ~0x31 | strength << 4 | strength >> 1  # fast edges from 8 mA

    def release_pwm(self, channel: "PWM") -> None:
        """Leave the slice running: `deinit()` would freeze the other pin on it too."""

    def transport(self, name: str, output: "Output", clock: "Clock") -> "Transport":
        if name == "pio":
            from .rp2_pio import PioTransport

            return PioTransport(output.wiring, clock, self.blocks)
        if name == "spi":
            from .rp2_spi import SpiTransport

            return SpiTransport(output, clock.hz)
        from .gpio import GpioTransport

        return GpioTransport(output)
