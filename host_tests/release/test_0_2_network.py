"""0.2.0's HTTP routes, MQTT topics and network commands, against one `stpsign sim --serve`."""

import base64
import gzip
import http.client
import json
import subprocess
import sys
import threading
import time
from types import SimpleNamespace
from urllib.parse import urlsplit

import numpy as np
import paho.mqtt.client as paho
import pytest

from fake_board import write_folder
from release.stored_0_2 import STORED
from sign_samples import STATIC, reading, show_of
from stpsign_host.cli import main

pytestmark = pytest.mark.xdist_group("released_network")

NETWORK = json.loads((STORED / "deployed/station/network.json").read_bytes())
TOKEN = NETWORK["token"]
STATUS = "name uptime time brightness brightness_mode free_heap overheated dead_leds faults"
STATUS += " address signal wifi mqtt ntp"


def until(condition):
    end = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < end, "it did not happen in time"
        time.sleep(0.02)
    return result


@pytest.fixture(scope="module")
def fleet(shared_broker):
    """Another client of the broker. `heard` has each topic's last payload."""
    client, heard = paho.Client(paho.CallbackAPIVersion.VERSION2), {}
    client.on_message = lambda _client, _data, one: heard.update({one.topic: one.payload})
    client.connect("127.0.0.1", shared_broker.port)
    client.subscribe("#")
    client.loop_start()

    def publish(topic, body, retain=False):
        payload = body if isinstance(body, bytes) else json.dumps(body)
        client.publish("stpsign/" + topic, payload, 1, retain).wait_for_publish(60)

    def last(topic):
        return json.loads(heard.get("stpsign/door/" + topic, b"{}"))

    yield SimpleNamespace(heard=heard, publish=publish, last=last, port=shared_broker.port)
    client.disconnect()
    client.loop_stop()


class Served:
    def __init__(self, folder, link):
        self.folder, self.link, self.host = str(folder), link, urlsplit(link).netloc

    def raw(self, method, path, body=None, token=TOKEN):
        connection = http.client.HTTPConnection(self.host, timeout=60)
        try:
            data = None if body is None else json.dumps(body)
            connection.request(method, path, data, token and {"Authorization": "Bearer " + token})
            response = connection.getresponse()
            return response, response.read()
        finally:
            connection.close()

    def ask(self, method, route, body=None, status=200):
        response, data = self.raw(method, "/api/" + route, body)
        assert response.status == status, data
        return json.loads(data)

    def get(self, route):
        return self.ask("GET", route)

    def word(self):
        bits = np.unpackbits(np.frombuffer(base64.b64decode(self.get("picture")["data"]), np.uint8))
        return reading(bits.reshape(8, 16))


@pytest.fixture(scope="module")
def served(fleet, tmp_path_factory):
    # What the release left with the broker: a message, and its note that another has expired.
    fleet.publish("group/north/messages/early", {"text": "T"}, retain=True)
    fleet.publish("door/messages/over", b'{"text": "H", "expires": 1}', retain=True)
    fleet.publish("door/spent", b"1 37381445", retain=True)
    network = NETWORK | {"mqtt": NETWORK["mqtt"] | {"port": fleet.port}, "ddp": False}
    folder = tmp_path_factory.mktemp("served")
    write_folder(folder, STATIC | {"board": "pico_w"}, show=show_of("Hi"), network=network)
    command = [sys.executable, "-m", "stpsign_host.cli", "sim", folder, "--serve", "0"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
    with subprocess.Popen([*command, "--set", "bus=4"], text=True, **pipes) as process:
        deadline = threading.Timer(600, process.kill)
        deadline.start()
        try:
            links = (line.split()[1] for line in process.stdout if line.startswith("Serving "))
            sign = Served(folder, next(links))
            until(lambda: fleet.last("online") is True)
            fleet.publish("door/values", {"ready": 1})
            until(lambda: "ready" in sign.get("values"))
            sign.at_start = {route: sign.get(route) for route in ("messages", "values")}
            yield sign
        finally:
            deadline.cancel()
            process.kill()
    until(lambda: fleet.last("online") is False)


@pytest.fixture
def sign(served, monkeypatch):
    monkeypatch.delenv("STPSIGN_TOKEN", raising=False)
    for id in served.get("messages"):
        served.ask("DELETE", "messages/" + id)
    served.ask("PATCH", "values", dict.fromkeys(served.get("values")))
    served.ask("PUT", "brightness", "auto")
    return served


def test_the_start(sign):
    assert sign.link == f"http://{sign.host}/#token={TOKEN}"
    assert sign.at_start["messages"] == {"early": {"text": "T"}}
    assert sign.at_start["values"] == {"bus": "4", "ready": 1}


def test_the_page_and_the_token(sign):
    response, page = sign.raw("GET", "/", token={})
    assert response.status == 200 and b"<canvas" in gzip.decompress(page)
    response, reply = sign.raw("GET", "/api/status", token={})
    assert response.status == 401 and json.loads(reply)["error"]
    assert sign.ask("GET", "nothing", status=404)["error"]
    assert sign.ask("PUT", "values", {"a": 5000 * "x"}, 413)["error"]


def test_status_detect_and_picture(sign, fleet):
    assert {"count": 0, "places": []}.items() <= sign.ask("POST", "detect").items()
    status = sign.get("status")
    assert (
        set(STATUS.split()) <= status.keys() and set(STATUS.split()) <= fleet.last("status").keys()
    )
    facts = {"name": "door", "wifi": "joined", "mqtt": "connected", "ntp": "set", "faults": []}
    facts |= {"address": "127.0.0.1", "signal": -55, "brightness": 1, "overheated": None}
    assert facts.items() <= status.items() and status["dead_leds"]["count"] == 0
    assert time.strptime(status["time"], "%Y-%m-%dT%H:%M:%S")
    assert isinstance(status["uptime"], int) and isinstance(status["free_heap"], int)
    picture = sign.get("picture")
    facts = {"width": 16, "height": 8, "format": "mono", "digits": 0, "brightness": 1}
    assert facts.items() <= picture.items() and picture["dead_leds"]["places"] == []


def test_messages(sign):
    body = {"text": "T", "priority": "urgent", "expires": "2099-01-31T18:00:00Z", "keep": True}
    assert {"id": "a", "warnings": []}.items() <= sign.ask("PUT", "messages/a", body).items()
    assert sign.get("messages") == {"a": body} and sign.get("messages/a") == body
    until(lambda: sign.word() == "T")
    refusal = sign.ask("PUT", "messages/a", {"text": "x", "speed": -1}, 400)
    assert refusal["key"] == ["speed"] and refusal["error"]
    assert sign.ask("DELETE", "messages/a")["id"] == "a"
    assert sign.ask("DELETE", "messages/a", status=404)["error"]
    assert sign.ask("GET", "messages/a", status=404)["error"]
    until(lambda: sign.word() == "Hi")
    (warning,) = sign.ask("PUT", "messages/b", {"text": "☃", "expires": 0.2})["warnings"]
    assert "☃" in warning
    until(lambda: not sign.get("messages"))
    sign.ask("PUT", "messages/c", "Bare text")
    assert sign.get("messages") == {"c": {"text": "Bare text"}}


def test_values(sign):
    assert sign.ask("PATCH", "values", {"bus": 4, "lifetime": 600}) == {"bus": 4}
    assert sign.ask("PUT", "values", {"values": {"to": "Kew"}}) == {"bus": 4, "to": "Kew"}
    assert sign.ask("POST", "values", {"bus": None}) == sign.get("values") == {"to": "Kew"}
    sign.ask("PATCH", "values", {"to": "Bow", "lifetime": 0.2})
    until(lambda: not sign.get("values"))


def test_brightness(sign):
    for method, body, level, mode in [
        ("PUT", {"brightness": 0.5}, 0.5, "manual"),
        ("PUT", "off", 0, "off"),
        ("PUT", "on", 0.5, "manual"),
        ("POST", 0.25, 0.25, "manual"),
        ("GET", None, 0.25, "manual"),
        ("PUT", {"level": "auto"}, 1, "auto"),
    ]:
        reply = sign.ask(method, "brightness", body)
        assert (reply["brightness"], reply["brightness_mode"]) == (level, mode)


@pytest.mark.parametrize("root", ["door/", "group/all/"])
def test_the_topics_that_it_takes(sign, fleet, root):
    fleet.publish(root + "messages/a", {"text": "T"})
    fleet.publish(root + "text", b"Plain {text}")
    fleet.publish(root + "notify", b"Bell")
    fleet.publish(root + "brightness", {"brightness": 0.5})
    fleet.publish(root + "values", {"bus": 7})
    until(lambda: sign.get("values") == {"bus": 7})
    assert sign.get("status")["brightness"] == 0.5
    assert sign.get("messages") == {
        "a": {"text": "T"},
        "text": {"text": "Plain {text}"},
        "notify": {"text": "Bell", "priority": "urgent", "expires": 15},
    }
    for topic in ("messages/a", "text", "notify"):
        fleet.publish(root + topic, b"")
    until(lambda: not sign.get("messages"))


def test_errors(sign, fleet):
    fleet.publish("door/messages/bad", {"text": "x", "speed": -1})
    until(lambda: fleet.last("errors").get("topic") == "stpsign/door/messages/bad")
    assert fleet.last("errors")["key"] == ["speed"] and fleet.last("errors")["error"]
    fleet.publish("door/messages/odd", {"text": "☃"})
    assert "☃" in until(lambda: fleet.last("errors").get("warnings"))[0]


def test_home_assistants_entities_keep_their_ids_and_topics(sign, fleet):
    for kind, part, command in [
        ("light", "light", "stpsign/door/brightness"),
        ("text", "text", "stpsign/door/text"),
        ("notify", "notify", "stpsign/door/notify"),
        ("sensor", "dead_leds", None),
    ]:
        entity = json.loads(fleet.heard[f"homeassistant/{kind}/stpsign_door/{part}/config"])
        assert (entity["unique_id"], entity.get("command_topic")) == (
            "stpsign_door_" + part,
            command,
        )
        assert entity["device"]["identifiers"] == ["stpsign_door"]
    fleet.publish("door/brightness", {"state": "ON", "brightness": 51})
    fleet.publish("door/text", b"Hello")
    state = {"state": "ON", "brightness": 51, "text": "Hello", "dead_leds": 0}
    until(lambda: state.items() <= fleet.last("state").items())


def test_commands_to_one_sign(sign, capsys):
    def run(*words):
        assert main([*words, "--host", sign.host, "--token", TOKEN]) == 0
        return capsys.readouterr().out

    run("say", "T", "--id", "lunch", "--urgent", "--keep", "--expires", "10min")
    body = {"text": "T", "priority": "urgent", "keep": True, "expires": 600}
    assert sign.get("messages") == {"lunch": body}
    run("say", "--clear", "--id", "lunch")
    assert main(["say", "H", "--host", sign.link]) == 0
    assert sign.get("messages") == {"say": {"text": "H"}}
    run("set", "bus=4", "note=Back at 2", "--lifetime", "60")
    assert sign.get("values") == {"bus": "4", "note": "Back at 2"}
    report = json.loads(run("detect", "--json"))
    assert {"format": 1, "ok": True, "faults": []}.items() <= report.items()
    assert json.loads(run("status", "--json"))["signs"][0]["name"] == "door"


def test_commands_to_a_fleet(sign, fleet, capsys):
    broker = f"signs:broker-password@127.0.0.1:{fleet.port}"
    assert main(["set", "bus=9", "--group", "north", "--broker", broker]) == 0
    assert main(["say", "T", "--group", "north", "--folder", sign.folder]) == 0
    until(lambda: sign.get("messages") == {"say": {"text": "T"}})
    assert sign.get("values") == {"bus": "9"}
    capsys.readouterr()
    assert main(["status", "--json", "--folder", sign.folder]) == 0
    report = json.loads(capsys.readouterr().out)
    (one,) = report["signs"]
    assert (report["format"], report["ok"], one["online"]) == (1, True, True)
    assert set(STATUS.split()) <= one.keys()
