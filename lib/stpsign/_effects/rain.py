"""Drops with bright heads and fading tails, each column at its own speed."""

import micropython

from .pattern import COMMON

if False:  # for types only
    from viper import ptr8


def tables(width: int, height: int) -> bytearray:
    return COMMON


@micropython.viper
def rain(x: int, shades: ptr8, tables: ptr8, width: int, height: int, time: int):  # type: ignore[no-untyped-def]
    tail = 3 + (height >> 1)
    for x in range(0, width, 2):
        luck = tables[256 + (tables[256 + (x >> 1 & 255)] + (x >> 9) & 255)]
        clock = (time * (8 + (luck & 7)) >> 5) + luck * 37  # a drop takes 1024 of these
        drop = tables[256 + (luck + (clock >> 10) & 255)]
        column = x + (drop & 1) if x + 1 < width else x
        length = tail * (8 + (drop >> 5)) >> 3
        head = (clock & 1023) * (height + 2 * tail) >> 10
        for behind in range(length):
            y = head - behind
            if y >= 0 and y < height:  # viper has no chained comparison
                shades[y * width + column] = 100 - 84 * behind // length if behind else 127


draw = rain
