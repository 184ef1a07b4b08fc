import json
import random
from datetime import datetime

import machine
import pytest
from PIL import Image

from fake_board import ESP32, PICO, FakeBoard, Flash, packed_modules, write_folder
from sign_samples import DIGITS, STATIC, reading, show_of
from stpsign_host.board import _connection

ESP32_BOOT = (
    b"# This file is executed on every boot (including wake-boot from deepsleep)\n"
    b"#import esp\n#esp.osdebug(None)\n#import webrepl\n#webrepl.start()\n"
)


def changed(before, after):
    return {path for path in before.keys() | after.keys() if before.get(path) != after.get(path)}


def deploy_animation(bench, seed, frames):
    folder = write_folder("folder", STATIC, show={"items": [{"image": "noise.gif"}]})
    noise = random.Random(seed)
    first, *rest = [Image.frombytes("1", (16, 8), noise.randbytes(16)) for _ in range(frames)]
    first.save(folder / "noise.gif", save_all=True, append_images=rest, duration=50)
    return bench.run("deploy", folder)


def test_a_first_deploy_lights_the_sign_and_sets_the_clock(bench):
    bench.board.play_firmware(bench.rig)
    assert bench.deploy(show=show_of("Hi")) == 0
    assert reading(bench.board.art) == "Hi" and bench.board.running
    assert "100 %" in bench.out and not bench.err
    assert abs(datetime.now() - datetime(*machine.RTC().datetime()[:3])).days <= 1
    assert packed_modules(bench.files)["_packer/thumb"][2] >> 2 == 4  # armv6m
    assert not any("esp32" in name for name in packed_modules(bench.files))
    assert not any(".update" in path for path in bench.board.flash.files)


def test_an_esp32_gets_its_own_code_in_place_of_the_stock_boot_file(bench):
    bench.wire(DIGITS)
    bench.plug_in({"boot.py": ESP32_BOOT}, identity=ESP32)
    assert bench.deploy(sign=DIGITS) == 0
    assert packed_modules(bench.files)["_ports/gpio"][2] >> 2 == 10  # xtensawin
    assert b"import signboot" in bench.files["boot.py"]
    assert not any("rp2" in path for path in bench.files)


def test_a_frozen_build_gets_only_the_sign(bench):
    bench.plug_in(frozen=("stpsign", "signapp", "signboot"))
    assert bench.deploy() == 0
    assert bench.board.running and not any(path.startswith("lib") for path in bench.files)


@pytest.mark.usefixtures("library")
class TestOnAnotherMakersBuild:
    @pytest.mark.parametrize("chip", ["", " with RP2040"])
    def test_a_board_may_have_any_name(self, bench, chip):
        bench.plug_in(identity=(PICO[0], "Interstate 75 (Pico W)" + chip, PICO[2]))
        assert bench.deploy(sign=STATIC | {"board": "pico_w"}) == 0 and bench.board.running

    def test_main_starts_the_sign_where_a_frozen_boot_file_hides_ours(self, bench):
        bench.plug_in(frozen=("boot",))
        assert bench.deploy() == 0 and bench.board.running
        assert "warning: this MicroPython has its own boot.py" in bench.error()

    def test_a_command_then_finishes_an_update_before_it_does_its_own_work(self, bench):
        bench.deploy()
        bench.board.flash.history.clear()
        bench.deploy("--text", "from the deploy", show=show_of("T"))
        cut = next(s for s in bench.board.flash.history if "sign/.update/journal.json" in s)
        bench.board = FakeBoard(Flash(cut), frozen=("boot",))  # stopped before main.py
        assert bench.run("say", "Hi") == 0
        assert json.loads(bench.files["sign/message.json"])["text"] == "Hi"
        assert b'"T"' in bench.files["sign/show.json"]

    def test_a_frozen_main_file_is_named_as_why_the_sign_does_not_start(self, bench):
        bench.plug_in(frozen=("main",))
        assert bench.deploy() == 1
        assert "has its own main.py" in bench.err and "did not start: its main.py" in bench.err


def test_a_renamed_esp32_is_said_to_need_a_reset(bench, library):
    bench.plug_in(identity=ESP32)
    told = []
    for name, ssid in [("door", "a"), ("door", "b"), ("gate", "b")]:
        wifi = {"ssid": ssid, "password": "a password"}
        network = {"name": name, "token": "token-for-the-tests", "wifi": wifi}
        assert bench.deploy(sign=DIGITS, network=network) == 0
        told.append("reset the board" in bench.out)
    assert told == [False, False, True]


@pytest.mark.usefixtures("library")
class TestWithASmallLibrary:
    def test_only_what_changed_is_copied(self, bench):
        bench.deploy(show=show_of("Hi"))
        before = bench.files
        bench.board.flash.history.clear()
        assert bench.deploy(show=show_of("Hi")) == 0
        assert not bench.board.flash.history and "up to date" in bench.out
        assert bench.deploy(show=show_of("T")) == 0
        assert changed(before, bench.files) == {"sign/show.json", "sign/deployed.json"}
        assert "Copying 2 files" in bench.out and bench.board.running

    def test_what_the_sign_no_longer_needs_is_removed(self, bench):
        bench.deploy()
        plain = bench.files
        assert deploy_animation(bench, 1, 300) == 0
        assert any(len(data) > 6000 for path, data in bench.files.items() if ".sti" in path)
        bench.deploy("--text", "Hi", settings={"brightness": 0.5})
        assert json.loads(bench.files["sign/message.json"])["text"] == "Hi"
        bench.deploy()
        assert bench.files == plain and "replaces the last message" in bench.out

    def test_verify_finds_a_damaged_file(self, bench):
        bench.deploy()
        good = bench.files
        bench.board.flash.files["lib/stpsign/sign.mpy"] = good["lib/stpsign/sign.mpy"].upper()
        assert bench.deploy("--verify") == 1 and "lib/stpsign/sign.mpy" in bench.error()
        assert bench.deploy("--verify", "--replace") == 0
        assert good.items() <= bench.files.items()

    @pytest.mark.parametrize(
        "path",
        [
            "main.py",
            "boot.py",
            "signboot.py",
            "lib/stpsign/__init__.py",
            "lib/stpsign/sign.mpy",
            "stpsign/__init__.py",
            "sign/sign.json",
            "sign/show.json",
            "sign/log.txt",
            "sign/message.json",
            "sign/deployed.json",
        ],
    )
    def test_a_users_file_is_refused_then_moved_aside(self, bench, path):
        own = {path: b"mine = 1", "backup-1/old.py": b"older", "lib/other.py": b"other"}
        bench.plug_in(own)
        assert bench.deploy() == 1
        assert path.removesuffix("/__init__.py") in bench.error() and "--replace" in bench.error()
        assert bench.files == own and not bench.board.flash.history
        assert bench.deploy("--replace") == 0
        own["backup-2/" + path] = own.pop(path)
        assert own.items() <= bench.files.items() and bench.files.get(path) != b"mine = 1"
        assert bench.deploy() == 0 and "up to date" in bench.out

    def test_a_file_edited_on_the_board_is_the_users(self, bench):
        bench.deploy(show=show_of("Hi"))
        bench.board.flash.files["sign/show.json"] += b" "
        for files in ({"show": show_of("T")}, {}):
            assert bench.deploy(**files) == 1 and "sign/show.json" in bench.error()
            assert bench.board.running

    def test_other_files_stay(self, bench):
        bench.deploy()
        own = {"sign/notes.txt": b"a", "lib/stpsign/extra.py": b"b", "sign/log.txt": b"c"}
        bench.board.flash.files |= own
        assert bench.deploy(show=show_of("T")) == 0
        assert own.items() <= bench.files.items()

    def test_a_users_starter_that_imports_signboot_is_kept(self, bench):
        own = {"boot.py": b"import signboot\r\nnetwork = 1", "main.py": b"import signboot\nx = 1"}
        bench.plug_in(own)
        for text in ("Hi", "T"):
            assert bench.deploy(show=show_of(text)) == 0
            assert own.items() <= bench.files.items() and "Keeping your boot.py" in bench.out
            assert text.encode() in bench.files["sign/show.json"]

    def test_a_file_in_place_of_the_sign_folder_is_named(self, bench):
        bench.plug_in({"sign": b"mine"})
        assert bench.deploy("--replace") == 1 and "as a folder" in bench.error()
        assert bench.files == {"sign": b"mine"}

    def test_a_record_from_a_newer_stpsign_is_refused(self, bench):
        bench.plug_in({"sign/deployed.json": b'{"format": 2, "files": {}}'})
        assert bench.deploy("--replace") == 1 and "format 2" in bench.error()

    def test_a_full_flash_keeps_the_old_show(self, bench):
        bench.deploy(show=show_of("Hi"))
        flash = bench.board.flash
        old, used = dict(flash.files), flash.blocks - flash.statvfs("")[3]
        outcomes = []
        for spare in range(0, 16, 2):
            flash.files, flash.blocks = dict(old), used + spare
            outcomes.append(deploy_animation(bench, 1, 60))
            if outcomes[-1]:
                assert "flash is full" in bench.error() and flash.files == old
            assert bench.board.running
        assert outcomes == sorted(outcomes, reverse=True) and set(outcomes) == {0, 1}

    def test_a_file_that_arrives_damaged_is_not_installed(self, bench, monkeypatch):
        bench.deploy(show=show_of("Hi"))
        flash, store = bench.board.flash, bench.board.flash.store
        monkeypatch.setattr(flash, "store", lambda path, data: store(path, data and data[1:]))
        assert bench.deploy(show=show_of("T")) == 1 and "damaged" in bench.error()
        assert b"Hi" in bench.files["sign/show.json"]

    def test_a_sign_that_does_not_start_is_an_error(self, bench):
        bench.board.play_firmware(bench.rig)
        bench.rig.board.mem_free = 12_100
        assert bench.deploy() == 1
        assert "did not start: the sign needs" in bench.error()

    def test_what_the_self_test_finds_is_passed_on(self, bench):
        bench.board.play_firmware(bench.rig)
        bench.rig.panel.inject_pixel((1, 2), "open")
        assert bench.deploy() == 0
        assert "1 faulty LED: (1, 2)" in bench.error()


@pytest.mark.parametrize(
    ("identity", "words"),
    [
        (((1, 26, 1), *PICO[1:]), "MicroPython 1.26.1: install 1.27"),
        (((1, 23, 0), "Interstate 75 (Pico W) with RP2040", 0x1306), "from the board's maker"),
        (((1, 18, 0), "", 0), "MicroPython 1.18.0: install 1.27"),
        (ESP32, 'set its board to "esp32"'),
        ((PICO[0], "PYBv1.1 with STM32F405RG", 0x1F06), "cannot drive"),
        ((*PICO[:2], 0x2F06), "rv32imc, not armv6m"),
        ((*PICO[:2], 0x1007), ".mpy version 7.0"),
    ],
)
def test_the_wrong_board_is_left_untouched(bench, identity, words):
    bench.plug_in(identity=identity)
    assert bench.deploy() == 1 and words in bench.error()
    assert not bench.board.flash.history


@pytest.mark.parametrize(
    ("files", "words"),
    [({"sign": STATIC | {"rext": 100}}, "rext"), ({"settings": {"watchdog": 5}}, "settings.json")],
)
def test_a_bad_folder_never_stops_the_board(bench, files, words):
    bench.board.commands_left = 0
    assert bench.deploy(**files) == 1 and words in bench.error()


def test_the_clock_is_utc_just_while_the_board_has_a_time_zone(bench, library, monkeypatch):
    class InTokyo(datetime):
        @classmethod
        def now(cls, zone=None):
            return cls(2027, 1, 1, 3 if zone else 12)

    monkeypatch.setattr(_connection, "datetime", InTokyo)
    assert bench.deploy(settings={"timezone": "Asia/Tokyo"}) == 0
    assert machine.RTC().datetime()[4] == 3 and b'"JST-9"' in bench.files["sign/settings.json"]
    assert bench.run("say", "Hi") == 0 and machine.RTC().datetime()[4] == 3
    assert bench.deploy() == 0 and machine.RTC().datetime()[4] == 12


def test_a_program_and_its_firmware_come_and_go_with_the_setting(bench):
    assert bench.deploy() == 0
    plain = dict(bench.board.flash.files)
    folder = write_folder("folder", STATIC, settings={"program": "Mine.py"})
    (folder / "parts").mkdir()
    (folder / "parts" / "a.py").write_text("A = 1")
    (folder / "mine.py").write_text("import parts.a\nasync def main(app): pass")
    assert bench.run("deploy", folder) == 0
    assert bench.files.keys() - plain.keys() == {
        *("sign/settings.json", "sign/mine.py", "sign/parts/a.py"),
        "lib/signapp/_program.mpy",
    }
    assert bench.run("deploy", folder) == 0 and "up to date" in bench.out
    assert bench.deploy() == 0 and bench.board.flash.files == plain
