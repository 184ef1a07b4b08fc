"""A Pico, Pico W or Pico 2."""

from typing import Any, NoReturn

from stpsign_host.shim._board import DEEPSLEEP_RESET, WDT_RESET, Board
from stpsign_host.shim._i2c import I2cBus
from stpsign_host.shim._memory import RAM
from stpsign_host.shim._rp2 import dma, pio_block, serial
from stpsign_host.shim._rp2.assembler import NOP
from stpsign_host.shim._rp2.dma import DmaController
from stpsign_host.shim._rp2.fabric import Fabric
from stpsign_host.shim._rp2.pio_block import PioBlock
from stpsign_host.shim._rp2.pwm import Slice, SliceChannel
from stpsign_host.shim._rp2.spi import Rp2Spi
from stpsign_host.shim._rp2.stepper import Stepper
from stpsign_host.shim._uart import UartPort, UartSettings

_SIO = 0xD0000000
_GPIO_IN, _GPIO_OUT = _SIO + 0x04, _SIO + 0x10
_ALIAS_BITS = 0x3000
_PLAIN, _TOGGLE, _SET, _CLEAR = range(4)
# From GPIO_OUT on, each four or eight bytes apart; then the same four for GPIO_OE.
_SIO_WRITES = (_PLAIN, _SET, _CLEAR, _TOGGLE)
_WATCHDOG_ENABLE = 1 << 30
_LONGEST_WATCHDOG_MS = 8388
_LONGEST_SLEEP_MS = 2**32 // 1000 - 1
_WIRELESS_WORDS, _WIRELESS_DMA_CHANNELS = 6, 2
_PAD_AT_RESET = 0x56  # 4 mA, slow slew
_DRIVES_MA = (2, 4, 8, 12)


def _apply(kind: int, old: int, value: int) -> int:
    return (value, old ^ value, old | value, old & ~value)[kind]


class Rp2Board(Board):
    unique_id = b"stpsign0"

    def _power_on_port(self) -> None:
        self.is_rp2350 = is_rp2350 = self.profile.mcu == "RP2350"
        self.gpio.reset(pulled_down=(1 << len(self.personality.gpios)) - 1, isolated=is_rp2350)
        self._sio_stride = 8 if is_rp2350 else 4
        self._watchdog_ctrl = 0x400D8000 if is_rp2350 else 0x40058000
        self._slices = [Slice(self.clock, self.gpio, lambda: self.cpu_hz) for _ in range(8)]
        self._buses = [Rp2Spi(self.clock, self.gpio, number) for number in range(2)]
        self._i2c_buses = serial.i2c_buses()
        for port in self.uart.values():
            port.settings = port.defaults
        fabric = Fabric(self.gpio, self.memory, self._read_for_dma, self._write_for_dma)
        self.dma = DmaController(fabric, is_rp2350)
        self.blocks = [PioBlock(fabric, number) for number in range(3 if is_rp2350 else 2)]
        self.stepper = Stepper(self.clock, self.gpio, fabric, self.blocks, self.cycle_ns)
        self._claimed: set[int] = set()  # through rp2.StateMachine
        self._claimed_by_sdk: set[int] = set()  # by I2S or the wireless driver
        self._pad_base = 0x40038004 if is_rp2350 else 0x4001C004
        self._pads = [_PAD_AT_RESET] * len(self.personality.gpios)
        if self.profile.has_radio:
            self._claimed_by_sdk.add(self._wireless_machine)
            block = self.blocks[-1]
            block.load([NOP] * _WIRELESS_WORDS)
            block.foreign_words = block.used_words
            for _ in range(_WIRELESS_DMA_CHANNELS):
                self.dma.claim(None)

    def _soft_reset_port(self) -> None:
        """Pins stay as they are, and so do state machines that were never claimed."""
        while self._claimed:
            block, index = divmod(self._claimed.pop(), 4)
            self.write(self.blocks[block].address + (_CLEAR << 12), 1 << index)
        self._claimed_by_sdk &= {self._wireless_machine}
        for each in self.blocks:
            each.used_words = each.foreign_words
        for number, pwm_slice in enumerate(self._slices):
            pwm_slice.has_frequency = False
            if number < 4:  # the port means to stop all eight
                pwm_slice.freeze()
        self.dma.finalise(only_unreferenced=False)

    def _reported_cause(self, cause: int) -> int:
        """The port restarts the chip through its watchdog."""
        return WDT_RESET

    def _port_resources(self) -> dict[str, Any]:
        machines = [machine for block in self.blocks for machine in block.machines]
        return {
            "pio_words": tuple(block.used_words.bit_count() for block in self.blocks),
            "running_machines": tuple(n for n, machine in enumerate(machines) if machine.enabled),
            "dma_channels": tuple(sorted(self.dma.claims)),
        }

    def claim_machine(self, number: int) -> None:
        if not 0 <= number < 4 * len(self.blocks):
            raise ValueError("invalid StateMachine")
        if number in self._claimed_by_sdk:
            raise ValueError("StateMachine claimed by external resource")
        self._claimed.add(number)

    @property
    def _wireless_machine(self) -> int:
        return 4 * len(self.blocks) - 4 if self.profile.has_radio else -1

    def claim_for_sdk(self, words: int) -> tuple[int, int]:
        """Take the lowest unclaimed machine, running or not, of the first block that has room.

        Returns it, and where its program is.
        """
        claimed = self._claimed | self._claimed_by_sdk
        problem = ""
        for first, block in zip(range(0, 12, 4), self.blocks, strict=False):
            problem = "no free state machines"
            for number in [n for n in range(first, first + 4) if n not in claimed][:1]:
                try:
                    offset = block.load([NOP] * words)
                except OSError:
                    problem = "not enough PIO program space"
                    continue
                self._claimed_by_sdk.add(number)
                self.stepper.synchronise()
                block.reset_machine(number % 4)
                block.write(pio_block.machine_register(number % 4, pio_block.EXECCTRL), 0)
                self.stepper.reconfigured()
                return number, offset
        raise OSError(problem)

    def release_for_sdk(self, number: int, offset: int, words: int) -> None:
        self._claimed_by_sdk.discard(number)
        self.blocks[number // 4].unload(offset, words)

    def drive_ma(self, gpio: int) -> int:
        return _DRIVES_MA[self._pads[gpio] >> 4 & 3]

    def _pad_at(self, address: int) -> int | None:
        gpio = ((address & ~_ALIAS_BITS) - self._pad_base) // 4
        return gpio if 0 <= gpio < len(self._pads) else None

    def stall_dma(self) -> None:
        self.dma.stall()

    def free_unreferenced(self) -> None:
        self.dma.finalise(only_unreferenced=True)
        super().free_unreferenced()

    def set_cpu_hz(self, hz: int) -> None:
        hz -= hz % 1000
        if not _pll_makes(hz):
            raise ValueError("cannot change frequency")
        super().set_cpu_hz(hz)
        self.stepper.set_cycle_ns(self.cycle_ns)
        for pwm_slice in self._slices:
            pwm_slice.follow_cpu()

    def light_sleep(self, ms: int) -> None:
        """Any interrupt ends it, and the port then sets up its clocks as at power-on."""
        if ms > _LONGEST_SLEEP_MS:
            raise ValueError("sleep too long")
        if ms <= 1:
            self.scheduler.sleep(ms * 1_000_000, may_skip=False)
            return
        self._stop_clocks(ms, list(self.timers.values()), self.scheduler.has_pending_irq)
        if self.cpu_hz != self.profile.cpu_hz:
            self.set_cpu_hz(self.profile.cpu_hz)

    def deep_sleep(self, ms: int | None) -> NoReturn:
        self.light_sleep(ms or 0)
        self.hard_reset(DEEPSLEEP_RESET)

    def pwm(self, gpio: int) -> SliceChannel:
        return self._slices[gpio >> 1 & 7].pair[gpio & 1]

    def spi(self, number: int) -> Rp2Spi:
        if number not in (0, 1):
            raise ValueError(f"SPI({number}) doesn't exist")
        return self._buses[number]

    def i2c_bus(self, number: int, given: dict[str, int]) -> I2cBus:
        if number not in self._i2c_buses:
            raise ValueError(f"I2C({number}) doesn't exist")
        serial.set_up_i2c(self._i2c_buses[number], number, given)
        return self._i2c_buses[number]

    def uart_settings(self, number: int, given: dict[str, Any]) -> UartSettings:
        return serial.uart_settings(self.uart[number], number, given, self.is_rp2350)

    def _uart_ports(self) -> dict[int, UartPort]:
        return {
            number: UartPort(self.scheduler, self.gpio, pins, serial.UART_FIFO_BYTES)
            for number, pins in serial.UART_PINS.items()
        }

    def check_timer(self, number: int, hard: bool) -> None:
        if number != -1:
            raise ValueError("Timer doesn't exist")

    def check_watchdog(self, timeout_ms: int) -> None:
        if timeout_ms > _LONGEST_WATCHDOG_MS:
            raise ValueError(f"timeout exceeds {_LONGEST_WATCHDOG_MS}")

    def _read_for_dma(self, address: int, size: int) -> int:
        if address in RAM and not address % size:
            return self.memory.read(address, size)
        self._refuse_sio(address)
        return self.read(address, size)

    def _write_for_dma(self, address: int, value: int, size: int) -> None:
        """Between cycles the stepper is in charge, so DMA's own registers are written directly."""
        self._refuse_sio(address)
        if self.dma.has_register(offset := (address & ~_ALIAS_BITS) - dma.BASE):
            self.dma.write(offset, value, address >> 12 & 3)
        elif address >= pio_block.BASE:
            raise NotImplementedError("the shim's DMA reaches PIO's FIFOs, but not its registers")
        else:
            self.write(address, value, size)

    def _refuse_sio(self, address: int) -> None:
        if address >= _SIO:
            self.no_register(address)

    def _peripheral(self, address: int) -> tuple[DmaController | PioBlock, int]:
        plain = address & ~_ALIAS_BITS
        if self.dma.has_register(plain - dma.BASE):
            return self.dma, plain - dma.BASE
        number, offset = divmod(plain - pio_block.BASE, pio_block.STRIDE)
        if 0 <= number < len(self.blocks) and offset < pio_block.SHARED_REGISTERS_END:
            return self.blocks[number], offset
        self.no_register(address)

    def _read_register(self, address: int) -> int:
        if address == _GPIO_IN:
            return self.gpio.read() & 0xFFFFFFFF
        if address == _GPIO_OUT:
            return self.gpio.software.values
        if address == self._watchdog_ctrl:
            return _WATCHDOG_ENABLE if self.watchdog else 0
        if (gpio := self._pad_at(address)) is not None:
            return self._pads[gpio]
        peripheral, offset = self._peripheral(address)
        return peripheral.read(offset)

    def _write_register(self, address: int, value: int) -> None:
        alias = address >> 12 & 3
        if address >= _SIO:
            self._write_sio(address, value)
        elif address & ~_ALIAS_BITS == self._watchdog_ctrl:
            if self.watchdog and not _apply(alias, _WATCHDOG_ENABLE, value) & _WATCHDOG_ENABLE:
                self.watchdog.cancel()
                self.watchdog = None
        elif (gpio := self._pad_at(address)) is not None:
            self._pads[gpio] = _apply(alias, self._pads[gpio], value)
        else:
            peripheral, offset = self._peripheral(address)
            self.stepper.synchronise()
            peripheral.write(offset, value, alias)
            self.stepper.reconfigured()

    def _write_sio(self, address: int, value: int) -> None:
        index, between = divmod(address - _GPIO_OUT, self._sio_stride)
        if between or not 0 <= index < 8:
            self.no_register(address)
        software, kind = self.gpio.software, _SIO_WRITES[index % 4]
        if index < 4:
            software.values = _apply(kind, software.values, value)
        else:
            software.enables = _apply(kind, software.enables, value)
        self.gpio.update(software)


def _pll_makes(hz: int) -> bool:
    """A VCO of 750 to 1600 MHz, in steps of the 12 MHz crystal, then two dividers of 1 to 7."""
    vcos = (hz * first * second for first in range(1, 8) for second in range(1, first + 1))
    return any(750e6 <= vco <= 1600e6 and vco % 12_000_000 == 0 for vco in vcos)
