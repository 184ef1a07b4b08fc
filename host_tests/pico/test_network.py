"""The network on an emulated Pico W, with real lwIP and the real wireless driver."""

import base64
import gzip
import json

import pytest

from stpsign_host.board.contents import code_files
from stpsign_host.profiles import load_profile
from stpsign_lab.bench._method import example, wired
from stpsign_lab.bench._site import Site
from stpsign_lab.bench.trial import TOKEN, Folder, sign_folder
from stpsign_lab.pico import Pico
from stpsign_lab.pico.firmware_image import find_wireless_image

pytestmark = [
    pytest.mark.pico,
    pytest.mark.slow,
    pytest.mark.skipif(not find_wireless_image(), reason="set MICROPYTHON_PICO_W_UF2"),
]

TICKER = Folder(
    example("ticker", board="pico_w", width=256, refresh_hz=100),
    [{"text": "The quick brown fox. " * 3, "speed": 40}],
    settings={"timezone": "UTC"},
    network={"mqtt": {"host": "broker.test"}, "ntp": "time.test"},
)


@pytest.fixture
def site(tmp_path):
    files = sign_folder(TICKER, tmp_path)
    site = Site(lambda milliseconds: pico.run(milliseconds), TOKEN)
    site.panel = wired(TICKER.sign)
    files |= code_files(load_profile("pico_w"), files)
    pico = Pico(site.panel, files, lan=site.lan, fast=True)
    site.run_until(lambda: "stpsign/door/spent" in site.published, 40)
    return site


def ask(site, line, body=None):
    reply = site.request(line, body)
    assert reply.status == 200, reply
    return json.loads(reply.body)


def test_the_ticker_plays_and_is_online(site):
    status = ask(site, "GET /api/status")
    assert (status["address"], status["mqtt"], status["ntp"]) == ("192.0.2.2", "connected", "set")
    assert status["time"].startswith("2027-01-15T08:00") and not status["faults"]
    site.run_until(lambda: any(base64.b64decode(ask(site, "GET /api/picture")["data"])))


def test_a_full_heap_refuses_a_message_and_still_answers(site, record_property):
    ask(site, "PATCH /api/values", {f"value{number}": number for number in range(16)})
    body, taken = {"text": "Back at two o'clock. " * 20}, []
    for id in "abcdefghijklmnop":
        reply = site.request(f"PUT /api/messages/{id}", body)
        if reply.status != 200:
            break
        taken.append(id)
    assert reply.status == 503 and b"short of memory" in reply.body
    record_property("messages", len(taken))
    assert ask(site, "GET /api/messages") == dict.fromkeys(taken, body)
    assert len(base64.b64decode(ask(site, "GET /api/picture")["data"])) == 256 * 16
    assert gzip.decompress(site.request("GET /").body).rstrip().endswith(b"</html>")

    site.panel.inject_pixel((3, 7), "open")
    found = ask(site, "POST /api/detect")
    if "error" in found:  # it depends on the gaps that are left
        assert "not enough memory" in found["error"] and not found["confirmed"]
        for id in taken[1:]:
            assert ask(site, f"DELETE /api/messages/{id}") == {"id": id}
        found = ask(site, "POST /api/detect")
    assert found["places"] == [[3, 7]] and found["confirmed"]
    assert ask(site, "DELETE /api/messages/a") == {"id": "a"}
