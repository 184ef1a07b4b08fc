"""Points that flare and fade. The brightest grow four rays."""

import micropython

from .pattern import COMMON

if False:  # for types only
    from viper import ptr8


def tables(width: int, height: int) -> bytearray:
    return COMMON


@micropython.viper
def sparkle(x: int, shades: ptr8, tables: ptr8, width: int, height: int, time: int):  # type: ignore[no-untyped-def]
    for spark in range(3 + width * height // 28):
        luck = tables[256 + (tables[256 + (spark & 255)] + (spark >> 8) & 255)]
        clock = (time * (4 + (spark & 3)) >> 5) + luck  # a spark takes 256 of these
        turn = (clock >> 8) + (spark >> 8) * 41
        luck = tables[256 + (luck + turn & 255)]
        x = (luck << 8 | tables[256 + (turn & 255)]) * width >> 16
        y = tables[256 + (luck + spark & 255)] * height >> 8
        age = clock & 255
        light = age >> 2 if age < 64 else (255 - age) // 12
        hue = (luck & 7) << 4
        at = y * width + x
        shades[at] = hue | light
        if spark & 3 == 0 and light > 8:
            ray = hue | (light - 8) * 3 >> 1
            if x > 0:
                shades[at - 1] = ray
            if x + 1 < width:
                shades[at + 1] = ray
            if y > 0:
                shades[at - width] = ray
            if y + 1 < height:
                shades[at + width] = ray


draw = sparkle
