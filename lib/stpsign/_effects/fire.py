"""Two layers of smooth noise that rise at different speeds, and cool as they do."""

import micropython

from .pattern import COMMON

if False:  # for types only
    from viper import ptr8, ptr16, uint


def tables(width: int, height: int) -> bytearray:
    """Then the noise, and room for each column's place in each layer."""
    made = COMMON + bytes(2048 + 4 * width)
    fire_noise(made)
    return made


@micropython.viper
def fire_noise(tables: ptr8):  # type: ignore[no-untyped-def]
    """32 columns of 64 values up to 127, between 8x8 random ones. Its edges meet."""
    for column in range(32):
        near = 256 + (column >> 2 << 3)
        far = 256 + ((column + 4 & 31) >> 2 << 3)
        share = column & 3
        at = 512 + (column << 6)
        below = tables[near] * (4 - share) + tables[far] * share
        for knot in range(1, 9):
            value = below << 3
            above = below
            below = tables[near + (knot & 7)] * (4 - share) + tables[far + (knot & 7)] * share
            for _ in range(8):
                tables[at] = value >> 6
                value += below - above
                at += 1


@micropython.viper
def fire(x: int, shades: ptr8, tables: ptr8, width: int, height: int, time: int):  # type: ignore[no-untyped-def]
    noise = ptr8(uint(tables) + 512)
    slow = ptr16(uint(tables) + 2560)
    fast = ptr16(uint(tables) + 2560 + 2 * width)
    across = 16 if height < 48 else 768 // height + 1  # steps through the noise, in 16ths
    down = 640 // (height + 8) + 1
    for x in range(width):
        # The layers repeat at different widths, and each repeat starts at another height.
        column = x * across >> 4
        slow[x] = (column << 6) + (tables[column * 3 + (time >> 6) & 255] >> 3)
        column = x * across * 3 >> 5
        fast[x] = (column << 6) + (tables[column * 2 - (time >> 5) & 255] >> 3)
    for y in range(height):
        first = (y * down >> 4) + (time * 7 >> 8) & 2047
        second = (y * down * 3 >> 5) + (time * 9 >> 7) & 2047
        cooling = 180 - (2 * y + 1) * 85 // height
        x = width
        while x:
            x -= 1
            heat = noise[slow[x] + first & 2047] + noise[fast[x] + second & 2047] - cooling
            if heat >> 7:
                heat = 0 if heat < 0 else 127
            shades[x] = heat
        shades = ptr8(uint(shades) + width)


draw = fire
