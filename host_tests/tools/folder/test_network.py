"""network.json as people type it, and what its errors keep to themselves."""

import json
import time

import pytest

from networked import NETWORK
from stpsign_host.convert.warning_log import collected
from stpsign_host.folder._local_zone import local_rule
from stpsign_host.folder.network import read_network

START = '{"name": "door", "token": "s3cret-token",\n'


def read(tmp_path, text):
    (tmp_path / "network.json").write_text(text, encoding="utf-8")
    return read_network(tmp_path)


def test_it_is_read_leniently_and_its_texts_exactly(tmp_path):
    file = read(
        tmp_path,
        """\ufeff{ // the door
        "Name": "Door_1", "TOKEN": "Mixed-Case", "NTP": "Time.test", "ddp": "False",
        \u201cWiFi\u201d: {"SSID": " Cafe\u0301 ", "password": 12345678, "country": "DE",},
        "mqtt": {"host": " b.test", "port": "1884", "username": "True", "groups": ["North", 2]}}""",
    )
    assert file.content == {
        "format": 1,
        "name": "Door_1",
        "token": "Mixed-Case",
        "ntp": "time.test",
        "ddp": False,
        "wifi": {"ssid": " Cafe\u0301 ", "password": "12345678", "country": "DE"},
        "mqtt": {"host": "b.test", "port": 1884, "user": "True", "groups": ["North", "2"]},
    }
    assert not file.warnings and "Mixed" not in repr(file)


@pytest.mark.parametrize(
    ("rest", "wanted"),
    [
        ('"wifi": {"ssid": "a", "password": "s3cret"}}', "column 23: wifi password is not valid"),
        ('"wifi": {"ssid": "a", "password": s3cret-word}}', "column 35: unexpected text"),
        ('"wifi": {"ssid": "a", "password": "s3cret\\word"}}', "column 42: a lone backslash"),
        ('"wifi": {"ssid": "a", "password": "s3cret-word}}', "column 35: this text does not end"),
        ('"wifi": {"ssid": "a", "password: s3cret": ""}}', "column 23: wifi has an unknown key:"),
        ('"wifi": {"ssid": "a", "pasword": "s3cret"}}', "column 23: .*'pasword': did you mean"),
        ('"wifi": {"ssid": "a", "country": "s3cret"}}', "column 23: wifi country is not valid"),
        ('"wifi": "a:s3cret"}', "column 1: wifi is not valid"),
        ('"wifi": {"ssid": "a"}, "mqtt": {"host": "u:s3cret@b"}}', "column 33: mqtt host is not"),
    ],
)
def test_an_error_has_its_place_and_no_secret(tmp_path, rest, wanted):
    with pytest.raises(ValueError, match=f"^network.json, line 2, {wanted}") as raised:
        read(tmp_path, START + rest)
    assert "s3cret" not in str(raised.value)


def test_a_later_format_is_refused(tmp_path):
    with pytest.raises(ValueError, match="upgrade stpsign"):
        read(tmp_path, json.dumps(NETWORK | {"format": 2}))


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the PC's zone cannot be changed here")
@pytest.mark.parametrize(
    ("zone", "rule", "warnings"),
    [
        ("CET-1CEST,M3.5.0,M10.5.0/3", "CET-1CEST,M3.5.0,M10.5.0/3", 0),
        ("UTC", "UTC0", 0),
        ("XYZ-5:30", "LOC-5:30", 0),
        ("AAA3BBB,J60,J300", "LOC", 1),
    ],
)
def test_the_pc_s_zone(monkeypatch, zone, rule, warnings):
    try:
        with monkeypatch.context() as patch, collected() as logged:
            patch.setenv("TZ", zone)
            time.tzset()
            assert local_rule().startswith(rule) and len(logged) == warnings
    finally:
        time.tzset()
