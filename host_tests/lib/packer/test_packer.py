import ast
import struct
from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kernel_cases import KERNELS, cases, widened
from planned import plain_packer
from rigs import small
from stpsign._packer import viper
from stpsign_host import unix_port
from thumb_core import ThumbCore

every_depth = pytest.mark.parametrize("depth", range(1, 15))
every_kernel = pytest.mark.parametrize("kernel", KERNELS)
COLOURS = [0, 0xFFFF, *range(1, 0x10000, 251)]


@pytest.fixture(scope="module")
def thumb():
    return ThumbCore("_packer")


@every_depth
@every_kernel
@settings(max_examples=8)
@given(st.data())
def test_viper_and_thumb_equal_the_reference(thumb, kernel, depth, data):
    case = data.draw(cases(kernel, depth))
    by_viper, by_thumb = case.blank_frame(), case.blank_frame()
    for recipe in case.recipes:
        getattr(viper, kernel)(recipe, case.source, by_viper, case.table_bytes)
        by_thumb = thumb.call("pack", bytes(recipe), case.source, by_thumb, case.table_bytes)[2]
    assert by_viper == case.expected
    assert by_thumb == case.expected


@pytest.mark.parametrize("colours", [COLOURS, COLOURS[1:], COLOURS[1:2]], ids=len)
def test_both_kernels_widen_rgb565(thumb, colours):
    canvas = struct.pack(f"<{len(colours)}H", *colours)
    source = bytearray(3 * len(colours) + 1)
    assert thumb.call("expand_rgb565", canvas, source, len(colours))[1] == widened(colours) + b"\0"
    viper.expand_rgb565(array("H", colours), source, len(colours))
    assert source == widened(colours) + b"\0"


@pytest.mark.micropython
@every_kernel
def test_compiled_viper_equals_the_reference_and_allocates_nothing(kernel):
    every = [
        KERNELS[kernel](depth, "cie", 1 + depth % 5, 3, 5, depth % 4, depth, depth % 3)
        for depth in range(1, 15)
    ]
    inputs = [(c.table_bytes, c.source, [*map(bytes, c.recipes)], c.blank_frame()) for c in every]
    printed = unix_port.run(f"""
import micropython
from stpsign._packer.viper import {kernel} as pack
for table, source, recipes, frame in {inputs}:
    for recipe in recipes:
        micropython.heap_lock()
        pack(recipe, source, frame, table)
        micropython.heap_unlock()
    print(bytes(frame))
""")
    assert [*map(ast.literal_eval, printed.splitlines())] == [case.expected for case in every]


@given(st.integers(1, 37), st.integers(1, 6), st.integers(1, 3), st.integers(1, 14), st.randoms())
def test_a_canvas_of_any_width_packs_as_the_default_layout_says(width, height, scan, depth, chance):
    spec, packer, _ = plain_packer(small(width=width, height=height, scan=scan, depth=depth))
    size, top, source = spec.wiring.size, 2**depth - 1, packer.source
    source[: spec.canvas.source_bytes] = chance.randbytes(spec.canvas.source_bytes)
    expected = [[0] * depth for _ in range(scan)]
    for y in range(height):
        for x in range(width):
            if depth == 1:
                level = source[y * ((width + 7) // 8) + x // 8] >> 7 - x % 8 & 1
            else:
                level = round(source[y * width + x] * top / 255)
            for plane in range(depth):
                expected[y % scan][plane] |= (level >> plane & 1) << (y // scan) * width + x
    frame = bytearray(scan * depth * size)
    packer.pack(frame)
    assert frame == b"".join(plane.to_bytes(size) for row in expected for plane in row)
