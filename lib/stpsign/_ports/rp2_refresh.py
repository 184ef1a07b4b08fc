"""Refresh by two PIO state machines and four DMA channels, with no CPU.

    cell --reload--> stream --> shifter --forward--> timer
                                             ^--rearm

`reload` restarts `stream` at the address in the cell, so writing the cell queues a frame.
"""

from array import array
from time import sleep_us

from machine import Pin, freq, mem32
from micropython import const
from rp2 import DMA, PIO, StateMachine
from uctypes import addressof

from .output import is_held
from .refresh import RefreshEngine
from .rp2_machines import block_address, claim_free, is_running, load_y
from .rp2_programs import filler_program, shifter_program, timer_program
from .rp2_timing import Timing

if False:  # for types only
    from .._records import Schedule, Spec, Ticks
    from .interfaces import Channel, Program
    from .rp2 import Rp2Port

_SRAM = const(0x20000000)
_COUNT_TRIGGER = const(7)
_READ_TRIGGER = const(15)

_SET = const(0x2000)
_CLEAR = const(0x3000)
_TOGGLE = const(0x1000)
_TXF = const(0x10)
_EXECCTRL = const(4)
_SHIFTCTRL = const(8)
_ADDR = const(12)
_INSTR = const(16)
_PINCTRL = const(20)
_AT_RESET = const(0x1F000)  # EXECCTRL
_JOIN_TX = const(1 << 30)
_PULL = const(0x80A0)
_CLEAR_FLAG = const(0xC040)
_MOV_ISR_OSR = const(0xA0C7)
# Kept in EXECCTRL fields that the program does not use, to know the machine after a soft reset.
_MARK = const(0x16D80000)
_MARK_FIELDS = const(0x1FF80000)


class PioEngine(RefreshEngine):
    _timing_type = Timing

    def __init__(self, port: "Rp2Port", spec: "Spec", schedule: "Schedule") -> None:
        super().__init__(port, spec, schedule)
        assert schedule.stream
        self._stream, self._port = schedule.stream, port
        self._shifter: "StateMachine | None" = None
        self._timer = -1
        self._channels: "list[Channel]" = []
        self._programs: "list[Program]" = []
        self._frame_bytes = schedule.frame_bytes
        words = spec.rows.scan * self._depth * (1 + len(self._stream.shares))
        self._cell = array("I", (0, words))
        self._most_light = schedule.most_light
        self._stretches = [256, 256]
        self.retime(schedule)

    def allocate(self, donor: "RefreshEngine | None" = None) -> None:
        super().allocate(donor)
        self._tokens = [addressof(frame) for frame in self._frames]
        if min(self._tokens) < _SRAM:
            raise MemoryError  # PSRAM is out of DMA's reach during flash writes
        self._cell[0] = self._cell[0] or self._tokens[0]

    def retime(self, schedule: "Schedule") -> None:
        """While suspended, follow a change of the CPU's frequency."""
        ticks, stream = schedule.ticks, schedule.stream
        assert ticks and stream
        self._schedule, self._stream = schedule, stream
        self.refresh_hz = schedule.refresh_hz
        # The current budget was worked out for the first schedule, so no later one is brighter.
        top = ticks.top * min(1, self._most_light / schedule.most_light)
        self._timing = self._timing_type(schedule, top, self._rows.scan, self._depth)

    def pending(self) -> bool:
        return self.running and not 0 <= self._channels[0].read - self._cell[0] <= self._frame_bytes

    def _set_limit(self, index: int, limit: int) -> None:
        self._stretches[index] = self._timing.write(self._frames[index], self._level, limit)
        self._limits[index] = limit
        self.stretch = max(self._stretches)
        self.pass_us = self._schedule.pass_us * self.stretch >> 8
        self._longer_us = (self.pass_us - self._schedule.pass_us) // self._rows.scan + 1
        self.tail_us = self._schedule.tail_us + self._longer_us * (1 if self._depth > 2 else 3)

    def _start(self) -> None:
        pins, ticks = self.wiring.pins, self._schedule.ticks
        assert ticks
        self._relight()
        try:
            for _ in range(4):
                self._channels.append(DMA())  # type: ignore[arg-type]
        except OSError:
            raise OSError("the refresh needs four free DMA channels: close some")
        number = self._claim_machines(ticks)
        self._shifter = shifter = StateMachine(number)
        _init(
            number,
            self._programs[0],
            pins["rows"],
            freq=freq() // ticks.divider,
            set_base=Pin(min(pins["oe"])),
        )
        shifter.exec(_CLEAR_FLAG | 4 + number % 4)  # an earlier run may have left it set
        _start_as_copy(self._timer, number)
        _init(
            number,
            self._programs[1],
            pins["sdi"],
            freq=freq() // self._schedule.clock.divider,
            sideset_base=Pin(pins["clk"][0]),
            set_base=Pin(pins["le"][0]),
        )
        clocks = 32 * self._stream.data_words // self.wiring.width
        load_y(shifter, clocks - self.wiring.chip.latch_clocks - 1)
        self._start_dma(shifter, number + (number & 12))
        shifter.active(1)

    def _claim_machines(self, ticks: "Ticks") -> int:
        """Load the programs into a block with two free machines, and return the shifter."""
        for timer in _timer_choices(self._port.blocks):
            block, index = divmod(timer, 4)
            shifter = claim_free(block, index - 1)
            if shifter < 0:
                continue
            self._block = PIO(block)
            stream, flags = self._stream, (4 + index, 4 + shifter % 4)
            try:
                self._load(timer_program(self._rows, ticks, stream, self.wiring, flags))
                self._load(shifter_program(self.wiring, self._schedule.clock, stream, flags))
            except OSError:  # no room in this block
                self._remove_programs()
                continue
            if all([is_running(n) or n == shifter for n in range(4 * block, timer)]):
                # The timer would be the next to go, but nothing can run here without memory.
                try:
                    while True:
                        self._load(filler_program())
                except OSError:
                    pass
            self._timer = timer
            self.resources.append("SM%d" % timer)
            return shifter
        raise OSError("no PIO has two free state machines and room for the refresh: free one")

    def _load(self, program: "Program") -> None:
        self._block.add_program(program)
        self._programs.append(program)

    def _start_dma(self, shifter: StateMachine, tx_request: int) -> None:
        stream, reload, forward, rearm = self._channels
        cell = memoryview(self._cell)
        for channel, read, write in (
            (reload, cell, stream.registers[_READ_TRIGGER:]),
            (rearm, cell[1:], forward.registers[_COUNT_TRIGGER:]),
        ):
            ctrl = channel.pack_ctrl(inc_read=False, inc_write=False)
            channel.config(read=read, write=write, count=1, ctrl=ctrl)
        # The first swap puts the frame's bytes in wire order; the second restores the timing words.
        paced = {"inc_write": False, "bswap": True, "high_pri": True}
        ctrl = forward.pack_ctrl(
            inc_read=False, treq_sel=tx_request + 4, chain_to=rearm.channel, **paced
        )
        fifo = _fifo_address(self._timer)
        forward.config(read=shifter, write=fifo, count=cell[1], ctrl=ctrl, trigger=True)
        ctrl = stream.pack_ctrl(treq_sel=tx_request, chain_to=reload.channel, **paced)
        self._start_stream(shifter, ctrl)

    def _start_stream(self, shifter: StateMachine, ctrl: int) -> None:
        self._channels[0].config(
            read=self._cell[0], write=shifter, count=self._frame_bytes // 4, ctrl=ctrl, trigger=True
        )

    def _stop(self) -> None:
        if self._shifter:
            self._shifter.active(0)
            sleep_us(self._schedule.slot_us + self._longer_us)  # the timer ends its pulse by itself
            self._shifter = None
        # A chained channel restarts one that is closed first, so all are disabled before any is.
        for channel in self._channels:
            channel.ctrl = channel.pack_ctrl(enable=False)
        while self._channels:
            self._channels[-1].close()
            self._channels.pop()
        if self._timer >= 0 and _is_marked(self._timer):  # or else it is someone else's by now
            mem32[block_address(self._timer >> 2) + _CLEAR] = 1 << self._timer % 4
        self._timer = -1
        self._remove_programs()

    def _remove_programs(self) -> None:
        while self._programs:
            self._block.remove_program(self._programs[-1])
            self._programs.pop()

    def __repr__(self) -> str:
        return "pio"


def _init(number: int, program: "Program", gpios: "tuple[int, ...]", **settings: object) -> None:
    """OUT then covers `gpios`. MicroPython would take the pins between them as well."""
    for gpio in sorted(gpios, reverse=True) or [-1]:
        StateMachine(number).init(program, out_base=Pin(gpio) if gpios else None, **settings)  # type: ignore[arg-type]
    if gpios:
        mem32[_registers(number) + _PINCTRL + _TOGGLE] = (max(gpios) - min(gpios) + 1 ^ 1) << 20


# The timer machine is run through its registers, and never claimed from MicroPython. A soft reset
# stops every claimed machine where it stands, which could leave a row lit at full current. An
# unclaimed one finishes its pulse and then waits, dark, for a word that never comes.
def _registers(number: int) -> int:
    return block_address(number >> 2) + 0xC8 + 24 * (number & 3)


def _is_marked(number: int) -> bool:
    return bool(mem32[_registers(number) + _EXECCTRL] & _MARK_FIELDS == _MARK)


def _timer_choices(blocks: int) -> "list[int]":
    """The free machines, those first that others are least likely to take.

    I2S and the wireless driver take a block's lowest unclaimed machine, running or not. So the
    best is a high one, in the last block, with an untouched one left below the shifter.
    """
    best, others = [], []
    for index in (3, 2, 1):
        for timer in range(4 * blocks - 4 + index, 0, -4):
            if not is_running(timer) or (_is_marked(timer) and not is_held("SM%d" % timer)):
                spare = [n for n in range(timer - index, timer) if not is_running(n)][:-1]
                if _AT_RESET in [mem32[_registers(n) + _EXECCTRL] for n in spare]:
                    best.append(timer)
                else:
                    others.append(timer)
    return best + others


def _fifo_address(number: int) -> int:
    return block_address(number >> 2) + _TXF + 4 * (number & 3)


def _start_as_copy(number: int, model: int) -> None:
    """Run what machine `model` of the same block has just been initialised to run."""
    block = block_address(number >> 2)
    mem32[block + _CLEAR] = 1 << number % 4  # it may have been running since before a soft reset
    ours, theirs = _registers(number), _registers(model)
    for register in (0, _SHIFTCTRL, _PINCTRL):
        mem32[ours + register] = mem32[theirs + register]
    mem32[ours + _EXECCTRL] = mem32[theirs + _EXECCTRL] | _MARK
    for _ in range(2):  # changing the join empties the FIFOs
        mem32[ours + _SHIFTCTRL + _TOGGLE] = _JOIN_TX
    mem32[block + _SET] = 0x110 << number % 4  # restart the machine and its divider
    mem32[_fifo_address(number)] = _PULL
    # A JMP's opcode is its address.
    for instruction in (_PULL, _MOV_ISR_OSR, mem32[theirs + _ADDR]):
        mem32[ours + _INSTR] = instruction
    mem32[block + _SET] = 1 << number % 4
