# mypy: disable-error-code="name-defined,call-overload,arg-type"
"""The PIO programs of the refresh. `_plan.rp2` counts their cycles.

The shifter reads one stream: each slot's bits, then its timing words, which it passes on to
the timer. So a frame and its OE times change together, and the timer never starts early.

    CLK   _||||||||||______||||||||||____________||||||||||___
    LE    _____________/\\____________________/\\_______________
    rows  ===============X=====================X==============
    OE    ````````````````\\________________/`````\\______/`````
           shift slot 0    shift 1, 0 lit        shift 2, 1 lit
"""

from rp2 import PIO, asm_pio

if False:  # for types only
    from .._records import Clock, PioStream, Rows, Ticks, Wiring
    from .interfaces import Program


def _initial(levels: int, count: int) -> "tuple[int, ...]":
    return tuple([PIO.OUT_HIGH if levels >> n & 1 else PIO.OUT_LOW for n in range(count)])


def shifter_program(
    wiring: "Wiring", clock: "Clock", stream: "PioStream", flags: "tuple[int, int]"
) -> "Program":
    """Y holds a slot's clocks before LE, less one. The flags say: it is dark; the rows are set."""
    width, low, high, latch = wiring.width, clock.low, clock.high, wiring.chip.latch_level
    stages, latch_clocks = len(stream.shares), wiring.chip.latch_clocks

    @asm_pio(
        out_init=PIO.OUT_LOW,
        sideset_init=PIO.OUT_LOW,
        set_init=PIO.OUT_LOW if latch else PIO.OUT_HIGH,
        autopull=True,
    )
    def program() -> None:
        mov(x, y).side(0)
        label("clock")
        out(pins, width).side(0).delay(low - 1)
        jmp(x_dec, "clock").side(1).delay(high - 1)
        wait(1, irq, flags[0]).side(0)
        set(pins, latch).side(0).delay(low - 1)
        if latch_clocks:
            set(x, latch_clocks - 1).side(0)
            label("latch")
            out(pins, width).side(0).delay(low - 1)
            jmp(x_dec, "latch").side(1).delay(high - 1)
        set(pins, 1 - latch).side(0)
        set(x, stages).side(0)
        label("forward")
        out(isr, 32).side(0)
        push().side(0)
        jmp(x_dec, "forward").side(0)
        if stream.rows_cross_clk:
            wait(1, irq, flags[1]).side(0)

    return program


def timer_program(
    rows: "Rows", ticks: "Ticks", stream: "PioStream", wiring: "Wiring", flags: "tuple[int, int]"
) -> "Program":
    """Reads (row pins, dark ticks), then the ticks of each stage of the pulse; 0 skips it.

    ISR holds a PULL: run through EXEC, it waits in the instruction latch, so the machine stays
    dark when it is starved even if its program memory is reused.
    """
    oe_steps, stages = stream.oe_steps, len(stream.shares)
    row_pins, row_steps = stream.row_span, len(rows.steps[0])

    @asm_pio(
        set_init=_initial(oe_steps[-1], len(wiring.pins["oe"])),
        out_init=_initial(rows.rest, 1) if row_pins else None,
    )
    def program() -> None:
        label("dark")
        set(pins, oe_steps[-1]).delay(ticks.off - 1)
        irq(flags[0])
        mov(exec, isr)
        left = row_steps if row_pins else 0
        while left:
            out(pins, row_pins).delay(ticks.row_step - 1 if row_steps > 1 else 0)
            left -= 1
        if stream.rows_cross_clk:
            irq(flags[1])
        out(x, 32 - row_pins * row_steps)
        label("before")
        jmp(x_dec, "before")
        mov(exec, isr)
        mov(x, osr)
        if stages > 1:
            mov(exec, isr)
            mov(y, osr)
        if stages > 2:
            mov(exec, isr)
        jmp(not_x, "dark")
        set(pins, oe_steps[0])
        label("first")
        jmp(x_dec, "first")
        if stages > 1:
            set(pins, oe_steps[1])
            label("second")
            jmp(y_dec, "second")
        if stages > 2:
            set(pins, oe_steps[2])
            mov(x, osr)
            label("third")
            jmp(x_dec, "third")

    return program


def filler_program() -> "Program":
    """Takes up a word of a block's memory, and is never run."""

    @asm_pio()
    def program() -> None:
        nop()

    return program
