# The assembler supplies the names in a program's body.
# ruff: noqa: F821

import pytest
import rp2
from rp2 import PIO, PIOASMError, asm_pio

from stpsign_lab.pico import Pico

WIDTH = 8

EVERY_FORM = """
import rp2
def build(width, **settings):
    @rp2.asm_pio(**settings)
    def program():
        label("top")
        for condition in (not_x, x_dec, not_y, y_dec, x_not_y, pin, not_osre):
            jmp(condition, "end")
        wrap_target()
        wait(1, gpio, 3); wait(0, pin, 2); wait(1, irq, rel(1))[3]
        in_(pins, width); in_(null, 32); out(exec, 16); out(pindirs, width).delay(1)
        push(); push(iffull, noblock); pull(ifempty); pull(block)
        mov(exec, invert(x)); mov(pc, reverse(status)); mov(isr, osr)
        irq(5); irq(block, rel(2)); irq(clear, 1); word(0xE001)
        if settings:
            set(y, 31).side(2)[2]
            wrap()
        label("end")
        jmp("top")
    return program
print(build(3))
print(build(5, sideset_init=(2, 3), side_pindir=True, out_init=2, in_shiftdir=1, out_shiftdir=1,
    autopush=True, autopull=True, push_thresh=7, pull_thresh=24, fifo_join=2))
print(rp2.asm_pio_encode("set(pins, 1).side(1)", 2, True))
"""


@pytest.mark.pico
def test_it_assembles_as_micropython_does(capsys):
    exec(EVERY_FORM, {})
    with Pico() as pico:
        assert pico.exec(EVERY_FORM).split() == capsys.readouterr().out.split()


def test_the_datasheets_ws2812_program():
    @asm_pio(sideset_init=PIO.OUT_LOW, autopull=True, pull_thresh=24)
    def program():
        label("bit")
        out(x, 1).side(0)[2]
        jmp(not_x, "zero").side(1)[1]
        jmp("bit").side(1)[4]
        label("zero")
        nop().side(0)[4]

    assert list(program[0]) == [0x6221, 0x1123, 0x1400, 0xA442]
    assert program[1:] == [-1, -1, -1, 3 << 12, 24 << 25 | 1 << 17, None, None, PIO.OUT_LOW]


def test_closures_are_visible_and_module_globals_are_not():
    width = WIDTH
    assert list(asm_pio()(lambda: out(pins, width))[0]) == [0x6008]
    with pytest.raises(NameError, match="WIDTH"):
        asm_pio()(lambda: out(pins, WIDTH))
    assert rp2.PIO is PIO


@pytest.mark.parametrize(
    ("body", "side_pins", "message"),
    [
        (lambda: nop()[32], None, "delay too large"),
        (lambda: nop().side(0)[16], 2, "delay too large"),
        (lambda: (nop().side(0), nop()[8]), 2, "delay too large"),
        (lambda: nop().side(0), None, "no sideset"),
        (lambda: nop().side(2), 2, "sideset too large"),
        (lambda: jmp("nowhere"), None, "unknown label nowhere"),
        (lambda: (label("a"), label("a")), None, "duplicate label a"),
        (lambda: out(x, 0), None, "invalid bit count 0"),
    ],
)
def test_refusals(body, side_pins, message):
    with pytest.raises(PIOASMError, match=message):
        asm_pio(sideset_init=side_pins)(body)
