"""Folders that only just ran on a stock Pico W under 0.2.0 still deploy, and still run there.

With the network, each is on a sign on which 0.2.0 came through the trial, and ran short 32 to 64
columns wider. Without, each is on the widest sign that 0.2.0 would deploy.
"""

import shutil
from pathlib import Path

import pytest

from release.released_command import V0_2_0, NoHistoryError, Release
from stpsign_host.board.contents import code_files, load_checked
from stpsign_host.profiles import load_profile
from stpsign_lab.bench.trial import Folder, Trial, sign_folder
from stpsign_lab.pico.firmware_image import find_wireless_image

PINS = {"sdi": 3, "clk": 2, "le": 4, "oe": 5, "rows": [8, 9, 10]}
GREY = {"board": "pico_w", "chip": "STP16DP05", "height": 16, "scan": 8, "depth": 8}
GREY |= {"refresh_hz": 20, "pins": PINS}
TESTED = GREY | {"pins": PINS | {"sdo": 0}}
DEEP = TESTED | {"height": 32, "depth": 14, "refresh_hz": 10}
HTTP, MQTT = {"ntp": False}, {"ntp": "time.test", "mqtt": {"host": "broker.test"}}
SANS, UTC = {"font": "sans"}, {"timezone": "UTC"}
TEXTS = [{"text": "Open"}, {"text": "Fresh bread from 7 • Café crème 2,50 €"}]
TICKER = [*TEXTS, {"image": "wave.gif", "transition": "fade"}, {"clock": "%H:%M"}]
PROGRAM = """
import asyncio
async def main(app):
    for n in range(10000):
        app.values["bus"] = n % 60
        await asyncio.sleep(1)
"""
FOLDERS = {
    "text with mqtt": Folder(GREY | {"width": 128}, TEXTS, SANS, UTC, MQTT),
    "ticker with mqtt": Folder(TESTED | {"width": 32}, TICKER, None, UTC, MQTT),
    "ticker with http": Folder(TESTED | {"width": 128}, TICKER, SANS, None, HTTP),
    "text with ddp": Folder(GREY | {"width": 224}, TEXTS, network=HTTP | {"ddp": True}),
    "ticker": Folder(DEEP | {"width": 160}, TICKER, SANS, {"timezone": "Europe/Berlin"}),
    "program": Folder(
        GREY | {"chip": "STP24DP05", "width": 256}, [{"template": "{bus}"}], program=PROGRAM
    ),
}
NETWORKED = {name: folder for name, folder in FOLDERS.items() if folder.network}
WAVE = Path(__file__).parent / "v0_1_0" / "examples" / "ticker" / "wave.gif"

each_folder = pytest.mark.parametrize("folder", FOLDERS.values(), ids=FOLDERS)
needs_image = pytest.mark.skipif(not find_wireless_image(), reason="set MICROPYTHON_PICO_W_UF2")


@pytest.fixture
def path(folder, tmp_path):
    path = folder.write(tmp_path / "folder")
    shutil.copy(WAVE, path)
    return path


@each_folder
def test_it_is_not_refused(path):
    assert load_checked(path, None).show


@pytest.mark.pico
@pytest.mark.slow
@needs_image
@each_folder
def test_it_runs(folder, path):
    sign = sign_folder(folder, path)
    outcome = Trial(code_files(load_profile("pico_w"), sign) | sign, folder).run()
    print(outcome.spare_bytes, "bytes to spare")
    assert not outcome.faults


@pytest.mark.pico
@pytest.mark.slow
@needs_image
@pytest.mark.parametrize("folder", NETWORKED.values(), ids=NETWORKED)
def test_it_ran_under_the_release(folder, path, tmp_path):
    try:
        release = Release(tmp_path / "release", V0_2_0)
    except NoHistoryError as error:
        pytest.skip(str(error))
    (history,) = release.run(["deploy", path], board="pico_w")
    files = {name: data for name, data in history[-1].items() if data is not None}
    outcome = Trial(files, folder).run()
    print(outcome.spare_bytes, "bytes to spare")
    assert not outcome.faults
