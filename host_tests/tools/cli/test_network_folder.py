"""network.json through check, deploy, sim and doctor."""

import gzip
import io
import json

import pytest
import segno

from command_bench import bench, library  # noqa: F401
from fake_board import write_folder
from networked import NETWORK, TOKEN, WIFI_PASSWORD, WIRELESS
from sign_samples import SCANNED, STATIC, show_of
from stpsign_host import shim
from stpsign_host.board import _doctor, contents
from stpsign_host.cli import main
from stpsign_host.folder import load_folder
from stpsign_host.folder._local_zone import local_rule
from stpsign_host.folder.network import new_network
from stpsign_host.shim._radio import Radio

# ruff: noqa: F811
MQTT = {"mqtt": {"host": "localhost"}}


def report(bench, sign, **files):
    bench.run("check", write_folder("folder", sign, show=show_of("Hi"), **files), "--json")
    assert TOKEN not in bench.out and WIFI_PASSWORD not in bench.out
    return json.loads(bench.out)


def test_check_counts_the_network_s_ram(bench):
    roomy = STATIC | {"board": "pico2_w"}
    assert report(bench, roomy)["network_ram_bytes"] is None
    plain, mqtt, ddp = (
        report(bench, roomy, network=NETWORK | more) for more in ({}, MQTT, {"ddp": True})
    )
    assert 0 < plain["network_ram_bytes"] < mqtt["network_ram_bytes"] and not mqtt["warnings"]
    wide = report(bench, roomy | {"width": 32}, network=NETWORK | {"ddp": True})
    assert plain["network_ram_bytes"] < ddp["network_ram_bytes"]
    assert wide["network_ram_bytes"] - ddp["network_ram_bytes"] >= 3 * 16 * 8
    large = SCANNED | {"board": "pico_w", "width": 256, "height": 64, "depth": 4}
    found = report(bench, large, network=NETWORK | MQTT)
    assert not found["errors"] and any("use a frozen build" in text for text in found["warnings"])


def test_check_advises_a_zone_where_the_time_matters(bench):
    def advises(**settings):
        found = report(bench, WIRELESS, network=NETWORK | {"ntp": True}, settings=settings)
        return any("set timezone" in text for text in found["warnings"])

    night = {"22:00": 0.1}
    assert advises(schedule=night) and not advises() and not advises(schedule=night, timezone="UTC")


def test_check_warns_of_flicker_only_where_an_esp32_refreshes(bench):
    def flickers(sign, **files):
        esp32 = {key: sign[key] for key in sign if key != "pins"} | {"board": "esp32"}
        return any("beside Wi-Fi" in text for text in report(bench, esp32, **files)["warnings"])

    assert not flickers(SCANNED)
    assert flickers(SCANNED, network=NETWORK) and not flickers(STATIC, network=NETWORK)


@pytest.mark.parametrize("command", ["check", "deploy"])
def test_a_board_with_no_radio_is_refused(bench, command):
    assert bench.run(command, write_folder("f", STATIC | {"board": "pico"}, network=NETWORK)) == 1
    assert "network.json: the Raspberry Pi Pico has no Wi-Fi" in bench.error()


def test_plain_sim_leaves_the_radio_off(tmp_path, monkeypatch):
    switched = []
    monkeypatch.setattr(Radio, "switch", lambda _, is_on: switched.append(is_on))
    folder = write_folder(tmp_path, WIRELESS, show=show_of("Hi"), network=NETWORK | MQTT)
    assert main(["sim", str(folder), "--seconds", "0.2"]) == 0 and not switched


def test_sim_checks_the_file_and_plays_without_a_radio(tmp_path, capsys):
    folder = write_folder(tmp_path, STATIC | {"board": "pico"}, network=NETWORK)
    assert main(["sim", str(folder), "--seconds", "0.1"]) == 0
    assert "warning: the Raspberry Pi Pico has no Wi-Fi" in capsys.readouterr().err
    write_folder(tmp_path, WIRELESS, network=NETWORK | {"token": 1})
    assert main(["sim", str(folder)]) == 1
    assert "network.json, line 1, column 18: token is not valid" in capsys.readouterr().err


def test_the_network_s_code_goes_only_to_a_sign_that_has_one(tmp_path):
    def names(**files):
        folder = load_folder(write_folder(tmp_path, WIRELESS, **files))
        sign = contents.sign_files(folder)
        return {*sign, *contents.code_files(folder.profile, sign)}

    without, added = names(), names(network=NETWORK)
    wanted = {"lib/microdot.mpy", "lib/signapp/net/_http.mpy", "sign/page.html.gz"}
    assert wanted < added - without and not any("net" in name for name in without)


@pytest.mark.usefixtures("library")
class TestDeploy:
    def test_it_adds_the_network_and_later_takes_all_of_it_away(self, bench):
        assert bench.deploy(sign=WIRELESS) == 0
        plain = bench.files
        assert bench.deploy(sign=WIRELESS, network=NETWORK | {"ntp": True}) == 0
        assert json.loads(bench.files["sign/network.json"])["token"] == TOKEN
        assert b"<html" in gzip.decompress(bench.files["sign/page.html.gz"])
        assert json.loads(bench.files["sign/settings.json"])["timezone"] == local_rule()
        bench.board.flash.files["sign/kept.json"] = b"kept"
        assert bench.deploy(sign=WIRELESS) == 0
        assert bench.files == plain | {"sign/kept.json": b"kept"} and "http" not in bench.out

    def test_a_zone_in_the_settings_stands(self, bench):
        network, settings = NETWORK | {"ntp": True}, {"timezone": "Asia/Tokyo"}
        assert bench.deploy(sign=WIRELESS, network=network, settings=settings) == 0
        assert json.loads(bench.files["sign/settings.json"])["timezone"] == "JST-9"

    def test_secrets_that_were_edited_on_the_board_are_not_passed_over(self, bench):
        bench.deploy(sign=WIRELESS, network=NETWORK)
        bench.board.flash.files["sign/network.json"] += b" "
        assert bench.deploy(sign=WIRELESS) == 1 and "sign/network.json" in bench.error()

    def test_it_prints_the_link_and_its_code_and_names_placeholders(self, bench):
        network = new_network("back_door") | {"token": "a&b#c/d%e"}
        assert bench.deploy(sign=WIRELESS, network=network) == 0
        link, code = "http://back-door.local/#token=a%26b%23c%2Fd%25e", io.StringIO()
        segno.make_qr(link).terminal(code, compact=True)
        assert bench.out.endswith(f"\n{link}\n{code.getvalue()}")
        assert "wifi ssid is still a placeholder" in bench.err

    def test_a_frozen_build_gets_microdot_too(self, bench):
        bench.plug_in(frozen=("stpsign", "signapp", "signboot"))
        assert bench.deploy(sign=WIRELESS, network=NETWORK) == 0
        assert [path for path in bench.files if path.startswith("lib")] == ["lib/microdot.mpy"]


@pytest.mark.usefixtures("library")
@pytest.mark.parametrize(
    ("password", "status", "line"),
    [
        (WIFI_PASSWORD, 0, "ok      network       127.0.0.1, or door.local; the signal is -55 dBm"),
        ("another", 1, "FAILED  network       no address: the network refused the password"),
    ],
)
def test_doctor_tells_the_address_or_why_there_is_none(bench, monkeypatch, password, status, line):
    monkeypatch.setattr(_doctor, "_JOIN_SECONDS", (0, 0))
    bench.wire(WIRELESS)
    shim.access_point(bench.rig.board).password = password
    assert bench.deploy(sign=WIRELESS, network=NETWORK) == 0
    bench.board.play_firmware(bench.rig, 700)
    assert bench.run("doctor", "--non-interactive") == status
    assert line in bench.out.splitlines() and bench.board.running
