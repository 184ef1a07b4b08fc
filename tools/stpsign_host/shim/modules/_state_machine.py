"""`rp2.PIO` and `rp2.StateMachine`."""

from collections import deque
from typing import TYPE_CHECKING, Any, NoReturn

from stpsign_host.shim._gpio import with_bit
from stpsign_host.shim._rp2 import assembler, pio_block
from stpsign_host.shim._rp2.assembler import Program
from stpsign_host.shim._rp2.board import Rp2Board
from stpsign_host.shim._unmodelled import lacks, refuse
from stpsign_host.shim.active import current_board
from stpsign_host.shim.modules._pin import Pin, gpio_number

if TYPE_CHECKING:
    PinArgument = Pin | int | None

_POLL_NS = 1000
_LONGEST_BLOCK_NS = 10**9
# In SHIFTCTRL: the lowest bit and the width.
_SHIFT_FIELDS = {
    "in_shiftdir": (18, 1),
    "out_shiftdir": (19, 1),
    "push_thresh": (20, 5),
    "pull_thresh": (25, 5),
}


def rp2_board() -> Rp2Board:
    board = current_board()
    if not isinstance(board, Rp2Board):
        raise ImportError(f"the {board.profile.name} has no module named 'rp2'")
    return board


def _no_interrupts(*args: Any, **keywords: Any) -> NoReturn:
    refuse("a PIO interrupt")


@lacks("rp2", "gpio_base IRQ_SM0 IRQ_SM1 IRQ_SM2 IRQ_SM3")
class PIO:
    IN_LOW, IN_HIGH, OUT_LOW, OUT_HIGH = range(4)
    SHIFT_LEFT, SHIFT_RIGHT = range(2)
    JOIN_NONE, JOIN_TX, JOIN_RX = range(3)

    irq = _no_interrupts

    def __init__(self, id: int, /) -> None:
        self._board, self._number = rp2_board(), id
        if not 0 <= id < len(self._board.blocks):
            raise ValueError("invalid PIO")

    def add_program(self, program: Program, /) -> None:
        self._board.operate()
        self._load(program)

    def _load(self, program: Program) -> None:
        offset = self._board.blocks[self._number].load(program[assembler.CODE])
        program[assembler.FIRST_OFFSET + self._number] = offset
        self._board.stepper.reconfigured()

    def remove_program(self, program: Program | None = None, /) -> None:
        """Without an argument this frees the wireless driver's program too."""
        self._board.operate()
        block, place = self._board.blocks[self._number], assembler.FIRST_OFFSET + self._number
        if program is None:
            block.unload()
        elif program[place] < 0:
            raise ValueError("prog not in instruction memory")
        else:
            block.unload(program[place], len(program[assembler.CODE]))
            program[place] = -1

    def state_machine(self, id: int, /, *args: Any, **keywords: Any) -> "StateMachine":
        if not 0 <= id < 4:
            raise ValueError("invalid StateMachine")
        return StateMachine(4 * self._number + id, *args, **keywords)

    def __repr__(self) -> str:
        return f"PIO({self._number})"


class StateMachine:
    irq = _no_interrupts

    def __init__(self, id: int, /, *args: Any, **keywords: Any) -> None:
        self._board = board = rp2_board()
        board.operate()
        board.claim_machine(id)
        self._number, self._index = id, id % 4
        self._block = board.blocks[id // 4]
        self._model = self._block.machines[self._index]
        if args or keywords:
            self.init(*args, **keywords)

    def _begin(self) -> None:
        self._board.operate()
        self._board.stepper.await_clock_edge()

    def _write(self, register: int, value: int) -> None:
        self._block.write(pio_block.machine_register(self._index, register), value)

    def init(
        self,
        prog: Program,
        freq: int = -1,
        *,
        in_base: "PinArgument" = None,
        out_base: "PinArgument" = None,
        set_base: "PinArgument" = None,
        jmp_pin: "PinArgument" = None,
        sideset_base: "PinArgument" = None,
        **shift_settings: int | None,
    ) -> None:
        self._begin()
        place = assembler.FIRST_OFFSET + self._number // 4
        if prog[place] < 0:
            PIO(self._number // 4)._load(prog)
        self._block.start_addresses[self._index] = offset = prog[place]
        clkdiv = self._clkdiv(freq)
        shiftctrl = _overridden(prog[assembler.SHIFTCTRL], shift_settings)
        execctrl = prog[assembler.EXECCTRL]
        execctrl += offset << assembler.WRAP_TOP_AT | offset << assembler.WRAP_BOTTOM_AT
        if jmp_pin is not None:
            execctrl |= gpio_number(jmp_pin) << 24
        pinctrl = 0 if in_base is None else gpio_number(in_base) << 15
        outputs = []
        for base, states, base_at, count_at, extra in (
            (out_base, prog[assembler.OUT_INIT], 0, 20, 0),
            (set_base, prog[assembler.SET_INIT], 5, 26, 0),
            (sideset_base, prog[assembler.SIDESET_INIT], 10, 29, execctrl >> 30 & 1),
        ):
            if base is not None:
                first, states = gpio_number(base), assembler.pin_states(states)
                pinctrl |= first << base_at | len(states) + extra << count_at
                outputs += list(enumerate(states, first))

        self._block.reset_machine(self._index)
        self._write(pio_block.PINCTRL, 0)  # or else the jump would side-set the old pins
        self._write(pio_block.INSTR, offset)
        self._write(pio_block.CLKDIV, clkdiv)
        self._write(pio_block.EXECCTRL, execctrl)
        self._write(pio_block.SHIFTCTRL, shiftctrl)
        self._write(pio_block.PINCTRL, pinctrl)
        self._take_pins(outputs)

    def _clkdiv(self, freq: int) -> int:
        if freq <= 0:
            return 0 if freq == 0 else 1 << 16
        divider = self._board.cpu_hz * 256 // freq
        if not 256 <= divider <= 65536 * 256:
            raise ValueError("freq out of range")
        return divider << 8 & 0xFFFFFFFF

    def _take_pins(self, outputs: list[tuple[int, int]]) -> None:
        model = self._block.model
        for gpio, state in outputs:
            model.pin_values = with_bit(model.pin_values, gpio % 32, state & 1)
            model.pin_directions = with_bit(model.pin_directions, gpio % 32, state & 2)
        self._board.stepper.reconfigured()
        for gpio, _ in outputs:
            self._board.gpio.connect(gpio % 32, self._block.driver)

    def active(self, value: object = None, /) -> bool:
        self._begin()
        if value is not None:
            ctrl = self._block.read(pio_block.CTRL)
            self._block.write(pio_block.CTRL, with_bit(ctrl, self._index, value))
            self._board.stepper.reconfigured()
        return bool(self._model.enabled)

    def restart(self) -> None:
        self._begin()
        self._block.write(pio_block.CTRL, self._block.read(pio_block.CTRL) | 0x10 << self._index)
        self._write(pio_block.INSTR, self._block.start_addresses[self._index])
        self._board.stepper.reconfigured()

    def exec(self, instruction: int | str, /) -> None:
        self._begin()
        if isinstance(instruction, str):
            optional = self._model.exec_ctrl & assembler.SIDE_OPTIONAL
            instruction = assembler.asm_pio_encode(
                instruction, self._model.pin_ctrl >> 29, optional
            )
        self._write(pio_block.INSTR, instruction)
        self._board.stepper.reconfigured()

    def put(self, value: Any, shift: int = 0, /) -> None:
        self._begin()
        values = [value] if isinstance(value, int) else _items(value, "BHI")
        stepper = self._board.stepper
        stepper.feeds[self._model] = words = deque(each << shift & 0xFFFFFFFF for each in values)
        try:
            stepper.settle()
            waited = 0
            while left := len(words):
                # No longer than the words need, at one cycle each.
                step = max(_POLL_NS, int(left * self._board.cycle_ns), waited // 4)
                self._wait(step, waited, "put")
                waited = waited + step if left == len(words) else 0
        finally:
            del stepper.feeds[self._model]

    def get(self, buffer: Any = None, shift: int = 0, /) -> Any:
        self._begin()
        if buffer is None:
            return self._get_word() >> shift
        view = _items(buffer, "bBhHiI")
        items = view.cast("B").cast(view.format.upper())
        for index in range(len(items)):
            items[index] = self._get_word() >> shift & (1 << 8 * items.itemsize) - 1
        return buffer

    def _get_word(self) -> int:
        waited = 0
        while self._model.rx_fifo.empty:
            step = max(_POLL_NS, waited // 4)
            self._wait(step, waited, "get")
            waited += step
        self._board.stepper.synchronise()
        word: int = self._model.read_fifo()
        self._board.stepper.settle()
        return word

    def _wait(self, ns: int, waited: int, call: str) -> None:
        if waited > _LONGEST_BLOCK_NS and (self._model.waiting or not self._model.enabled):
            raise RuntimeError(f"{self}.{call}() would block for ever: the machine is not running")
        self._board.scheduler.sleep(ns, may_skip=False)

    def rx_fifo(self) -> int:
        self._board.operate()
        return int(self._model.rx_fifo.item_count)

    def tx_fifo(self) -> int:
        self._board.operate()
        return int(self._model.tx_fifo.item_count)

    def _fifo_address(self, for_writing: bool) -> int:
        fifos = pio_block.TXF if for_writing else pio_block.RXF
        return self._block.address + fifos + 4 * self._index

    def __repr__(self) -> str:
        return f"StateMachine({self._number})"


def _items(buffer: Any, formats: str) -> Any:
    view = memoryview(buffer)
    if view.format not in formats:
        raise ValueError("unsupported buffer type")
    return view


def _overridden(shiftctrl: int, settings: dict[str, int | None]) -> int:
    """As in the port, a threshold of 32 is not reduced to 0, and spills into the next field."""
    for name, value in settings.items():
        if name not in _SHIFT_FIELDS:
            raise TypeError("extra keyword arguments given")
        at, bits = _SHIFT_FIELDS[name]
        if value is not None:
            shiftctrl = shiftctrl & ~((1 << bits) - 1 << at) | value << at
    return shiftctrl
