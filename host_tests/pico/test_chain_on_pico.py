"""Chains on real MicroPython. One board serves every test, since importing takes a while."""

import pytest

from rigs import pins_of
from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico, PicoError, library_files

pytestmark = [pytest.mark.pico, pytest.mark.xdist_group("chain on pico")]
PINS = pins_of("pico")


@pytest.fixture(scope="module")
def board():
    with Pico(Panel.for_chain("STP16DP05", 2, PINS, seed=7), library_files(), exact=True) as pico:
        pico.exec("import gc, micropython, time\nfrom stpsign import Chain, Pins, STP16DP05")
        yield pico


@pytest.fixture
def pico(board):
    yield board
    board.panel.heal()
    assert board.panel.violations == []


def build(pico, transport):
    pico.exec(f"""
        chain = Chain(STP16DP05, 2, Pins(**{PINS}), transport={transport!r})
        chain[2] = chain[30] = 1
    """)


def light(pico, milliseconds=1):
    mark = pico.panel.mark(pico.now_ns)
    pico.run(milliseconds)
    return pico.panel.exposure(mark, pico.now_ns).channels[0]


@pytest.mark.parametrize("transport", ["pio", "spi", "gpio"])
def test_show_dim_and_detect(pico, transport):
    build(pico, transport)
    assert not light(pico).any()
    pico.exec("chain.brightness = 0.25\nchain.show()")
    pico.exec("micropython.heap_lock(); chain.show(); micropython.heap_unlock()")
    pico.panel.inject(7)
    pico.panel.inject(19, "short_to_supply")
    assert pico.exec("print(chain.detect().faults, chain.probe())") == "[7, 19] 2\n"
    assert light(pico, 5)[[2, 3, 30]] == pytest.approx([0.25, 0, 0.25], abs=0.001)
    pico.exec("chain.deinit()")
    assert not light(pico).any()


def test_swapped_le_and_oe_give_no_all_clear(pico):
    build(pico, "pio")
    pico.panel.inject(7)
    pico.panel.swap_wires("le", "oe")
    with pytest.raises(PicoError, match="chip 0 gives no test result: check that LE and OE"):
        pico.exec("chain.detect()")
    pico.panel.swap_wires("le", "oe")
    pico.panel.violations.clear()
    assert pico.exec("r = chain.detect()\nprint(r.faults, r.confirmed)") == "[7] True\n"


@pytest.mark.slow
def test_ctrl_c_during_detection_ends_in_normal_mode(pico):
    build(pico, "pio")
    pico.exec("chain.show()\nchain.detect()")
    for _ in range(3):
        pico.start("while True: chain.detect()")
        while "detection" not in pico.panel.modes:
            pico.run(0.2)
        pico.write(b"\x03")
        with pytest.raises(PicoError, match="KeyboardInterrupt"):
            pico.finish()
        assert pico.panel.modes == ["normal"] * 2
        assert light(pico).nonzero()[0].tolist() == [2, 30]


@pytest.mark.slow
def test_building_again_leaks_no_heap_or_pio_memory(pico):
    # Ten programs of five words would overflow a PIO block, and move the chain to another.
    printed = pico.exec(f"""
        import rp2
        def rebuild(times):
            for _ in range(times):
                chain = Chain(STP16DP05, 2, Pins(**{PINS}), transport="pio")
            gc.collect()
            print(gc.mem_alloc(), int(chain._output._transport._block is rp2.PIO(1)))
        rebuild(2)
        rebuild(8)
    """)
    (first, first_block), (last, last_block) = (map(int, n.split()) for n in printed.splitlines())
    assert last - first < 200
    assert last_block == first_block


@pytest.mark.slow
def test_a_fade_and_digits(pico):
    build(pico, "auto")
    pico.exec("""
        import asyncio
        from stpsign import Digits, Dimmer
        Digits(chain).write(1, "left")
        chain.show()
        async def main():
            await Dimmer(chain).fade(0.1, 100)
        asyncio.run(main())
    """)
    assert light(pico, 5)[:4] == pytest.approx([0, 0.1, 0.1, 0], abs=0.001)
