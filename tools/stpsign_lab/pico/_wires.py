"""The wires between an emulated RP2040 and a simulated sign."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rp2040py.gpio_pin import GPIOPinState

from stpsign_host.sim import Panel
from stpsign_lab.pico._chip import Chip

_GPIO_IN = 4
_FUNCTION_SPI = 1
_SPI_SOURCE_HZ = 48_000_000  # MicroPython's clk_peri; the emulator assumes the system clock


class Wires:
    def __init__(self, chip: Chip, panel: Panel, power_on_ns: float) -> None:
        self._mcu = mcu = chip.mcu
        self._clock = chip.clock
        self._panel = panel
        self._power_on_ns = power_on_ns
        self._levels = 0
        self._driven = 0
        for pin in mcu.gpio:
            pin.add_listener(self._listener(pin.index))
        for bus in (0, 1):
            mcu.spi[bus].on_transmit = partial(self._send_byte, bus)
        self._read_sio, mcu.sio.read_uint32 = mcu.sio.read_uint32, self._read_inputs
        panel.on_outputs = self._update_inputs
        chip.on_reset = self._read_all_pins
        self._read_all_pins()

    def _highs(self, gpio: int) -> set[GPIOPinState]:
        """The pad states that read high. A resistor on the sign holds an undriven OE dark."""
        if gpio not in self._panel.oe_gpios:
            return {GPIOPinState.HIGH, GPIOPinState.INPUT_PULL_UP}
        if self._panel.dark_level:
            return set(GPIOPinState) - {GPIOPinState.LOW}
        return {GPIOPinState.HIGH}

    def _read_all_pins(self) -> None:
        self._levels = sum(
            1 << pin.index for pin in self._mcu.gpio if pin.value in self._highs(pin.index)
        )
        self._panel.drive(self._power_on_ns + self._clock.nanos, self._levels)

    def _listener(self, gpio: int) -> Callable[[int, int], None]:
        highs = self._highs(gpio)
        return lambda state, _before: self._set(gpio, state in highs)

    def _set(self, gpio: int, level: int) -> None:
        if self._levels >> gpio & 1 != level:
            self._levels ^= 1 << gpio
            self._panel.drive(self._power_on_ns + self._clock.nanos, self._levels)

    def _read_inputs(self, offset: int) -> Any:
        if offset == _GPIO_IN:
            self._update_inputs()
        return self._read_sio(offset)

    def _update_inputs(self) -> None:
        driven, levels = self._panel.outputs(self._power_on_ns + self._clock.nanos)
        touched, self._driven = driven | self._driven, driven
        while touched:
            gpio = touched.bit_length() - 1
            touched ^= 1 << gpio
            pin, level = self._mcu.gpio[gpio], bool(levels >> gpio & 1)
            if not driven >> gpio & 1:
                pin.release_input()
            elif pin.input_value != level:
                pin.set_input_value(level)

    def _send_byte(self, bus: int, byte: int) -> None:
        """Play a byte on the pins in SPI mode 0, since the emulator's SPI moves none."""
        spi = self._mcu.spi[bus]
        half_ns = 0.5e9 * self._mcu.clk_peri / (spi.clock_frequency * _SPI_SOURCE_HZ)
        gpios = [
            pin.index
            for pin in self._mcu.gpio
            if pin.function_select == _FUNCTION_SPI and pin.index >> 3 & 1 == bus
        ]

        def edge(number: int) -> None:
            for gpio in gpios:
                if gpio & 3 == 2:
                    self._set(gpio, number & 1)
                elif gpio & 3 == 3 and number < 16:
                    self._set(gpio, byte >> 7 - number // 2 & 1)
            if number == 16:
                spi.complete_transmit(0)
            else:
                self._clock.create_alarm(partial(edge, number + 1)).schedule(half_ns)

        edge(0)
