# mypy: disable-error-code="name-defined,call-overload,arg-type"
"""The port for the RP2040 and the RP2350: their pins, PIO, and the transport that runs on it."""

from time import sleep_us

from machine import Pin, freq, mem32
from rp2 import PIO, StateMachine, asm_pio

if False:  # for types only
    from machine import PWM

    from .._records import Clock, Wiring
    from .interfaces import Frame, Program, Transport
    from .output import Output


class Rp2Port:
    def __init__(self, mcu: str, has_wireless: bool) -> None:
        self.mcu, self._has_wireless = mcu, has_wireless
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
            return PioTransport(output.wiring, clock, self.blocks)
        if name == "spi":
            from .rp2_spi import SpiTransport

            return SpiTransport(output, clock.hz)
        from .gpio import GpioTransport

        return GpioTransport(output)


def block_address(block: int) -> int:
    return 0x50200000 + (block << 20)


def is_running(number: int) -> bool:
    """Read CTRL directly, since making a StateMachine would claim it."""
    return bool(mem32[block_address(number >> 2)] >> number % 4 & 1)


def claim_free(block: int, highest: int = 2) -> int:
    """Claim an idle state machine of the block and return its number, or -1.

    Programs tend to start at 0, so the search runs downwards. Machine 3 is kept for refresh.
    """
    for number in range(4 * block + highest, 4 * block - 1, -1):
        if not is_running(number):
            try:
                StateMachine(number)
                return number
            except ValueError:  # the wireless driver has it
                pass
    return -1


def load_y(machine: StateMachine, value: int) -> None:
    """Set Y of a stopped machine, and leave its shift register empty."""
    machine.put(value)
    machine.exec(0x80A0)  # PULL
    machine.exec(0x6040)  # OUT Y, 32


class PioTransport:
    def __init__(self, wiring: "Wiring", clock: "Clock", blocks: int) -> None:
        self._wiring, self._clock, self._blocks = wiring, clock, blocks
        self._block: "PIO | None" = None
        self.hz = freq() // (clock.divider * (clock.low + clock.high))
        # From the last byte entering the FIFO to the end of the LE pulse: the FIFO and the shift
        # register hold five bytes, and latching takes two more clocks.
        self._drain_us = (40 // wiring.width + 2) * 1000000 // self.hz + 2
        self.program = _chain_program(wiring, clock)

    def open(self) -> None:
        pins = self._wiring.pins
        for block in range(self._blocks):
            number = claim_free(block)
            if number < 0:
                continue
            self._machine = machine = StateMachine(number)
            try:
                PIO(block).add_program(self.program)
            except OSError:  # no room in this block
                continue
            self._block = PIO(block)
            machine.init(
                self.program,
                freq=freq() // self._clock.divider,
                out_base=Pin(pins["sdi"][0]),
                sideset_base=Pin(pins["clk"][0]),
                set_base=Pin(pins["le"][0]),
            )
            load_y(machine, self._wiring.clocks - 1)
            machine.active(1)
            return
        raise OSError("no PIO has a free state machine and room: use transport='spi' or 'gpio'")

    def send(self, frame: "Frame") -> None:
        self._machine.put(frame, 24)
        sleep_us(self._drain_us)

    def close(self) -> None:
        if self._block:
            self._machine.active(0)
            self._block.remove_program(self.program)
            self._block = None

    def __repr__(self) -> str:
        return "pio at %d Hz" % self.hz


def _chain_program(wiring: "Wiring", clock: "Clock") -> "Program":
    """Sends Y + 1 clocks of `width` bits from a stream of bytes, then latches.

    SDI  X=========X=========X
    CLK  |_low_/high\\_low_/high\\________
    LE   ________________________/``\\____
    """
    width, low, high, latch = wiring.width, clock.low, clock.high, wiring.chip.latch_level

    @asm_pio(
        out_init=(PIO.OUT_LOW,) * len(wiring.pins["sdi"]),
        sideset_init=PIO.OUT_LOW,
        set_init=PIO.OUT_LOW if latch else PIO.OUT_HIGH,
        autopull=True,
        pull_thresh=8,
    )
    def program() -> None:
        mov(x, y).side(0)
        label("clock")
        out(pins, width).side(0).delay(low - 1)
        jmp(x_dec, "clock").side(1).delay(high - 1)
        nop().side(0).delay(low - 1)
        set(pins, latch).side(0).delay(low - 1)
        set(pins, 1 - latch).side(0)

    return program
