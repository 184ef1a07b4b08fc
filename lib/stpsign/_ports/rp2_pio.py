# mypy: disable-error-code="name-defined,call-overload,arg-type"
"""The transport on one of an RP2's PIO state machines."""

# ruff: noqa: F821
from time import sleep_us

from machine import Pin, freq
from rp2 import PIO, StateMachine, asm_pio

from .rp2_machines import claim_free, load_y

if False:  # for types only
    from collections.abc import Callable

    from .._records import Clock, Wiring
    from .interfaces import Frame, Program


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

            # MicroPython finds default arguments much sooner than attributes.
            def send(
                frame: "Frame",
                put: "Callable[..., None]" = machine.put,
                sleep_us: "Callable[[int], None]" = sleep_us,
                wait: int = self._drain_us,
            ) -> None:
                put(frame, 24)
                sleep_us(wait)

            self.send = send
            return
        raise OSError("no PIO has a free state machine and room: use transport='spi' or 'gpio'")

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
