"""Pixels over UDP take the sign over, and give it back."""

import asyncio
import base64
import json
import random
import socket
import struct
from contextlib import suppress

import pytest

from networked import WIRELESS, running, until
from sign_samples import reading
from stpsign import __version__
from stpsign_host import shim
from stpsign_host.check._design import Design
from stpsign_host.check.network import ddp

COLOUR = {"board": "pico_w", "chip": "STP24DP05", "width": 16, "height": 8, "depth": 4}
# The last three pixels of the first row.
OFFSET, PIXELS = 3 * 13, bytes([255, 0, 0, 0, 20, 10, 8, 100, 200])
DATA, PUSH, QUERY = 0x40, 0x41, 0x42


def packet(offset, data, flags=PUSH, destination=1, kind=0x0B, sequence=0):
    return struct.pack("!BBBBLH", flags, sequence, kind, destination, offset, len(data)) + data


def packets(frame, size=1440, start=0, last=PUSH, **keywords):
    return [
        packet(start + at, frame[at : at + size], DATA if frame[at + size :] else last, **keywords)
        for at in range(0, len(frame), size)
    ]


def noise(seed, size=3 * 16 * 8):
    return random.Random(seed).randbytes(size)


def send(sign, *fields, **keywords):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.sendto(packet(*fields, **keywords), ("127.0.0.1", sign.ddp_port))


class Screen:
    """Stands for the application and its colour sign, and keeps each frame that is shown."""

    def __init__(self, width, height):
        import framebuf

        self.sign, self.frames, self.replies = self, [], []
        self.width, self.height, self.format = width, height, framebuf.RGB565
        self.buffer = bytearray(2 * width * height)
        self.hold = self.release = lambda: None

    def show_rgb888(self, frame, wait):
        self.frames.append(bytes(frame))


@pytest.fixture
def receive(sign_rig):
    """Sends each burst of datagrams back to back to the receiver on a simulated board."""

    def receive(*bursts, board="pico_w", size=(16, 8)):
        rig = sign_rig({"board": board, "chip": "STP16DP05", "width": 16, "height": 1})
        import network

        from signapp.net._ddp import Receiver

        async def main(sender):
            network.WLAN().active(True)
            network.WLAN().connect("shop")
            task = asyncio.create_task(Receiver(screen).run())
            await asyncio.sleep(0.11)
            for burst in bursts:
                for datagram in burst:
                    sender.sendto(datagram, ("127.0.0.1", shim.access_point(rig.board).ports[4048]))
                await asyncio.sleep(0.04)
            assert not task.done(), task.exception()
            task.cancel()
            await asyncio.sleep(0.001)

        screen = Screen(*size)
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.setblocking(False)
            asyncio.run(main(sender))
            with suppress(BlockingIOError):
                for _ in range(99):
                    screen.replies.append(sender.recv(1500))
        return screen

    return receive


def canvas(sign):
    return base64.b64decode(sign.get("picture")["data"])


def test_the_leds_follow_a_sender_and_the_show_returns(tmp_path):
    with running("shim", tmp_path, ddp=True) as sign:

        def lit():
            return sign.look(
                lambda rig: sorted(map(tuple, zip(*rig.picture().nonzero(), strict=True)))
            )

        send(sign, 0, b"\xff" * 9, destination=250)
        send(sign, 0, b"\xff" * 9, flags=0x43)
        send(sign, 2**32 - 1, b"\xff" * 9)
        send(sign, OFFSET, PIXELS, flags=0x40)  # drawn unpushed, until a push is seen
        until(lambda: lit() == [(0, 13), (0, 15)])
        send(sign, 3 * 127, b"\xff" * 30)
        until(lambda: lit() == [(0, 13), (0, 15), (7, 15)])
        send(sign, OFFSET, bytes(9), flags=0x40)
        assert lit() == lit() == [(0, 13), (0, 15), (7, 15)]
        send(sign, 0, b"")
        until(lambda: lit() == [(7, 15)])
        until(lambda: sign.look(lambda rig: reading(rig.picture())) == "Hi")


def test_a_frame_whose_end_was_lost_is_shown_when_the_next_begins(receive):
    first, second, third = map(noise, range(3))
    screen = receive(packets(first, 150), packets(second, 150)[:-1], packets(third, 150))
    assert screen.frames == [first, second[:300] + first[300:], third]


@pytest.mark.parametrize(
    ("board", "height", "whole_packets"),
    [("pico_w", 30, 4), ("pico_w", 32, 4), ("esp32", 45, 6), ("esp32", 46, 6)],
)
def test_check_warns_of_just_the_frames_that_overflow_the_queue(
    receive, board, height, whole_packets
):
    frames = [noise(seed, 3 * 64 * height) for seed in range(2)]
    shown = receive(*map(packets, frames), board=board, size=(64, height)).frames
    taken = 1440 * whole_packets
    assert [frame[:taken] for frame in shown] == [frame[:taken] for frame in frames]
    design = Design({"board": board, "chip": "STP16DP05", "width": 64, "height": height})
    assert bool(list(ddp(design))) == (shown != frames)


def test_every_name_for_rgb_is_taken_and_other_data_is_not(receive):
    kinds = [0x00, 0x01, 0x0B, 0x0D]
    bursts = [packets(noise(kind), kind=kind) for kind in [*kinds, 0x0C, 0x13, 0x80]]
    assert receive(*bursts).frames == list(map(noise, kinds))


def test_white_adds_to_the_colours_even_where_a_packet_ends_within_a_pixel(receive):
    frame = noise(0, 4 * 16 * 8)
    pixels = struct.iter_unpack("4B", frame)
    wanted = bytes(min(255, part + white) for *rgb, white in pixels for part in rgb)
    assert receive(packets(frame + b"more", 175, kind=0x1B)).frames == [wanted]


@pytest.mark.parametrize("start", [1, 90, 384, 3_000_000_000])
def test_a_sender_may_count_from_its_absolute_channel(receive, start):
    bursts = [packets(noise(seed), 150, start) for seed in range(4)]
    del bursts[3][0]
    assert receive(*bursts).frames[-3:] == [noise(1), noise(2), noise(2)[:150] + noise(3)[150:]]


def test_a_sender_may_update_a_part_again_and_again(receive):
    screen = receive(*[[packet(OFFSET, PIXELS, DATA), packet(381, b"too long")]] * 2)
    assert screen.frames == [(bytes(OFFSET) + PIXELS).ljust(381, b"\0") + b"too"] * 2


def test_a_larger_picture_is_cut_short_even_if_its_start_is_lost(receive):
    bursts = [packets(noise(seed, 600), 150) for seed in range(3)]
    screen = receive(bursts[0], bursts[1][1:], bursts[2][1:])
    assert screen.frames[-1] == noise(0, 600)[:150] + noise(2, 600)[150:384]


def test_a_frame_waits_for_a_separate_push_and_a_repeated_packet_is_no_new_frame(receive):
    sync = packet(0, b"", kind=0x80)
    first, second, third = (packets(noise(seed), 200, last=DATA, sequence=3) for seed in range(3))
    screen = receive([sync], [*first, sync], [second[0], *second], [sync], third)
    assert screen.frames == [noise(0), noise(1)]


def test_a_time_code_and_padding_are_not_pixels(receive):
    timed = packet(0, noise(0), PUSH | 0x10)
    assert receive([timed[:10] + b"time" + timed[10:] + b"padding"]).frames == [noise(0)]


def test_discovery_learns_what_the_sign_is_and_its_size(receive):
    queries = [packet(0, b"", QUERY, destination, kind=0) for destination in (251, 250, 1)]
    screen = receive(queries, [packet(0, b"", QUERY | 0x04, 251)])
    for reply, destination in zip(screen.replies, (251, 250), strict=True):
        assert struct.unpack("!BxxBLH", reply[:10]) == (0x45, destination, 0, len(reply) - 10)
    status, config = (json.loads(reply[10:]) for reply in screen.replies)
    assert status == {"status": {"man": "stpsign", "mod": "16x8", "ver": __version__}}
    assert sum((port["ts"] + 1) * port["l"] for port in config["config"]["ports"]) == 16 * 8
    assert not screen.frames


@pytest.mark.parametrize("board", ["pico_w", "esp32"])
def test_it_outlives_an_empty_datagram(receive, board):
    assert receive([b""], packets(noise(0)), board=board).frames == [noise(0)]


def test_short_packets_show_nothing_and_damaged_ones_do_no_harm(receive):
    good, chance = packet(0, b"pixels"), random.Random(0)
    short = [good[:end] for end in range(1, len(good))]
    damaged = [good[:at] + chance.randbytes(1) + good[at + 1 :] for at in [*range(10)] * 3]
    every = [*short, packet(0, noise(0)), *damaged]
    bursts = [every[at : at + 6] for at in range(0, len(every), 6)]
    frames = receive(*bursts, packets(noise(1)), board="esp32").frames
    assert (frames[0], frames[-1]) == (noise(0), noise(1))


@pytest.mark.micropython
@pytest.mark.parametrize(
    ("format", "wanted"),
    [
        ("MONO_HLSB", b"\0\5" + bytes(14)),
        ("GS8", bytes(13) + bytes([255, 20, 200]) + bytes(112)),
        ("RGB565", bytes(26) + struct.pack("<3H", 0xF800, 0x00A1, 0x0B39) + bytes(224)),
    ],
    ids=["mono", "grey", "colour"],
)
def test_each_kind_of_canvas_with_compiled_viper(tmp_path, format, wanted):
    with running("unix", tmp_path, setup={"format": format}, ddp=True) as sign:
        until(lambda: send(sign, OFFSET, PIXELS) or canvas(sign) == wanted)
        with_white = bytes([255, 0, 0, 0, 0, 20, 10, 0, 0, 92, 192, 8])
        until(lambda: send(sign, 0, bytes(48)) or not any(canvas(sign)))
        until(lambda: send(sign, 4 * 13, with_white, kind=0x1B) or canvas(sign) == wanted)


def test_a_colour_sign_shows_colours(tmp_path):
    with running("shim", tmp_path, COLOUR, ddp=True) as sign:

        def row():
            send(sign, 0, bytes([255, 0, 0, 0, 0, 255]))
            return sign.look(lambda rig: (rig.picture()[0, :3] > 0).tolist())

        until(lambda: row() == [[True, False, False], [False, False, True], [False] * 3])


def test_it_is_off_unless_asked_for(tmp_path):
    with running("shim", tmp_path, WIRELESS) as sign:
        assert sign.ddp_port == 0  # nothing has been bound
