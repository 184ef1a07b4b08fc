"""Pixels from a sender of the Distributed Display Protocol take the sign over while they come.

The protocol is at http://www.3waylabs.com/ddp/. A packet starts with flags, a sequence number, the
type of its data, a destination, an offset of four bytes and a length of two.
"""

import asyncio
import socket
import struct
from time import ticks_diff, ticks_ms

import framebuf
import micropython
from micropython import const

from stpsign import __version__
from stpsign._app_api import kernels

from ._link import Link

if False:  # for types only
    from viper import ptr8

    from .._state import State

_PORT = 4048
_SILENCE_MS = const(2500)
_PAUSE_MS = const(10)  # longer than the gaps within a frame
_PACKETS_A_TURN = const(16)
_MAX_PACKET = const(1472)  # what fits in an Ethernet frame

_HEADER = const("!BBBBLH")
_VERSION_BITS = const(0xC0)
_VERSION_1 = const(0x40)
_TIME_CODE = const(0x10)
_REPLY = const(0x04)
_QUERY = const(0x02)
_PUSH = const(0x01)
_RGB = const((0x00, 0x01, 0x0B, 0x0D))
_RGBW = const(0x1B)
_FIRST_SPECIAL = const(246)
_CONFIG = const(250)
_STATUS = const(251)
_EVERYONE = const(255)
_NOWHERE = const(-1)


class Receiver:
    def __init__(self, sign_state: "State") -> None:
        self._sign_state, self._sign = sign_state, sign_state.sign
        self._frame = bytearray(3 * self._sign.width * self._sign.height)
        self._streaming = asyncio.Event()
        self._is_holding, self._heard = False, ticks_ms()
        self._end_stream()

    def _end_stream(self) -> None:
        if self._is_holding:
            self._clear()
            self._sign_state.release()
        self._streaming.clear()
        self._is_holding = self._has_pushed = False
        self._origin = self._lowest = self._run_end = self._sequence = 0
        self._unshown_at = _NOWHERE  # else the offset of the last packet

    async def run(self) -> None:
        with Link(socket.SOCK_DGRAM) as link:
            link.bind(_PORT)
            # Two tasks, as a wait with a time-out wakes too late for the socket's short queue.
            tasks = [asyncio.create_task(self._listen(link)), asyncio.create_task(self._watch())]
            try:
                await asyncio.gather(*tasks)
            finally:
                self._end_stream()
                for task in tasks:
                    task.cancel()

    async def _listen(self, link: Link) -> None:
        while True:
            await link.wait()
            for _ in range(_PACKETS_A_TURN):
                packet = link.datagram(_MAX_PACKET)
                if not packet or await self._take(packet, link):
                    break

    async def _watch(self) -> None:
        while True:
            await self._streaming.wait()
            await asyncio.sleep_ms(_SILENCE_MS // 10 if self._has_pushed else _PAUSE_MS)
            quiet_ms = ticks_diff(ticks_ms(), self._heard)
            if quiet_ms > _SILENCE_MS:
                self._end_stream()
            elif quiet_ms >= _PAUSE_MS and not self._has_pushed:  # some senders never push
                self._show()

    async def _take(self, packet: bytes, link: Link) -> bool:
        """True if it ends a frame."""
        if len(packet) < 10 or packet[0] & (_VERSION_BITS | _REPLY) != _VERSION_1:
            return False
        flags, sequence, kind, destination, offset, size = struct.unpack_from(_HEADER, packet)
        start = 14 if flags & _TIME_CODE else 10
        if flags & _QUERY:
            self._answer(destination, link)
            return False
        if _FIRST_SPECIAL <= destination < _EVERYONE or start + size > len(packet):
            return False
        if size:  # a push may come alone, with any type
            if kind != _RGBW and kind not in _RGB:
                return False
            is_repeat = sequence and sequence == self._sequence and offset == self._unshown_at
            if offset <= self._unshown_at and not is_repeat:
                self._show()  # the next frame begins, so this one's end was lost
            self._sequence = sequence
            self._store(offset, memoryview(packet)[start : start + size], kind == _RGBW)
            if self._unshown_at != _NOWHERE and not self._is_holding:
                self._is_holding = True
                self._sign_state.hold()
                await asyncio.sleep_ms(0)  # the show has a turn in which to stop
        if not (flags & _PUSH and self._is_holding):
            return False
        self._has_pushed = True
        self._show()
        return True

    def _store(self, offset: int, data: memoryview, has_white: bool) -> None:
        frame_bytes = len(self._frame) // 3 * (4 if has_white else 3)
        self._find_origin(offset, offset + len(data), frame_bytes)
        at = offset - self._origin
        size = min(len(data), frame_bytes - at)
        if size > 0:
            if has_white:
                _from_rgbw(self._frame, data, at, size)
            else:
                self._frame[at : at + size] = data[:size]
            self._unshown_at = offset
        self._heard = ticks_ms()
        self._streaming.set()

    def _find_origin(self, offset: int, end: int, frame_bytes: int) -> None:
        """A sender may number its channels across many signs, or update only a part of this one.

        It is the former if an unbroken run from its lowest offset overshoots, and starts again.
        """
        if offset < self._lowest or not self._streaming.is_set():
            self._lowest, self._origin = offset, min(offset, self._origin)
        elif offset == self._lowest:
            if self._run_end > frame_bytes and offset != self._origin:
                self._origin = offset
                self._clear()
        elif offset != self._run_end:
            return
        self._run_end = end

    def _answer(self, destination: int, link: Link) -> None:
        """Discovery: who this is, and how many pixels it has."""
        width, height = self._sign.width, self._sign.height
        if destination == _STATUS:
            text = '{"status":{"man":"stpsign","mod":"%dx%d","ver":"%s"}}'
            text %= width, height, __version__
        elif destination == _CONFIG:
            text = '{"config":{"ports":[{"port":0,"ts":0,"l":%d,"ss":0}]}}' % (width * height)
        else:
            return
        head = struct.pack(_HEADER, _VERSION_1 | _REPLY | _PUSH, 0, 0, destination, 0, len(text))
        try:
            link.socket.sendto(head + text.encode(), link.sender)
        except OSError:  # no way back to the asker
            pass

    def _show(self) -> None:
        if self._unshown_at == _NOWHERE:
            return
        self._unshown_at = _NOWHERE
        sign, frame = self._sign, self._frame
        if sign.format == framebuf.RGB565:
            kernels.to_rgb565(sign.buffer, frame, sign.width * sign.height)  # for /api/picture
            sign.show_rgb888(frame, False)
            return
        if sign.format == framebuf.GS8:
            kernels.to_grey(sign.buffer, frame, sign.width * sign.height)
        else:
            sign.fill(0)
            _to_mono(frame, sign.buffer, sign.width, sign.height)
        sign.show(False)

    def _clear(self) -> None:
        sign = self._sign
        framebuf.FrameBuffer(self._frame, 3 * sign.width, sign.height, framebuf.GS8).fill(0)


@micropython.viper
def _from_rgbw(frame: ptr8, data: ptr8, offset: int, size: int):  # type: ignore[no-untyped-def]
    """White adds to each colour. A packet may end within a pixel."""
    for index in range(size):
        at = 3 * ((offset + index) >> 2)
        part = (offset + index) & 3
        if part < 3:
            frame[at + part] = data[index]
            continue
        for colour in range(at, at + 3):
            level = frame[colour] + data[index]
            frame[colour] = level if level < 255 else 255


@micropython.viper
def _to_mono(frame: ptr8, canvas: ptr8, width: int, height: int):  # type: ignore[no-untyped-def]
    """Lit from a quarter up, so that the noise in a dark video stays dark."""
    at = 0
    for y in range(height):
        row = y * ((width + 7) >> 3)
        for x in range(width):
            if (frame[at] | frame[at + 1] | frame[at + 2]) >> 6:
                canvas[row + (x >> 3)] = canvas[row + (x >> 3)] | 0x80 >> (x & 7)
            at += 3
