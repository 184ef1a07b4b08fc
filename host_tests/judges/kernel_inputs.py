"""Arguments for each viper kernel, from a function of its name. `chance` is a seeded Random.

A pointer is a bytes, bytearray or array. For GPIO registers, use the addresses in OUTPUTS and
INPUTS, and mark the function `@uses_registers`.
"""

from array import array

from stpsign._formats.effects import EFFECTS

from .viper import INPUTS, OUTPUTS

CASES = {}


def case(function):
    CASES[function.__name__] = function
    return function


def uses_registers(function):
    function.uses_registers = True
    return function


def _noise(chance, size):
    return bytearray(chance.randbytes(size))


def _numbers(chance, typecode, count, limit):
    return array(typecode, [chance.randrange(limit) for _ in range(count)])


def _packing(chance, planes, pixels):
    """A recipe's geometry, a frame and a table, for a source of 2 * `pixels`."""
    size, rows, offset = chance.randint(1, 7), chance.randint(1, 4), chance.randint(0, 3)
    slot, row_step = offset + size + chance.randint(0, 9), chance.choice([0, 1, pixels // 3])
    geometry = array("I", [size, rows, slot, planes * slot - size, offset, planes, row_step, 0])
    table = _numbers(chance, "H", 8 * size * (1 if row_step else rows), pixels)
    return geometry, _noise(chance, rows * planes * slot), table


@case
def pack_planes(chance):
    pixels = chance.choice([300, 300, 300, 40_000])  # the last takes indices past 15 bits
    geometry, frame, table = _packing(chance, chance.randint(1, 8), pixels)
    levels = array("I", [chance.getrandbits(32) & 0x11111111 for _ in range(256)])
    return geometry + levels, _noise(chance, 2 * pixels), frame, table


@case
def pack_pixels(chance):
    pixels = chance.choice([300, 300, 300, 40_000])
    geometry, frame, table = _packing(chance, chance.randint(1, 8), pixels)
    return (
        geometry + _numbers(chance, "I", 512, 2**32),
        _noise(chance, 2 * pixels + 2),
        frame,
        table,
    )


@case
def pack_bits(chance):
    geometry, frame, table = _packing(chance, 1, 60_000)
    geometry[7] = chance.choice([0, 255])
    return geometry, _noise(chance, 15_000), frame, table


def _gathering(chance, entries_a_byte, step, indexes_a_byte):
    """Indexes past 16 bits, into a source of 80,000 bytes."""
    entry, size, offset = chance.randint(0, 9), chance.randint(1, 5), step * chance.randint(0, 400)
    limit = 79_000 * indexes_a_byte // step
    table = array(
        "I", [step * n for n in _numbers(chance, "I", entry + entries_a_byte * size, limit)]
    )
    line = _noise(chance, step * entries_a_byte * size)
    return line, _noise(chance, 80_000), table, entry, size, offset


CASES.update(
    gather_bytes=lambda chance: _gathering(chance, 8, 1, 1),
    gather_pixels=lambda chance: _gathering(chance, 2, 2, 1),
    gather_bits=lambda chance: _gathering(chance, 8, 1, 8),
)


@case
def expand_rgb565(chance):
    pixels = chance.randint(0, 60)
    return _numbers(chance, "H", pixels, 65536), _noise(chance, 3 * pixels), pixels


def _from_rgb888(chance):
    pixels = chance.randint(0, 60)
    return _noise(chance, 2 * pixels), _noise(chance, 3 * pixels), pixels


CASES.update(to_rgb565=_from_rgb888, to_grey=_from_rgb888)


@case
def from_palette(chance):
    pixels = chance.randint(0, 60)
    return _noise(chance, 3 * pixels), _noise(chance, 768 + pixels), pixels


@case
def _from_rgbw(chance):
    offset, size = chance.randint(0, 20), chance.randint(0, 20)
    return _noise(chance, 30), _noise(chance, size), offset, size


@case
def _to_mono(chance):
    width, height = chance.randint(1, 20), chance.randint(1, 4)
    frame = bytes(chance.choice([0, 63, 63, 64, 255]) for _ in range(3 * width * height))
    return frame, bytearray(height * ((width + 7) // 8)), width, height


@case
def weigh(chance):
    source, entries = _noise(chance, chance.randint(0, 300)), chance.choice([256, 768])
    return source, len(source), _numbers(chance, "H", entries, 65536), entries


@case
def write_timing(chance):
    stages, rows, depth = chance.randint(1, 3), chance.randint(1, 4), chance.randint(1, 12)
    first_word, top = chance.randint(0, 3), chance.choice([40, 3000, 200_000])
    slot_words = first_word + 1 + stages + chance.randint(0, 3)
    waits, dropped = _numbers(chance, "I", 3, 200), chance.randint(0, depth)
    plan = array("I", [slot_words, first_word, rows, depth, stages, top, *waits, dropped])
    row_words = array("I", [chance.getrandbits(8) << 24 for _ in range(2 * rows)])
    frame = _numbers(chance, "I", rows * depth * slot_words, 2**32)
    return frame, plan, row_words, *sorted(_numbers(chance, "I", 3, top + 1))


def _share(chance):
    return chance.choice([0, 256, *_numbers(chance, "H", 6, 256)])


def _blend(chance):
    pixels = chance.choice([0, 5, 40, 300])
    return _noise(chance, 2 * pixels), _noise(chance, 2 * pixels), pixels, _share(chance)


CASES.update(mix_grey=_blend, mix_rgb565=_blend)


@case
def dissolve(chance):
    size = chance.choice([0, 10, 80, 600])
    return _noise(chance, size), _noise(chance, size), _noise(chance, size), size, _share(chance)


@case
def unpack(chance):
    """Mostly sound, in either format. The rest is a byte out, or looks back too far."""
    unit, packed, size = chance.choice([0, 0, 1, 3]), b"", 0
    for _ in range(chance.randint(0, 5)):
        control = chance.randrange(256)
        if control < 128:
            count = (control + 1) * (unit or 1)
            operand = chance.randbytes(count)
        elif unit:
            count, operand = (control - 126) * unit, chance.randbytes(unit)
        else:
            distance = chance.choice([0, size, size + 1, *_numbers(chance, "H", 5, size + 1)])
            count, operand = control - 124, distance.to_bytes(2, "little")
        packed, size = packed + bytes([control]) + operand, size + count
    size = max(0, size + chance.choice([0, 0, 0, -1, 1]))
    packed = packed[: chance.choice([None, None, None, -1])]
    return _noise(chance, size), packed, len(packed), array("I", [size, unit])


@case
def code_points(chance):
    utf8 = "".join(chance.choices("Az ~éЖ€語😀", k=chance.randint(0, 8))).encode()
    return utf8, chance.randint(max(0, len(utf8) - 2), len(utf8))


@case
def to_columns(chance):
    width, height, scale = chance.randint(1, 12), chance.randint(1, 16), chance.randint(1, 3)
    x_step, y_step = chance.choice([(1, 16), (16, 1)])
    column_bytes, flip = (height * scale + 7) // 8, chance.choice([0, 7])
    glyph = bytearray(width * scale * column_bytes)
    return glyph, column_bytes, _noise(chance, 32), width, height, x_step, y_step, flip, scale


@case
def paint(chance):
    width, height, bits = chance.randint(8, 30), chance.randint(4, 20), chance.choice([1, 8, 16])
    column_bytes, left, top = chance.randint(1, 3), chance.randint(-8, 6), chance.randint(-10, 6)
    glyphs = [chance.randbytes(column_bytes * chance.randint(0, 7)) for _ in range(4)]
    canvas = _noise(chance, height * ((width * bits + 7) // 8))
    colours = [chance.getrandbits(bits) for _ in range(chance.choice([1, 4]))]
    pen = array("H", [width, height, bits, column_bytes, len(colours) > 1, *colours])
    if chance.random() < 0.5:
        by_code, codes = dict(zip(b"wxyz", glyphs, strict=True)), bytes(chance.sample(b"wxyz", 4))
        return canvas, left, top, pen, by_code, 0, codes
    return canvas, left, top, pen, glyphs, chance.randint(0, 1), None


@case
def blend_shades(chance):
    first, steps = chance.randint(0, 9), chance.randint(0, 30)
    return _numbers(chance, "H", 40, 65536), first, steps, _noise(chance, 6), chance.choice([8, 16])


def _from_shades(chance):
    pixels = chance.randint(0, 60)
    table = _numbers(chance, "H", 256, 65536)
    return pixels, _noise(chance, pixels), table, _noise(chance, 2 * pixels)


CASES.update(shades_to_rgb565=_from_shades, shades_to_grey=_from_shades)


@case
def shades_to_mono(chance):
    width, height = chance.randint(1, 20), chance.randint(1, 6)
    shades, canvas = _noise(chance, width * height), _noise(chance, height * ((width + 7) // 8))
    return shades, _numbers(chance, "H", 256, 256), _noise(chance, 16), canvas, width, height


@case
def effect_time(chance):
    return chance.randrange(2**30), chance.randint(6, 640)


@case
def fire_noise(chance):
    return (_noise(chance, 2560),)


def _effect(chance):
    width, height = chance.choice([(1, 1), (40, 3), (3, 60), (13, 9), (28, 26)])
    tables = _noise(chance, 2560 + 4 * width)
    return 0, bytearray(width * height), tables, width, height, chance.randrange(2**24)


CASES.update(dict.fromkeys(EFFECTS, _effect))


def _stencil(chance):
    width, height = chance.randint(1, 12), chance.randint(1, 6)
    return bytes(chance.choices([0, 0, 0, 128, 200], k=width * height)), width, height


@case
def stamp(chance):
    stencil, width, height = _stencil(chance)
    shades, stripe = _noise(chance, len(stencil)), _noise(chance, 24)
    return 0, stencil, shades, stripe, width, height, chance.randint(-1, 3)


@case
def outline(chance):
    stencil, width, height = _stencil(chance)
    return 0, stencil, _noise(chance, len(stencil)), width, height


@case
def inked_columns(chance):
    return 0, *_stencil(chance)


@case
def spread_gradient(chance):
    return _noise(chance, 30), 30, chance.randint(0, 30), chance.randint(0, 29)


def _pin_table(chance, bits_a_clock, sdi_pins, sdo_pins):
    """Each pin has addresses to set, clear and read it, in one of two banks, and a mask."""
    table = array("I", [chance.randint(0, 2), bits_a_clock, sdi_pins, sdo_pins])
    for gpio in chance.sample([0, 3, 15, 16, 29, 30, 31, 32, 33, 48], 1 + sdi_pins + sdo_pins):
        bank, bit = divmod(gpio, 32)
        table.extend([OUTPUTS[2 * bank], OUTPUTS[2 * bank + 1], INPUTS[bank], 1 << bit])
    return table


@case
@uses_registers
def shift_serial(chance):
    return _pin_table(chance, 1, 1, 0), _noise(chance, 2), chance.randint(1, 2)


@case
@uses_registers
def shift_bits(chance):
    bits_a_clock, pins = chance.choice([(1, 1), (2, 2), (4, 3), (8, 6), (16, 9)])
    first = bits_a_clock * chance.randrange(16 // bits_a_clock)
    return _pin_table(chance, bits_a_clock, pins, 0), _noise(chance, 2), first, 16


@case
@uses_registers
def shift_parallel(chance):
    bits_a_clock, pins = chance.choice([(1, 1), (2, 2), (4, 3), (8, 6), (16, 9)])
    size = 2 if pins > 8 else chance.randint(1, 2)
    return _pin_table(chance, bits_a_clock, pins, 0), _noise(chance, 2), size


@case
@uses_registers
def sample(chance):
    lanes, count = chance.randint(1, 3), chance.randint(1, 5)
    return _pin_table(chance, 1, chance.randint(1, 3), lanes), _noise(chance, lanes * count), count


@case
@uses_registers
def play(chance):
    steps = array("I", [INPUTS[0]])
    for _ in range(chance.randint(0, 6)):
        steps.extend([chance.choice(OUTPUTS), chance.getrandbits(32), chance.randint(0, 2)])
    return steps, len(steps)
