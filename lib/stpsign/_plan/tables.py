"""Builds the packer's tables. `_packer` describes them."""

from array import array

from .._gamma import levels
from .._records import Packing, Tables
from . import const

if False:  # for types only
    from .._records import Schedule, Spec
    from .layout import Layout

    # Bytes a plane, rows, bytes to the next plane and to the next row, and the first's offset.
    Shape = tuple[int, int, int, int, int]

_FULL_WEIGHT = const(4096)  # of the hungriest colour, fully on
_MOST_KEPT_BYTES = const(2048)  # of a plane
_MOST_LOAD = const(1 << 28)  # a small integer


def plan_tables(spec: "Spec", layout: "Layout", schedule: "Schedule") -> Tables:
    canvas, wiring, step = spec.canvas, spec.wiring, layout.row_step
    scan, slot = spec.rows.scan, schedule.slot_bytes
    strides = (scan * slot, slot) if schedule.slices else (slot, canvas.depth * slot)
    shape = wiring.size, scan, strides[0], strides[1], schedule.data_offset
    sources = _sources(spec, layout)  # the largest goes first
    if canvas.is_mono:
        made = [_geometry(shape, 1, 0, step, 255 * wiring.chip.dark_bit)]
    else:
        inverse = wiring.chip.dark_bit * ((1 << canvas.depth) - 1)
        light = [level ^ inverse for level in levels(canvas.gamma, canvas.depth)]
        made = plane_recipes(light, canvas.depth, shape, step)
    channels = Packing(table=sources, is_wide=layout.is_wide, recipes=made)
    pixels = None
    if spec.packs_rgb565:
        from .pixels import pixel_packing

        pixels = pixel_packing(spec, layout, channels)
    weights, allowed_load = _loads(spec, schedule.most_light) if spec.budget_ma else (array("H"), 0)
    return Tables(
        channels=channels,
        pixels=pixels,
        padded_bytes=canvas.source_bytes + layout.blank_bytes,
        weights=weights,
        allowed_load=allowed_load,
    )


def _sources(spec: "Spec", layout: "Layout") -> "array[int]":
    wiring, canvas = spec.wiring, spec.canvas
    # Made from a range, an array takes its size at once, with no second copy.
    table = array("I" if layout.is_wide else "H", range(layout.table_rows * 8 * wiring.size))
    # With every output in use, the bits left over are those that reach no pin.
    blank = canvas.stride * canvas.height if layout.has_blanks else 0
    for entry in range(len(table)):
        table[entry] = blank
    # Rows share each position's bit. Keeping those saves time, but must take little RAM.
    are_kept = layout.table_rows > 1 and wiring.size <= _MOST_KEPT_BYTES
    bits = array("H", range(layout.positions * are_kept))
    for place, colour in enumerate(layout.colours):
        for position in range(len(bits)):
            bits[position] = wiring.bit(layout.channel(position, place))
        for row, first, index, step, length in layout.runs():
            if not (row and layout.row_step):
                start = row * wiring.size * 8
                for offset in range(length):
                    at = first + offset
                    bit = bits[at] if are_kept else wiring.bit(layout.channel(at, place))
                    table[start + bit] = index + colour + offset * step
    return table


def _geometry(shape: "Shape", depth: int, first: int, row_step: int, mode: int) -> "array[int]":
    """The start of the recipe for eight planes from `first`."""
    size, rows, to_plane, to_row, offset = shape
    start, planes = offset + first * to_plane, min(8, depth - first)
    return array("I", (size, rows, to_plane, to_row - size, start, planes, row_step, mode))


def _spread(level: int) -> int:
    """Each of four bits at the foot of its own byte."""
    return (level & 15) * 0x204081 & 0x1010101


def plane_recipes(
    light: "list[int]", depth: int, shape: "Shape", row_step: int
) -> "list[array[int]]":
    return [
        _geometry(shape, depth, first, row_step, 0)
        + array(
            "I", [_spread(level >> first) | _spread(level >> first + 4) << 4 for level in light]
        )
        for first in range(0, depth, 8)
    ]


def _loads(spec: "Spec", light: float) -> "tuple[array[int], int]":
    """The load of each value of each colour, and the most that a picture may add up to."""
    canvas, hungriest = spec.canvas, max(spec.mean_ma)
    full = min(_FULL_WEIGHT, _MOST_LOAD // (canvas.stride * canvas.height))
    if canvas.is_mono:
        weights = array("H", (bin(byte).count("1") * full for byte in range(256)))
    else:
        weights, lights = array("H"), levels(canvas.gamma, canvas.depth)
        for current in spec.mean_ma:
            scale = full * current / hungriest / lights[255]
            weights.extend(array("H", (int(-(-level * scale // 1)) for level in lights)))
    # Half a per cent covers the rounding of the PWM counter.
    return weights, int(min(_MOST_LOAD, 0.995 * full * spec.budget_ma / (hungriest * light)))


def too_large(spec: "Spec", ram_bytes: int, free: int) -> MemoryError:
    fits = spec.canvas.width * spec.canvas.height * min(free, ram_bytes * 3 // 4) // ram_bytes
    return MemoryError(
        "the sign needs %d bytes of RAM and %d are free: about %d pixels fit at this depth; "
        "lower the depth, or build the sign before anything else" % (ram_bytes, free, fits)
    )
