"""The firmware on real MicroPython."""

import pytest

from fake_board import write_folder
from sign_samples import SCANNED, STATIC, reading, show_of
from stpsign_host.board.contents import code_files, sign_files
from stpsign_host.cli import main
from stpsign_host.folder import load_folder
from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico, find_image

pytestmark = pytest.mark.pico

_LATCH_ONES = """
    from machine import Pin
    clk, sdi, le = [Pin(gpio, Pin.OUT, value=gpio == 3) for gpio in (2, 3, 4)]
    for _ in range(16):
        clk(1)
        clk(0)
    le(1)
    le(0)
    Pin(5, Pin.OUT, value=0)
"""
_WRITE_IN_EACH_FOLDER = """
    for folder in ("", "lib/", "sign/"):
        with open(folder + "notes.txt", "w") as file:
            file.write(400 * "a")
"""


@pytest.mark.slow
def test_the_uf2_plays_its_text_and_ctrl_c_gives_a_dark_sign_and_a_repl(tmp_path):
    folder = write_folder(tmp_path, SCANNED, show=show_of("T"), settings={"watchdog": True})
    uf2 = tmp_path / "sign.uf2"
    options = ["--firmware", str(find_image()), "--out", str(uf2), "--text", "Hi"]
    assert main(["image", str(folder), *options]) == 0
    with Pico(Panel(SCANNED), uf2=uf2) as pico:
        pico.run_until("stpsign: running <Sign 32x8")
        pico.run(1000)
        pico.exact = True
        passes = pico.panel.passes
        while pico.panel.passes < passes + 3:
            assert pico.now_ns < 4e9
            pico.run(1)
        assert reading(pico.panel.picture(pico.now_ns)) == "Hi"
        pico.exact = False

        pico.write(b"\x03")
        assert b"KeyboardInterrupt" in pico.run_until(">>> ")
        mark = pico.panel.mark(pico.now_ns)
        pico.run(9000)  # longer than the watchdog waits
        assert not pico.panel.exposure(mark, pico.now_ns).channels.any()
        assert pico.exec("import stpsign, time; print(stpsign.Sign, time.ticks_ms() > 9000)") == (
            "<class 'Sign'> True\n"
        )


@pytest.mark.slow
def test_the_sign_is_dark_within_50_ms_of_a_soft_reset(tmp_path, record_property):
    folder = load_folder(write_folder(tmp_path, STATIC))
    files = code_files(folder.profile) | sign_files(folder)
    del files["main.py"]
    lit_ms = []
    with Pico(Panel(STATIC), files) as pico:
        # A folder gets slower to search with each write, until littlefs compacts it.
        for _ in range(9):
            pico.exec(_LATCH_ONES)
            mark = pico.panel.mark(pico.now_ns)
            pico.write(b"\x04")
            pico.run(100)
            lit_ms.append(100 * float(pico.panel.exposure(mark, pico.now_ns).channels.max()))
            pico.exec(_WRITE_IN_EACH_FOLDER)
    record_property("dark_after_ms", lit_ms)
    assert 0 < lit_ms[-1] < max(lit_ms) < 50
