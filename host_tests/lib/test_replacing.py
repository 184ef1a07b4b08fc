"""A new Sign or Chain on the pins of a live one."""

import numpy as np
import pytest
import rp2

from rigs import example, lit_pixels, pins_of, seen, small
from stpsign import STP16DP05, Chain, Pins, Sign, _packer
from stpsign._ports import refresh
from stpsign_host import unix_port

STATIC = {"scan": 1, "depth": 1, "height": 2}
LIVE = {"pio": small(), "timer": small("esp32"), "latched": small(**STATIC)}
every_engine = pytest.mark.parametrize("config", LIVE.values(), ids=LIVE)


def live_sign(config):
    sign = Sign.from_config(config)
    sign.pixel(3, 1, 255)
    sign.show()
    return sign


def assert_runs_on(rig, sign):
    assert lit_pixels(rig) == [(3, 1)]
    sign.pixel(0, 0, 255)
    sign.show()
    assert lit_pixels(rig) == [(0, 0), (3, 1)]


def exhausted(*_):
    raise MemoryError


@every_engine
def test_a_refused_sign_or_chain_leaves_the_old_one_untouched(sign_rig, monkeypatch, config):
    rig = sign_rig(config)
    sign, pins = live_sign(config), pins_of(config["board"])
    with pytest.raises(ValueError, match="out of reach"):
        Sign.from_config(small(config["board"], width=256, refresh_hz=100_000))
    with pytest.raises(ValueError, match="a GPIO that this board has"):
        Chain(STP16DP05, 1, Pins(**pins | {"sdo": 48}))
    rig.board.mem_free = 13_000
    with pytest.raises(MemoryError, match="the sign needs"):
        Sign.from_config(config | {"width": 256, "refresh_hz": 20})
    rig.board.mem_free = 100_000
    monkeypatch.setattr(_packer.Packer, "__init__", exhausted)
    with pytest.raises(MemoryError, match="the sign needs"):
        Sign.from_config(config)
    assert_runs_on(rig, sign)


def test_the_old_sign_comes_back_when_the_new_one_finds_no_hardware(sign_rig):
    rig = sign_rig(LIVE["latched"])
    sign = live_sign(rig.config)
    sign.brightness = 0.5
    channels = [rp2.DMA() for _ in range(12)]
    light, held = seen(rig), rig.board.resources()
    with pytest.raises(OSError, match="four free DMA channels"):
        Sign.from_config(small())
    np.testing.assert_allclose(seen(rig), light, atol=0.01)
    assert rig.board.resources() == held
    assert_runs_on(rig, sign)
    del channels


def test_a_refresh_keeps_its_picture_and_callback_when_a_chain_finds_no_bus(sign_rig):
    config = example("colour", height=2, scan=2, width=8, depth=2)
    config["pins"] |= {"rows": [8]}
    rig, pins, heat = sign_rig(config), config["pins"], []
    sign = Sign.from_config(config)
    sign.on_overheat(heat.append)
    sign.pixel(3, 1, 0xFFFF)
    sign.show()
    light = seen(rig)
    Chain(STP16DP05, 1, Pins(sdi=27, clk=26, le=28, oe=22), transport="spi")
    with pytest.raises(OSError, match="another chain has SPI1"):
        Chain(STP16DP05, 1, Pins(sdi=15, clk=14, le=pins["le"], oe=21), transport="spi")
    np.testing.assert_allclose(seen(rig), light, atol=0.01)
    rig.panel.overheat(0)
    rig.run(1)
    assert heat == [True]


@pytest.mark.parametrize("name", ["pio", "timer"])
def test_the_old_sign_runs_again_if_the_heap_has_the_bytes_but_not_in_one_piece(
    sign_rig, monkeypatch, name
):
    rig = sign_rig(LIVE[name])
    sign = live_sign(rig.config)
    held = rig.board.resources()

    def small_blocks_only(size):
        return bytearray(size) if size < 200 else exhausted()

    monkeypatch.setattr(refresh, "bytearray", small_blocks_only, raising=False)
    with pytest.raises(MemoryError, match="the sign needs"):
        Sign.from_config(rig.config | {"width": 256})
    assert rig.board.resources() == held
    sign.show()
    assert_runs_on(rig, sign)


@pytest.mark.parametrize("name", ["pio", "timer"])
def test_the_same_sign_needs_no_new_frames_and_starts_dark(sign_rig, monkeypatch, name):
    rig = sign_rig(LIVE[name])
    live_sign(rig.config).show()  # both frames hold the picture
    monkeypatch.setattr(refresh, "bytearray", exhausted, raising=False)
    sign = Sign.from_config(rig.config)
    assert lit_pixels(rig) == []
    sign.pixel(0, 0, 255)
    sign.show()
    assert lit_pixels(rig) == [(0, 0)]


ON_A_REAL_HEAP = """
import gc, sys, uctypes

class Part:
    OUT = IN = PULL_UP = PULL_DOWN = PERIODIC = ONE_SHOT = 0
    def __init__(self, *args, **keywords): pass
    def __call__(self, level): pass
    init = deinit = write = write_pulses = __init__
    def wait_done(self, timeout): return True

class Modules:
    Pin = Timer = RMT = SPI = Part
    def freq(): return 160000000

sys.modules["machine"] = sys.modules["esp32"] = Modules
from stpsign import Sign
from stpsign._plan import mcu
from stpsign._ports import gpio

mcu.running_mcu = lambda: "ESP32"
gpio.play = lambda *_: None  # the real one writes to 32-bit addresses
config = {"board": "esp32", "chip": "STP16DP05", "width": 1024, "height": 32, "scan": 8, "depth": 4}
config["refresh_hz"] = 20
def free():
    gc.collect()
    return gc.mem_free()
sign = Sign.from_config(config)
before = free()
sign.deinit()
print(free() - before, sign._output.ram_bytes)
print([name for name in sys.modules if name.split(".")[-1] in "_setup _gamma sign tables".split()])
"""


@pytest.mark.micropython
def test_a_closed_sign_gives_back_what_was_counted_on():
    figures, still_loaded = unix_port.run(ON_A_REAL_HEAP, heap_bytes=2_000_000).splitlines()
    freed, counted = map(int, figures.split())
    assert freed >= counted > 30_000
    assert still_loaded == "[]"
