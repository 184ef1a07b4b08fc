"""Plays a deployed sign on the emulator through all that it can meet, and watches its heap."""

import json
import re
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from stpsign._plan.host import BUILT_IN_FONT
from stpsign_host import bundle
from stpsign_host.board.contents import sign_files
from stpsign_lab.bench._method import wired
from stpsign_lab.bench._site import Site
from stpsign_lab.pico import Pico, PicoError
from stpsign_lab.pico.heap import Heap

TOKEN = "a-token-for-trials"

_SAMPLE_MS = 2
_BOOT_MS = 20  # by when MicroPython has made its heap
_PATIENCE_SECONDS = 30
_MESSAGE = {"text": "Back at two o'clock. Please ring the bell.", "speed": 1000, "seconds": 0.1}
_DDP_PORT, _DDP_BYTES = 4048, 1440
_DDP_SILENCE_MS = 3200
# The show is given a last item that cannot be shown, so that the board says when it is reached.
_LAST_ITEM = {"text": "x", "scale": 16, "font": BUILT_IN_FONT, "transition": "cut"}
_SET_CLOCK = b"import machine\nmachine.RTC().datetime((2027, 1, 15, 4, 8, 0, 0, 0))\n"
_ROUND_ENDED = "pixels high"
_NETWORK = {"name": "door", "token": TOKEN, "wifi": {"ssid": "lan"}}
_BRIEF = {"seconds": 0.1, "speed": 1000}
_EXPECTED = re.compile(
    rf"stpsign(: running|> ready|> done)|{_ROUND_ENDED}|faulty LED.* chip|DS3231"
)


class Folder(NamedTuple):
    """Its items are made brief, and its self-test frequent. The `unplayed` ones only take RAM."""

    sign: dict[str, Any]
    items: list[Any]
    defaults: dict[str, Any] | None = None
    settings: dict[str, Any] | None = None
    network: dict[str, Any] | None = None
    program: str | None = None
    unplayed: list[Any] | None = None

    def write(self, path: Path) -> Path:
        items = [*self.items, *(self.unplayed or ())]
        settings = {"self_test_minutes": 1} | (self.settings or {})
        contents = {
            "sign": self.sign,
            "show": {"defaults": _BRIEF | (self.defaults or {}), "items": items},
            "settings": settings | ({"program": "mine.py"} if self.program else {}),
        }
        if self.network is not None:
            contents["network"] = _NETWORK | self.network
        path.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            (path / f"{name}.json").write_text(json.dumps({"format": 1} | content), "utf-8")
        if self.program:
            (path / "mine.py").write_text(self.program, "utf-8")
        return path


def sign_folder(folder: Folder, scratch: Path) -> dict[str, bytes]:
    return sign_files(bundle.load_with_names(folder.write(scratch)))


@dataclass
class Outcome:
    """`peaks` has the most heap in use during each part of the trial."""

    heap_bytes: int = 0
    peaks: dict[str, int] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    has_network: bool = False
    settled_bytes: int = 0
    least_gap: int = 1 << 30
    names: set[str] = field(default_factory=set)

    @property
    def spare_bytes(self) -> int:
        return self.heap_bytes - max(self.peaks.values())


class Trial:
    """`files` is the whole flash, as some release has deployed the `folder`."""

    def __init__(self, files: dict[str, bytes], folder: Folder) -> None:
        sign, show = folder.sign, json.loads(files["sign/show.json"])
        self._network = json.loads(files.get("sign/network.json", b"{}"))
        self._names = sorted({*re.findall(r"\{(\w+)", json.dumps(folder.items))})
        show["items"].insert(len(folder.items), _LAST_ITEM)
        files = files | {"sign/show.json": bundle.json_file(show)}
        files["boot.py"] += _SET_CLOCK
        self._panel = wired(sign)
        self._tests_itself = "sdo" in sign["pins"] and (folder.settings or {}).get(
            "self_test", True
        )
        self._site = Site(self._run, self._network.get("token", ""))
        lan = self._site.lan if sign["board"] == "pico_w" else None
        self.pico = Pico(self._panel if self._tests_itself else None, files, lan=lan, fast=True)
        self.pico.run(_BOOT_MS)
        self._heap = Heap(self.pico)
        self._outcome = Outcome(self._heap.size)
        self._part, self._said = "start", ""

    def run(self, rounds: int = 2) -> Outcome:
        outcome = self._outcome
        try:
            self._go_through(rounds)
        except PicoError as error:
            outcome.faults.append(f"{self._part}: {error}")
        outcome.faults[:0] = self._complaints()
        outcome.names = self._heap.names()
        return outcome

    def _go_through(self, rounds: int) -> None:
        self._until_said("stpsign: running")
        began_ns, self._part = self.pico.now_ns, "playing"
        self._until_said(_ROUND_ENDED)
        round_ns = self.pico.now_ns - began_ns
        if self._network:
            self._use_network()
        elif self._names:
            self._set_over_usb()
        if self._tests_itself:
            self._test_itself()
        # Again, now that all code is loaded and the heap has been cut up.
        self._part, end_ns = "playing again", self.pico.now_ns + (rounds - 1) * round_ns
        while self.pico.now_ns < end_ns:
            self._run(100)
            if self._network:
                self._request("GET /api/picture")
                self._request("PUT /api/messages/a", _MESSAGE)
                if self._tests_itself:
                    self._request("POST /api/detect")
        self._outcome.settled_bytes = self._run(300)

    def _use_network(self) -> None:
        site, self._part = self._site, "requests"
        topic = f"stpsign/{self._network['name']}/"
        site.run_until(lambda: site.lan.has_lease)
        self._outcome.has_network = True
        if "mqtt" in self._network:
            site.run_until(lambda: topic + "status" in site.published)
            site.publish(topic + "messages/b", _MESSAGE)
        self._run(200)
        self._request("PUT /api/messages/a", _MESSAGE)
        self._request("PATCH /api/values", dict.fromkeys(self._names or ["a"], 1234.5))
        for path in ("/", "/api/picture", "/api/status"):
            self._request("GET " + path)
        if self._network.get("ddp"):
            self._stream()
            self._request("GET /api/status")
            self._run(_DDP_SILENCE_MS)
        if "mqtt" in self._network and b'"b"' not in self._request("GET /api/messages"):
            self._outcome.faults.append("a message over MQTT was lost")

    def _request(self, line: str, body: object = None) -> bytes:
        reply = self._site.request(line, body)
        if reply.status != 200:
            raise PicoError(f"{line} gave {reply.status} {reply.body[:200]!r}")
        if line == "GET /api/picture" and not reply.body.endswith(b"}"):
            raise PicoError(f"{line} was cut short")
        return reply.body

    def _stream(self) -> None:
        size = 3 * self._panel.width * self._panel.height
        for _ in range(2):
            for at in range(0, size, _DDP_BYTES):
                length = min(_DDP_BYTES, size - at)
                head = struct.pack("!4BLH", 0x40 | (at + length == size), 0, 1, 1, at, length)
                self._site.lan.send_datagram(_DDP_PORT, head + b"\x80" * length)
                self._run(20)

    def _set_over_usb(self) -> None:
        self._part = "requests"
        self.pico.write(b"#")
        self._until_said("stpsign> ready")
        line = json.dumps({"values": dict.fromkeys(self._names, 1234.5)})
        self.pico.write(line.encode() + b"\n")
        self._until_said("stpsign> done")

    def _test_itself(self) -> None:
        """An LED dies, so that the report needs the most code."""
        self._part = "self-test"
        self._panel.inject_pixel((0, 0, "r") if self._panel.colours > 1 else (0, 0), "open")
        if self._network:
            self._request("POST /api/detect")
        else:
            self.pico.mcu.clock.tick(60e9)
        self._until_said("faulty LED")
        self._run(200)

    def _until_said(self, words: str) -> None:
        self._site.run_until(lambda: words in self._said or self._complaints(), _PATIENCE_SECONDS)
        if words not in self._said:
            raise PicoError(f"it never said {words!r}")

    def _complaints(self) -> list[str]:
        return [line for line in self._said.split("\r\n")[:-1] if not _EXPECTED.search(line)]

    def _run(self, milliseconds: float) -> int:
        """Returns the least heap in use meanwhile."""
        outcome, end_ns = self._outcome, self.pico.now_ns + 1e6 * milliseconds
        least = self._heap.size
        while self.pico.now_ns < end_ns:
            self.pico.run(_SAMPLE_MS)
            self._said += self.pico.read().decode(errors="replace")
            if least == self._heap.size or self._heap.has_changed():
                usage = self._heap.usage()
                outcome.peaks[self._part] = max(usage.used, outcome.peaks.get(self._part, 0))
                outcome.least_gap, least = (
                    min(outcome.least_gap, usage.largest_gap),
                    min(least, usage.used),
                )
        return least
