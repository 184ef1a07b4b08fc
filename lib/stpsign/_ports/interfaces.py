"""What the layers above ask of a port. For types only: no board gets it."""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from machine import PWM
from rp2 import DMA

Frame: TypeAlias = bytearray | memoryview
# The addresses that set, clear and read a GPIO, and its mask.
Registers: TypeAlias = Callable[[int], tuple[int, int, int, int]]
# What `rp2.asm_pio` makes. MicroPython's stubs give it no type.
Program: TypeAlias = Any


class Channel(DMA):
    """With the attributes that MicroPython's stubs leave out."""

    channel: int
    registers: memoryview
    read: int
    write: object
    ctrl: int


class Gpios(Protocol):
    """A microcontroller's pins and its clock."""

    mcu: str

    def cpu_hz(self) -> int: ...
    def problem(self, gpio: int, is_output: bool) -> str:
        """What to use in its place; empty if it can be used."""

    def registers(self, gpio: int) -> tuple[int, int, int, int]: ...
    def drive(self, gpio: int, milliamps: int) -> None: ...
    def release_pwm(self, channel: PWM) -> None: ...


class Transport(Protocol):
    """Moves a frame into the chips."""

    def open(self) -> None:
        """Raises OSError if its hardware is busy."""

    def send(self, frame: Frame, /) -> None:
        """Shift and latch. Allocates nothing."""

    def close(self) -> None:
        """Must cope with an `open` or a `close` that was interrupted."""


class Shifter(Transport, Protocol):
    def shift(self, frame: Frame, /) -> object:
        """Leave the latches as they are."""

    @property
    def latch(self) -> Callable[[], None]:
        """Latches what `shift` was given."""


class Packs(Protocol):
    def pack(self, frame: bytearray) -> None: ...
