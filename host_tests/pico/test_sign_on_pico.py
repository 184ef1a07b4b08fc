"""The refresh engine on real MicroPython, stepped clock by clock."""

import numpy as np
import pytest

from rigs import example, mip_files, small
from stpsign_host.sim import Panel
from stpsign_lab.bench._method import WAVESHARE_PINS, wired
from stpsign_lab.pico import Pico, library_files

pytestmark = pytest.mark.pico
PINS = {"sdi": 3, "clk": 2, "le": 4, "oe": 5, "sdo": 0, "rows": [8]}
SMALL = small(pins=PINS, refresh_hz=500)


def running(config, drawing="sign.fill(0xFFFF)", pico=None):
    pico = pico or Pico(Panel(config), library_files(), exact=True)
    pico.exec(f"from stpsign import Sign\nsign = Sign.from_config({config})")
    pico.exec(f"{drawing}\nsign.show()")
    return pico


def picture(pico):
    settled = pico.panel.passes + 2
    for _ in range(100):
        if pico.panel.passes < settled:
            pico.run(0.5)
    assert pico.panel.violations == []
    return pico.panel.picture(pico.now_ns)


def assert_dark_after_a_soft_reset(pico):
    pico.write(b"\x04")
    pico.run_until("soft reboot")
    pico.run(2)
    mark = pico.panel.mark(pico.now_ns)
    pico.run(10)
    assert not pico.panel.exposure(mark, pico.now_ns).channels.any()


def test_the_ticker_shows_every_level_without_allocating():
    pico = running(example("ticker"), "sign.buffer[:] = bytes(range(256)) * 6")
    pico.exec("""
        import micropython
        micropython.heap_lock()
        sign.show(wait=False)
        sign.show()
        micropython.heap_unlock()
    """)
    light = picture(pico).ravel()
    np.testing.assert_allclose(255 * light / light.max(), np.arange(1536) % 256, atol=0.5)


@pytest.mark.slow
def test_the_colour_sign_dims_detects_and_follows_tf():
    config = example("colour", height=2, scan=2, width=8, gamma="linear")
    config["pins"] |= {"rows": [8]}
    pico = running(config)
    white = picture(pico)
    np.testing.assert_allclose(white[0, 0] / white.max(), [1, 0.8, 0.7], atol=0.002)
    pico.panel.inject_pixel((7, 1, "g"))
    assert pico.exec("print(sign.detect().faults)") == "[(7, 1, 'g')]\n"
    pico.exec("sign.brightness = 0.5\nsign.show_rgb888(bytes((255, 128, 0)) * 16)")
    np.testing.assert_allclose(picture(pico)[0, 0], white[0, 0] * [0.5, 0.251, 0], atol=0.002)
    pico.exec("sign.on_overheat(print)")
    pico.panel.overheat(0)
    pico.run_until("True", 50)
    pico.panel.overheat(0, False)
    pico.run_until("False", 50)
    assert picture(pico)[0, 0, 0] == pytest.approx(white.max() / 2, abs=0.002)


@pytest.mark.slow
@pytest.mark.parametrize(
    "config",
    [
        example("wall", height=16, width=32),
        example("plasma", height=32),
        example("banner", layout={"rotate": 90}, rext=976, budget_ma=500),
        small(scan=4, row_select="shift", pins=PINS | {"rows": [8, 9, 10]}, depth=10),
    ],
    ids=["lanes", "plasma", "static with a budget", "shifted rows"],
)
def test_other_signs_show_a_diagonal(config):
    pico = running(config, "sign.line(0, 0, 99, 99, 255)")
    assert np.array_equal(picture(pico) > 0, np.eye(config["height"], config["width"]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"chip": "FM6126A", "pins": WAVESHARE_PINS | {"rows": [10, 16, 18]}},
        {"chip": "DP3246", "row_select": "SM5368"},
    ],
    ids=["interstate", "waveshare", "row driver"],
)
def test_hub75_shows_both_formats_without_allocating(changes):
    config = {"board": "pico", "module": "hub75-32x16", "depth": 8, "gamma": "linear"} | changes
    pico = Pico(wired(config), library_files(), exact=True)
    pico.exec(
        "from machine import Pin, mem32\ntheirs = [Pin(n, Pin.OUT, value=1) for n in (14, 17)]"
    )
    running(config, "frame = bytes(range(256)) * 6\nsign.pixel(30, 9, 0x07FF)", pico)
    assert np.argwhere(picture(pico)).tolist() == [[9, 30, 1], [9, 30, 2]]
    pico.exec("""
        import micropython
        micropython.heap_lock()
        sign.show(wait=False)
        sign.show_rgb888(frame)
        micropython.heap_unlock()
    """)
    light = picture(pico).ravel()
    np.testing.assert_allclose(255 * light / light.max(), np.arange(1536) % 256, atol=0.5)
    # Their function is still SIO.
    assert pico.exec("print([mem32[0x40014004 + 8 * n] & 31 for n in (14, 17)])") == "[5, 5]\n"


@pytest.mark.slow
def test_a_p10_is_dark_until_it_shows_and_after_a_soft_reset():
    config = {"board": "pico", "module": "p10"}
    pico = Pico(wired(config), library_files(), exact=True)
    mark = pico.panel.mark(pico.now_ns)
    running(config, "", pico)
    assert not pico.panel.exposure(mark, pico.now_ns).channels.any()
    pico.exec("sign.line(0, 0, 99, 99, 1)\nsign.show()")
    assert np.array_equal(picture(pico) > 0, np.eye(16, 32))
    assert_dark_after_a_soft_reset(pico)


@pytest.mark.slow
def test_a_budget_that_slows_the_pass_allocates_nothing():
    pico = running(example("ticker", rext=215, budget_ma=150), "")
    pico.exec("""
        import micropython
        sign.fill(255)
        micropython.heap_lock()
        sign.show()
        micropython.heap_unlock()
    """)
    assert 140 < picture(pico).sum() * 90 / 8 <= 150
    assert 100 < 1e9 / pico.panel.pass_ns < 200


@pytest.mark.slow
def test_refresh_is_unchanged_through_collection_and_flash_writes():
    pico = running(SMALL, "sign.buffer[:] = bytes(range(0, 256, 8))")
    steady, pass_ns = picture(pico), pico.panel.pass_ns
    passes = []
    pico.panel.on_pass = lambda light: passes.append((light, pico.panel.pass_ns))
    started = pico.now_ns
    pico.exec("""
        import gc
        del sign
        gc.collect()
        with open("log", "wb") as file:
            file.write(bytes(range(256)) * 20)
        gc.collect()
    """)
    assert len(pico.files()["log"]) == 5120
    assert len(passes) >= (pico.now_ns - started) // pass_ns > 10
    for light, length_ns in passes:
        assert length_ns == pytest.approx(pass_ns, abs=16)
        np.testing.assert_allclose(light, steady, atol=1e-4)


@pytest.mark.slow
def test_a_soft_reset_is_dark_without_boot_py_and_the_sign_starts_again():
    pico = running(SMALL)
    for phase in range(3):
        assert picture(pico).min() > 0.9
        pico.run(phase / 3)
        pico.write(b"\x04")
        pico.run_until("soft reboot")
        pico.run(1)
        mark = pico.panel.mark(pico.now_ns)
        pico.run(10)
        assert not pico.panel.exposure(mark, pico.now_ns).channels.any()
        running(SMALL, pico=pico)


_TWO_MACHINES = """
    import rp2
    @rp2.asm_pio()
    def idle():
        wait(1, irq, 0)
    for number in {}:
        rp2.StateMachine(number, idle).active(1)
"""
_I2S = """
    from machine import I2S, Pin
    try:
        sound = I2S(0, sck=Pin(16), ws=Pin(17), sd=Pin(18), mode=I2S.TX, bits=16, format=I2S.MONO,
                    rate=8000, ibuf=2000)
    except OSError as error:
        print(error)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("in_use", "answer"), [((0, 1), ""), (range(6), "not enough PIO program space\n")]
)
def test_the_refresh_survives_i2s_and_a_soft_reset_is_still_dark(in_use, answer):
    pico = Pico(Panel(SMALL), library_files(), exact=True)
    pico.exec(_TWO_MACHINES.format(in_use))
    running(SMALL, pico=pico)
    assert pico.exec(_I2S) == answer
    passes = pico.panel.passes
    assert picture(pico).min() > 0.9 and pico.panel.passes > passes
    assert_dark_after_a_soft_reset(pico)


@pytest.mark.slow
def test_a_pause_is_dark_and_the_pads_are_strong():
    pico = running(SMALL, "sign.pixel(2, 1, 255)")
    pico.start("import time\nwith sign.paused():\n print('in')\n time.sleep_ms(20)")
    pico.run_until("in")
    mark = pico.panel.mark(pico.now_ns)
    pico.run(15)
    assert not pico.panel.exposure(mark, pico.now_ns).channels.any()
    pico.finish()
    assert np.argwhere(picture(pico)).tolist() == [[1, 2]]
    assert pico.exec("import machine\nprint(machine.mem32[0x4001C00C] & 0x31)") == "33\n"


@pytest.mark.slow
def test_building_again_leaks_no_heap_pio_memory_or_dma():
    # A third leaked sign would find no PIO memory, and a fourth no DMA channels.
    pico = running(SMALL)
    pico.exact = False
    printed = pico.exec(f"""
        import gc
        del sign
        def rebuild(times):
            for _ in range(times):
                Sign.from_config({SMALL})
            gc.collect()
            print(gc.mem_alloc())
        rebuild(2)
        rebuild(8)
    """)
    first, last = map(int, printed.split())
    assert last - first < 200


@pytest.mark.slow
def test_a_sign_with_no_room_beside_itself_is_built_again_and_outlives_a_larger_one():
    # Lanes so far apart make frames of 88 KB, and the other buffers take 14 KB.
    config = example("ticker", width=192, height=32, depth=14, refresh_hz=10)
    config["pins"] = {"sdi": [15, 22], "clk": 2, "le": 4, "oe": 5, "rows": [8, 9, 10]}
    pico = Pico(Panel(config), library_files(), fast=True)
    pico.exec(f"import gc\nfrom stpsign import Sign\nconfig = {config}\nsign = Sign(config)")
    printed = pico.exec("""
        for _ in range(6):
            sign = Sign(config)
            gc.collect()
            print(gc.mem_free())
        try:
            Sign(dict(config, width=384))
        except MemoryError:
            print(int("stopped" not in repr(sign)))
    """)
    *free, still_runs = map(int, printed.split())
    assert len(free) == 6 and max(free) < 102_000
    assert free[1] - free[-1] < 200
    assert still_runs


@pytest.mark.slow
def test_the_sources_that_mip_installs_run():
    running(SMALL, "sign.pixel(2, 1, 255)", pico := Pico(Panel(SMALL), mip_files(), exact=True))
    assert np.argwhere(picture(pico)).tolist() == [[1, 2]]
