"""A program, messages, `stpsign set` and the packed library, on real MicroPython."""

import json

import pytest

from fake_board import write_folder
from sign_samples import STATIC, reading
from stpsign_host.board.contents import code_files, sign_files
from stpsign_host.board_code import modules_for
from stpsign_host.cli import main
from stpsign_host.folder import load_folder
from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico

pytestmark = [pytest.mark.pico, pytest.mark.slow]

SETTINGS = {"self_test": False, "timezone": "Asia/Kolkata", "program": "mine.py"}
PROGRAM = """
import asyncio, json, sums
from signapp._commands import status
async def main(app):
    state = app._state
    state.set_time(86400)
    body = {"text": "H", "priority": "urgent", "keep": True, "expires": "2024-01-02T01:00:01+01:00"}
    state.messages.put("a", body)
    print("warned", state.messages.put("b", {"text": "\\u05d0", "expires": 0.1}))
    print("status", json.dumps(status(state)))
    await asyncio.sleep(2)
    state.hold()
    state.release()
    app.message("T", 0.3)
    sums.share(0)
"""
IMPORT_EACH = """
    import gc, sys
    for name in {}:
        print(__import__(name, None, None, [""]).__name__)
        gc.collect()
        if gc.mem_free() < 80000:
            sys.modules.clear()
            gc.collect()
"""


def test_a_live_sign(tmp_path, capsys):
    write_folder(tmp_path, STATIC, settings=SETTINGS | {"ds3231": {"sda": 16, "scl": 17}})
    (tmp_path / "mine.py").write_text(PROGRAM)
    (tmp_path / "sums.py").write_text("def share(n):\n    return 1 / n\n")
    folder = load_folder(tmp_path)
    sign = sign_files(folder) | {"sign/show.json": b'{"items": [{"template": "{word}"}]}'}

    def word_after(ms):
        pico.run(ms)
        return reading(pico.panel.picture(pico.now_ns))

    with Pico(Panel(STATIC), code_files(folder.profile, sign) | sign) as pico:
        assert b"Hebrew" in pico.run_until("status ")
        status = json.loads(pico.run_until("\n"))
        assert status["time"] == "2024-01-02T05:30:00" and "DS3231" in status["faults"][0]
        assert word_after(400) == "H" and "sign/kept.json" in pico.files()
        pico.run_until("divide by zero; sums.py, line 2, in share; mine.py, line 15, in main")
        assert word_after(250) == "T"

        files = pico.files()
        assert "sign/kept.json" not in files
        with pico.serve() as url:
            assert main(["set", "word=Hi", "long=" + 100 * "é", "--port", url]) == 0
        assert word_after(400) == "Hi" and pico.files() == files

        pico.read()
        for show, reply in (b'{"txt": "T"}', "stpsign> 400"), (b'{"text": "T"}', "stpsign> 200"):
            assert word_after(10) == "Hi"
            pico.write(b'#PUT show {"items": [%s]}\n' % show)
            pico.run_until(reply)
        assert word_after(300) == "T" and pico.files()["sign/show.json"].count(b'"T"') == 1

        modules = [name[:-4] for name in modules_for(folder.profile) if name.startswith("stpsign/")]
        names = [name.removesuffix("/__init__").replace("/", ".") for name in modules]
        pico.exec("import sys")
        assert word_after(10) == ""
        pico.write(b"\x04")
        pico.run_until("raw REPL")
        assert pico.exec(IMPORT_EACH.format(names)).split() == names

        pico.write(b"\x02")
        pico.run_until(">>> ")
        with pico.serve() as url:
            assert main(["set", "word=T", "--port", url]) == 1
        assert "Python prompt" in capsys.readouterr().err
