"""Converted images and animations, read from flash a frame at a time."""

import struct
from array import array
from binascii import crc32

import framebuf
from micropython import const

from ._canvas import pixel_bits
from ._formats import assets
from ._pixels import kernels

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._sign import Sign

__all__ = ["Image"]

_BY_PALETTE = const(0)  # in place of the bits a pixel
_PALETTE_BYTES = const(768)
_SEALED = const(0x2144DF1C)  # the CRC of any data followed by its own CRC
_FORMATS = {
    1: framebuf.MONO_HLSB,
    8: framebuf.GS8,
    24: framebuf.RGB565,
    _BY_PALETTE: framebuf.RGB565,
}
_KINDS = {framebuf.MONO_HLSB: "one-bit", framebuf.GS8: "grey", framebuf.RGB565: "colour"}
_FIRST_FRAME = struct.calcsize(assets.IMAGE_HEADER) + 4
_FRAME_HEADER = struct.calcsize(assets.FRAME_HEADER)


class Image:
    """An open image file, with its `width`, `height` and number of `frames`.

    On a colour image `rgb888` holds the frame last drawn, at full depth; otherwise it is None.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._file = assets.open_asset(path)
        try:
            self._prepare()
        except BaseException:
            self.close()
            raise

    def _prepare(self) -> None:
        header = assets.read_header(self._file, self._path, assets.IMAGE_MAGIC, assets.IMAGE_HEADER)
        assets.check_crc(self._file, self._path, crc32(header))
        _, version, bits, width, height, frames = struct.unpack(assets.IMAGE_HEADER, header)
        if not (
            bits in _FORMATS
            and max(width, height) <= assets.MAX_IMAGE_SIDE
            and 0 < width * height <= assets.MAX_IMAGE_PIXELS
            and 0 < frames <= assets.MAX_FRAMES
        ):
            raise assets.damaged(self._path)
        self.width: int = width
        self.height: int = height
        self.frames: int = frames
        self._next = 0
        self._offset = _FIRST_FRAME
        self._format = _FORMATS[bits]
        pixels = width * height
        size = _PALETTE_BYTES + pixels if bits == _BY_PALETTE else (width * bits + 7) // 8 * height
        self._shape = array("I", (size, 0 if version > 1 else bits // 8 or 1))
        self._frame = bytearray(size)
        self.rgb888 = self._frame if bits == 24 else None
        # At worst, coding adds a control byte to each stretch of literals. The CRC follows.
        size += size // assets.LONGEST_LITERAL + 5
        if bits == _BY_PALETTE:
            self.rgb888, size = bytearray(3 * pixels), max(size, 2 * pixels)
        self._packed = bytearray(size)

    def __repr__(self) -> str:
        return "<Image %s, %dx%d, frames=%d>" % (self._path, self.width, self.height, self.frames)

    def __enter__(self) -> "Image":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._file.close()

    def check(self, sign: "Sign") -> None:
        """A ValueError unless it was converted for this kind of sign."""
        pixel_bits(sign)
        if sign.format != self._format:
            raise ValueError(
                "%s is for a %s sign: convert it for this one" % (self._path, _KINDS[self._format])
            )

    def draw(self, sign: "Sign", x: int = 0, y: int = 0) -> int:
        """Draw the next frame, the first after the last, and return its time in milliseconds."""
        # Each function keeps to 11 words of state, since a search of the heap can take 0.3 ms.
        self.check(sign)
        milliseconds = self._read_frame()
        if x == y == 0 and self.width == sign.width and self.height == sign.height:
            self._render(sign.buffer)  # blit() takes 100 cycles a pixel
        else:
            self._render(self._packed)  # which is free by now
            # The stubs do not know that blit() takes a tuple.
            sign.blit((self._packed, self.width, self.height, self._format), x, y)  # type: ignore[arg-type]
        return milliseconds

    def _render(self, canvas: "bytearray | memoryview") -> None:
        frame, pixels = self._frame, self.width * self.height
        if not self.rgb888:
            canvas[: len(frame)] = frame
            return
        if self.rgb888 is not frame:
            kernels.from_palette(self.rgb888, frame, pixels)
        kernels.to_rgb565(canvas, self.rgb888, pixels)

    def _read_frame(self) -> int:
        self._file.seek(self._offset)
        header = assets.read_exactly(self._file, self._path, _FRAME_HEADER)
        milliseconds, size = struct.unpack(assets.FRAME_HEADER, header)
        if not (
            size + 4 <= len(self._packed)
            and self._file.readinto(sealed := memoryview(self._packed)[: size + 4]) == size + 4
            and crc32(sealed, crc32(header)) == _SEALED
            and kernels.unpack(self._frame, self._packed, size, self._shape)
        ):
            raise assets.damaged(self._path)
        self._next = (self._next + 1) % self.frames
        self._offset = self._file.tell() if self._next else _FIRST_FRAME
        return int(milliseconds)
