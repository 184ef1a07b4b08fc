"""Flight through stars, which brighten and stretch as they come near."""

import micropython

from .pattern import COMMON

if False:  # for types only
    from viper import ptr8, uint


def tables(width: int, height: int) -> bytearray:
    return COMMON


@micropython.viper
def stars(x: int, shades: ptr8, tables: ptr8, width: int, height: int, time: int):  # type: ignore[no-untyped-def]
    count = 8 + (width * height >> 5)
    for star in range(count if count < 256 else 256):
        luck = tables[256 + star]
        clock = (time >> 1) + (luck << 2)  # a star takes 1024 of these
        luck = tables[256 + (luck + (clock >> 10) * 7 & 255)]
        across = (tables[256 + (luck + star & 255)] - 128) * width
        down = (luck - 128) * height
        age = clock & 1023
        shade = (star & 7) << 4 | (age >> 6) + 4 if age < 704 else (star & 7) << 4 | 15
        for _ in range(1 + (age >> 8)):
            nearness = 262144 // (1280 - age)
            x = (across * nearness >> 17) + (width >> 1)
            y = (down * nearness >> 17) + (height >> 1)
            if uint(x) >= uint(width) or uint(y) >= uint(height):
                break
            if shades[y * width + x] == 0:
                shades[y * width + x] = shade
            shade -= 3
            age -= 20


draw = stars
