"""Compact code drives real pins as the code that is written does."""

import pytest

from fake_board import write_folder
from sign_samples import STATIC, reading
from stpsign_host.board.contents import code_files, sign_files
from stpsign_host.folder import load_folder
from stpsign_host.profiles import load_profile
from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico

pytestmark = [pytest.mark.pico, pytest.mark.slow]

BRIEF = {"seconds": 0.1, "speed": 1000}
ITEMS = [
    {"zones": [{"box": [0, 0, 16, 8], "items": [{"template": "{n:02d}"}]}], "seconds": 0.1},
    {"text": [{"text": "Ł", "blink": True}, "x"], "when": {"days": "mon-sun"}, "font": "sans"},
    {"countdown": "2030-01-01", "pattern": "%S", "transition": "wipe"},
    {"clock": "%M"},
    {"text": "Hi", "seconds": 60},
]
PROGRAM = """
async def main(app):
    app.values.set("n", 4, lifetime=9)
    print("dead", app.sign.detect().faults)
"""
OTHER_SIGNS = """
    from stpsign import Chain, Digits, Pins, Sign, STP24DP05
    pins = {"sdi": 16, "clk": 17, "le": 18, "oe": 19}
    Chain(STP24DP05, 1, Pins(**pins), data_flow="RGB").brightness = 0.5
    sign = Sign({"chip": "74HC595", "digits": 2, "pins": pins})
    Digits(sign).write(12, align="left")
    pins.update(sdi=[8, 9, 10, 11, 12, 13], rows=[20, 21])
    with Sign({"module": "hub75-32x16-s4", "chip": "FM6126A", "pins": pins}) as sign:
        with sign.paused():
            sign.show_rgb888(bytes(1536), wait=False)
        print(sign)
"""


def test_a_show_a_program_and_other_signs(tmp_path):
    show, settings = {"defaults": BRIEF, "items": ITEMS}, {"program": "mine.py", "timezone": "UTC"}
    write_folder(tmp_path, STATIC, show=show, settings=settings)
    (tmp_path / "mine.py").write_text(PROGRAM)
    files = sign_files(load_folder(tmp_path))
    files |= code_files(load_profile("pico_w"), files, is_compact=True)
    files["main.py"] = (
        b"import machine\nmachine.RTC().datetime((2027, 1, 1, 4, 0, 0, 0, 0))\n"
        + (files["main.py"])
    )
    assert b"plan_wiring" not in files["lib/stpsign/modules.bin"]
    pico = Pico(Panel(STATIC), files, fast=True)
    pico.panel.inject_pixel((15, 7))
    pico.run_until("dead [(15, 7)]")
    for _ in range(40):
        pico.run(100)
        if reading(pico.panel.picture(pico.now_ns)) == "Hi":
            break
    assert reading(pico.panel.picture(pico.now_ns)) == "Hi" and b"stpsign:" not in pico.read()
    assert "32x16 on 24 FM6126A" in pico.exec(OTHER_SIGNS)
