"""network.json's rules."""

import json
import traceback

import pytest

from networked import NETWORK
from stpsign_host import shim
from stpsign_host.folder.network import read_network
from stpsign_host.profiles import load_profile

shim.install()
from signapp.net.config import KeyedValueError, Network  # noqa: E402

SECRET = "hunter2 é"


def test_only_the_name_token_and_wifi_are_needed():
    network = Network({"name": "Door_2", "token": "12345678", "wifi": {"ssid": "Café"}})
    assert (network.ssid, network.password, network.country) == ("Café", "", "XX")
    assert (network.ntp, network.mqtt, network.ddp) == ("pool.ntp.org", None, False)


def test_all_of_it():
    mqtt = {"host": "broker.example.", "user": "u", "password": "p", "groups": ["b", "a", "b"]}
    wifi = {"ssid": "s", "password": "p" * 64, "country": "de"}
    network = Network(NETWORK | {"format": 1, "wifi": wifi, "mqtt": mqtt, "ntp": "10.0.0.1"})
    assert (network.country, network.ntp) == ("DE", "10.0.0.1")
    broker = network.mqtt
    assert (broker.host, broker.port, broker.groups) == ("broker.example", 1883, ["a", "b"])


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[(("name",), name) for name in (None, "", "a/b", "a b", "+", "group", "a" * 33, SECRET)],
        *[(("token",), token) for token in (None, "short", 123456789, SECRET, [SECRET])],
        (("format",), 2),
        (("format",), SECRET),
        (("wifi",), SECRET),
        (("wifi", "ssid"), SECRET * 4),
        (("wifi", "password"), "hunter2"),
        (("wifi", "password"), 12345678),
        (("wifi", "pasword"), SECRET),
        (("wifi", "country"), SECRET),
        (("mqtt",), [SECRET]),
        *[(("mqtt", "host"), host) for host in ("mqtt://u:hunter2@h", "h:1", "1.2.3", "a..b", 5)],
        (("mqtt", "port"), SECRET),
        (("mqtt", "port"), True),
        (("mqtt", "user"), None),
        (("mqtt", "password"), {"is": SECRET}),
        (("mqtt", "groups"), list("abcdefghi")),
        (("mqtt", "discovery"), SECRET),
        (("ntp",), SECRET),
        (("ddp",), SECRET),
    ],
    ids=str,
)
def test_an_error_has_its_key_and_never_the_value(key, value):
    config = json.loads(json.dumps(NETWORK)) | {"mqtt": {"host": "h", "user": "u", "password": "p"}}
    (config[key[0]] if key[1:] else config)[key[-1]] = value
    with pytest.raises(KeyedValueError, match=r"^network\.json: ") as raised:
        Network(config)
    assert raised.value.key == key and raised.value.fix
    assert "hunter2" not in f"{traceback.format_exception(raised.value)} {vars(raised.value)}"
    assert "12345678" not in str(raised.value)


def test_a_group_cannot_be_a_wildcard():
    with pytest.raises(KeyedValueError) as raised:
        Network(NETWORK | {"mqtt": {"host": "h", "groups": ["a", "#"]}})
    assert raised.value.key == ("mqtt", "groups", 1)


@pytest.mark.parametrize("unset", [None, ""])
def test_what_may_be_left_out_may_be_empty(unset):
    wifi = {"ssid": "s", "password": unset, "country": unset}
    mqtt = {"host": "h", "user": unset, "password": unset}
    network = Network(NETWORK | {"wifi": wifi, "mqtt": mqtt})
    assert (network.password, network.country) == ("", "XX")
    assert (network.mqtt.user, network.mqtt.password) == ("", "")


@pytest.mark.parametrize(
    ("board", "country", "is_told"),
    [("esp32", "DE", True), ("esp32", "", False), ("pico_w", "DE", False)],
)
def test_the_user_is_told_when_the_board_ignores_country(tmp_path, board, country, is_told):
    wifi = NETWORK["wifi"] | {"country": country}
    (tmp_path / "network.json").write_text(json.dumps(NETWORK | {"wifi": wifi}))
    warnings = read_network(tmp_path, load_profile(board)).warnings
    assert ["ignores wifi country" in warning for warning in warnings] == [True] * is_told
