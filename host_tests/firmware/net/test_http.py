"""The API and its limits, met by real clients."""

import base64
import gzip
import json
import random
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest

from networked import BOTH, TOKEN, WIFI_PASSWORD, running, until
from sign_samples import reading

AUTHORISED = b"Authorization: Bearer %s\r\n" % TOKEN.encode()


@pytest.fixture(scope="module", params=BOTH)
def shared(request, tmp_path_factory):
    with running(request.param, tmp_path_factory.mktemp("board")) as sign:
        yield sign


@pytest.fixture
def sign(shared):
    shared.clear()
    return shared


def word(sign):
    picture = sign.get("picture")
    assert (picture["width"], picture["height"], picture["format"]) == (16, 8, "mono")
    bits = np.unpackbits(np.frombuffer(base64.b64decode(picture["data"]), np.uint8))
    return reading(bits.reshape(8, 16))


def test_an_urgent_message_takes_over_and_expires(sign):
    until(lambda: word(sign) == "Hi")
    body = {"text": "T", "priority": "urgent", "expires": 1}
    assert sign.request("PUT", "/api/messages/a", body) == (200, {"id": "a", "warnings": []})
    assert sign.get("messages") == {"a": body} and sign.get("messages/a") == body
    until(lambda: word(sign) == "T")
    until(lambda: word(sign) == "Hi")
    assert sign.request("DELETE", "/api/messages/a")[0] == 404


def test_sending_a_message_again_renews_it(sign):
    for _ in range(5):
        sign.request("PUT", "/api/messages/a", {"text": "T", "expires": 1})
        time.sleep(0.3)
        assert "a" in sign.get("messages")


@pytest.mark.parametrize("text", ["Grüße 😀", 'a "b", [c] \\ud83d {d}: \\', "," * 1500])
@pytest.mark.parametrize("is_escaped", [True, False])
def test_text_arrives_as_it_was_sent(sign, text, is_escaped):
    body = json.dumps({"text": text}, ensure_ascii=is_escaped, indent=2).encode()
    assert sign.request("PUT", "/api/messages/a", body)[0] == 200
    assert sign.get("messages") == {"a": {"text": text}}


def test_the_reply_warns_of_a_script(sign):
    assert "Hebrew" in str(sign.request("PUT", "/api/messages/a", "שלום")[1]["warnings"])


@pytest.mark.parametrize(
    ("path", "body", "key"),
    [
        ("messages/a", {"text": "x", "speed": -1}, ["speed"]),
        ("messages/a", {"image": "../network.json"}, ["image"]),
        ("messages/a.b", {"text": "x"}, ["id"]),
        ("messages/a", b'{"text": "x" "speed": 5}', []),
        ("messages/a", b'{"text": "x", "text": "y"}', []),
        ("messages/a", b'{"text": "x",}', []),
        ("messages/a", b'{"text": "x", "speed"}', []),
        ("messages/a", b'{"text": "\xff"}', []),
        ("messages/a", rb'{"text": "C:\dir"}', []),
        ("messages/a", rb'{"text": "C:\users"}', []),
        ("messages/a", b"[" * 2000, []),
        ("messages/a", b"", []),
        ("values", {"bus": 1, "a b": 2}, ["a b"]),
        ("values", {"bus": 1, "lifetime": "long"}, ["lifetime"]),
        ("values", b'{"bus": %s}' % (b"9" * 3000), []),
        ("values", [1], []),
        ("brightness", {"brightness": 50}, ["brightness"]),
        ("brightness", {"brigtness": 0.5}, ["brigtness"]),
        ("brightness", {"state": []}, ["state"]),
        ("brightness", b"dim", ["brightness"]),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_bad_body_gets_400_with_its_key_and_changes_nothing(sign, path, body, key):
    status, reply = sign.request("PUT", "/api/" + path, body)
    assert (status, reply["key"]) == (400, key) and reply["error"]
    assert sign.get("messages") == sign.get("values") == {}
    assert sign.get("status")["brightness_mode"] == "auto"


@pytest.mark.micropython
def test_a_board_takes_what_scripts_send_if_it_cannot_be_misread(tmp_path):
    with running("unix", tmp_path) as sign:
        reply = sign.request("PUT", "/api/values", b'{"minute": 05, "to": "Kew\nRd", "t": 5.}')
    assert reply == (200, {"minute": 5, "to": "Kew\nRd", "t": 5})


def test_values_come_flat_or_wrapped_and_can_have_a_lifetime(sign):
    sign.request("PATCH", "/api/values", {"bus": 4, "to": "Kew", "lifetime": 0.8})
    reply = sign.request("PATCH", "/api/values", {"values": {"temp": 21.5}, "lifetime": 60})
    assert reply == (200, {"bus": 4, "to": "Kew", "temp": 21.5})
    until(lambda: sign.get("values") == {"temp": 21.5})


def test_brightness_in_each_form(sign):
    for body, level, mode in [
        ({"brightness": 0.5}, 0.5, "manual"),
        (b"off", 0, "off"),
        ({"state": "ON"}, 0.5, "manual"),
        ({"level": "auto"}, 1, "auto"),
        ({"state": "OFF"}, 0, "off"),
        ("on", 1, "auto"),
        (0.25, 0.25, "manual"),
        ({"state": "ON", "brightness": 51}, 0.2, "manual"),
    ]:
        wanted = {"brightness": pytest.approx(level), "brightness_mode": mode}
        assert sign.request("PUT", "/api/brightness", body) == (200, wanted), body


def test_the_status_has_no_secret(sign):
    status = until(lambda: (status := sign.get("status"))["address"] and status)
    assert (status["name"], status["signal"], status["wifi"]) == ("door", -55, "joined")
    assert {"uptime", "time", "free_heap", "overheated", "dead_leds", "faults"} < set(status)
    assert TOKEN not in str(status) and WIFI_PASSWORD not in str(status)


def test_the_page_needs_no_token_and_nothing_from_outside(sign):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://127.0.0.1:{sign.port}/?from=qr") as response:
        assert response.headers["Content-Encoding"] == "gzip"
        packed = response.read()
    page = gzip.decompress(packed).decode()
    assert len(packed) < 20_000 and "<canvas" in page and "://" not in page


@pytest.mark.parametrize("path", ["/network.json", "/../network.json", "/sign/network.json"])
def test_no_file_is_served(sign, path):
    assert sign.request("GET", path) == (404, {"error": "there is no such route"})


def test_head_gets_no_body(sign):
    for request in (b"HEAD / HTTP/1.1\r\n", b"HEAD /api/values HTTP/1.1\r\n" + AUTHORISED):
        head, _, body = sign.send(request + b"\r\n").partition(b"\r\n\r\n")
        assert b" 200 " in head and b"Content-Length" in head and not body


def test_everything_under_api_needs_the_token(sign):
    for method, path in [("GET", "status"), ("PUT", "messages/a"), ("GET", "x"), ("OPTIONS", "")]:
        assert sign.request(method, "/api/" + path, {"text": "x"}, None)[0] == 401
    for token in (TOKEN[:-1], TOKEN + "x", TOKEN.upper()):
        status, reply = sign.request("PUT", "/api/messages/a", {"text": "x"}, token)
        assert status == 401 and TOKEN[:-1] not in str(reply)
    assert sign.get("messages") == {}
    assert sign.request("DELETE", "/api/status")[0] == 405


def test_guesses_wait_and_the_right_token_gets_past_them(sign):
    with ThreadPoolExecutor(8) as pool:
        guesses = [pool.submit(sign.request, "GET", "/api/status", None, "x") for _ in range(16)]
        assert sign.get("values") == {}
        assert {guess.result()[0] for guess in guesses} == {401}
    began = time.monotonic()
    sign.request("GET", "/api/status", token="guess")
    assert time.monotonic() - began > 0.7


@pytest.mark.parametrize(
    ("data", "status"),
    [
        (
            b"GET /api/values HTTP/1.1\r\nCookie: " + b"c" * 3000 + b"\r\n" + AUTHORISED + b"\r\n",
            200,
        ),
        (b"GET /api/values HTTP/1.1\nauthorization: bearer " + TOKEN.encode() + b"\n\n", 200),
        (b"GET / HTTP/1.1\r\nCookie: " + b"c" * 50000, 431),
        (b"GET / HTTP/1.1\r\n" + b"A: b\r\n" * 41 + b"\r\n", 431),
        (b"GET /" + b"a" * 300 + b" HTTP/1.1\r\n\r\n", 414),
        (b"PUT / HTTP/1.1\r\nContent-Length: 60000\r\n\r\n" + b"x" * 60000, 413),
        (b"PUT / HTTP/1.1\r\nContent-Length: -1\r\n\r\n", 400),
        (b"PUT / HTTP/1.1\r\nContent-Length: many\r\n\r\n", 400),
        (b"PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n", 411),
        (b"GET /?%zz HTTP/1.1\r\n\r\n", 400),
        (b"\x16\x03\x01\xff\n\n", 400),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_limits(sign, data, status):
    head, _, body = sign.send(data).partition(b"\r\n\r\n")
    assert int(head.split()[1]) == status and ("error" in json.loads(body)) == (status != 200)


def test_idle_and_slow_clients_make_way(sign):
    with ExitStack() as stack:
        idle = [stack.enter_context(sign.connect()) for _ in range(9)]
        idle[0].sendall(b"GET /api/sta")
        idle[1].sendall(
            b"PUT /api/values HTTP/1.1\r\n" + AUTHORISED + b"Content-Length: 9\r\n\r\n{"
        )
        with sign.connect() as owner:
            owner.settimeout(10)  # to wait until each had timed out would take 15 s
            owner.sendall(b"GET /api/values HTTP/1.1\r\n" + AUTHORISED + b"\r\n")
            assert b" 200 " in owner.recv(100)
        assert b" 408 " in idle[0].recv(100)


@pytest.mark.slow
def test_a_lone_idle_client_is_dropped(sign):
    with sign.connect() as idle:
        assert b" 408 " in idle.recv(100)


def test_a_crowd_of_clients_is_served(sign):
    def put(number):
        body = b'{"v%d": 1}' % number
        head = b"PATCH /api/values HTTP/1.1\r\n%sContent-Length: %d\r\n\r\n" % (
            AUTHORISED,
            len(body),
        )
        return sign.send(head + body).split()[1]

    with ThreadPoolExecutor(10) as pool:
        assert set(pool.map(put, range(20))) == {b"200"}
    assert len(sign.get("values")) == 20


def test_damaged_requests_never_stop_the_show(sign):
    chance = random.Random(1)
    body = b'{"text": "\\ud83d\\ude00", "speed": 20, "colour": [1, 2, 3]}'
    head = b"PUT /api/messages/a?b=%%41 HTTP/1.1\r\nContent-Length: %d\r\n" % len(body)
    statuses = set()
    for _ in range(120):
        parts = [bytearray(head), AUTHORISED + b"\r\n", bytearray(body)]
        part = chance.choice(parts[::2])
        for _ in range(chance.randrange(3)):
            part[chance.randrange(len(part))] = chance.choice(b'\0\xff\n :"\\{[-9%/')
        statuses.add(sign.send(b"".join(parts))[9:12])
    assert {b"200", b"400"} <= statuses <= {b"", b"200", b"400", b"401", b"404", b"405"}
    sign.clear()
    until(lambda: word(sign) == "Hi")
    assert sign.get("status")["faults"] == []
