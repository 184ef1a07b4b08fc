"""dark.txt, the note that lets signboot darken the sign without reading sign.json in full.

Its first line is the format, the dark level and the OE pins. The start of sign.json follows, so
that an edit shows the note to be out of date.
"""

from machine import Pin

from stpsign._app_api import find_port, load_json

from . import _files

if False:  # for types only
    from stpsign import Chip, Pins, Sign

NAME = "dark.txt"
_HEAD_BYTES = 512


def note(chip: "Chip", pins: "Pins", sign_file: bytes) -> bytes:
    numbers = (1, 1 - chip.lit_level) + pins["oe"]
    return " ".join(map(str, numbers)).encode() + b"\n" + sign_file[:_HEAD_BYTES]


def update_note(folder: str, sign: "Sign") -> None:
    path = folder + "/" + NAME
    wanted = note(sign.chip, sign.pins, _files.read(folder + "/sign.json", _HEAD_BYTES))
    if _files.read(path, len(wanted) + 1) != wanted:
        _files.write(path, wanted)


def darken(folder: str) -> None:
    """The slow way, for a sign.json that was edited on the board."""
    from stpsign._app_api import plan_sign

    wiring = plan_sign(load_json(folder + "/sign.json"))[0].wiring
    for gpio in wiring.pins["oe"]:
        if not find_port().problem(gpio, True):
            Pin(gpio, Pin.OUT, value=1 - wiring.chip.lit_level)
