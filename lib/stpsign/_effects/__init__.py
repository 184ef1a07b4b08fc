"""What effects and gradients draw on: a byte a pixel, and a table of the colour of each byte.

So each is written once, and only the last step knows of colour, grey and one-bit canvases.
"""

from array import array

import framebuf
import micropython

from .._canvas import pixel_bits
from .._formats.effects import PALETTES

if False:  # for types only
    from collections.abc import Sequence

    from viper import ptr8, ptr16, uint

    from .._sign import Sign

    Colour = Sequence[int]  # red, green and blue

FRAME_MS = 20
# A transition holds its picture for so long, so the one to give it is that which is due after it.
TRANSITION_MS = 500
BLACK, WHITE = (0, 0, 0), (255, 255, 255)
# A 4x4 Bayer screen over the middle greys only, which leaves solid areas to give a picture shape.
_SCREEN = b"\x44\x84\x54\x94\xa4\x64\xb4\x74\x5c\x9c\x4c\x8c\xbc\x7c\xac\x6c"


def colours_of(palette: "str | Sequence[Colour]") -> "list[Colour]":
    if not isinstance(palette, str):
        return list(palette)
    packed = PALETTES[palette]
    return [packed[at : at + 3] for at in range(0, len(packed), 3)]


class Shades(framebuf.FrameBuffer):
    """The size of a sign's canvas. Every shade starts black."""

    def __init__(self, sign: "Sign") -> None:
        self.bits = pixel_bits(sign)
        self.width, self.height, self._canvas = sign.width, sign.height, sign.buffer
        self.buffer = bytearray(sign.width * sign.height)
        self._table = array("H", bytearray(512))
        super().__init__(self.buffer, sign.width, sign.height, framebuf.GS8)

    def define(self, first: int, count: int, colours: "Sequence[Colour]") -> None:
        """Let so many shades run evenly through the colours."""
        steps = max(len(colours) - 1, 1)
        for step in range(steps):
            start, end = step * (count - 1) // steps, (step + 1) * (count - 1) // steps
            ends = bytes(colours[step]) + bytes(colours[(step + 1) % len(colours)])
            blend_shades(self._table, first + start, end - start, ends, self.bits)

    def copy_out(self) -> None:
        if self.bits == 16:
            shades_to_rgb565(len(self.buffer), self.buffer, self._table, self._canvas)
        elif self.bits == 8:
            shades_to_grey(len(self.buffer), self.buffer, self._table, self._canvas)
        else:
            self._dither()

    def _dither(self) -> None:
        shades_to_mono(self.buffer, self._table, _SCREEN, self._canvas, self.width, self.height)


@micropython.viper
def blend_shades(table: ptr16, first: int, steps: int, ends: ptr8, bits: int):  # type: ignore[no-untyped-def]
    """Fill `steps` + 1 entries, from one colour of three bytes to the next."""
    for step in range(steps + 1):
        share = (step << 8) // steps if steps else 0
        red = ends[0] * (256 - share) + ends[3] * share >> 8
        green = ends[1] * (256 - share) + ends[4] * share >> 8
        blue = ends[2] * (256 - share) + ends[5] * share >> 8
        if bits == 16:
            table[first + step] = red >> 3 << 11 | green >> 2 << 5 | blue >> 3
        else:
            grey = red if red > green else green
            table[first + step] = grey if grey > blue else blue


# Viper keeps the first three arguments in registers, and tests for zero faster than it compares.
@micropython.viper
def shades_to_rgb565(left: int, shades: ptr8, table: ptr16, canvas: ptr16):  # type: ignore[no-untyped-def]
    while left:
        left -= 1
        canvas[left] = table[shades[left]]


@micropython.viper
def shades_to_grey(left: int, shades: ptr8, table: ptr16, canvas: ptr8):  # type: ignore[no-untyped-def]
    while left:
        left -= 1
        canvas[left] = table[shades[left]]


@micropython.viper
def shades_to_mono(shades: ptr8, table: ptr16, screen: ptr8, canvas: ptr8, width: int, height: int):  # type: ignore[no-untyped-def]
    at = 0
    for y in range(height):
        line = (y & 3) << 2
        byte = 0
        for x in range(width):
            byte = byte << 1 | (screen[line | x & 3] - table[shades[x]]) >> 8 & 1
            if x & 7 == 7:
                canvas[at] = byte
                at += 1
        if width & 7:
            canvas[at] = byte << 8 - (width & 7)
            at += 1
        shades = ptr8(uint(shades) + width)
