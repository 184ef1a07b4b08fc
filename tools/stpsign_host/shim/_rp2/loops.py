"""Runs two kinds of PIO loop many turns at a time, to the same state as stepping would reach."""

from collections.abc import Callable
from typing import Any

from stpsign_host.shim._gpio import Train
from stpsign_host.shim._rp2.assembler import JMP, NOP, OUT, SIDE_OPTIONAL, SIDE_PINDIR
from stpsign_host.shim._rp2.pio_block import CYCLE

_OPERATION = 0xE0FF  # an instruction without its delay and side-set
_SIDE_HIGH = 0x1000
_JMP_X_DEC, _JMP_Y_DEC = JMP | 2 << 5, JMP | 4 << 5
_AUTOPULL, _SHIFT_RIGHT = 1 << 17, 1 << 19
_WORD = 0xFFFFFFFF


class Countdown:
    """`label("a"); jmp(x_dec, "a")`, or with Y. It moves no pin after its first turn."""

    def __init__(self, counter: str, turn: int) -> None:
        self._counter, self._turn = counter, turn

    def skip(self, machine: Any, last_cycle: int) -> None:
        """Call after a turn that jumped."""
        left = getattr(machine, self._counter)
        turns = min(left, (last_cycle * CYCLE - machine.next_due_fp) // self._turn)
        if turns > 0:
            setattr(machine, self._counter, left - turns)
            machine.next_due_fp += turns * self._turn


class BitLoop:
    """`out(pins, n).side(0)`, then a JMP back or a wrapping NOP with `.side(1)`."""

    def __init__(self, machine: Any, out: int, back: int, counter: str | None) -> None:
        self._counter = counter
        self._width = out & 31
        self._threshold = machine.shift_ctrl >> 25 & 31 or 32
        divider = machine.div_fp // CYCLE
        self._low, self._high = ((1 + (word >> 8 & 15)) * divider for word in (out, back))
        pin_ctrl = machine.pin_ctrl
        self._pins = pin_ctrl >> 10 & 31, pin_ctrl & 31, pin_ctrl >> 20 & 63
        clk, data_base, data_pins = self._pins
        self.data_mask = data_mask = (1 << data_pins) - 1 << data_base
        self.mask = data_mask | 1 << clk
        self.is_plain = (
            0 < data_pins <= self._width
            and not data_mask >> clk & 1
            and self._threshold % self._width == 0
        )

    def run(
        self,
        machine: Any,
        cycles: int,
        start_ns: float,
        cycle_ns: float,
        refill: Callable[[Any, Callable[[int], bytes]], None],
        stream: Callable[[int], bytes],
    ) -> Train | None:
        """Do the turns that fit in the next `cycles` and have data, and return their edges.

        `stream` gives up to so many of the words that DMA would pass through the FIFO.
        """
        width, threshold, period = self._width, self._threshold, self._low + self._high
        turns = (cycles - self._low) // period + 1
        left = getattr(machine, self._counter) + 1 if self._counter else turns
        wanted = min(turns, left) * width
        shifter, fifo = machine.output_shift_reg & _WORD, machine.tx_fifo
        held = max(0, threshold - machine.output_shift_count)
        if wanted <= 0 or held % width or (not held and fifo.empty):
            return None
        bits, in_shifter = shifter >> 32 - held, held
        while held < wanted and (words := fifo.item_count):
            for _ in range(min(words, -((held - wanted) // threshold))):
                shifter, in_shifter = fifo.pull(), threshold
                bits = bits << threshold | shifter >> 32 - threshold
                held += threshold
            if threshold == 32 and held < wanted and (data := stream(-((held - wanted) // 32))):
                shifter, held = int.from_bytes(data[-4:]), held + 8 * len(data)
                bits = bits << 8 * len(data) | int.from_bytes(data)
            refill(machine, stream)
        unsent = max(0, held - wanted)
        turns = (held - unsent) // width
        machine.output_shift_reg = shifter << in_shifter - unsent & _WORD
        machine.output_shift_count = threshold - unsent
        machine.next_due_fp += turns * period * CYCLE
        if self._counter:
            setattr(machine, self._counter, left - 1 - turns & _WORD)
            if turns == left:
                machine.pc = _after(machine, machine.pc + 1)
        low_ns, high_ns = self._low * cycle_ns, self._high * cycle_ns
        return Train(start_ns, low_ns, high_ns, *self._pins, width, turns, bits >> unsent)


def _after(machine: Any, address: int) -> int:
    exec_ctrl: int = machine.exec_ctrl
    return exec_ctrl >> 7 & 31 if address == exec_ctrl >> 12 & 31 else (address + 1) % 32


def find_loops(machine: Any, code: list[int]) -> list[Countdown | BitLoop | None]:
    """The loop that starts at each address, as the machine is configured now."""
    return [
        _countdown(machine, code[address], address) or _bit_loop(machine, code, address)
        for address in range(32)
    ]


def _counter(word: int, target: int) -> str | None:
    return {_JMP_X_DEC | target: "x", _JMP_Y_DEC | target: "y"}.get(word & _OPERATION)


def _countdown(machine: Any, word: int, address: int) -> Countdown | None:
    counter = _counter(word, address)
    delay = word >> 8 & 31 >> (machine.pin_ctrl >> 29)
    return Countdown(counter, (1 + delay) * machine.div_fp) if counter else None


def _bit_loop(machine: Any, code: list[int], address: int) -> BitLoop | None:
    out = code[address]
    if out & 0xF0E0 != OUT or _after(machine, address) != address + 1:
        return None
    back = code[address + 1]
    counter = _counter(back, address)
    wraps = back & _OPERATION == NOP and _after(machine, address + 1) == address
    if (
        (counter or wraps or back & _OPERATION == JMP | address)
        and back & _SIDE_HIGH
        and machine.pin_ctrl >> 29 == 1
        and not machine.exec_ctrl & (SIDE_OPTIONAL | SIDE_PINDIR)
        and machine.shift_ctrl & (_AUTOPULL | _SHIFT_RIGHT) == _AUTOPULL
        and not machine.div_fp % CYCLE
    ):
        loop = BitLoop(machine, out, back, counter)
        return loop if loop.is_plain else None
    return None
