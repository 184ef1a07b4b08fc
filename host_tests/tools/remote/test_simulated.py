"""The firmware served from the PC."""

import json
import socket
from datetime import UTC, datetime, timedelta

import pytest

from networked import NETWORK, WIRELESS, running, until
from stpsign_host.remote.simulated import serve
from stpsign_lab.broker import Broker

FILES = {"network.json": json.dumps(NETWORK).encode()}


def test_it_has_the_pc_s_time_and_asks_no_server_of_the_file_s(tmp_path):
    with running("shim", tmp_path, ntp="time.test") as sign:
        shown = datetime.fromisoformat(sign.get("status")["time"])
        assert abs(shown - datetime.now()) < timedelta(seconds=5)
        end = (datetime.now(UTC) + timedelta(hours=1)).isoformat()
        reply = sign.request("PUT", "/api/messages/a", {"text": "T", "expires": end})
        assert reply == (200, {"id": "a", "warnings": []})
        assert {host for host, _ in sign.access_point.routes.values()} == {"127.0.0.1"}


def test_the_pc_finds_the_broker_by_name(tmp_path):
    with (
        Broker() as broker,
        running("shim", tmp_path, mqtt={"host": "localhost", "port": broker.port}) as sign,
    ):
        until(lambda: sign.get("status")["mqtt"] == "connected")


def test_what_cannot_be_served_is_refused():
    with pytest.raises(ValueError, match=r"no network\.json"):
        serve({}, WIRELESS, 0)
    with pytest.raises(ValueError, match="has no Wi-Fi"):
        serve(FILES, WIRELESS | {"board": "pico"}, 0)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port in (taken.getsockname()[1], 70000):
            with pytest.raises(ValueError, match=f"port {port} cannot be used"):
                serve(FILES, WIRELESS, port)
