"""Turns the tables for `pack_planes` into those for `pack_pixels`. `_packer` describes both."""

from array import array

from .._records import Packing

if False:  # for types only
    from .._records import Spec
    from .layout import Layout

    # Which of a clock's two pixels, its colour, and the bit of the frame byte.
    Lane = tuple[int, int, int]


def pixel_packing(spec: "Spec", layout: "Layout", channels: Packing) -> Packing:
    # A second chain has the same bits of a byte of its own.
    colours, bits = layout.colours, spec.wiring.lane_bits[: 2 * len(layout.colours)]
    table = array("I" if layout.is_wide_in_rgb565 else "H", range(len(channels.table) // 4))
    for entry in range(len(table)):
        clock, pixel = divmod(entry, 2)
        table[entry] = channels.table[8 * clock + 7 - bits[pixel * len(colours)]] // 3 * 2
    lanes = [(n // len(colours), colours[n % len(colours)], bit) for n, bit in enumerate(bits)]
    recipes = [pixel_recipe(each, lanes) for each in channels.recipes]
    return Packing(table=table, is_wide=layout.is_wide_in_rgb565, recipes=recipes)


def pixel_recipe(by_channel: "array[int]", lanes: "list[Lane]") -> "array[int]":
    recipe = by_channel[:8] + array("I", bytearray(2048))
    recipe[6], recipe[7] = recipe[6] // 3 * 2, 1
    for pixel, colour, bit in lanes:
        for value in range(64 if colour == 1 else 32):
            # As `expand_rgb565` widens it.
            level = by_channel[8 + (value * 65 >> 4 if colour == 1 else value * 33 >> 2)]
            at = 8 + 2 * pixel + (8 * value if colour == 1 else 16 * value + 4 + 4 * colour)
            recipe[at], recipe[at + 1] = (level & 0x1010101) << bit, (level >> 4 & 0x1010101) << bit
    return recipe
