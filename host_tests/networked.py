"""The firmware with its network, on the shim or on the Unix port, and the clients that meet it."""

import http.client
import json
import socket
import socketserver
import threading
import time
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import paho.mqtt.client as paho
import pytest

from sign_samples import STATIC, show_of
from stpsign_host import board_code, shim, unix_port
from stpsign_host.folder import network_files as needed
from stpsign_host.profiles import load_profile
from stpsign_host.remote.simulated import serve
from stpsign_host.resources import FIRMWARE
from stpsign_lab.broker import free_port

TOKEN, WIFI_PASSWORD = "token-for-the-tests", "wifi-password"
NETWORK = {
    "name": "door",
    "token": TOKEN,
    "wifi": {"ssid": "shop", "password": WIFI_PASSWORD},
    "ntp": False,
}
WIRELESS = STATIC | {"board": "pico_w"}
BOTH = ["shim", pytest.param("unix", marks=pytest.mark.micropython)]

# The Unix port has no pins and no radio. The rest is the firmware as a board runs it.
_ON_UNIX = """
import asyncio, framebuf, gc, json, sys, time

class machine:
    Pin = None

    class RTC:
        offset = -time.time() + 1609459200

        def datetime(self, new=None):
            if new:
                machine.RTC.offset = time.mktime(new[:3] + new[4:7] + (0, 0, 0)) - time.time()
            now = time.localtime(int(time.time() + self.offset + 0.5))
            return now[:3] + (now[6],) + now[3:6] + (0,)

class network:
    STA_IF, STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = 0, -2, -3
    country = hostname = str
    ipconfig = {"dns": "127.0.0.1"}.get
    is_up = True

    class WLAN:
        PM_NONE = 0
        joined = False

        def __init__(self, interface): pass
        def active(self, on): pass
        def config(self, pm): pass
        def connect(self, ssid, key): self.joined = True
        def disconnect(self): self.joined = False
        def isconnected(self): return self.joined and network.is_up
        def status(self, what=None): return -55 if what else 3 if network.is_up else -2
        def ipconfig(self, key): return {"addr4": ("127.0.0.1", "255.0.0.0")}[key]

class Sign(framebuf.FrameBuffer):
    digits, depth, brightness, overheated = 0, 1, 1, False
    pins = {"oe": (5,), "sdo": (), "tf": ()}
    width, height, format = 16, 8, getattr(framebuf, SETUP["format"])

    class chip:
        lit_level, detects = 0, False

    def __init__(self):
        self.buffer = bytearray({"MONO_HLSB": 16, "GS8": 128, "RGB565": 256}[SETUP["format"]])
        super().__init__(self.buffer, 16, 8, self.format)

    @staticmethod
    def from_file(path): return Sign()
    def __enter__(self): pass
    def __exit__(self, *exception): pass
    def show(self, wait=True): pass
    def show_rgb888(self, frame, wait=True): pass
    def rgb(self, *parts): return -1

async def answer_questions():
    while True:
        await asyncio.sleep_ms(20)
        if "question" in os.listdir():
            with open("question") as question, open("answer.new", "w") as answer:
                json.dump(eval(question.read()), answer)
            os.remove("question")
            os.rename("answer.new", "answer")

import os, stpsign
sys.modules.update({"machine": machine, "network": network})
stpsign.Sign = Sign
for module, usual, port in SETUP["ports"]:  # by value, since compact code has other names
    module = __import__("signapp.net." + module, None, None, ["*"])
    (name,) = [name for name, value in module.__dict__.items() if value == usual]
    setattr(module, name, port)
for (module, name), value in SETUP["constants"]:
    setattr(__import__("signapp.net." + module, None, None, [name]), name, value)
asyncio.create_task(answer_questions())
import signapp
signapp.run("sign")
"""


def until(condition, seconds=20):
    """The first true result."""
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "it did not happen in time"
        time.sleep(0.02)
    return result


class Running:
    port = ddp_port = rig = None

    def request(self, method, path, body=None, token=TOKEN):
        """The status, and the reply as JSON."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=20)
        try:
            headers = {"Authorization": "Bearer " + token} if token else {}
            connection.request(method, path, data, headers)
            response = connection.getresponse()
            return response.status, json.loads(response.read())
        finally:
            connection.close()

    def get(self, name):
        status, reply = self.request("GET", "/api/" + name)
        assert status == 200, reply
        return reply

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=20)

    def send(self, data):
        """All of the reply to these bytes."""
        with self.connect() as connection:
            connection.sendall(data)
            connection.shutdown(socket.SHUT_WR)
            return connection.makefile("rb").read()

    def clear(self):
        for id in self.get("messages"):
            self.request("DELETE", "/api/messages/" + id)
        self.request("PATCH", "/api/values", dict.fromkeys(self.get("values")))
        self.request("PUT", "/api/brightness", "auto")


class OnShim(Running):
    def __init__(self, files, config, stack, **keywords):
        self._is_over, self._jobs, ended = False, [], []

        def run():
            try:
                serve(files, config, 0, ddp_port=0, on_ready=ready, watch=self._watch, **keywords)
            except BaseException as error:
                ended.append(error)

        def ready(rig):
            self.access_point = shim.access_point(rig.board)
            self.port, self.ddp_port = self.access_point.ports[80], self.access_point.ports[4048]
            self.rig = rig

        def stop():
            self._is_over = True
            thread.join(20)
            if ended:
                raise ended[0]
            assert not thread.is_alive() and not self.rig.board.task_errors

        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        stack.callback(stop)
        until(lambda: self.rig or ended)

    def _watch(self, rig):
        while self._jobs:
            self._jobs.pop()(rig)
        return self._is_over

    def look(self, at):
        """`at(rig)`, called in the board's thread."""
        seen = []
        self._jobs.append(lambda rig: seen.append(at(rig)))
        return until(lambda: seen)[0]

    def set_wifi(self, is_up):
        self.access_point.is_up = is_up


def install_compact(folder):
    """Returns the folder to import from."""
    profile = replace(load_profile("pico_w"), mpy_arch="x64")
    for path, data in board_code.installed(profile, None, is_compact=True).items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    return folder / "lib"


class OnUnix(Running):
    def __init__(self, files, folder, stack, format="MONO_HLSB", constants=(), is_compact=False):
        """With `is_compact` it runs the very files that a Pico W short of RAM is given."""
        self._folder = folder
        self.port, self.ddp_port = free_port(), free_port(socket.SOCK_DGRAM)
        (folder / "sign").mkdir(parents=True, exist_ok=True)
        for name, data in (files | {"page.html.gz": needed.page()}).items():
            (folder / "sign" / name).write_bytes(data)
        (folder / "microdot.py").write_bytes(board_code.microdot_source())
        code = install_compact(folder) if is_compact else FIRMWARE
        ports = [("_http", 80, self.port)]
        if json.loads(files["network.json"]).get("ddp"):
            ports.append(("_ddp", 4048, self.ddp_port))
        setup = {"format": format, "ports": ports, "constants": list(dict(constants).items())}
        script = f"SETUP = {setup!r}\n{_ON_UNIX}"
        process = stack.enter_context(
            unix_port.start(script, path=[code, folder], cwd=folder, heap_bytes=1_000_000)
        )

        def answers():
            assert process.poll() is None, process.communicate()
            with socket.socket() as probe:
                return not probe.connect_ex(("127.0.0.1", self.port))

        def stop():
            assert process.poll() is None, process.communicate()
            process.kill()
            printed = "".join(process.communicate())
            assert "Traceback" not in printed and "failed" not in printed, printed

        until(answers)
        stack.callback(stop)

    def evaluate(self, expression):
        (self._folder / "asking").write_text(expression)
        (self._folder / "asking").rename(self._folder / "question")
        answer = self._folder / "answer"
        until(answer.exists)
        value = json.loads(answer.read_text())
        answer.unlink()
        return value

    def set_wifi(self, is_up):
        self.evaluate(f"setattr(network, 'is_up', {is_up})")


@contextmanager
def running(where, folder: Path, config=WIRELESS, show=None, setup=None, **network):
    """`setup` has keywords for the panel on the shim, and for OnUnix on the Unix port."""
    contents = {"sign": config, "show": show or show_of("Hi"), "network": NETWORK | network}
    files = {f"{name}.json": json.dumps(content).encode() for name, content in contents.items()}
    with ExitStack() as stack:
        if where == "shim":
            yield OnShim(files, config, stack, **setup or {})
        else:
            yield OnUnix(files, folder, stack, **setup or {})


class Observer:
    """Another client of the broker, which hears everything."""

    def __init__(self, port):
        self.heard = []
        self._client = client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        subscribed = threading.Event()
        client.on_message = lambda _client, _data, message: self.heard.append(message)
        client.on_subscribe = lambda *_: subscribed.set()
        client.connect("127.0.0.1", port)
        client.subscribe("#")
        client.loop_start()
        assert subscribed.wait(20)

    def __enter__(self):
        return self

    def __exit__(self, *_exception):
        self._client.disconnect()
        self._client.loop_stop()

    def publish(self, topic, body, retain=False, root="stpsign/"):
        payload = body if isinstance(body, bytes) else json.dumps(body)
        self._client.publish(root + topic, payload, 1, retain).wait_for_publish(20)

    def all(self, topic):
        return [one.payload for one in self.heard if one.topic == "stpsign/" + topic]

    def last(self, topic):
        return json.loads((self.all(topic) or [b"null"])[-1])


@contextmanager
def datagram_server(answer):
    """Yields the port of a server that replies with `answer(query)`, unless that is None."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            if (reply := answer(self.request[0])) is not None:
                self.request[1].sendto(reply, self.client_address)

    with socketserver.UDPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
