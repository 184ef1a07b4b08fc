"""Packs a picture too large for a table of 16 bits.

Its table has 32. A piece of a row at a time is gathered into a line, in the order of the wire, and
the usual kernel packs that line. So the kernels, and smaller signs, pay nothing for large ones.
"""

from array import array

import micropython
from micropython import const

from . import Packer

if False:  # for types only
    from collections.abc import Callable

    from viper import ptr8, ptr16, ptr32, uint

    from .._records import Canvas, Packing
    from . import Source

_PIECE_BYTES = const(512)  # of a plane; `_plan.sign` counts the RAM that this takes


class WidePacker(Packer):
    def __init__(self, canvas: "Canvas", packing: "Packing", source: "Source") -> None:
        super().__init__(canvas, packing, source)
        # Each entry of the table fills `size` bytes of the line, and `_entries` make a frame byte.
        self._gather: "Callable[..., None]" = gather_bytes
        self._entries, size, first, step = 8, 1, 0, 1
        if canvas.is_mono:
            self._gather, first, step = gather_bits, 7, 8
        elif self._recipe[7]:
            self._gather, self._entries, size, step = gather_pixels, 2, 2, 2
        count = self._entries * _PIECE_BYTES
        self._line = bytearray(size * count)
        self._in_order = array("H", range(first, step * count, step))
        self._recipes = [(recipe[:], recipe[4]) for recipe in packing.recipes]
        for recipe, _ in self._recipes:
            recipe[1] = 1

    def pack(self, frame: bytearray) -> None:
        whole, line = self._recipe, self._line
        gather, kernel = self._gather, self._kernel
        size, row_step, to_row = whole[0], whole[6], whole[0] + whole[3]
        for row in range(whole[1]):
            for done in range(0, size, _PIECE_BYTES):
                piece = size - done if size - done < _PIECE_BYTES else _PIECE_BYTES
                entry = (done if row_step else row * size + done) * self._entries
                gather(line, self.source, self._table, entry, piece, row * row_step)
                for recipe, start in self._recipes:
                    recipe[0], recipe[4] = piece, start + row * to_row + done
                    kernel(recipe, line, frame, self._in_order)


# Each gathers for `size` frame bytes, from table[entry] on, with the source moved by `offset`.
# Viper keeps the first three arguments in registers, so those are what moves.
@micropython.viper
def gather_bytes(line: ptr8, source: ptr8, table: ptr32, entry: int, size: int, offset: int):  # type: ignore[no-untyped-def]
    source = ptr8(uint(source) + offset)
    table = ptr32(uint(table) + (entry << 2))
    while size:
        line[0] = source[table[0]]
        line[1] = source[table[1]]
        line[2] = source[table[2]]
        line[3] = source[table[3]]
        line[4] = source[table[4]]
        line[5] = source[table[5]]
        line[6] = source[table[6]]
        line[7] = source[table[7]]
        line = ptr8(uint(line) + 8)
        table = ptr32(uint(table) + 32)
        size -= 1


@micropython.viper
def gather_pixels(line: ptr16, source: ptr16, table: ptr32, entry: int, size: int, offset: int):  # type: ignore[no-untyped-def]
    source = ptr16(uint(source) + offset)
    table = ptr32(uint(table) + (entry << 2))
    while size:
        line[0] = source[table[0] >> 1]
        line[1] = source[table[1] >> 1]
        line = ptr16(uint(line) + 4)
        table = ptr32(uint(table) + 8)
        size -= 1


@micropython.viper
def gather_bits(line: ptr8, source: ptr8, table: ptr32, entry: int, size: int, offset: int):  # type: ignore[no-untyped-def]
    """Each pixel goes to the lowest bit of a byte."""
    table = ptr32(uint(table) + (entry << 2))
    for at in range(size << 3):
        index = table[at] + offset
        line[at] = source[index >> 3] >> (7 - (index & 7))
