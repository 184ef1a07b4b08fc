"""Inputs for the packing kernels, and a plain reference for what they must give."""

import itertools
import random
import struct
from dataclasses import dataclass

from hypothesis import strategies as st

from stpsign._gamma import levels as light_levels
from stpsign._plan.pixels import pixel_recipe
from stpsign._plan.tables import plane_recipes

GUARD = 0xA5


@dataclass
class Case:
    table: list
    source: bytes
    recipes: list
    expected: bytes

    @property
    def table_bytes(self):
        return b"".join(index.to_bytes(2, "little") for index in self.table)

    def blank_frame(self):
        return bytearray([GUARD] * len(self.expected))


def make_case(depth, gamma, size, rows, padding, offset, seed, row_step=0):
    chance = random.Random(seed)
    source = chance.randbytes(chance.randint(1, 300))
    table = [chance.randrange(len(source)) for _ in range(8 * size * (1 if row_step else rows))]
    source += chance.randbytes(row_step * (rows - 1))
    slot_bytes = offset + size + padding
    levels = light_levels(gamma, depth)
    expected = bytearray([GUARD] * (rows * depth * slot_bytes))
    for row in range(rows):
        for plane in range(depth):
            start = (row * depth + plane) * slot_bytes + offset
            entries = table[8 * size * row : 8 * size * (row + 1)]
            if row_step:
                entries = [index + row * row_step for index in table]
            bits = "".join(str(levels[source[index]] >> plane & 1) for index in entries)
            expected[start : start + size] = int(bits, 2).to_bytes(size)
    shape = size, rows, slot_bytes, depth * slot_bytes, offset
    recipes = plane_recipes(levels, depth, shape, row_step)
    return Case(table, source, recipes, bytes(expected))


def make_pixel_case(depth, gamma, size, rows, padding, offset, seed, row_step=0):
    """Two RGB565 pixels a byte, with their colours on any six of its bits."""
    chance = random.Random(seed)
    pixels = [chance.getrandbits(16) for _ in range(150 + row_step * rows)]
    table = [chance.randrange(150) for _ in range(2 * size * (1 if row_step else rows))]
    lanes = [(*divmod(n, 3), bit) for n, bit in enumerate(chance.sample(range(8), 6))]
    slot_bytes, levels, values = (
        offset + size + padding,
        light_levels(gamma, depth),
        widened(pixels),
    )
    expected = bytearray([GUARD] * (rows * depth * slot_bytes))
    for row, plane, clock in itertools.product(range(rows), range(depth), range(size)):
        pair = table[2 * (clock if row_step else row * size + clock) :]
        expected[(row * depth + plane) * slot_bytes + offset + clock] = sum(
            (levels[values[3 * (pair[nth] + row * row_step) + colour]] >> plane & 1) << bit
            for nth, colour, bit in lanes
        )
    shape = size, rows, slot_bytes, depth * slot_bytes, offset
    recipes = plane_recipes(levels, depth, shape, 3 * row_step)
    recipes = [pixel_recipe(recipe, lanes) for recipe in recipes]
    source = struct.pack(f"<{len(pixels)}H", *pixels)
    return Case([2 * index for index in table], source, recipes, bytes(expected))


KERNELS = {"pack_planes": make_case, "pack_pixels": make_pixel_case}


def cases(kernel, depth):
    return st.builds(
        KERNELS[kernel],
        st.just(depth),
        st.sampled_from(["cie", "linear", 0.5]),
        st.integers(1, 7),
        st.integers(1, 4),
        st.integers(0, 9),
        st.integers(0, 3),
        st.integers(0, 1 << 20),
        st.sampled_from([0, 1, 37]),
    )


def widened(colours):
    """RGB565 as RGB888, with each colour's top bits repeated below it."""
    words = [f"{colour:016b}" for colour in colours]
    return bytes(int((part * 2)[:8], 2) for w in words for part in (w[:5], w[5:11], w[11:]))
