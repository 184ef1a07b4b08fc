"""The commands, through the real mpremote and a loopback socket, on real MicroPython."""

import io
import json
import os
import re
import threading
from types import SimpleNamespace

import pytest

from fake_board import write_folder
from module_viewer import Viewer
from sign_samples import STATIC, reading, show_of
from stpsign_host import flash_image
from stpsign_host.board import _connection, _deploy
from stpsign_host.board._checkup import Checkup
from stpsign_host.board._doctor import Doctor
from stpsign_host.board.contents import code_files, sign_files, with_record
from stpsign_host.cli import main
from stpsign_host.folder import load_folder
from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico, find_image

pytestmark = [pytest.mark.pico, pytest.mark.slow]

# With this, a command does not wait for the show, which takes the emulator half a minute to start.
IDLE_MAIN = {"main.py": b"import signboot\n"}
AWKWARD = "a'b\"c\\n\\\n€\U0001f600\x04"


def stpsign(pico, *words):
    with pico.serve() as url:
        return main([*map(str, words), "--port", url])


def deployed_files(path, code=code_files):
    folder = load_folder(path)
    files = code(folder.profile, sign_files(folder)) | sign_files(folder)
    del files["main.py"]
    return with_record(files) | IDLE_MAIN


def read_leds(pico):
    deadline_ns = pico.now_ns + 5e9
    while not pico.panel.picture(pico.now_ns).any():
        assert pico.now_ns < deadline_ns
        pico.run(20)
    return reading(pico.panel.picture(pico.now_ns))


def test_deploy_then_read_the_leds(tmp_path):
    folder = write_folder(tmp_path, STATIC, show=show_of("T"), settings={"self_test": False})
    files = deployed_files(folder)
    del files["main.py"]
    write_folder(folder, STATIC, show=show_of("Hi"))
    with Pico(Panel(STATIC), files) as pico:
        assert stpsign(pico, "deploy", folder) == 0
        assert read_leds(pico) == "Hi"


def test_a_message_survives_a_power_cycle_exactly(tmp_path):
    with Pico(Panel(STATIC), deployed_files(write_folder(tmp_path, STATIC))) as pico:
        assert stpsign(pico, "say", AWKWARD) == 0
        pico.power_cycle()
        stored = pico.exec(
            "from stpsign._app_api import load_json\n"
            "print(load_json('sign/message.json')['text'].encode().hex())"
        )
        assert bytes.fromhex(stored).decode() == AWKWARD


def test_a_full_flash_gets_one_line_and_keeps_the_message(tmp_path, capsys):
    files = sign_files(load_folder(write_folder(tmp_path, STATIC)), "old") | IDLE_MAIN
    del files["boot.py"]
    with Pico(Panel(STATIC), files | {"filler": bytes(340 * 4096)}) as pico:
        pico.exec("""
            try:
                for number in range(20):
                    with open("filler%d" % number, "w") as file:
                        file.write(2000 * "a")
            except OSError:
                pass
        """)
        assert stpsign(pico, "say", 2000 * "x") == 1
        assert '"old"' in pico.exec("print(open('sign/message.json').read())")
    (line,) = [line for line in capsys.readouterr().err.splitlines() if "Waiting" not in line]
    assert "flash is full" in line


def test_detect_finds_an_injected_fault(tmp_path, capsys):
    with Pico(Panel(STATIC), deployed_files(write_folder(tmp_path, STATIC))) as pico:
        pico.panel.inject_pixel((3, 1), "open")
        assert stpsign(pico, "detect", "--json") == 1
    faults = json.loads(capsys.readouterr().out)["faults"]
    assert faults == [{"x": 3, "y": 1, "chip": 1, "output": "OUT3", "pin": 8}]


def test_a_deploy_that_is_cut_leaves_the_old_files_or_the_new(tmp_path, monkeypatch):
    library = {"lib/stpsign/a.mpy": b"old", "lib/stpsign/b.mpy": b"old"}

    def small_code(profile, _sign):
        return library | {"signboot.mpy": code_files(profile)["signboot.mpy"]}

    def in_use(pico):
        return {path: data for path, data in pico.files().items() if ".update" not in path}

    monkeypatch.setattr(_deploy, "code_files", small_code)
    old = deployed_files(write_folder(tmp_path, STATIC, show=show_of("Hi")), small_code)
    library.update(dict.fromkeys(library, b"new"))
    new = deployed_files(write_folder(tmp_path, STATIC, show=show_of("T")), small_code)
    call, cuts = _connection.Board.call, ["write", "os.rename", "run_signboot"]

    def call_until_the_cut(board, function, *arguments):
        if function == cuts[0] != "write":
            raise _connection.LinkError("cut")
        result = call(board, function, *arguments)
        if function == cuts[0]:
            raise _connection.LinkError("cut")
        return result

    monkeypatch.setattr(_connection.Board, "call", call_until_the_cut)
    with Pico(Panel(STATIC), old) as pico:
        while cuts:
            assert stpsign(pico, "deploy", tmp_path) == 1
            cuts.pop(0)
            pico.power_cycle()
            while not cuts and in_use(pico) == old:
                pico.run(1)
            if not cuts:
                assert in_use(pico) != new  # the power goes again, part-way through the renames
                pico.power_cycle()
            pico.exec("")
            assert in_use(pico) == (old if cuts else new)


def with_frozen_boot_file(path):
    """The image, with its frozen dht.py renamed boot.py. The next name gives up a letter."""
    chunks = flash_image.read_uf2(find_image().read_bytes())
    code = b"".join(chunks[address] for address in sorted(chunks))
    names = re.search(rb"_boot\.py\0([\w/]+\.py\0){8,}", code)[0]
    code = code.replace(names, re.sub(rb"dht\.py\0.", b"boot.py\0", names))
    path.write_bytes(flash_image.write_uf2({min(chunks): code}))
    return path


@pytest.mark.parametrize("is_hidden", [False, True], ids=["stock", "frozen boot"])
def test_the_next_deploy_finds_a_cut_update_of_signboot_finished(
    tmp_path, monkeypatch, capsys, is_hidden
):
    def small_code(profile, _sign):
        return {"signboot.mpy": code_files(profile)["signboot.mpy"]}

    monkeypatch.setattr(_deploy, "code_files", small_code)
    folder = write_folder(tmp_path / "folder", STATIC)
    new = deployed_files(folder, small_code)
    journal = {"format": 1, "steps": [["install", "sign/.update/a", "signboot.mpy"]]}
    cut = new | {
        "signboot.mpy": new["signboot.mpy"].replace(b" updated", b" earlier"),
        "sign/.update/a": new["signboot.mpy"],
        "sign/.update/journal.json": json.dumps(journal).encode(),
    }
    image = with_frozen_boot_file(tmp_path / "other.uf2") if is_hidden else None
    with Pico(Panel(STATIC), cut, image) as pico:
        pico.run_until(">>> ")
        assert "sign/.update/journal.json" not in pico.files()
        # Put the cut back, so that the PC's own soft reset meets it.
        for path in cut.keys() - pico.files().keys() | {"signboot.mpy"}:
            pico.exec(f"with open({path!r}, 'wb') as file: file.write({cut[path]!r})")
        assert stpsign(pico, "deploy", folder) == 0
        assert pico.files() == new
    out, err = capsys.readouterr()
    assert "up to date" in out and ("has its own boot.py" in err) == is_hidden


def test_doctor_shows_its_patterns_and_walks(tmp_path, monkeypatch, capsys):
    sign = STATIC | {"width": 8, "height": 4}
    monkeypatch.setattr("sys.stdin", io.StringIO("y\ny\n\nq\n"))
    with Pico(Panel(sign), deployed_files(write_folder(tmp_path, sign))) as pico:
        mark = pico.panel.mark(pico.now_ns)
        with pico.serve() as url, _connection.connect(url) as board:
            doctor = Doctor(Checkup(board), interactive=True)
            doctor.examine()
            doctor.walk()
        exposure = pico.panel.exposure(mark, pico.now_ns)
        assert exposure.pixels.min() * exposure.duration_ns > 100e6  # each was lit to be seen
    printed = capsys.readouterr().out
    assert "No steps failed." in printed and "OUT1 (pin 6): pixel (1, 0)" in printed


def test_doctor_repairs_a_module(tmp_path, monkeypatch, capsys):
    pins = {"sdi": 3, "clk": 2, "le": 4, "oe": 5, "rows": [8, 9]}
    sign = {"board": "pico", "module": "p10", "refresh_hz": 100, "pins": pins}
    actual = {"data_active": "high", "oe_active": "low", "layout": {"zigzag": -8}}
    with Pico(Panel(sign, actual=actual), deployed_files(write_folder(tmp_path, sign))) as pico:
        run, turn = pico.run, threading.Lock()

        def watch(ms):
            with turn:  # the serial port's thread runs the board too
                mark = pico.panel.mark(pico.now_ns)
                pico.exact = True  # or PIO would rest while the board waits for a call
                run(ms)
                pico.exact = False
                return pico.panel.exposure(mark, pico.now_ns)

        def run_in_turn(ms):
            with turn:
                run(ms)

        monkeypatch.setattr(pico, "run", run_in_turn)
        viewer = Viewer(SimpleNamespace(run=watch), capsys, (32, 16), pins["rows"])
        monkeypatch.setattr("builtins.input", viewer)
        assert stpsign(pico, "doctor", tmp_path) == 0
    assert json.loads((tmp_path / "sign.json").read_text()) == sign | actual
    assert "ok      layout" in capsys.readouterr().out


@pytest.mark.skipif(not os.environ.get("STPSIGN_LONG"), reason="13 minutes: set STPSIGN_LONG=1")
def test_every_command_from_a_blank_pico(tmp_path, capsys):
    folder = write_folder(tmp_path, STATIC, show=show_of("Hi"), settings={"watchdog": True})
    with Pico(Panel(STATIC), {"main.py": b"print('mine')"}, exact=True) as pico:
        assert stpsign(pico, "deploy", folder, "--replace") == 0
        assert read_leds(pico) == "Hi"
        assert pico.files()["backup-1/main.py"] == b"print('mine')"
        assert stpsign(pico, "say", "T") == 0
        assert read_leds(pico) == "T"
        pico.panel.inject_pixel((0, 7), "short_to_supply")
        assert stpsign(pico, "doctor", "--non-interactive") == 1
        assert "pixel (0, 7): chip 7 OUT0" in capsys.readouterr().out
        assert read_leds(pico) == "T"
        assert not pico.panel.violations
