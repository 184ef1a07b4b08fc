"""The simulated radio, and the sockets behind it."""

import asyncio
import errno
import http.server
import json
import socket
import sys
import threading
import time
from contextlib import ExitStack

import pytest

from networked import NETWORK, WIRELESS, OnShim, until
from stpsign_host import shim
from stpsign_host.rig import Rig
from stpsign_host.shim import AccessPoint


def joined():
    import network

    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)
    wlan.connect("shop", "password")
    assert wlan.status() == network.STAT_CONNECTING and wlan.ifconfig()[0] == "0.0.0.0"
    time.sleep(0.2)
    assert wlan.status() == network.STAT_GOT_IP
    return wlan


def test_only_a_board_with_a_radio_has_network():
    for board, code in [("pico_w", 3), ("pico", None), ("esp32", 1010), ("pico2", None)]:
        with Rig({"board": board, "chip": "STP16DP05", "width": 16, "height": 1}) as rig:
            if code:
                assert code == __import__("network").STAT_GOT_IP
                continue
            with pytest.raises(ImportError):
                __import__("network")
            with pytest.raises(ValueError, match="has no Wi-Fi"):
                shim.access_point(rig.board)


def test_a_lost_link_stays_lost_until_the_next_join(sign_rig):
    point = shim.access_point(sign_rig(WIRELESS).board)
    wlan = joined()
    for point.is_up in (False, True):
        assert not wlan.isconnected()
    assert joined().isconnected()


@pytest.mark.parametrize(
    "address", [("192.0.2.1", 80), ("224.0.0.251", 5353), ("127.0.0.53", 53), ("127.0.0.1", 123)]
)
def test_there_is_no_route_to_another_host_or_to_what_would_ask_one(address):
    with pytest.raises(OSError) as raised:
        AccessPoint().destination(address)
    assert raised.value.errno == errno.EHOSTUNREACH


def test_sockets_keep_to_the_routes_and_no_name_is_looked_up(sign_rig, monkeypatch):
    point = shim.access_point(sign_rig(WIRELESS).board)
    joined()

    def closed(address):
        raise OSError("no route")

    monkeypatch.setattr(point, "destination", closed)
    with pytest.raises(OSError, match="no route"):
        socket.socket().connect(("127.0.0.1", 9))
    with pytest.raises(OSError, match="no route"):
        socket.socket(socket.AF_INET, socket.SOCK_DGRAM).sendto(b"", ("127.0.0.1", 9))
    with pytest.raises(OSError, match="looks up no names"):
        socket.getaddrinfo("localhost", 80)


def test_a_port_opens_on_loopback_and_time_is_real(sign_rig):
    point = shim.access_point(sign_rig(WIRELESS).board)
    ordinary = socket.socket()  # CPython's, as the radio is still off
    began = time.monotonic()
    joined()
    assert time.monotonic() - began > 0.15
    listener = socket.socket()
    listener.bind(("0.0.0.0", 80))
    listener.listen(1)
    with ordinary:
        ordinary.connect(("127.0.0.1", point.ports[80]))
        ordinary.sendall(b"hello")
        assert listener._real.getsockname()[0] == "127.0.0.1"
        assert asyncio.run(asyncio.StreamReader(listener.accept()[0]).read(5)) == b"hello"


@pytest.fixture
def web_port():
    """A server on the PC that describes each request."""

    class Describe(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()
            self.send_response(303 if self.path == "/moved" else 200)
            self.send_header("Location", f"http://127.0.0.1:{self.server.server_port}/here")
            self.end_headers()
            self.wfile.write(json.dumps([self.requestline, body]).encode())

        do_GET = do_POST

    with http.server.HTTPServer(("127.0.0.1", 0), Describe) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server.server_port
        server.shutdown()


def test_requests_is_the_boards(sign_rig, web_port):
    sign_rig(WIRELESS)
    joined()
    import requests

    site = f"http://127.0.0.1:{web_port}"
    reply = requests.post(site + "/a?b=1", json={"c": 2}, timeout=20)
    assert (reply.status_code, reply.reason) == (200, b"OK")
    assert reply.json() == ["POST /a?b=1 HTTP/1.0", '{"c": 2}']
    assert requests.post(site + "/moved", data="x").json() == ["GET /here HTTP/1.0", ""]
    with pytest.raises(TypeError):
        requests.get(site, params={"b": 1})
    with pytest.raises(OSError, match=r"looks up no names.*127\.0\.0\.1"):
        requests.get(f"http://localhost:{web_port}")
    with pytest.raises(NotImplementedError, match="TLS"):
        requests.get(f"https://127.0.0.1:{web_port}")


def test_a_silent_server_is_a_time_out_with_the_boards_number(sign_rig):
    sign_rig(WIRELESS)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        joined()
        with pytest.raises(OSError) as raised:
            __import__("requests").get(f"http://127.0.0.1:{silent.getsockname()[1]}", timeout=0.02)
    assert raised.value.errno == errno.ETIMEDOUT


def test_a_projects_own_requests_comes_first(sign_rig, tmp_path, monkeypatch):
    (tmp_path / "requests.py").write_text("is_own = True")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "requests", raising=False)
    sign_rig(WIRELESS)
    joined()
    assert __import__("requests").is_own


def test_streams_and_a_server_meet_each_other(sign_rig):
    point = shim.access_point(sign_rig(WIRELESS).board)

    async def shout(reader, writer):
        assert writer.get_extra_info("peername")[0] == "127.0.0.1"
        writer.write((await reader.readline()).upper() + await reader.readexactly(2) * 50_000)
        await writer.drain()
        await writer.wait_closed()

    async def main():
        with pytest.raises(OSError, match="on no network"):
            await asyncio.start_server(shout, "0.0.0.0", 81)
        joined()
        async with await asyncio.start_server(shout, "0.0.0.0", 81):
            reader, writer = await asyncio.open_connection("127.0.0.1", point.ports[81])
            assert reader is writer
            for piece in ("hel", b"lo\na", b"b"):
                await writer.awrite(piece)
            assert await reader.read() == b"HELLO\n" + b"ab" * 50_000
            with pytest.raises(EOFError):
                await reader.readexactly(1)
            await writer.wait_closed()

    asyncio.run(main())


PROGRAM = """
import asyncio, network, requests

async def main(app):
    while not network.WLAN().isconnected():
        await asyncio.sleep_ms(20)
    reader, writer = await asyncio.open_connection("127.0.0.1", PORT)
    writer.write("GET /stream HTTP/1.0\\r\\n\\r\\n")
    await writer.drain()
    app.values["stream"] = (await reader.readline()).decode().strip()
    await reader.read()
    await reader.wait_closed()
    app.values["request"] = requests.get("http://127.0.0.1:PORT/plain").json()[0]
"""


def test_a_served_signs_program_reaches_a_server_on_the_pc(web_port):
    contents = {"sign": WIRELESS, "network": NETWORK, "settings": {"program": "fetching.py"}}
    files = {f"{name}.json": json.dumps(content).encode() for name, content in contents.items()}
    files["fetching.py"] = PROGRAM.replace("PORT", str(web_port)).encode()
    with ExitStack() as stack:
        sign = OnShim(files, WIRELESS, stack)
        until(lambda: len(sign.get("values")) == 2)
        assert sign.get("values") == {"stream": "HTTP/1.0 200 OK", "request": "GET /plain HTTP/1.0"}
