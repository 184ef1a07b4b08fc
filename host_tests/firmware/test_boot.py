import json
from pathlib import Path

import pytest

from fake_board import FakeBoard, Flash, run_firmware, write_folder
from sign_samples import PINS, STATIC
from stpsign_host.board.contents import sign_files
from stpsign_host.folder import load_folder

PLASMA = {"board": "pico", "chip": "STV7610A", "width": 12, "height": 8, "level_shifter": True}
COLOUR = STATIC | {"chip": "STP24DP05", "width": 4, "pins": PINS | {"oe": [5, 6, 7]}}


def deployed(sign):
    files = sign_files(load_folder(write_folder("source", sign)))
    return files | {"signboot.mpy": b"code"}


def light_and_soft_reset(rig, sign):
    from stpsign import Sign

    lit = Sign.from_config(sign)
    lit.fill(lit.rgb(255, 255, 255))
    lit.show()
    rig.soft_reset()
    assert rig.panel.lit


@pytest.mark.parametrize("sign", [STATIC, PLASMA, COLOUR])
def test_boot_darkens_a_sign_that_a_soft_reset_left_lit(start, sign):
    rig, board = start(sign), FakeBoard(Flash(deployed(sign)))
    board._mirror_sign_folder = lambda: pytest.fail("boot.py imported the library")
    light_and_soft_reset(rig, sign)
    board.power_on()
    rig.assert_dark()
    assert board.running


def test_main_darkens_the_sign_where_a_frozen_boot_file_hides_ours(start):
    rig = start()
    light_and_soft_reset(rig, STATIC)
    FakeBoard(Flash(deployed(STATIC)), frozen=("boot",)).power_on()
    rig.assert_dark()


def test_boot_follows_a_sign_file_edited_on_the_board(start):
    edited = STATIC | {"pins": PINS | {"oe": 6}}
    rig = start(edited)
    files = deployed(STATIC) | {"sign/sign.json": json.dumps(edited).encode()}
    light_and_soft_reset(rig, edited)
    operations = rig.board.operations
    FakeBoard(Flash(files)).power_on()
    rig.assert_dark()
    assert rig.board.operations == operations + 1  # the old OE pin is left alone


def test_boot_leaves_the_pins_alone_if_the_sign_file_is_bad(start):
    rig = start()
    board = FakeBoard(Flash(deployed(STATIC) | {"sign/sign.json": b"{oops"})).power_on()
    assert rig.board.operations == 0
    assert board.running  # main.py was reached, so the application can say why


@pytest.mark.parametrize("note", [b"", b"\xff\n", b"1 1\n", b"2 0 5\n{"])
def test_boot_does_without_a_damaged_note(start, note):
    rig = start()
    light_and_soft_reset(rig, STATIC)
    FakeBoard(Flash(deployed(STATIC) | {"sign/dark.txt": note})).power_on()
    rig.assert_dark()


def test_the_application_renews_the_note_only_when_it_must(start):
    rig = start(STATIC | {"pins": PINS | {"oe": 6}})
    note = Path("sign/dark.txt")
    note.write_bytes(b"1 1 5\n{")
    run_firmware(rig, 50)
    assert note.read_bytes() == b"1 1 6\n" + Path("sign/sign.json").read_bytes()
    inode = note.stat().st_ino
    run_firmware(rig, 50)
    assert note.stat().st_ino == inode
