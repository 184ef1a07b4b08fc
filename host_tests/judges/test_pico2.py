"""The Pico 2's real MicroPython on rp2350js, with simulated chips on its pins.

rp2350.cjs has our corrections to the emulator. It has no flash cache, bus contention, DMA latency,
pad delay or radio, and its CPU's cycle counts are rough. It copies a UF2 straight into flash, so
the boot ROM's USB drive is not tried. A soft reset never ends, since it cannot reset core 1.
"""

import numpy as np
import pytest

from fake_board import write_folder
from rigs import example, pins_of
from sign_samples import SCANNED, reading
from stpsign_host import mpy
from stpsign_host.board.uf2 import build_uf2, read_firmware
from stpsign_host.cli import main
from stpsign_host.profiles import load_profile
from stpsign_host.resources import LIBRARY
from stpsign_host.sim import Panel
from stpsign_lab.bench._method import wired

from .pico2 import Pico2, Pico2Error, find_image, has_emulator

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("pico 2")]
PINS = pins_of("pico2")


@pytest.fixture(scope="module")
def micropython():
    if not has_emulator():
        pytest.skip(
            "no rp2350js: with Node.js, run `npm install --prefix DIR rp2350js@2.0.1` "
            "and set NODE_PATH to DIR/node_modules"
        )
    if not find_image():
        pytest.skip(
            "no Pico 2 image: set MICROPYTHON_PICO2_UF2 to the Arm .uf2 "
            "from micropython.org/download/RPI_PICO2"
        )
    return find_image()


@pytest.fixture(scope="module")
def with_library(micropython, tmp_path_factory):
    compiled = mpy.compile_tree(LIBRARY, load_profile("pico2").mpy_arch)
    files = {f"lib/{name}": data for name, data in compiled.items()}
    uf2 = tmp_path_factory.mktemp("pico2") / "library.uf2"
    uf2.write_bytes(build_uf2(read_firmware(micropython.read_bytes()), files))
    return uf2


def light(pico, milliseconds=1):
    mark = pico.panel.mark(pico.now_ns)
    pico.run(milliseconds)
    return pico.panel.exposure(mark, pico.now_ns).channels


def picture(pico):
    settled = pico.panel.passes + 2
    assert pico.run(50, lambda: pico.panel.passes >= settled), "the refresh has stopped"
    return pico.panel.picture(pico.now_ns)


@pytest.mark.parametrize("transport", ["pio", "spi", "gpio"])
def test_a_chain_shows_dims_and_detects(with_library, transport):
    with Pico2(Panel.for_chain("STP16DP05", 2, PINS, seed=7), with_library) as pico:
        pico.exec(f"""
            from stpsign import Chain, Pins, STP16DP05
            chain = Chain(STP16DP05, 2, Pins(**{PINS}), transport={transport!r})
            chain[2] = chain[30] = 1
        """)
        assert not light(pico).any()
        pico.exec("chain.show()")
        assert np.flatnonzero(light(pico)).tolist() == [2, 30]
        pico.exec("chain.brightness = 0.25")
        assert pico.exec("print(chain.detect().faults, chain.probe())") == "[] 2\n"
        pico.panel.inject(7)
        pico.panel.inject(19, "short_to_supply")
        assert pico.exec("print(chain.detect().faults)") == "[7, 19]\n"
        assert light(pico, 5)[0, [2, 3, 30]] == pytest.approx([0.25, 0, 0.25], abs=0.001)
        pico.panel.cut(after_chip=0)
        with pytest.raises(Pico2Error, match="ChainError"):
            pico.exec("chain.detect()")
        pico.exec("chain.deinit()")
        assert not light(pico).any()
        assert pico.panel.violations == []


def test_the_ticker_shows_every_level_at_its_rate_and_finds_a_dead_led(
    with_library, record_property
):
    config = example("ticker", board="pico2")
    with Pico2(Panel(config), with_library) as pico:
        stated_hz = pico.exec(f"""
            from stpsign import Sign
            sign = Sign.from_config({config})
            sign.buffer[:] = bytes(range(256)) * 6
            sign.show()
            print(sign.refresh_hz)
        """)
        levels = picture(pico).ravel()
        np.testing.assert_allclose(255 * levels / levels.max(), np.arange(1536) % 256, atol=0.5)
        assert levels.max() >= 0.9
        record_property("hz_and_light", (1e9 / pico.panel.pass_ns, float(levels.max())))
        assert 400 <= 1e9 / pico.panel.pass_ns == pytest.approx(float(stated_hz), abs=1)

        pico.panel.inject_pixel((70, 11))
        assert pico.exec("print(sign.detect().faults)") == "[(70, 11)]\n"
        pico.panel.heal()
        np.testing.assert_allclose(picture(pico).ravel(), levels, atol=1e-4)

        pico.exec("sign.deinit()")
        assert not light(pico, 5).any()
        assert pico.panel.violations == []


def test_an_image_boots_and_plays_its_show(micropython, tmp_path):
    sign = SCANNED | {"board": "pico2"}
    show = {"items": [{"text": text, "seconds": 0.2} for text in ("Hi", "T")]}
    folder, uf2 = write_folder(tmp_path, sign, show=show), tmp_path / "sign.uf2"
    assert main(["image", str(folder), "--firmware", str(micropython), "--out", str(uf2)]) == 0
    with Pico2(Panel(sign), uf2) as pico:
        pico.run_until(b"stpsign: running <Sign 32x8")
        for word in ("Hi", "T"):
            assert pico.run(1000, lambda w=word: reading(pico.panel.picture(pico.now_ns)) == w)
        pico.write(b"\x03")
        assert b"KeyboardInterrupt" in pico.run_until(b">>> ")
        assert not light(pico, 20).any()
        assert pico.panel.violations == []


def test_the_firmware_runs_a_128x64_hub75_sign_at_depth_8(micropython, tmp_path):
    sign = {"board": "pico2", "module": "hub75-64x64", "width": 128, "depth": 8}
    show = {"items": [{"text": "Hi", "colour": "cyan", "scale": 1}]}
    folder, uf2 = write_folder(tmp_path, sign, show=show), tmp_path / "sign.uf2"
    assert main(["image", str(folder), "--firmware", str(micropython), "--out", str(uf2)]) == 0
    with Pico2(wired(sign), uf2) as pico:
        pico.run_until(b"stpsign: running <Sign 128x64", 10_000)
        assert pico.run(1000, lambda: pico.panel.picture(pico.now_ns).any())
        red, green, blue = np.moveaxis(picture(pico), 2, 0)
        assert reading(green) == reading(blue) == "Hi" and not red.any()
        assert 1e9 / pico.panel.pass_ns >= 200 and pico.panel.violations == []


def test_the_firmware_runs_128x128_of_four_modules_at_200_hz(
    micropython, tmp_path, record_property
):
    sign = {"board": "pico2", "module": "hub75-64x64", "width": 128, "height": 128, "depth": 6}
    show = {"items": [{"text": "Hi", "colour": "cyan", "scale": 1}]}
    folder, uf2 = write_folder(tmp_path, sign, show=show), tmp_path / "sign.uf2"
    assert main(["image", str(folder), "--firmware", str(micropython), "--out", str(uf2)]) == 0
    with Pico2(wired(sign), uf2) as pico:
        pico.run_until(b"stpsign: running <Sign 128x128", 10_000)
        assert pico.run(1000, lambda: pico.panel.picture(pico.now_ns).any())
        red, green, blue = np.moveaxis(picture(pico), 2, 0)
        assert reading(green) == reading(blue) == "Hi" and not red.any()
        record_property("hz_and_light", (1e9 / pico.panel.pass_ns, float(green.max())))
        assert 1e9 / pico.panel.pass_ns >= 200 and pico.panel.violations == []


def test_two_chains_show_more_leds_than_16_bits_can_count(with_library):
    config = {"board": "pico2", "module": "hub75-64x64", "width": 192, "height": 128, "chains": 2}
    with Pico2(wired(config), with_library) as pico:
        pico.exec(f"""
            from stpsign import Sign
            frame = bytearray(192 * 128 * 3)
            frame[1] = frame[3 * (192 * 70 + 100)] = frame[-1] = 255
            sign = Sign.from_config({config})
            sign.show_rgb888(frame)
        """)
        assert np.argwhere(picture(pico)).tolist() == [[0, 0, 1], [70, 100, 0], [127, 191, 2]]
        assert pico.panel.violations == []


def test_the_judge_sees_pulses_of_one_cycle_at_150_mhz(with_library):
    with Pico2(Panel.for_chain("STP16DP05", 2, PINS), with_library) as pico:
        pico.exec("""
            import machine, rp2
            @rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
            def pulse():
                set(pins, 1)
                set(pins, 0)
                pull()
            rp2.StateMachine(0, pulse, set_base=machine.Pin(2)).active(1)
        """)
        (violation,) = pico.panel.violations
        assert "CLK" in str(violation) and "6.7" in str(violation)
