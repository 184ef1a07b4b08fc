"""One power-on of an emulated RP2040: its clock stepping, USB console and model corrections."""

from collections.abc import Callable
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.execute_batch import execute_batch
from rp2040py.simulator import Simulator
from rp2040py.usb.cdc import USBCDC
from rp2040py.utils.logging import ConsoleLogger, LogLevel

FLASH_ADDRESS = 0x10000000
CYCLE_NS = 8

_NEVER_DUE = 1 << 62
_PIO_PAGES = (0x50200, 0x50300)
_SHIFTCTRL = {0xD0 + 24 * index: index for index in range(4)}
_FIFO_JOIN = 3 << 30
_PWM_CSR = 0
_PWM_INVERT_A = 4


class Chip:
    def __init__(self, flash: bytes, on_output: Callable[[bytes | bytearray], None]) -> None:
        self._simulator = Simulator()
        self.mcu: Any = self._simulator.rp2040
        self.clock = self._simulator.clock
        self.mcu.logger = ConsoleLogger(LogLevel.ERROR, True)
        self.mcu.load_bootrom(BOOTROM_B1)
        self.mcu.flash[: len(flash)] = flash
        self.mcu.core.pc = FLASH_ADDRESS
        self.on_reset: Callable[[], None] | None = None
        self.fast_step: Callable[[], None] | None = None
        self._exact = False
        self._deadline = self.clock.create_alarm(self.pause)
        self.console = _Console(self.mcu.usb_ctrl, on_output)
        self.mcu.watchdog.on_watchdog_trigger = self._reset
        peripherals: dict[int, Any] = self.mcu.peripherals
        for page, pio in zip(_PIO_PAGES, self.mcu.pio, strict=True):
            peripherals[page] = _Pio(pio, self._on_pio_write)
        for channel in self.mcu.pwm.channels:
            _invert_at_once(self.mcu.pwm, channel)

    def _reset(self) -> None:
        self.mcu.enter_reset(from_watchdog=True)
        self.mcu.watchdog.write_uint32(0, 0)  # a real reset disables the watchdog
        self.console.drop()
        self.mcu.leave_reset()
        if self.on_reset:
            self.on_reset()

    def pause(self) -> None:
        """Make `step` return early."""
        self._simulator.stopped = True

    def _on_pio_write(self) -> None:
        if self._exact:
            self.pause()

    def step(self, most_ns: float, exact: bool) -> None:
        """Run for at most that long.

        The emulator's own loop gives PIO one step an instruction and skips idle time. With
        `exact`, it runs only while no state machine has anything to do.
        """
        self._exact = exact
        self._simulator.stopped = False
        self._deadline.schedule(most_ns)
        busy = [pio for pio in self.mcu.pio if pio.next_due_fp < _NEVER_DUE]
        if self.fast_step:
            while not self._simulator.stopped:
                self.fast_step()
        elif exact and busy:
            self._step_clock_by_clock()
        else:
            execute_batch(self._simulator, 1)

    def _step_clock_by_clock(self) -> None:
        simulator, core, tick = self._simulator, self.mcu.core, self.clock.tick
        advance_0, advance_1 = [pio.advance for pio in self.mcu.pio]
        for _ in range(1000):
            if simulator.stopped:
                break
            for _ in range(1 if core.waiting else core.execute_instruction()):
                tick(CYCLE_NS)
                advance_0(1)
                advance_1(1)


class _Console:
    """USB serial that answers the board's reads only with data.

    The emulator's host sends an empty packet every 10 µs, which slows bytecode up to threefold.
    """

    def __init__(self, usb: Any, on_output: Callable[[bytes | bytearray], None]) -> None:
        self._usb = usb
        self._cdc = USBCDC(usb)
        self._cdc.on_serial_data = self._on_output = on_output
        self._cdc.on_device_connected = self._on_connected
        self._control_read, usb.on_endpoint_read = usb.on_endpoint_read, self._on_read
        self._unsent = bytearray()
        self._wanted: tuple[int, int] | None = None
        self.connected = False

    def _on_connected(self) -> None:
        self.connected = True
        self._on_output(b"")

    def drop(self) -> None:
        self._cdc.reset()
        self._wanted = None
        self.connected = False

    def _on_read(self, endpoint: int, size: int) -> None:
        if endpoint:
            self._wanted = endpoint, size
            self.write(b"")
        else:
            self._control_read(endpoint, size)

    def write(self, data: bytes) -> None:
        self._unsent += data
        if self._wanted and self._unsent:
            (endpoint, size), self._wanted = self._wanted, None
            packet = self._unsent[:size]
            del self._unsent[:size]
            self._usb.endpoint_read_done(endpoint, packet)


class _Pio:
    """A PIO block whose pins follow register writes at once, and whose FIFOs empty on a join."""

    def __init__(self, pio: Any, on_write: Callable[[], None]) -> None:
        self._pio = pio
        self._on_write = on_write
        self.read_uint32 = pio.read_uint32

    def write_uint32_atomic(self, offset: int, value: int, atomic_type: int) -> None:
        pio = self._pio
        before = pio.read_uint32(offset) if offset in _SHIFTCTRL else None
        pio.write_uint32_atomic(offset, value, atomic_type)
        if before is not None and (before ^ pio.read_uint32(offset)) & _FIFO_JOIN:
            machine = pio.machines[_SHIFTCTRL[offset]]
            machine.tx_fifo.reset()
            machine.rx_fifo.reset()
            pio.rp2040.dma.set_dreq(machine.dreq_tx)
            pio.rp2040.dma.clear_dreq(machine.dreq_rx)
        pio.check_changed_pins()
        self._on_write()


def _invert_at_once(pwm: Any, channel: Any) -> None:
    """On silicon an inverter follows the comparator; the model waits for the next wrap."""
    write_register = channel.write_register

    def write(offset: int, value: int) -> None:
        changed = channel.csr ^ value if offset == _PWM_CSR else 0
        write_register(offset, value)
        for side in (0, 1):
            if changed & _PWM_INVERT_A << side:
                for gpio in range(2 * channel.index + side, 30, 16):
                    pwm.gpio_set(gpio, not pwm.gpio_value >> gpio & 1)

    channel.write_register = write
