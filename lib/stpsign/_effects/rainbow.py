"""Slanted bands of each colour in turn, which sway as they travel."""

import micropython

from .pattern import COMMON

if False:  # for types only
    from viper import ptr8, uint


def tables(width: int, height: int) -> bytearray:
    return COMMON


@micropython.viper
def rainbow(x: int, shades: ptr8, tables: ptr8, width: int, height: int, time: int):  # type: ignore[no-untyped-def]
    size = width if width > height else height
    step = 32768 // size if size < 64 else 512  # of a shade, in 256ths
    for y in range(height):
        sway = (tables[(y * step >> 7) + (time >> 4) & 255] - 128) * 10
        shade = y * step * 3 // 4 + sway + time * 12 + width * step
        x = width
        while x:
            x -= 1
            shade -= step
            shades[x] = shade >> 8 & 127
        shades = ptr8(uint(shades) + width)


draw = rainbow
