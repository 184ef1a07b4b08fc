"""Compact code does all that the code as written does."""

import ast
import base64
import re
import socket
import struct
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from PIL import Image

import stpsign
from fake_board import write_folder
from networked import NETWORK, WIRELESS, Observer, OnUnix, install_compact, until
from stpsign_host import board_code, mpy, unix_port
from stpsign_host.board.contents import sign_files
from stpsign_host.board_code._short_names import internal_names, shortened
from stpsign_host.folder import load_folder
from stpsign_host.resources import LIBRARY
from stpsign_lab.broker import Broker

BASE = b"""
class Base:
    def __init__(self, first_size):
        self._base_size = first_size
    def total_size(self):
        return self._base_size + self._more_size()
"""
CHILD = b"""
from base import Base
class Child(Base):
    def __init__(self, *, given_size):
        super().__init__(1)
        self._child_size, self.by_text = given_size, 100
    def _more_size(self):
        return self._child_size + getattr(self, "by_text")
def used_outside():
    return Child(given_size=10).total_size()
"""


@pytest.fixture(scope="module")
def renamed():
    sources = board_code.sources_of(board_code.compiled("armv6m").keys() - {"microdot.mpy"})
    trees = {path: ast.parse(source) for path, source in sources.items()}
    return internal_names(trees, board_code.outside_sources())


@pytest.mark.micropython
def test_the_code_does_the_same_without_its_names(tmp_path):
    sources = {"base.mpy": BASE, "child.mpy": CHILD}
    compiled = {name: mpy.compile_source(name, sources[name], "armv6m") for name in sources}
    for name, data in shortened(compiled, sources, [b"used_outside"]).items():
        assert re.findall(rb"[a-z]+_size", data) in ([], [b"given_size"])
        (tmp_path / name).write_bytes(data)
    script = "import child\nprint(child.used_outside())"
    assert unix_port.run(script, path=[tmp_path]).strip() == "111"


def test_no_name_in_the_manual_changes(renamed):
    manual = " ".join(path.read_text("utf-8") for path in LIBRARY.parents[1].glob("docs/*.md"))
    quoted = re.findall(r"```python.*?```|`[^`]+`", manual, re.S)
    calls = set(re.findall(r"(?<=[.(])[a-z]\w+|[a-z]\w+(?=[=(])", " ".join(quoted)))
    assert len(renamed) > 800 and "show_rgb888" in calls
    assert not {name for name in renamed & calls if "_" in name}
    assert not renamed & {*stpsign.__all__, "Font", "Scroller", "Image", "Show", "Report"}


def test_no_name_of_micropythons_changes(renamed):
    stubs = list(Path(sys.prefix, "stubs").glob("*/*.pyi"))
    if not stubs:
        pytest.skip("MicroPython's stubs are missing: `make types` installs them")
    stubs += Path(sys.prefix, "stubs").glob("*/rp2/*.pyi")
    theirs = re.findall(
        r"(?:def |^ *)(\w+)[(:]", "".join(p.read_text("utf-8") for p in stubs), re.M
    )
    assert "write_pulses" in theirs
    assert not {name for name in renamed & set(theirs) if name.find("_") > 0}


ITEMS = [
    {"zones": [{"box": [0, 0, 16, 8], "items": [{"template": "{n:02d}"}]}]},
    {"text": [{"text": "Ł", "blink": True}, "x"], "when": {"days": "mon-sun"}, "font": "sans"},
    {"countdown": "2099-01-01", "pattern": "%S"},
    {"clock": "%M"},
    {"number": 7},
    {"bar": "n"},
    {"image": "dot.png", "transition": "wipe"},
    {"text": " ", "background": "white", "colour": "black", "seconds": 600},
]
PROGRAM = """
import machine
machine.RTC().datetime((2027, 1, 15, 4, 8, 0, 0, 0))
async def main(app):
    app.values.set("n", 4, lifetime=900)
"""


@pytest.mark.micropython
def test_it_plays_a_show_and_serves_http_mqtt_and_ddp(tmp_path):
    Image.new("1", (8, 8), 1).save(tmp_path / "dot.png")
    (tmp_path / "mine.py").write_text(PROGRAM)
    with ExitStack() as stack:
        broker = stack.enter_context(Broker())
        other = stack.enter_context(Observer(broker.port))
        network = NETWORK | {"mqtt": {"host": "127.0.0.1", "port": broker.port}, "ddp": True}
        show = {"defaults": {"seconds": 0.1, "speed": 1000}, "items": ITEMS}
        settings = {"program": "mine.py", "timezone": "Europe/Berlin"}
        write_folder(tmp_path, WIRELESS, show=show, settings=settings, network=network)
        files = sign_files(load_folder(tmp_path))
        files = {path[5:]: data for path, data in files.items() if path.startswith("sign/")}
        sign = OnUnix(files, tmp_path / "board", stack, is_compact=True)

        def picture():
            return base64.b64decode(sign.get("picture")["data"])

        until(lambda: picture() == b"\xff" * 16 and other.last("door/online"))
        assert sign.get("values") == {"n": 4}
        assert sign.request("PUT", "/api/messages/a", {"text": "T", "keep": True})[0] == 200
        other.publish("door/messages/b", {"text": "H", "expires": 600})
        until(lambda: sign.get("messages").keys() == {"a", "b"})
        assert sign.request("PUT", "/api/messages/c", {"txt": "T"})[0] == 400
        assert sign.request("GET", "/api/status", token="not-the-token")[0] == 401
        assert sign.request("GET", "/nothing")[0] == 404
        assert sign.send(b"GET / HTTP/1.0\r\n\r\n").endswith(files["page.html.gz"])
        assert (
            sign.request("PUT", "/api/show", {"items": [{"text": " ", "seconds": 600}]})[0] == 200
        )
        until(lambda: picture() == bytes(16))
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            frame = struct.pack("!4BLH", 0x41, 0, 1, 1, 0, 24) + b"\xff" * 24
            sender.sendto(frame, ("127.0.0.1", sign.ddp_port))
        until(lambda: picture() == b"\xff" + bytes(15))
        assert sign.get("status")["faults"] == []
        assert sign.evaluate("'microdot' in sys.modules") is False


# Each import has a little more heap than the last.
IMPORT_ON_A_FULL_HEAP = """
import gc, stpsign

def import_with(size, ballast):
    count, free = 0, [bytearray(64) for _ in range(size)]
    for piece in 8000, 500, 16:
        try:
            while True:
                ballast[count] = b"x" * piece
                count += 1
        except MemoryError:
            pass
    free = None
    try:
        import stpsign.image
    except Exception as error:
        return type(error)
    finally:
        for at in range(count):
            ballast[at] = None

said = set()
for size in range(600):
    gc.collect()
    if not (fault := import_with(size, [None] * 500)):
        said.add("imported")
        break
    said.add(fault.__name__)
print(*sorted(said))
try:
    import stpsign.nothing
except ImportError as error:
    print(error)
"""


@pytest.mark.micropython
def test_the_packed_library_tells_a_full_heap_from_a_missing_module(tmp_path):
    said = unix_port.run(
        IMPORT_ON_A_FULL_HEAP, path=[install_compact(tmp_path)], heap_bytes=200_000
    )
    assert said.splitlines() == ["MemoryError imported", "no module named 'stpsign.nothing'"]
