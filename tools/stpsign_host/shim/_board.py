"""What every simulated board has. Each port adds its peripherals and its refusals."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

from stpsign_host.profiles import Profile
from stpsign_host.shim._clock import EXACT_UNTIL_NS, Clock, Event, on_grid
from stpsign_host.shim._errors import BoardReset, BusFault
from stpsign_host.shim._event_loop import EventLoop, discard
from stpsign_host.shim._gpio import Gpio
from stpsign_host.shim._i2c import I2cBus, I2cDevices
from stpsign_host.shim._memory import RAM, Memory
from stpsign_host.shim._personality import PERSONALITIES
from stpsign_host.shim._pwm import PwmChannel
from stpsign_host.shim._scheduler import Scheduler
from stpsign_host.shim._spi import SpiBus
from stpsign_host.shim._streams import Console
from stpsign_host.shim._tasks import Tasks
from stpsign_host.shim._uart import UartPort, UartSettings

if TYPE_CHECKING:
    from stpsign_host.sim import Panel

_OPERATION_NS = 2000
_TICKS_NS = 1000
PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = range(1, 6)
_RESETS = {
    HARD_RESET: "machine.reset()",
    WDT_RESET: "the watchdog reset the board",
    DEEPSLEEP_RESET: "machine.deepsleep()",
}


@dataclass(frozen=True)
class Resources:
    """What the program holds. Two snapshots are equal if nothing leaked between them."""

    timers: int
    pwm_pins: tuple[int, ...]
    spi_pins: tuple[int, ...]
    pio_words: tuple[int, ...] = ()
    running_machines: tuple[int, ...] = ()
    dma_channels: tuple[int, ...] = ()
    rmt_pins: tuple[int, ...] = ()
    pwm_channels: int = 0
    spi_buses: tuple[int, ...] = ()


class Board(ABC):
    unique_id: bytes

    def __init__(self, profile: Profile, panel: "Panel", resistors: dict[int, int]) -> None:
        """`resistors` gives the level that an external resistor pulls each GPIO to."""
        self.profile = profile
        self.personality = PERSONALITIES[profile.mcu]
        self.clock = Clock()
        self.scheduler = Scheduler(self.clock)
        self.gpio = Gpio(self.clock, panel, resistors)
        self.memory = Memory()
        self.heap_bytes = profile.heap_bytes
        self.mem_free = self.heap_bytes
        self.ticks_start_ms = 0
        self.operations = 0
        self.timer_jitter: Callable[[], float | None] | None = None
        self.analog: dict[int, int | Callable[[], int]] = {}
        self.temperature: float = 27
        self.i2c: I2cDevices = {}
        self.uart = self._uart_ports()
        self.console = Console()
        self.callback_errors = self.scheduler.callback_errors
        self.reset_cause = PWRON_RESET
        self.timers: dict[object, Event] = {}
        self.watchdog: Event | None = None
        self._failing_operation = 0
        self._halted = False
        self._loop: EventLoop | None = None
        self._tasks = Tasks()
        self._dropped_tasks: set[Any] = set()
        self._power_on()

    @property
    def task_errors(self) -> list[BaseException]:
        """The exceptions that ended asyncio tasks, and that the program has not awaited."""
        return self._tasks.crashes()

    def fail_at(self, n: int, exception: BaseException | type[BaseException] | None) -> None:
        """Raise in place of the nth operation from now, 1 being the next. None calls that off."""
        if exception and n < 1:
            raise ValueError(f"n is {n}: the next operation is 1")
        self._failing_operation = self.operations + n
        self.scheduler.injected = exception() if isinstance(exception, type) else exception

    def set_input(self, gpio: int, level: int | None) -> None:
        """Drive an input from outside, as a button would; None lets go."""
        self.gpio.set_input(gpio, level)

    def stall_dma(self) -> None:
        """Stop every DMA channel where it stands, until the program configures it again."""
        raise ValueError(f"the {self.profile.name} has no rp2.DMA: use timer_jitter")

    def resources(self) -> Resources:
        driven_by = self.gpio.driven_by
        return Resources(
            len(self.timers), driven_by("pwm"), driven_by("spi"), **self._port_resources()
        )

    def operate(self, ns: float = _OPERATION_NS) -> None:
        """Begin a call from Python to a pin or a peripheral."""
        if self._halted:
            raise RuntimeError("the simulated board that this object belongs to has stopped")
        self.scheduler.poll()
        self.clock.advance(ns)
        self.operations += 1
        if self.operations == self._failing_operation and self.scheduler.injected:
            raise self.scheduler.injected

    def read_ticks_ns(self) -> int:
        self.scheduler.poll()
        self.clock.advance(_TICKS_NS)
        return self.scheduler.now + self.ticks_start_ms * 1_000_000

    @property
    def rtc_ns(self) -> int:
        """Unix time."""
        return self._rtc_offset_ns + self.scheduler.now

    @rtc_ns.setter
    def rtc_ns(self, ns: int) -> None:
        self._rtc_offset_ns = ns - self.scheduler.now

    def event_loop(self, fresh: bool = False) -> EventLoop:
        if fresh:
            self._drop_tasks()
        if not self._loop:
            self._loop = EventLoop(
                self.scheduler,
                self._tasks,
                lambda: bool(self.timers) or not self.scheduler.alarms.is_empty(),
            )
        return self._loop

    def read(self, address: int, size: int = 4) -> int:
        _check_access(address, size)
        return self.memory.read(address, size) if address in RAM else self._read_register(address)

    def write(self, address: int, value: int, size: int = 4) -> None:
        _check_access(address, size)
        if address in RAM:
            self.memory.write(address, value, size)
        else:
            self._write_register(address, value & 0xFFFFFFFF)

    def no_register(self, address: int) -> NoReturn:
        raise BusFault(f"the simulated {self.profile.mcu} has no register at {address:#x}")

    def free_unreferenced(self) -> None:
        self.memory.free_unreferenced()

    def set_cpu_hz(self, hz: int) -> None:
        self.cpu_hz = hz
        self.cycle_ns = on_grid(1e9 / hz)

    @abstractmethod
    def light_sleep(self, ms: int) -> None: ...

    @abstractmethod
    def deep_sleep(self, ms: int | None) -> NoReturn:
        """Without a time only the reset pin could end it, and it is taken to do so at once."""

    def _stop_clocks(
        self, ms: int, running_on: Collection[Event], is_woken: Callable[[], bool]
    ) -> None:
        """The pins keep their levels, and callbacks wait for the end."""
        scheduler, ns = self.scheduler, ms * 1_000_000
        were_disabled = scheduler.disable_irqs(True)
        for port in self.uart.values():
            port.received()
        try:
            with self.clock.stopped(running_on):
                # Still pins cost nothing to simulate, so a row that stays lit is seen in full.
                scheduler.sleep(ns, self.clock.now + ns > EXACT_UNTIL_NS / 2, is_woken)
        finally:
            scheduler.disable_irqs(were_disabled and scheduler.irqs_disabled)
            for port in self.uart.values():
                port.received(is_listening=False)

    def soft_reset(self) -> None:
        self._end_program()
        self._soft_reset_port()

    def hard_reset(self, cause: int) -> NoReturn:
        self._restart(cause)
        raise BoardReset(_RESETS[cause])

    def _restart(self, cause: int) -> None:
        self._end_program()
        if self.watchdog:
            self.watchdog.cancel()
        self.reset_cause = self._reported_cause(cause)
        self._power_on()

    def power_off(self) -> None:
        self._end_program()
        self._halted = True
        while self._dropped_tasks:
            discard(self._dropped_tasks.pop())

    def _power_on(self) -> None:
        self.clock.reset()
        self.watchdog = None
        self.rtc_ns = self.personality.rtc_start * 10**9
        Board.set_cpu_hz(self, self.profile.cpu_hz)
        self._power_on_port()

    def _end_program(self) -> None:
        forget_drivers()
        self._drop_tasks()
        while self.timers:
            self.timers.popitem()[1].cancel()
        for port in self.uart.values():
            port.close()
        self.gpio.unwatch_all()
        self.scheduler.drop_callbacks()

    def _drop_tasks(self) -> None:
        """A board never runs the `finally` blocks of dropped tasks, so they wait for power-off."""
        self.console.close()
        if self._loop:
            self._dropped_tasks |= self._loop.abandon()
            self._loop = None

    @abstractmethod
    def pwm(self, gpio: int) -> PwmChannel: ...

    @abstractmethod
    def spi(self, number: int) -> SpiBus: ...

    @abstractmethod
    def i2c_bus(self, number: int, given: dict[str, int]) -> I2cBus:
        """`given` holds the fields of I2cBus that the caller named."""

    @abstractmethod
    def uart_settings(self, number: int, given: dict[str, Any]) -> UartSettings: ...

    @abstractmethod
    def _uart_ports(self) -> dict[int, UartPort]: ...

    @abstractmethod
    def check_timer(self, number: int, hard: bool) -> None: ...

    @abstractmethod
    def check_watchdog(self, timeout_ms: int) -> None: ...

    @abstractmethod
    def _power_on_port(self) -> None: ...

    @abstractmethod
    def _soft_reset_port(self) -> None: ...

    @abstractmethod
    def _reported_cause(self, cause: int) -> int: ...

    @abstractmethod
    def _port_resources(self) -> dict[str, Any]: ...

    @abstractmethod
    def _read_register(self, address: int) -> int: ...

    @abstractmethod
    def _write_register(self, address: int, value: int) -> None: ...


def _check_access(address: int, size: int) -> None:
    if address % size:
        raise BusFault(f"{address:#x} is not aligned to {size} bytes")
    if size != 4 and address not in RAM:
        raise BusFault(f"the register at {address:#x} needs a 32-bit access")


def forget_drivers() -> None:
    """The library stays imported from board to board; this list is all that it remembers."""
    if module := sys.modules.get("stpsign._ports.output"):
        module.owners.clear()
