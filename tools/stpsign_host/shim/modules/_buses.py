"""`machine.PWM` and `machine.SPI`: the arguments. The board's port does the rest."""

from typing import Any

from stpsign_host.shim import _spi
from stpsign_host.shim._pwm import Duty
from stpsign_host.shim._unmodelled import lacks, refuse
from stpsign_host.shim.active import current_board
from stpsign_host.shim.modules._pin import Pin, gpio_number

_DUTY_UNITS = {"duty_u16": "u16", "duty_ns": "ns", "duty": "u10"}


def _pwm_settings(
    freq: int | None = None, *, invert: object = None, **duties: int
) -> tuple[int | None, Duty | None, bool | None]:
    if "lightsleep" in duties and not current_board().profile.is_rp2:
        refuse("a PWM's lightsleep")
    duty = None
    for name, value in duties.items():
        if name not in _DUTY_UNITS:
            raise TypeError("extra keyword arguments given")
        duty = Duty(value, _DUTY_UNITS[name])
    if isinstance(freq, float) or (duty and isinstance(duty.value, float)):
        raise TypeError("can't convert float to int")
    return freq, duty, None if invert is None else bool(invert)


@lacks("machine", "duty")
class PWM:
    def __init__(self, pin: Pin | int, /, *args: Any, **keywords: Any) -> None:
        self._board = current_board()
        self._board.operate()
        gpio = gpio_number(pin)
        self._channel = self._board.pwm(gpio)
        self._channel.open(gpio, *_pwm_settings(*args, **keywords))

    def init(self, *args: Any, **keywords: Any) -> None:
        self._board.operate()
        self._channel.configure(*_pwm_settings(*args, **keywords))

    def deinit(self) -> None:
        self._board.operate()
        self._channel.deinit()

    def freq(self, hz: int | None = None, /) -> int | None:
        if hz is None:
            period_ns = self._channel.period_ns()
            return round(1e9 / period_ns) if period_ns else 0
        self.init(hz)
        return None

    def duty_u16(self, duty: int | None = None, /) -> int | None:
        if duty is None:
            period_ns = self._channel.period_ns()
            return round(65535 * self._channel.high_ns / period_ns) if period_ns else 0
        self.init(duty_u16=duty)
        return None

    def duty_ns(self, duty: int | None = None, /) -> int | None:
        if duty is None:
            return round(self._channel.high_ns)
        self.init(duty_ns=duty)
        return None


def _spi_settings(baudrate: int | None = None, *, bits: int = 8, **given: Any) -> dict[str, Any]:
    if bits != 8:
        refuse("SPI with words of other than 8 bits")
    if not given.keys() <= {"polarity", "phase", "firstbit", "sck", "mosi", "miso"}:
        raise TypeError("extra keyword arguments given")
    for name in ("sck", "mosi", "miso"):
        if given.get(name) is not None:
            given[name] = gpio_number(given[name])
    return given if baudrate is None else given | {"baudrate": baudrate}


class SPI:
    MSB, LSB = _spi.MSB, _spi.LSB

    def __init__(self, id: int, *args: Any, **keywords: Any) -> None:
        self._board = current_board()
        self._board.operate()
        self._bus = self._board.spi(id)
        self._bus.construct(_spi_settings(*args, **keywords))

    def init(self, *args: Any, **keywords: Any) -> None:
        self._board.operate()
        self._bus.init(_spi_settings(*args, **keywords))

    def deinit(self) -> None:
        self._board.operate()
        self._bus.deinit()

    def write(self, data: Any) -> None:
        self._board.operate(self._bus.call_ns)
        self._bus.write(bytes(memoryview(data)))

    def write_readinto(self, data: Any, into: Any) -> None:
        self._board.operate(self._bus.call_ns)
        target = memoryview(into).cast("B")
        if memoryview(data).nbytes != len(target):
            raise ValueError("buffers must be the same length")
        target[:] = self._bus.exchange(bytes(memoryview(data)))

    def readinto(self, into: Any, write: int = 0) -> None:
        self.write_readinto(bytes([write]) * memoryview(into).nbytes, into)

    def read(self, count: int, write: int = 0) -> bytes:
        received = bytearray(count)
        self.readinto(received, write)
        return bytes(received)

    def __repr__(self) -> str:
        settings = self._bus.settings
        return (
            f"SPI({self._bus.number}, baudrate={settings.baudrate}, polarity={settings.polarity}, "
            f"phase={settings.phase}, bits=8, sck={settings.sck}, mosi={settings.mosi}, "
            f"miso={settings.miso})"
        )
