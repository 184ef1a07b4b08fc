"""Fonts made for the tests, and readers of our asset formats written from docs/show-file.md."""

import struct
import zlib

import numpy as np
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

# Ten rows, so that a column takes two bytes, and nine columns, so that a row does.
GLYPHS = {
    "?": ["##."] * 10,
    " ": [".."] * 10,
    "F": ["########.", *["#........"] * 3, "#####....", *["#........"] * 5],
    "j": ["..#.", "....", *["..#."] * 7, "##.."],
    "Ж": ["#.#.#."] * 4 + [".###.."] * 2 + ["#.#.#."] * 4,
    "😀": ["#.#."] * 9 + ["###."],
}


def ink(rows):
    return np.array([[pixel == "#" for pixel in row] for row in rows])


def art(pixels):
    return ["".join("#" if pixel else "." for pixel in row) for row in pixels]


def side_by_side(text):
    return ["".join(rows) for rows in zip(*(GLYPHS[c] for c in text), strict=True)]


def bdf(glyphs=GLYPHS, charset=("ISO10646", "1"), code_of=ord):
    """Each bitmap is cropped to its ink, as in real files. The baseline is two rows up."""
    lines = ["STARTFONT 2.1", "FONT sample", "SIZE 10 75 75", "FONTBOUNDINGBOX 9 10 0 -2"]
    lines += ["STARTPROPERTIES 4", "FONT_ASCENT 8", "FONT_DESCENT 2"]
    lines += [f'CHARSET_REGISTRY "{charset[0]}"', f'CHARSET_ENCODING "{charset[1]}"']
    lines += ["ENDPROPERTIES", f"CHARS {len(glyphs)}"]
    for character, rows in glyphs.items():
        ys, xs = np.nonzero(ink(rows))
        top, bottom, left, right = (
            (ys.min(), ys.max() + 1, xs.min(), xs.max() + 1) if len(ys) else (0, 0, 0, 0)
        )
        lines += [f"STARTCHAR u{ord(character)}", f"ENCODING {code_of(character)}"]
        lines += [f"DWIDTH {len(rows[0])} 0"]
        lines += [f"BBX {right - left} {bottom - top} {left} {8 - bottom}", "BITMAP"]
        lines += [np.packbits(row).tobytes().hex() for row in ink(rows)[top:bottom, left:right]]
        lines += ["ENDCHAR"]
    return "\n".join([*lines, "ENDFONT", ""]).encode()


def font_module(hmap=True, reverse=False, glyphs=GLYPHS):
    """The source of a module with font_to_py's interface."""
    table = {}
    for character, rows in glyphs.items():
        order = "big" if hmap != reverse else "little"
        bits = np.packbits(ink(rows) if hmap else ink(rows).T, axis=1, bitorder=order)
        table[ord(character)] = bits.tobytes(), len(rows[0])
    return f"""
_TABLE = {table!r}
def height(): return 10
def max_width(): return 9
def hmap(): return {hmap}
def reverse(): return {reverse}
def monospaced(): return False
def get_ch(ch):
    data, width = _TABLE.get(ord(ch), _TABLE[63])
    return memoryview(data), 10, width
"""


def outline_font(path):
    """A TTF or OTF whose glyphs are rectangles: left, bottom, right, top, in a 1000-unit em."""
    boxes = {
        ".notdef": None,
        " ": None,
        "H": (100, 0, 500, 800),
        "p": (100, -200, 500, 500),
        "É": (100, 0, 500, 1200),
        "中": (0, 0, 600, 600),
    }
    is_ttf = path.suffix == ".ttf"
    names = {key: key if len(key) > 1 else f"u{ord(key):04X}" for key in boxes}
    builder = FontBuilder(1000, isTTF=is_ttf)
    builder.setupGlyphOrder(list(names.values()))
    builder.setupCharacterMap({ord(key): name for key, name in names.items() if len(key) == 1})
    shapes = {}
    for key, box in boxes.items():
        pen = TTGlyphPen(None) if is_ttf else T2CharStringPen(600, None)
        if box:
            left, bottom, right, top = box
            pen.moveTo((left, bottom))
            for corner in (left, top), (right, top), (right, bottom):
                pen.lineTo(corner)
            pen.closePath()
        shapes[names[key]] = pen.glyph() if is_ttf else pen.getCharString()
    if is_ttf:
        builder.setupGlyf(shapes)
    else:
        builder.setupCFF("Sample", {}, shapes, {})
    builder.setupHorizontalMetrics({names[k]: (600, b[0] if b else 0) for k, b in boxes.items()})
    builder.setupHorizontalHeader(ascent=1200, descent=-200)
    builder.setupNameTable({"familyName": "Sample", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return path


def sealed(data):
    return data + struct.pack("<I", zlib.crc32(data))


def read_font(data):
    """Each character's rows."""
    assert data[:5] == b"STPF\x01" and data == sealed(data[:-4])
    height, count = struct.unpack_from("<BH", data, 5)
    size = (height + 7) // 8
    glyphs = {}
    for entry in range(8, 8 + 8 * count, 8):
        width, offset = struct.unpack_from("<BI", data, entry + 3)
        columns = np.frombuffer(data, np.uint8, width * size, offset).reshape(width, size)
        pixels = np.unpackbits(columns, axis=1, bitorder="little").T[:height]
        glyphs[chr(int.from_bytes(data[entry : entry + 3], "little"))] = art(pixels)
    return glyphs


def decoded(data, before):
    """A frame of format 2, by the manual. `before` is the frame before, or empty."""
    plain, at = bytearray(), 0
    while at < len(data):
        control = data[at]
        if control < 128:
            plain += data[at + 1 : at + control + 2]
            at += control + 2
        else:
            (distance,) = struct.unpack_from("<H", data, at + 1)
            for _ in range(control - 124):
                plain.append(plain[len(plain) - distance] if distance else before[len(plain)])
            at += 3
    return bytes(plain)


def read_image(data):
    """Each frame's pixels, indexed [y, x], and its milliseconds."""
    assert data[:5] == b"STPI\x02" and data[:16] == sealed(data[:12])
    bits, width, height, count = struct.unpack_from("<BHHH", data, 5)
    frames, at, plain = [], 16, b""
    for _ in range(count):
        milliseconds, size = struct.unpack_from("<HI", data, at)
        end = at + 6 + size
        assert data[at : end + 4] == sealed(data[at:end])
        plain, at = decoded(data[at + 6 : end], b"" if bits == 24 else plain), end + 4
        assert size <= len(plain) + len(plain) // 128 + 1
        values = np.frombuffer(plain, np.uint8)
        if bits == 0:
            values = values[:768].reshape(256, 3)[values[768:]]
        rows = values.reshape(height, -1)
        pixels = np.unpackbits(rows, axis=1)[:, :width] if bits == 1 else rows
        is_colour = bits in (0, 24)
        frames.append((pixels.reshape(height, width, 3) if is_colour else pixels, milliseconds))
    assert at == len(data)
    return frames
