"""0.2.0's example folders, and what it stored on a board, open whole and look the same."""

import json
import shutil
import socket
from pathlib import Path

import numpy as np
import pytest

from fake_board import PICO, run_firmware
from release.stored import each_items_picture, levels, read_files, sign_folder, write_files
from release.stored_0_2 import EXAMPLES, MOMENTS, STORED, firmwares_pictures, recorded_pictures
from release.test_stored_files import alike
from stpsign_host import shim

pytestmark = pytest.mark.usefixtures("library")

IDENTITIES = {
    "pico": PICO,
    "pico_w": (PICO[0], "Raspberry Pi Pico W with RP2040", PICO[2]),
    "pico2": (PICO[0], "Raspberry Pi Pico2 with RP2350", 0x1F06),
}
# The first row of scrolling text, by the item's place in the show.
SCROLLING_FROM = {("hub75", 0): 21, ("p10", 2): 0}


def config_of(name):
    return json.loads((STORED / "deployed" / name / "sign.json").read_bytes())


def assert_plays_as_recorded(rig, name, folder):
    recorded = recorded_pictures(name, config_of(name)["height"])
    for place, (shown, old) in enumerate(
        zip(each_items_picture(rig, folder), recorded, strict=True)
    ):
        row = SCROLLING_FROM.get((name, place), len(old))
        assert old.any()
        assert not row or alike(shown[:row], old[:row]), f"item {place}"
        assert row == len(old) or alike(shown[row:], old[row:], drift=4), f"item {place}"


def assert_the_station_plays_as_recorded(rig, number):
    """./sign, with the messages that the release kept."""
    shutil.copy(STORED / "kept.json", "sign")
    shown = firmwares_pictures(rig, MOMENTS[number])
    recorded = recorded_pictures(f"station-{number}", 8)
    assert [picture.tolist() for picture in shown] == [picture.tolist() for picture in recorded]
    _, fault = Path("sign/log.txt").read_text().splitlines()
    assert "network" in fault


def deploy(bench, name):
    """The files of sign/ after today's deploy."""
    bench.wire(config_of(name))
    bench.plug_in(identity=IDENTITIES[config_of(name)["board"]])
    assert bench.run("deploy", STORED / "examples" / name) == 0, bench.err
    return sign_folder(bench.files)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_deployed_folder_shows_each_item(sign_rig, name):
    assert_plays_as_recorded(sign_rig(config_of(name)), name, STORED / "deployed" / name)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_deploys_and_shows_each_item(bench, name):
    files = deploy(bench, name)
    # The same files would only repeat the test above.
    if read_files(STORED / "deployed" / name).items() - files.items():
        write_files("today", files)
        assert_plays_as_recorded(bench.rig, name, "today")


@pytest.mark.parametrize("number", range(len(MOMENTS)))
def test_the_firmware_plays_a_deployed_folder_with_its_program_and_messages(sign_rig, number):
    shutil.copytree(STORED / "deployed" / "station", "sign")
    assert_the_station_plays_as_recorded(sign_rig(config_of("station")), number)


def test_a_folder_with_every_kind_of_file_deploys_and_plays(bench):
    files = deploy(bench, "station")
    released = json.loads((STORED / "deployed/station/network.json").read_bytes())
    assert released.items() <= json.loads(files["network.json"]).items()
    assert "http://door.local/#token=token-for-the-tests" in bench.out
    write_files("sign", files)
    assert_the_station_plays_as_recorded(bench.rig, 0)


def test_a_deploy_leaves_the_kept_messages(bench):
    kept = {"sign/kept.json": (STORED / "kept.json").read_bytes()}
    bench.plug_in(kept)
    assert bench.deploy() == 0 and kept.items() <= bench.files.items()


def test_a_deployed_network_file_joins_its_wifi_and_takes_ddp(sign_rig, shared_broker):
    shutil.copytree(STORED / "deployed" / "station", "sign")
    Path("sign/settings.json").unlink()
    rig = sign_rig(config_of("station"))
    point = shim.access_point(rig.board)
    point.ssid, point.password = "Café", "wifi-password"
    point.routes["127.0.0.1", 1884] = "127.0.0.1", shared_broker.port
    # Version 1 with push, RGB, to the display, from byte 3: a white pixel and one that is too dim.
    packet = bytes.fromhex("41 01 0b 01 00000003 0006 ffffff 3f3f3f")

    def send_and_look():
        if port := point.ports.get(4048):
            sender.sendto(packet, ("127.0.0.1", port))
        if np.argwhere(rig.picture()).tolist() == [[0, 1]]:
            raise KeyboardInterrupt

    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        rig.every(50, send_and_look)
        assert not run_firmware(rig, 10_000), "the pixel did not arrive"
    assert not Path("sign/log.txt").exists()


def test_a_ds3231_sets_the_clock_at_power_up(sign_rig):
    shutil.copytree(STORED / "deployed" / "departures", "sign")
    rig = sign_rig(config_of("departures"))
    rig.board.i2c[16, 0x68] = shim.RegisterMap({0: bytes.fromhex("00 34 12 01 09 03 26")})
    rig.every(600, lambda: None, passes=0)  # no need to see the zones roll in
    (recorded,) = recorded_pictures("departures", 32)
    assert alike(run_firmware(rig, 700, lambda: levels(rig)), recorded)
