"""What the network costs a scrolling Pico W, and how fast a fleet hears a message."""

import re
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from stpsign_host import unix_port
from stpsign_host.board.contents import code_files
from stpsign_host.profiles import load_profile
from stpsign_host.resources import FIRMWARE
from stpsign_lab.bench._method import Figure, example
from stpsign_lab.bench._site import DNS, MQTT, Site
from stpsign_lab.bench.trial import TOKEN, Folder, sign_folder
from stpsign_lab.broker import Broker, find_mosquitto
from stpsign_lab.pico import Pico, PicoError
from stpsign_lab.pico.firmware_image import find_wireless_image
from stpsign_lab.pico.heap import Heap

_NETWORK = {"mqtt": {"host": "broker.test", "groups": ["north"]}, "ntp": "time.test"}
_STEP_MS = 25
_SIGNS = 100

# Prints the time between slow steps.
_MAIN = f"""
import time, signapp, stpsign
show, last = stpsign.Sign.show, time.ticks_ms()
def timed(sign, wait=True):
    global last
    show(sign, wait)
    now = time.ticks_ms()
    if time.ticks_diff(now, last) > {_STEP_MS + 2}:
        print("gap", time.ticks_diff(now, last))
    last = now
stpsign.Sign.show = timed
signapp.run()
"""


class Ticker:
    """The ticker's sign in one long scroll, on an emulated Pico W on a closed network."""

    def __init__(self) -> None:
        scroll = {"text": "The quick brown fox. " * 20, "speed": 1000 // _STEP_MS}
        settings = {"self_test": False, "timezone": "UTC"}  # no chips are wired, to save time
        sign = example("ticker", board="pico_w")
        folder = Folder(sign, [scroll], {"font": "sans"}, settings, _NETWORK)
        with tempfile.TemporaryDirectory() as scratch:
            files = sign_folder(folder, Path(scratch))
        files |= code_files(load_profile("pico_w"), files) | {"main.py": _MAIN.encode()}
        self.site = Site(lambda milliseconds: self.pico.run(milliseconds), TOKEN)
        self.pico: Pico = Pico(files=files, lan=self.site.lan)

    def until_online(self) -> None:
        self.site.published.clear()
        self.site.run_until(lambda: "stpsign/door/spent" in self.site.published, 40)

    def request(self, line: str, body: object = None) -> bytes:
        reply = self.site.request(line, body)
        if reply.status != 200:
            raise PicoError(f"{line} gave {reply}")
        return reply.body

    def latest_step_ms(self) -> int:
        """Since the last call."""
        self.pico.run(2 * _STEP_MS)
        gaps = map(int, re.findall(rb"gap (\d+)", self.pico.read()))
        return max(gaps, default=_STEP_MS) - _STEP_MS


def pico_w() -> Iterator[Figure]:
    if not find_wireless_image():
        print("network: skipped; set MICROPYTHON_PICO_W_UF2 to a Pico W image", file=sys.stderr)
        return
    ticker = Ticker()
    site, lan, pico = ticker.site, ticker.site.lan, ticker.pico

    def late(during: str) -> Figure:
        return Figure(f"latest step: {during}", ticker.latest_step_ms(), "ms", at_most=50)

    if b"not enough RAM" in pico.run_until("running"):
        raise PicoError("the network does not fit beside the ticker")
    for _ in range(2):  # the waits for the blank picture, and for the scene's code
        pico.run_until("gap")
    ticker.until_online()
    pico.run(200)
    yield Figure("latest step: starting up and joining", ticker.latest_step_ms(), "ms")
    for line, body in (
        ("GET /", None),
        ("GET /api/status", None),
        ("GET /api/picture", None),
        ("PUT /api/messages/a", {"text": "Back at two o'clock. " * 10, "expires": 600}),
        ("PATCH /api/values", {f"value{number}": number for number in range(16)}),
    ):
        for _ in range(2):
            ticker.request(line, body)
        yield late(line)
    site.publish("stpsign/group/north/messages/b", {"text": "Hello"})
    site.run_until(lambda: b"Hello" in ticker.request("GET /api/messages"))
    yield late("a message over MQTT")
    yield Figure("free heap, with HTTP and MQTT", Heap(pico).usage().free, "bytes")

    assert site.session
    servers = lan.udp.pop(DNS), lan.tcp.pop(MQTT)
    site.session.reset()
    pico.run(3000)
    yield late("name server away")
    lan.udp[DNS] = servers[0]
    pico.run(3000)
    yield late("broker away")
    lan.tcp[MQTT] = servers[1]
    lan.switch(False)
    pico.run(2000)
    lan.switch(True)
    ticker.until_online()
    yield late("access point away, and back")


# Each sign has the firmware's own client, and a state that only counts.
_FLEET = """
import asyncio
from signapp.net import _fleet
from signapp.net.config import Broker

_fleet.status = lambda state: {"brightness": 1, "dead_leds": None}

class Sign:
    changes, recent, heard, is_possible = 0, [], [], False
    def __init__(self):
        self.log = self.messages = self.self_test = self
        self.network = {}
    def is_up(self): return True
    async def until_up(self): pass
    def name_server(self): return ""
    def bodies(self): return {}
    def put(self, *message, renew):
        self.heard.append(self)
        if len(set(self.heard)) == SIGNS:
            print("all")

async def main():
    broker = Broker({"host": "127.0.0.1", "port": PORT, "groups": ["all"]})
    signs = [Sign() for _ in range(SIGNS)]
    await asyncio.gather(
        *[_fleet.FleetClient("s%d" % n, broker, s, s).run() for n, s in enumerate(signs)]
    )

asyncio.run(main())
"""


def fleet() -> Iterator[Figure]:
    if not (unix_port.available() and find_mosquitto()):
        print("fleet: skipped; it needs Mosquitto and the Unix port", file=sys.stderr)
        return
    import paho.mqtt.client as paho
    from paho.mqtt.enums import CallbackAPIVersion

    with Broker() as broker:
        online = threading.Semaphore(0)
        sender = paho.Client(CallbackAPIVersion.VERSION2)
        sender.on_message = lambda *_: online.release()
        sender.connect("127.0.0.1", broker.port)
        sender.subscribe("stpsign/+/status")
        sender.loop_start()
        script = f"SIGNS, PORT = {_SIGNS}, {broker.port}\n{_FLEET}"
        with unix_port.start(script, path=[FIRMWARE], heap_bytes=8_000_000) as signs:
            assert signs.stdout
            limit = threading.Timer(60, signs.kill)
            limit.start()
            have_joined = all(online.acquire(timeout=30) for _ in range(_SIGNS))
            began = time.perf_counter()
            sender.publish("stpsign/group/all/messages/a", '{"text": "Hello"}', retain=True)
            said = signs.stdout.readline()
            ms = 1000 * (time.perf_counter() - began)
            limit.cancel()
        sender.disconnect()
        sender.loop_stop()
    if not have_joined or said.strip() != "all":
        raise RuntimeError(f"not all of the signs heard the message: {said}")
    yield Figure(f"a group message reaches {_SIGNS} signs (Unix port)", ms, "ms", at_most=1000)
