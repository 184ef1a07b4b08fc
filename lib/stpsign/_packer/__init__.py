"""Turns the canvas into bit planes: layout, gamma and transpose in one pass.

A frame has a slot for each row and plane. A kernel takes (recipe, source, frame, table); viper
keeps the first two in registers. The table says where each frame bit comes from, scan row after
scan row, in 16 bits; `wide` is for pictures that need more. The recipe starts with eight words:

    0  bytes a plane                4  offset of the first plane in the frame
    1  rows                         5  planes, at most 8
    2  bytes a slot                 6  the row step: unless it is 0, each row uses the table from
    3  bytes from a row's last         its start, with the source moved on by that much
       one to the next row's first  7  `pack_bits`: 255 to invert; `pack_pixels`: 1

`pack_bits` reads a bit a pixel. `pack_planes` reads a byte a channel, and its recipe goes on with a
word for each value: the light level, planes 0-3 at the foot of each byte and 4-7 at bit 4.

`pack_pixels` reads RGB565, for a sign that takes two pixels a clock with a lane for each colour.
Its table has their two offsets. An entry of its recipe is two words, with a byte for each plane and
the bit already at its lane's place. 64 lines hold four entries each: green for both pixels, then on
even lines red and on odd ones blue.
"""

import sys

import micropython

if False:  # for types only
    from array import array
    from collections.abc import Callable

    from viper import ptr8, ptr16, ptr32

    from .._records import Canvas, Packing

    Pixel = tuple[int, int] | tuple[int, int, str]
    Source = bytes | bytearray | memoryview
    Pack = Callable[[array[int], Source, bytearray, array[int]], None]
    Widen = Callable[[memoryview, memoryview, int], None]


class Packer:
    def __init__(self, canvas: "Canvas", packing: "Packing", source: "Source") -> None:
        self.source = source
        self._canvas, self._table = canvas, packing.table
        self._recipe = packing.recipes[0]
        self._upper_recipe = packing.recipes[1] if canvas.depth > 8 else None
        self._kernel: "Pack" = pack_bits
        if not canvas.is_mono:
            pack_planes, pack_pixels, _ = fastest_kernels()
            self._kernel = pack_pixels if self._recipe[7] else pack_planes

    def pack(self, frame: bytearray) -> None:
        self._kernel(self._recipe, self.source, frame, self._table)
        if self._upper_recipe:
            self._kernel(self._upper_recipe, self.source, frame, self._table)

    def pixel_of(self, row: int, bit: int) -> "Pixel | None":
        """(x, y), or (x, y, colour), that a frame bit lights; None if its output is unused."""
        canvas, row_step = self._canvas, self._recipe[6]
        entry = bit if row_step else 8 * row * self._recipe[0] + bit
        y, x = divmod(self._table[entry] + row * row_step, canvas.stride)
        if y >= canvas.height:
            return None
        return (x // 3, y, "rgb"[x % 3]) if canvas.colours > 1 else (x, y)


def make_packer(canvas: "Canvas", packing: "Packing", source: "Source") -> Packer:
    if packing.is_wide:
        from .wide import WidePacker

        return WidePacker(canvas, packing, source)
    return Packer(canvas, packing, source)


def fastest_kernels() -> "tuple[Pack, Pack, Widen]":
    """`pack_planes`, `pack_pixels` and `expand_rgb565`."""
    # These bits name the native code that the port loads; 4 to 8 are the Thumb kinds.
    if 4 <= getattr(sys.implementation, "_mpy", 0) >> 10 & 15 <= 8:
        from . import thumb

        return thumb.pack, thumb.pack, thumb.expand_rgb565
    from . import viper

    return viper.pack_planes, viper.pack_pixels, viper.expand_rgb565


@micropython.viper
def pack_bits(recipe: ptr32, source: ptr8, frame: ptr8, table: ptr16):  # type: ignore[no-untyped-def]
    entry = 0
    first = 0
    at = recipe[4]
    for _row in range(recipe[1]):
        row_end = at + recipe[0]
        while at < row_end:
            byte = 1  # reaches bit 8 after eight pixels
            while byte < 256:
                index = table[entry] + first
                byte = byte << 1 | source[index >> 3] >> (7 - (index & 7)) & 1
                entry += 1
            frame[at] = byte ^ recipe[7]
            at += 1
        at += recipe[3]
        if recipe[6]:
            entry = 0
            first += recipe[6]
