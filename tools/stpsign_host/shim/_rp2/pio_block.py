"""A PIO block: rp2040py's model, mended where it differs from the chip, and the SDK's books."""

import errno
from collections import deque
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

from rp2040py.peripherals.peripheral import atomic_update
from rp2040py.peripherals.pio import RPPIO, WaitType

from stpsign_host.shim._gpio import Driver
from stpsign_host.shim._rp2.assembler import JMP
from stpsign_host.shim._rp2.fabric import Fabric

BASE, STRIDE = 0x50200000, 0x100000
CTRL, TXF, RXF = 0x00, 0x10, 0x20
_MACHINES, _MACHINE_BYTES = 0xC8, 24
CLKDIV, EXECCTRL, SHIFTCTRL, ADDR, INSTR, PINCTRL = range(0, _MACHINE_BYTES, 4)
SHARED_REGISTERS_END = _MACHINES + 4 * _MACHINE_BYTES  # later ones moved on the RP2350
CYCLE = 256  # the model counts in 256ths of a CPU cycle
_WORDS = 32
_FIFO_DEPTHS = ((4, 4), (8, 0), (0, 8), (0, 0))  # TX and RX, by FJOIN


def machine_register(index: int, register: int) -> int:
    return _MACHINES + _MACHINE_BYTES * index + register


class _Fifo:
    """The model's FIFO, with its state in plain attributes: they are read many times a word."""

    __slots__ = ("_words", "depth", "empty", "full", "item_count")

    def __init__(self, depth: int) -> None:
        self.depth = depth
        self.reset()

    def reset(self) -> None:
        self._words: deque[int] = deque()
        self.item_count, self.empty, self.full = 0, True, not self.depth

    def push(self, word: int) -> None:
        if not self.full:
            self._words.append(word & 0xFFFFFFFF)
            self.item_count += 1
            self.empty, self.full = False, self.item_count == self.depth

    def pull(self) -> int:
        if self.empty:
            return 0
        self.item_count -= 1
        self.empty, self.full = not self.item_count, False
        return self._words.popleft()


class _Model(RPPIO):
    def check_interrupts(self) -> None:
        """No CPU listens, and working them out would take most of the time."""


class PioBlock:
    def __init__(self, fabric: Fabric, number: int) -> None:
        chip: Any = fabric
        self._fabric = fabric
        self.address = BASE + STRIDE * number
        self.model = model = _Model(chip, f"PIO{number}", 0, number)
        # The model can notify only the emulator's own pins, so it gets none, and we poll it.
        no_pins: Any = SimpleNamespace(gpio=[], simulator=fabric.simulator, logger=fabric)
        model.rp2040 = no_pins
        self.machines: list[Any] = model.machines
        self.driver = Driver("pio", enables=0)
        self.used_words = self.foreign_words = 0  # masks of the instruction memory
        self.start_addresses = [0] * 4
        machine: Any
        for index, machine in enumerate(self.machines):
            machine.dreq_tx, machine.dreq_rx = 8 * number + index, 8 * number + 4 + index
            self._empty_fifos(machine)
            fabric.writers[self.address + TXF + 4 * index] = machine.write_fifo
            fabric.readers[self.address + RXF + 4 * index] = machine.read_fifo

    def load(self, code: Sequence[int]) -> int:
        """Put a program as high as it fits, and return its offset."""
        mask = (1 << len(code)) - 1
        for offset in range(_WORDS - len(code), -1, -1):
            if not self.used_words & mask << offset:
                self.used_words |= mask << offset
                for address, word in enumerate(code, offset):
                    self.model.instructions[address] = word + offset * (word & 0xE000 == JMP)
                return offset
        raise OSError(errno.ENOMEM, "ENOMEM")

    def unload(self, offset: int = 0, length: int = _WORDS) -> None:
        self.used_words &= ~((1 << length) - 1 << offset)
        self.foreign_words &= self.used_words

    def read(self, offset: int) -> int:
        return int(self.model.read_uint32(offset))

    def write(self, offset: int, value: int, alias: int = 0) -> None:
        self.model.raw_write_value = value
        if alias:
            value = atomic_update(self.read(offset), alias, value)
        index, register = divmod(offset - _MACHINES, _MACHINE_BYTES)
        if offset == CTRL:
            self._write_ctrl(value)
        elif 0 <= index < 4:
            self._write_machine(self.machines[index], register, value)
        else:
            self.model.write_uint32(offset, value)

    def _write_ctrl(self, value: int) -> None:
        for index, machine in enumerate(self.machines):
            if not value >> index & 1:
                _unstall(machine)
        self.model.write_uint32(CTRL, value)
        # The model would let a machine that starts now lag a cycle, and cut its first delay short.
        for machine in self.machines:
            machine.next_due_fp = max(machine.next_due_fp, self.model.cycle_fp + CYCLE)
        self.model.recompute_due()

    def _write_machine(self, machine: Any, register: int, value: int) -> None:
        join = machine.shift_ctrl >> 30
        if register == INSTR and machine.waiting:
            _unstall(machine)
            machine.next_due_fp = self.model.cycle_fp + machine.div_fp
        machine.write_uint32(register, value)
        if machine.shift_ctrl >> 30 != join:
            self._empty_fifos(machine)

    def _empty_fifos(self, machine: Any) -> None:
        tx_depth, rx_depth = _FIFO_DEPTHS[machine.shift_ctrl >> 30]
        machine.tx_fifo, machine.rx_fifo = _Fifo(tx_depth), _Fifo(rx_depth)
        self._fabric.dma.clear_dreq(machine.dreq_rx)
        if tx_depth:
            self._fabric.dma.set_dreq(machine.dreq_tx)
        else:
            self._fabric.dma.clear_dreq(machine.dreq_tx)

    def reset_machine(self, index: int) -> None:
        """Stop a machine, and clear its FIFOs and its state."""
        self.write(CTRL, self.read(CTRL) & ~(1 << index) | 0x10 << index)
        self._empty_fifos(self.machines[index])


def _unstall(machine: Any) -> None:
    """Make a stalled machine try its instruction again when it next runs.

    Left stalled, the model would finish the instruction even with the machine stopped.
    """
    if not machine.waiting:
        return
    if machine.wait_type in (WaitType.OUT, WaitType.TX_FIFO):
        machine.output_shift_count = 32
        machine.waiting = False
    elif machine.wait_type == WaitType.PIN or machine.wait_polarity:
        machine.waiting = False
