"""Each command through USB, HTTP and MQTT, and a show that arrives while the old one plays."""

import base64
import json
import socket

import numpy as np
import pytest

import stpsign
from networked import BOTH, TOKEN, Observer, running, until
from sign_samples import reading, show_of
from stpsign_lab.broker import Broker

# Each line, the status that it gets, and a part of the reply.
DIALOGUE = [
    ('PUT messages/a {"text": "T"}', 200, {"id": "a", "warnings": []}),
    ("GET messages", 200, {"a": {"text": "T"}}),
    ("GET messages/a", 200, {"text": "T"}),
    ("DELETE messages/a", 200, {"id": "a"}),
    ("DELETE messages/a", 404, {"error": "the sign has no such message"}),
    ('PUT messages/a {"text": "T", "speed": -1}', 400, {"key": ["speed"]}),
    ('PATCH values {"to": "Köln"}', 200, {"to": "Köln"}),
    ("GET values", 200, {"to": "Köln"}),
    ("PUT brightness 0.5", 200, {"brightness": 0.5, "brightness_mode": "manual"}),
    ("GET status", 200, {"version": stpsign.__version__, "name": "door", "brightness": 0.5}),
    ("GET picture", 200, {"width": 16, "format": "mono"}),
    ("POST detect", 200, {"count": 0, "confirmed": True}),
    ('PUT show {"items": [{"text": "H"}]}', 200, {"warnings": []}),
    ('PUT show {"items": [{"text": "H"}, {"txt": 1}]}', 400, {"key": ["items", 1, "txt"]}),
    ("DELETE status", 405, {}),
    ("GET nothing", 404, {}),
]


def over_http(sign, _other, line, _printed):
    method, path, *body = line.split(" ", 2)
    return sign.request(method, "/api/" + path, body[0].encode() if body else None)


def over_mqtt(_sign, other, line, _printed):
    count = len(other.all("door/reply"))
    other.publish("door/command", line.encode())
    status, reply = until(lambda: other.all("door/reply")[count:])[0].split(b" ", 1)
    return int(status), json.loads(reply)


def over_usb(sign, _other, line, printed):
    said = []

    def answer():
        said.append(printed())
        lines = "".join(said).split("\n")[:-1]
        return [one for one in lines if one.startswith("stpsign> ") and "ready" not in one]

    sign.look(lambda rig: rig.board.console.feed(f"#{line}\n".encode()))
    _, status, reply = until(answer)[0].split(" ", 2)
    return int(status), json.loads(reply)


@pytest.mark.parametrize("ask", [over_http, over_mqtt, over_usb])
def test_every_command_reaches_the_sign(tmp_path, capsys, ask):
    from signapp._commands import _COMMANDS

    paths = {line.split()[1].removesuffix("/a") for line, _, _ in DIALOGUE}
    assert paths >= {command.path.rstrip("/") for command in _COMMANDS}
    with Broker() as broker, Observer(broker.port) as other:
        other.publish("door/command", b'PUT messages/old {"text": "T"}', retain=True)
        with running("shim", tmp_path, mqtt={"host": "127.0.0.1", "port": broker.port}) as sign:
            until(lambda: other.last("door/online"))
            for line, status, part in DIALOGUE:
                got, reply = ask(sign, other, line, lambda: capsys.readouterr().out)
                assert (got, {key: reply[key] for key in part}) == (status, part), line
            assert sign.get("messages") == {}
            until(lambda: word(sign) == "H")


def word(sign):
    bits = np.unpackbits(np.frombuffer(base64.b64decode(sign.get("picture")["data"]), np.uint8))
    return reading(bits.reshape(8, 16))


def start_upload(sign, size):
    connection = sign.connect()
    head = f"PUT /api/show HTTP/1.1\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: {size}\r\n"
    connection.sendall(head.encode() + b"Expect: 100-continue\r\n\r\n")
    assert b" 100 " in connection.recv(100)
    return connection


@pytest.mark.parametrize("where", BOTH)
def test_a_long_show_streams_in_and_one_that_is_cut_changes_nothing(tmp_path, where):
    long = json.dumps(show_of("T")).encode().ljust(20_000)
    with running(where, tmp_path) as sign:
        with start_upload(sign, len(long)) as cut:
            cut.sendall(long[:9000])
            until(lambda: sign.request("PUT", "/api/show", b"{")[0] == 409)
            cut.shutdown(socket.SHUT_WR)
            assert b" 400 " in cut.recv(100)
        assert word(sign) == "Hi"
        assert sign.request("PUT", "/api/values", long)[0] == 413
        assert sign.request("PUT", "/api/show", long, token=None)[0] == 401
        assert sign.request("PUT", "/api/show", long) == (200, {"warnings": []})
        until(lambda: word(sign) == "T")
        assert sign.get("status")["faults"] == []
