"""The refresh with visual_hz on real MicroPython, stepped clock by clock."""

import numpy as np
import pytest

from rigs import small
from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico, library_files

pytestmark = [pytest.mark.pico, pytest.mark.slow]
PINS = {"sdi": 3, "clk": 2, "le": 4, "oe": 5, "sdo": 0, "rows": [8]}


def test_it_is_steady_dims_without_allocating_and_is_dark_after_a_soft_reset():
    config = small(pins=PINS, width=64, depth=8, refresh_hz=400, visual_hz=3840)
    config |= {"rext": 976, "budget_ma": 1400}
    panel = Panel(config)
    pico = Pico(panel, library_files(), exact=True)
    pico.exec(f"from stpsign import Sign\nsign = Sign.from_config({config})")
    pico.exec("sign.buffer[:] = bytes(range(256))\nsign.show()")
    film = panel.film(pico.now_ns)
    pico.run(6)
    light = panel.picture(pico.now_ns).ravel()
    np.testing.assert_allclose(255 * light / light.max(), np.arange(256), atol=0.1)
    assert film.longest_gaps_ns(pico.now_ns).ravel()[64:].max() <= 312_500 < panel.pass_ns / 4

    pico.exec("""
        import micropython
        sign.brightness = 0.002
        sign.fill(255)
        micropython.heap_lock()
        sign.show()
        micropython.heap_unlock()
    """)
    pico.run(15)
    assert panel.picture(pico.now_ns).max() == pytest.approx(0.002 * light.max(), rel=0.03)
    assert panel.violations == []

    pico.write(b"\x04")
    pico.run_until("soft reboot")
    pico.run(2)
    mark = panel.mark(pico.now_ns)
    pico.run(5)
    assert not panel.exposure(mark, pico.now_ns).channels.any()
