"""MicroPython's `machine`, acting on the active simulated board."""

from typing import NoReturn

from stpsign_host.shim._board import (
    DEEPSLEEP_RESET,
    HARD_RESET,
    PWRON_RESET,
    SOFT_RESET,
    WDT_RESET,
)
from stpsign_host.shim._errors import BoardReset
from stpsign_host.shim._rp2.board import Rp2Board
from stpsign_host.shim._standard_modules import whole
from stpsign_host.shim._unmodelled import module_lacks, refuse
from stpsign_host.shim._viper import signed
from stpsign_host.shim.active import current_board, find_board
from stpsign_host.shim.modules._buses import PWM, SPI
from stpsign_host.shim.modules._i2c import I2C, SoftI2C
from stpsign_host.shim.modules._i2s import I2S
from stpsign_host.shim.modules._pin import ADC, Pin, Signal
from stpsign_host.shim.modules._timers import RTC, WDT, Timer
from stpsign_host.shim.modules._uart import UART

__all__ = [
    "ADC",
    "DEEPSLEEP_RESET",
    "HARD_RESET",
    "I2C",
    "I2S",
    "PWM",
    "PWRON_RESET",
    "RTC",
    "SOFT_RESET",
    "SPI",
    "UART",
    "WDT",
    "WDT_RESET",
    "Pin",
    "Signal",
    "SoftI2C",
    "Timer",
    "deepsleep",
    "disable_irq",
    "enable_irq",
    "freq",
    "idle",
    "lightsleep",
    "mem8",
    "mem16",
    "mem32",
    "reset",
    "reset_cause",
    "soft_reset",
    "unique_id",
]

__getattr__ = module_lacks(
    "machine",
    """
    ADCBlock CAN Counter DAC Encoder I2CTarget SDCard SoftSPI TouchPad USBDevice
    bitstream bootloader dht_readinto sleep time_pulse_us wake_reason
    SLEEP DEEPSLEEP PIN_WAKE EXT0_WAKE EXT1_WAKE TIMER_WAKE TOUCHPAD_WAKE ULP_WAKE
    """,
)

_IDLE_NS = 100_000
_RP2_PERIPHERAL_HZ = 48_000_000


class _Memory:
    def __init__(self, size: int) -> None:
        self._size = size

    def __getitem__(self, address: int) -> int:
        board = current_board()
        board.operate()
        return signed(board.read(address & 0xFFFFFFFF, self._size))

    def __setitem__(self, address: int, value: int) -> None:
        board = current_board()
        board.operate()
        board.write(address & 0xFFFFFFFF, value, self._size)


mem8, mem16, mem32 = _Memory(1), _Memory(2), _Memory(4)


def freq(hz: int | None = None, peripheral_hz: int | None = None, /) -> int | None:
    board = current_board()
    if hz is None:
        return board.cpu_hz
    if peripheral_hz is not None and not board.profile.is_rp2:
        raise TypeError("function expected at most 1 arguments, got 2")
    board.set_cpu_hz(whole(hz))
    if peripheral_hz not in (None, _RP2_PERIPHERAL_HZ):
        if peripheral_hz == hz:
            refuse("a peripheral clock other than 48 MHz")
        raise ValueError("peripheral freq must be 48_000_000 or the same as the MCU freq")
    return None


def unique_id() -> bytes:
    board = find_board()
    return board.unique_id if board else Rp2Board.unique_id


def disable_irq() -> int:
    scheduler = current_board().scheduler
    scheduler.poll()
    return int(scheduler.disable_irqs(True))


def enable_irq(state: int, /) -> None:
    scheduler = current_board().scheduler
    scheduler.disable_irqs(bool(whole(state)))
    scheduler.poll()


def lightsleep(ms: int | None = None, /) -> None:
    board = current_board()
    board.operate()
    if ms is None:
        raise RuntimeError("nothing that the shim models could end this lightsleep: give it a time")
    board.light_sleep(whole(ms))
    board.scheduler.poll()


def deepsleep(ms: int | None = None, /) -> NoReturn:
    board = current_board()
    board.operate()
    board.deep_sleep(None if ms is None else whole(ms))


def idle() -> None:
    current_board().scheduler.sleep(_IDLE_NS, may_skip=False)


def reset() -> NoReturn:
    current_board().hard_reset(HARD_RESET)


def soft_reset() -> NoReturn:
    current_board().soft_reset()
    raise BoardReset("machine.soft_reset()")


def reset_cause() -> int:
    return current_board().reset_cause
