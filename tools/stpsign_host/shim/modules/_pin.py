"""`machine.Pin`, `machine.Signal` and `machine.ADC`."""

from collections.abc import Callable
from typing import Any

from stpsign_host.shim._gpio import with_bit
from stpsign_host.shim._unmodelled import lacks, refuse
from stpsign_host.shim.active import current_board

_OMITTED: Any = object()
_PICO_LED = 25
_RP2_ADC_PINS = range(26, 30)
_PIN_LACKS = """
    board cpu ALT ALT_SPI ALT_UART ALT_I2C ALT_PWM ALT_SIO ALT_PIO0 ALT_PIO1 ALT_PIO2 ALT_GPCK
    ALT_USB ALT_HSTX ALT_XIP_CS1 ALT_CORESIGHT_TRACE ALT_UART_AUX WAKE_LOW WAKE_HIGH
    DRIVE_0 DRIVE_1 DRIVE_2 DRIVE_3
"""
_ADC_LACKS = """
    init deinit block read read_uv atten width
    WIDTH_9BIT WIDTH_10BIT WIDTH_11BIT WIDTH_12BIT WIDTH_13BIT
"""


def gpio_number(pin: "Pin | int | str") -> int:
    if isinstance(pin, Pin):
        return pin._gpio
    personality = current_board().personality
    if isinstance(pin, str) and current_board().profile.is_rp2:
        names = {f"{prefix}{n}": n for n in personality.gpios for prefix in ("GP", "GPIO")}
        pin = (names | {"LED": _PICO_LED}).get(pin, pin)
    if not isinstance(pin, int) or pin not in personality.gpios:
        raise ValueError("invalid pin")
    return pin


def _refuse_keywords(given: dict[str, object], *real: str) -> None:
    for name in given:
        if name in real:
            refuse(f"a Pin's {name}")
        raise TypeError("extra keyword arguments given")


@lacks("machine", _PIN_LACKS)
class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    def __init__(self, id: "Pin | int | str", /, *args: Any, **keywords: Any) -> None:
        self._board = current_board()
        self._gpio = gpio_number(id)
        if args or keywords:
            self.init(*args, **keywords)

    def init(
        self,
        mode: int | None = None,
        pull: int | None = _OMITTED,
        *,
        value: object = None,
        **others: object,
    ) -> None:
        board, gpio = self._board, self._gpio
        if not board.profile.is_rp2 and "drive" in others:
            board.gpio.drives[gpio] = others.pop("drive")
        _refuse_keywords(others, "alt", "drive", "hold")
        board.operate()
        pads, software = board.gpio, board.gpio.software
        is_rp2 = board.profile.is_rp2
        if mode not in (None, self.IN, self.OUT, self.OPEN_DRAIN):
            raise ValueError(f"invalid pin mode {mode}")
        if mode and gpio in board.profile.input_only_pins:
            raise ValueError("pin can only be input")
        if value is not None and (mode == self.OUT or not is_rp2):
            software.values = with_bit(software.values, gpio, value)
        if mode is not None:
            pads.open_drain = with_bit(pads.open_drain, gpio, mode == self.OPEN_DRAIN)
            software.enables = with_bit(software.enables, gpio, mode == self.OUT)
            if mode == self.OPEN_DRAIN:
                self._write(value is None or value)
            pads.connect(gpio, software)
        pads.update(software)
        # An RP2 drops the pull unless it is named again.
        if pull is not _OMITTED or is_rp2:
            pads.pull(gpio, {self.PULL_UP: 1, self.PULL_DOWN: 0}.get(pull or 0))

    def value(self, level: object = _OMITTED, /) -> int | None:
        self._board.operate()
        if level is _OMITTED:
            return self._board.gpio.read() >> self._gpio & 1
        self._write(level)
        return None

    __call__ = value

    def _write(self, level: object) -> None:
        pads, gpio = self._board.gpio, self._gpio
        software = pads.software
        if pads.open_drain >> gpio & 1:
            software.enables = with_bit(software.enables, gpio, not level)
            level = 0
        software.values = with_bit(software.values, gpio, level)
        pads.update(software)

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(not self._board.gpio.levels >> self._gpio & 1)

    def irq(
        self,
        handler: Callable[["Pin"], object] | None = None,
        trigger: int = IRQ_FALLING | IRQ_RISING,
        hard: bool = False,
        **others: object,
    ) -> None:
        """A hard handler is run like a soft one."""
        _refuse_keywords(others, "wake")
        board = self._board
        board.operate()

        def on_change(level: int) -> None:
            if handler and trigger & (self.IRQ_RISING if level else self.IRQ_FALLING):
                board.scheduler.interrupt(self, handler, self)

        board.gpio.watch(self._gpio, on_change if handler else None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pin) and other._gpio == self._gpio

    def __hash__(self) -> int:
        return self._gpio

    def __repr__(self) -> str:
        return f"Pin({self._gpio})"


class Signal:
    """Takes a pin, or the arguments of one."""

    def __init__(self, *args: Any, invert: object = False, **keywords: Any) -> None:
        self._invert = bool(invert)
        if args and isinstance(args[0], Pin | Signal):
            if args[1:] or keywords:
                raise TypeError("a Signal of a pin takes only invert")
            self._pin = args[0]
        else:
            if invert and "value" in keywords:
                keywords["value"] = not keywords["value"]
            self._pin = Pin(*args, **keywords)

    def value(self, level: object = _OMITTED, /) -> int | None:
        if level is _OMITTED:
            return int(bool(self._pin.value()) != self._invert)
        return self._pin.value(bool(level) != self._invert)

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


@lacks("machine", _ADC_LACKS)
class ADC:
    """Reads `board.analog[gpio]`: 0 to 65535, or a function that returns it."""

    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    CORE_TEMP = 4

    def __init__(self, source: Pin | int, *, atten: int | None = None) -> None:
        self._board = board = current_board()
        board.operate()
        is_rp2 = board.profile.is_rp2
        if is_rp2 and atten is not None:
            raise TypeError("function doesn't take keyword arguments")
        self._gpio: int | None
        if is_rp2 and isinstance(source, int) and 0 <= source <= self.CORE_TEMP:
            self._gpio = (*_RP2_ADC_PINS, None)[source]  # a channel's number leaves its pad alone
            return
        self._gpio = gpio_number(source)
        if self._gpio not in (_RP2_ADC_PINS if is_rp2 else board.profile.adc_pins):
            raise ValueError("Pin doesn't have ADC capabilities" if is_rp2 else "invalid pin")
        board.gpio.release(self._gpio)

    def read_u16(self) -> int:
        """Twelve bits, stretched to sixteen."""
        board = self._board
        board.operate()
        gpio = self._gpio
        level = _sensor_level(board.temperature) if gpio is None else board.analog.get(gpio, 0)
        raw = min(max(int(level() if callable(level) else level), 0), 65535) >> 4
        return raw << 4 | raw >> 8


def _sensor_level(celsius: float) -> int:
    """The RP2's sensor gives 0.706 V at 27 °C, and 1.721 mV less for each degree more."""
    return round((0.706 - 0.001721 * (celsius - 27)) / 3.3 * 4095) << 4
