"""DDP and the radio's name on an emulated Pico W, with real lwIP and the real wireless driver."""

import ast
import json
import struct

import pytest

from stpsign_host import mpy
from stpsign_host.resources import FIRMWARE
from stpsign_lab.pico import Pico, library_files
from stpsign_lab.pico.firmware_image import find_wireless_image
from stpsign_lab.pico.lan import BOARD, Lan

pytestmark = [
    pytest.mark.pico,
    pytest.mark.slow,
    pytest.mark.skipif(not find_wireless_image(), reason="set MICROPYTHON_PICO_W_UF2"),
]

FRAME, PACKET, FRAMES, PERIOD_MS = 3 * 64 * 32, 1440, 10, 40
# The radio is already up under another name, as it is after a soft reset. A real sign would slow
# the emulator, so this one only takes 3 ms over each frame.
PROGRAM = """
import asyncio, framebuf, gc, network, sys, time
from signapp.net._ddp import Receiver
from signapp.net._wifi import Wifi

class config:
    name, ssid, password, country = "door", "lan", "password", "DE"

class app:
    hold = release = lambda: None

    class sign:
        width, height, format, buffer = 64, 32, framebuf.RGB565, bytearray(4096)

        def show_rgb888(frame, wait):
            time.sleep_ms(3)
            shown.append([frame[at] for at in range(0, len(frame), 1440)])

async def main():
    asyncio.create_task(wifi.run())
    await wifi.until_up()
    asyncio.create_task(Receiver(app).run())
    await asyncio.sleep_ms(300)
    print(state["address"], wifi.name_server(), "ready")
    console = asyncio.StreamReader(sys.stdin)
    while await console.read(1):
        print(shown, "shown")
        shown.clear()

network.hostname("old")
network.WLAN().active(True)
state, shown = {}, []
wifi = Wifi(config, state)
gc.threshold(16384)
asyncio.run(main())
"""


@pytest.fixture(scope="module")
def board():
    code = mpy.compile_tree(FIRMWARE / "signapp", "armv6m")
    files = library_files() | {f"lib/{name}": data for name, data in code.items()}
    lan = Lan()
    pico = Pico(files=files, lan=lan)
    pico.start(PROGRAM)
    assert pico.run_until("ready").split()[-3:-1] == [b"192.0.2.2", b"192.0.2.1"]
    return pico, lan


def stream(pico, lan, gap_ms):
    """For each picture that was shown, which frame each packet's part of it came from."""
    for number in range(1, FRAMES + 1):
        for at in range(0, FRAME, PACKET):
            size = min(PACKET, FRAME - at)
            head = struct.pack("!BBBBLH", 0x40 | (size < PACKET), 0, 0x0B, 1, at, size)
            lan.send_datagram(4048, head + bytes([number]) * size)
            pico.run(gap_ms)
        pico.run(PERIOD_MS - 5 * gap_ms)
    pico.write(b"?")
    shown = ast.literal_eval(pico.run_until(" shown").decode().removesuffix("shown").strip())
    return shown[1:] if shown[0][0] == FRAMES else shown  # the last stream's unpushed end


def test_frames_come_whole_when_their_packets_are_spaced(board):
    assert stream(*board, 5) == [[number] * 5 for number in range(1, FRAMES + 1)]


@pytest.mark.parametrize("gap_ms", [0, 0.5, 1])
def test_frames_are_shown_even_if_their_last_packet_is_lost(board, gap_ms, record_property):
    shown = stream(*board, gap_ms)
    whole = sum(len(set(parts)) == 1 for parts in shown)
    record_property("whole frames", f"{whole} of {FRAMES}")
    assert all([number] * 4 in [parts[:4] for parts in shown] for number in range(1, FRAMES))


def test_it_answers_to_its_new_name(board):
    pico, lan = board
    answers = []
    lan.udp[40000] = answers.append
    for name in (b"\3old", b"\4door"):
        lan.send_datagram(5353, b"ID\0\0\0\1" + bytes(6) + name + b"\5local\0\0\1\0\1")
        pico.run(50)
    (answer,) = answers
    assert b"\4door\5local" in answer and BOARD in answer


def test_discovery_is_answered_after_an_empty_datagram(board):
    pico, lan = board
    answers = []
    lan.udp[40000] = answers.append
    for datagram in (b"", b"\x42\0\0\xfb" + bytes(6)):
        lan.send_datagram(4048, datagram)
        pico.run(50)
    assert [json.loads(answer[10:])["status"]["mod"] for answer in answers] == ["64x32"]
