"""`machine.I2C` and `machine.SoftI2C`."""

import errno
from collections.abc import Iterable
from typing import Any, NoReturn

from stpsign_host.shim._board import Board
from stpsign_host.shim._clock import on_grid
from stpsign_host.shim._i2c import I2cBus, I2cDevice
from stpsign_host.shim.active import current_board
from stpsign_host.shim.modules._pin import Pin, gpio_number

_ADDRESSES = range(0x08, 0x78)
_BYTE_CLOCKS = 9
_IDLE_BYTE = b"\xff"


def _register_number(register: int, bits: int) -> bytes:
    if bits % 8 or bits > 32:
        raise ValueError("invalid addrsize")
    return (register % (1 << bits)).to_bytes(bits // 8)


def _read(device: I2cDevice | None, count: int) -> bytes:
    data = bytes(memoryview(device.read(count))) if device else b""
    return data[:count].ljust(count, _IDLE_BYTE)


def _bytes(data: Any) -> bytes:
    return data.encode() if isinstance(data, str) else bytes(memoryview(data))


class _Controller:
    _board: Board
    _bus: I2cBus

    def scan(self) -> list[int]:
        return [address for address in _ADDRESSES if self._probe(address)]

    def readfrom(self, address: int, count: int, stop: object = True, /) -> bytes:
        device = self._select(address)
        self._spend(count)
        return _read(device, count)

    def readfrom_into(self, address: int, buffer: Any, stop: object = True, /) -> None:
        target = memoryview(buffer).cast("B")
        target[:] = self.readfrom(address, len(target))

    def writeto(self, address: int, buffer: Any, stop: object = True, /) -> int:
        if data := _bytes(buffer):
            device = self._select(address)
            self._spend(len(data))
            device.write(data)
        elif not self._probe(address):
            raise OSError(errno.ENODEV, "ENODEV")
        return len(data)

    def writevto(self, address: int, buffers: Iterable[Any], stop: object = True, /) -> int:
        return self.writeto(address, b"".join(map(_bytes, buffers)))

    def readfrom_mem(self, addr: int, memaddr: int, count: int, *, addrsize: int = 8) -> bytes:
        self.writeto(addr, _register_number(memaddr, addrsize), False)
        return self.readfrom(addr, count)

    def readfrom_mem_into(self, addr: int, memaddr: int, buffer: Any, *, addrsize: int = 8) -> None:
        self.writeto(addr, _register_number(memaddr, addrsize), False)
        self.readfrom_into(addr, buffer)

    def writeto_mem(self, addr: int, memaddr: int, buffer: Any, *, addrsize: int = 8) -> None:
        self.writevto(addr, (_register_number(memaddr, addrsize), buffer))

    def _probe(self, address: int) -> bool:
        return self._find(address) is not None

    def _select(self, address: int) -> I2cDevice:
        if (device := self._find(address)) is None:
            raise OSError(self._bus.nack, errno.errorcode[self._bus.nack])
        return device

    def _find(self, address: int) -> I2cDevice | None:
        """Nothing answers once something else has taken a pin."""
        bus, devices = self._bus, self._board.i2c
        self._board.operate()
        self._spend(1)
        if not bus.driver.pads >> bus.scl & bus.driver.pads >> bus.sda & 1:
            return None
        return devices.get((bus.sda, address), devices.get(address))

    def _spend(self, count: int) -> None:
        self._board.clock.advance(on_grid(count * _BYTE_CLOCKS * 1e9 / self._bus.freq))


class I2C(_Controller):
    def __new__(cls, *args: Any, **keywords: Any) -> Any:
        if args[:1] == (-1,) and not current_board().profile.is_rp2:
            return SoftI2C(*args[1:], **keywords)
        return super().__new__(cls)

    def __init__(
        self,
        id: int = 0,
        *,
        scl: Pin | int | None = None,
        sda: Pin | int | None = None,
        freq: int | None = None,
        timeout: int | None = None,
    ) -> None:
        self._board, self._id = current_board(), id
        self._board.operate()
        if isinstance(freq, float):
            raise TypeError("can't convert float to int")
        pins = {name: gpio_number(p) for name, p in (("scl", scl), ("sda", sda)) if p is not None}
        rates = {name: n for name, n in (("freq", freq), ("timeout", timeout)) if n is not None}
        self._bus = bus = self._board.i2c_bus(id, pins | rates)
        if pins or rates or not bus.is_open or not self._board.profile.is_rp2:
            self._take_pins()

    def _take_pins(self) -> None:
        self._bus.is_open = True
        for gpio in (self._bus.scl, self._bus.sda):
            self._board.gpio.pull(gpio, 1)
            self._board.gpio.connect(gpio, self._bus.driver)

    def _probe(self, address: int) -> bool:
        if self._board.profile.is_rp2:  # it does this in software, and then takes the pins back
            self._take_pins()
        return super()._probe(address)

    def init(self, *args: Any, **keywords: Any) -> NoReturn:
        raise OSError("I2C operation not supported")

    start = stop = readinto = write = init

    def __repr__(self) -> str:
        bus = self._bus
        freq, pins = f"freq={bus.freq}", f"scl={bus.scl}, sda={bus.sda}"
        first, second = (freq, pins) if self._board.profile.is_rp2 else (pins, freq)
        return f"I2C({self._id}, {first}, {second}, timeout={bus.timeout})"


class SoftI2C(_Controller):
    def __init__(self, *args: Any, **keywords: Any) -> None:
        self._board = current_board()
        self._device: I2cDevice | None = None
        self._wants_address = False
        self._written = b""
        self.init(*args, **keywords)

    def init(
        self, scl: Pin | int, sda: Pin | int, *, freq: int = 400_000, timeout: int = 50_000
    ) -> None:
        for pin in (scl, sda):
            Pin(pin, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        half_clock_us = max(1, 500_000 // freq)
        pins = gpio_number(scl), gpio_number(sda)
        self._bus = I2cBus(self._board.gpio.software, *pins, 500_000 // half_clock_us, timeout)

    def start(self) -> None:
        self.stop()
        self._wants_address = True

    def stop(self) -> None:
        self._board.operate()
        device, written = self._device, self._written
        self._device, self._written, self._wants_address = None, b"", False
        if device and written:
            device.write(written)

    def write(self, buffer: Any, /) -> int:
        """The first byte after `start` is the address. Returns how many were acknowledged."""
        data = body = _bytes(buffer)
        if data and self._wants_address:
            self._device, self._wants_address, body = self._find(data[0] >> 1), False, data[1:]
        if self._device is None:
            return 0
        self._spend(len(body))
        self._written += body
        return len(data)

    def readinto(self, buffer: Any, nack: object = True, /) -> None:
        self._board.operate()
        target = memoryview(buffer).cast("B")
        self._spend(len(target))
        target[:] = _read(self._device, len(target))

    def __repr__(self) -> str:
        return f"SoftI2C(scl={self._bus.scl}, sda={self._bus.sda}, freq={self._bus.freq})"
