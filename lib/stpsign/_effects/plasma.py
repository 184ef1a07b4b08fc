"""Two sets of waves that bend each other, with the colours flowing through them."""

import micropython

from .pattern import COMMON

if False:  # for types only
    from viper import ptr8, uint


def tables(width: int, height: int) -> bytearray:
    """With room for a phase of each column in each set."""
    return COMMON + bytes(2 * width)


@micropython.viper
def plasma(x: int, shades: ptr8, tables: ptr8, width: int, height: int, time: int):  # type: ignore[no-untyped-def]
    step = 4096 // (12 + (width + 2 * height) // 3)  # of a phase, in 16ths, from pixel to pixel
    across = ptr8(uint(tables) + 512)
    down = ptr8(uint(across) + width)
    for x in range(width):
        along = x * step >> 4
        across[x] = along + (time >> 5) + (tables[(along >> 1) - (time * 3 >> 8) & 255] >> 2)
        down[x] = tables[(along * 3 >> 2) + (time * 5 >> 8) & 255] >> 1
    flow = time >> 4
    for y in range(height):
        along = y * step >> 4
        bend = tables[along + (time * 7 >> 8) & 255] * 3 >> 3
        phase = (along * 5 >> 2) - (time * 3 >> 7)
        x = width
        while x:
            x -= 1
            shades[x] = (
                tables[across[x] + bend & 255] + tables[down[x] + phase & 255] + flow >> 2 & 127
            )
        shades = ptr8(uint(shades) + width)


draw = plasma
