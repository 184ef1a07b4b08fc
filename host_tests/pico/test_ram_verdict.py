"""`check`'s verdict on RAM, against the real heaps of the emulated Pico and Pico W.

Each family of folders grows with its sign. Two of each are played: the widest that passes, and the
narrowest that does not. So the folders follow the limit when the code moves it.
"""

import bisect
import shutil

import pytest

from stpsign_host import bundle
from stpsign_host.board.contents import code_files
from stpsign_host.profiles import load_profile
from stpsign_host.resources import BOARDS
from stpsign_host.review import review
from stpsign_lab.bench.trial import Folder, Trial, sign_folder
from stpsign_lab.pico.firmware_image import find_wireless_image

pytestmark = [
    pytest.mark.pico,
    pytest.mark.slow,
    pytest.mark.skipif(not find_wireless_image(), reason="set MICROPYTHON_PICO_W_UF2"),
]

AMPLE_BYTES = 15 * 1024
PINS = {"sdi": 3, "clk": 2, "le": 4, "oe": 5, "rows": [8, 9, 10]}
GREY = {"chip": "STP16DP05", "height": 16, "scan": 8, "depth": 8, "refresh_hz": 20, "pins": PINS}
TESTED = GREY | {"pins": PINS | {"sdo": 0}}
DEEP = TESTED | {"height": 32, "depth": 14, "refresh_hz": 10}
COLOUR = GREY | {"chip": "STP24DP05"}
HUB75 = {
    "module": "hub75-64x32",
    "width": 64,
    "height": 32,
    "pins": {"sdi": [0, 1, 2, 3, 4, 5], "clk": 11, "le": 12, "oe": 13, "rows": [6, 7, 8, 9]},
}
HTTP = {"ntp": False}
MQTT = {"ntp": "time.test", "mqtt": {"host": "broker.test"}}
DDP = HTTP | {"ddp": True}
UTC, BERLIN = {"timezone": "UTC"}, {"timezone": "Europe/Berlin"}
NEWS = "Fresh bread from 7 • Café crème 2,50 €"
TEXTS = [{"text": "Open"}, {"text": NEWS}]
TICKER = [*TEXTS, {"image": "wave.gif", "transition": "fade"}, {"clock": "%H:%M"}]
SPANS = {"text": ["Fresh ", {"text": "coffee", "colour": "orange", "blink": True}, " until six"]}
ZONES = {
    "zones": [
        {"box": [0, 0, 16, 16], "items": [{"template": "{bus}"}]},
        {"box": [16, 0, 16, 8], "items": [{"text": "Line 7 to the sea"}]},
        {"box": [16, 8, 16, 8], "items": [{"clock": "%H:%M"}]},
    ]
}
TIMED = [{"countdown": "2099-01-01"}, {"text": "Open", "when": {"days": "mon-sun"}}]
EFFECTS = [
    {"effect": "fire"},
    {"text": NEWS, "colour": "rainbow", "background": {"effect": "rain"}},
]
PROGRAM = """
import asyncio
async def main(app):
    for n in range(10000):
        app.values["bus"] = n % 60
        await asyncio.sleep(1)
"""
SANS = {"font": "sans"}

FAMILIES = {
    "pico: colour, text": ("pico", Folder(COLOUR, TEXTS)),
    "pico: colour, image and fades": ("pico", Folder(COLOUR, TICKER, SANS)),
    "pico: colour, zones and values": ("pico", Folder(COLOUR, [ZONES, SPANS])),
    "pico: colour, many items": ("pico", Folder(COLOUR, [{"text": f"No. {n}"} for n in range(30)])),
    "pico w: self-test, text": ("pico_w", Folder(COLOUR | {"pins": TESTED["pins"]}, TEXTS)),
    "pico w: self-test, ticker": ("pico_w", Folder(DEEP, TICKER, SANS, BERLIN)),
    "pico w: colour, program": ("pico_w", Folder(COLOUR, [{"template": "{bus}"}], program=PROGRAM)),
    "pico w: colour, long text": ("pico_w", Folder(COLOUR, [{"text": NEWS * 6}, *TIMED], SANS)),
    "pico w: colour, effects": ("pico_w", Folder(COLOUR, EFFECTS)),
    "http: text": ("pico_w", Folder(GREY, TEXTS, network=HTTP)),
    "http: colour, spans": ("pico_w", Folder(COLOUR, [SPANS], SANS, network=HTTP)),
    "http: self-test, image": ("pico_w", Folder(TESTED, TICKER[1:3], network=HTTP)),
    "http: program": (
        "pico_w",
        Folder(GREY, [{"template": "{bus}"}], network=HTTP, program=PROGRAM),
    ),
    "http: no words but a message's": (
        "pico_w",
        Folder(GREY, [{"effect": "plasma"}], network=HTTP),
    ),
    "mqtt: text": ("pico_w", Folder(GREY, TEXTS, SANS, UTC, MQTT)),
    "ddp: text": ("pico_w", Folder(GREY, TEXTS, network=DDP)),
}
W = {"board": "pico_w"}
FIXED = {
    "hub75 with mqtt": Folder(HUB75 | W, [ZONES, SPANS], SANS, UTC, MQTT),
    "hub75 with ddp": Folder(HUB75 | W, [ZONES, SPANS], SANS, network=DDP),
    "hub75, twice as wide": Folder(HUB75 | W | {"width": 128}, TEXTS, network=HTTP),
    "the ticker with mqtt": Folder(TESTED | W | {"width": 96}, TICKER, SANS, UTC, MQTT),
}


@pytest.fixture
def scratch(tmp_path):
    shutil.copy(BOARDS / "ticker" / "wave.gif", tmp_path)
    return tmp_path


def verdict(folder, scratch):
    return review(bundle.load_with_names(folder.write(scratch)))


def hold_against_the_heap(folder, scratch):
    report, sign = verdict(folder, scratch), sign_folder(folder, scratch)
    outcome = Trial(code_files(load_profile(folder.sign["board"]), sign) | sign, folder).run()
    print(
        f"\nwidth {folder.sign['width']}: {'refused' if report.ram_shortage else 'passed'}, "
        f"{report.spare_ram_bytes} B spare by check, {outcome.spare_bytes} on the board; "
        f"{outcome.faults[:1]} {outcome.faults[-1:]} {outcome.least_gap} {outcome.peaks}"
    )
    if report.ram_shortage:
        assert outcome.faults or outcome.spare_bytes < AMPLE_BYTES
    else:
        assert not outcome.faults
    if report.errors:  # which stop a deploy
        assert outcome.faults


@pytest.mark.parametrize("side", ["within", "beyond"])
@pytest.mark.parametrize("family", FAMILIES)
def test_at_the_limit(family, side, scratch, request):
    if (family, side) == ("pico w: colour, effects", "beyond"):
        request.applymarker(pytest.mark.xfail(reason="it is warned of with 15.6 KB to spare"))
    board, folder = FAMILIES[family]
    step = 8 if folder.sign["chip"] == "STP24DP05" else 16
    most = 10_900 // folder.sign["height"]
    sizes = [
        folder._replace(sign=folder.sign | {"board": board, "width": width})
        for width in range(32, most, step)
    ]
    limit = bisect.bisect(sizes, False, key=lambda one: bool(verdict(one, scratch).ram_shortage))
    assert 0 < limit < len(sizes), "this family no longer has a limit: change its folder"
    hold_against_the_heap(sizes[limit - (side == "within")], scratch)


@pytest.mark.parametrize("name", FIXED)
def test_signs_that_people_build(name, scratch):
    hold_against_the_heap(FIXED[name], scratch)
