"""Reads a font file of any type, which its content tells."""

import codecs
import ctypes
import functools
import gzip
import io
import re
import string
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any

import freetype
import numpy as np

from stpsign._plan.host import FontModule
from stpsign_host.convert._glyphs import Drawing, Glyph, Span
from stpsign_host.convert._pixel_grid import Grid, Outline, find_grid
from stpsign_host.convert._sans import sans_glyphs
from stpsign_host.convert.sources import MAX_FILE_BYTES, RefusedError

LETTERS = frozenset(map(ord, string.ascii_letters + string.digits))

_SUFFIXES = (".bdf", ".pcf", ".ttf", ".otf", ".ttc", ".otb", ".woff", ".woff2", ".pfb", ".fon")
_SIGNATURES = (b"\0\1\0\0", b"OTTO", b"ttcf", b"\1fcp")
_NOT_A_CHARACTER = 0x10FFFF
_SYMBOL_PAGE = 0xF000
_MOST_SAMPLES = 62
_MOST_GLYPH_SIDE = 2048  # pixels; a damaged outline can ask for gigabytes
_SAMPLES_ACROSS = 5  # of a pixel, of which the middle one decides


@dataclass
class Typeface:
    """It has `strikes`, which are bitmaps, or `outlines`, or both."""

    numbers: Mapping[int, int]  # of its glyphs, by code point
    strikes: list[Drawing] = field(default_factory=list)
    outlines: Callable[[int], Drawing] | None = None  # at so many pixels to the em
    opentype: bytes | None = None  # holds the rules that shape its text
    has_one_size: bool = False


def read_typeface(path: Path, data: bytes, wanted: Collection[int]) -> Typeface:
    """It may lack characters that are not `wanted`."""
    data = _unpacked(data)
    if data.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"STARTFONT"):
        return _from_bdf(data)
    try:
        face = freetype.Face(io.BytesIO(data))
    except freetype.FT_Exception:
        if path.suffix.lower() == ".py":
            return _from_module(data, wanted)
        if data.startswith(_SIGNATURES) or path.name.lower().removesuffix(".gz").endswith(
            _SUFFIXES
        ):
            raise
        raise RefusedError(
            "is not a font: use a TTF, OTF, WOFF, BDF, PCF or font_to_py file, or sans"
        ) from None
    return _from_freetype(face, data, wanted)


@functools.cache
def sans(height: int) -> Typeface:
    cells = sans_glyphs(height).items()
    glyphs = {code: Glyph.cropped(ink, 0, 0, ink.shape[1]) for code, ink in cells}
    return _bitmap_font(glyphs.keys(), glyphs.__getitem__, Span(0, height))


def _bitmap_font(codes: Collection[int], glyph: Callable[[int], Glyph], line: Span) -> Typeface:
    strike = Drawing(functools.cache(glyph), line.height, line)
    return Typeface({code: code for code in codes}, [strike], has_one_size=True)


def _unpacked(data: bytes) -> bytes:
    def check(size: int) -> None:
        if size > MAX_FILE_BYTES:
            raise RefusedError(f"unpacks to over {MAX_FILE_BYTES >> 20} MB, which is the limit")

    if data.startswith(b"\x1f\x8b"):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
        check(len(data))
    if data.startswith((b"wOFF", b"wOF2")):
        from fontTools.ttLib import sfnt  # type: ignore[import-untyped]

        check(int.from_bytes(data[16:20]))
        reader, plain = sfnt.SFNTReader(io.BytesIO(data)), io.BytesIO()
        check(sum(entry.origLength for entry in reader.tables.values()))
        writer = sfnt.SFNTWriter(plain, len(reader.tables), reader.sfntVersion)
        for tag in sorted(reader.tables):
            writer[tag] = reader[tag]
        writer.close()
        data = plain.getvalue()
    return data


def _from_bdf(data: bytes) -> Typeface:
    """FreeType refuses slips that files edited by hand often have, such as a wrong glyph count."""
    from PIL import BdfFontFile

    lines = data.removeprefix(codecs.BOM_UTF8).splitlines()
    data = b"".join(line.strip() + b"\n" for line in lines if line.strip())
    if b"\nENDFONT" not in data:
        raise ValueError("not a whole BDF file")
    header, *entries = re.sub(rb"(?m)^COMMENT\b.*\n", b"", data).split(b"\nSTARTCHAR")
    properties = dict(re.findall(r'^(\w+) +"?(.*?)"?$', header.decode("latin-1"), re.MULTILINE))
    codec = _codec(properties.get("CHARSET_REGISTRY", ""), properties.get("CHARSET_ENCODING", ""))
    found = ((re.search(rb"(?m)^ENCODING\s+(\d+)", entry), entry) for entry in entries)
    by_code = {_unicode(int(code[1]), codec): entry for code, entry in found if code}

    def glyph(code: int) -> Glyph:
        # Pillow's BdfFontFile stops at code 255, so its glyph reader is called directly.
        entry = b"STARTCHAR unnamed\n" + by_code[code].partition(b"\n")[2] + b"\n"
        if not (read := BdfFontFile.bdf_char(io.BytesIO(entry))):
            raise ValueError("not a whole glyph")
        _, _, ((advance, _), (left, top, _, _), _), image = read
        ink = np.array(image, bool) if all(image.size) else np.zeros((0, 0), bool)
        return Glyph.cropped(ink, left, top, advance)

    ascent, descent = (int(properties.get(key, 0)) for key in ("FONT_ASCENT", "FONT_DESCENT"))
    return _bitmap_font(by_code.keys(), glyph, Span(-ascent, descent))


def _codec(registry: str, encoding: str) -> str | None:
    """The codec for a bitmap font's codes, or None if they are Unicode already."""
    registry, encoding = registry.lower(), encoding.lower()
    if registry in ("", "iso10646", "unicode", "fontspecific") or encoding == "fontspecific":
        return None
    for name in (f"{registry}-{encoding}", encoding, registry.partition(".")[0]):
        try:
            codec = codecs.lookup(name).name
        except LookupError:
            continue
        # One-byte sets only: BDF numbers the Asian ones by row and cell, which no codec reads.
        if len(b"\xb0\xa1".decode(codec, "replace")) == 2:
            return codec
    raise RefusedError(f"is encoded as {registry}-{encoding}: use its Unicode (ISO10646) version")


def _unicode(code: int, codec: str | None) -> int:
    return ord(bytes([code]).decode(codec, "ignore") or "\0") if codec and code <= 0xFF else code


def _from_module(source: bytes, wanted: Collection[int]) -> Typeface:
    module = ModuleType("font")
    exec(source, module.__dict__)
    font = FontModule(module)
    stand_in = font.bitmap(_NOT_A_CHARACTER)

    def glyph(code: int) -> Glyph:
        data, width, x_step, y_step, flip = font.bitmap(code)
        y, x = np.mgrid[: font.height, :width]
        bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
        return Glyph.cropped(bits[(x * x_step + y * y_step) ^ flip].astype(bool), 0, 0, width)

    codes = [code for code in wanted if font.bitmap(code) != stand_in or chr(code) in " ?"]
    return _bitmap_font(codes, glyph, Span(0, font.height))


def _from_freetype(face: Any, data: bytes, wanted: Collection[int]) -> Typeface:
    numbers = _glyph_numbers(face)
    typeface = Typeface(numbers, has_one_size=not face.is_sfnt and face.num_fixed_sizes == 1)
    letters = sorted(LETTERS & numbers.keys())
    letters = letters or [
        code for code in sorted(wanted) if code in numbers and chr(code).isalpha()
    ]
    samples = [numbers[code] for code in letters[:_MOST_SAMPLES]]
    typeface.strikes = [_strike(face, index) for index in range(face.num_fixed_sizes)]
    if face.is_scalable:
        typeface.outlines = functools.cache(functools.partial(_hinted, face))
        typeface.opentype = data if face.is_sfnt else None
        # A smooth font may have bitmaps for a few glyphs alone, or blank ones.
        typeface.strikes = [s for s in typeface.strikes if _has_glyphs(s, samples)]
        if not typeface.strikes and (grid := find_grid([_outline(face, n) for n in samples])):
            typeface.strikes = [_on_grid(face, grid)]
    return typeface


def _glyph_numbers(face: Any) -> dict[int, int]:
    by_encoding = {charmap.encoding_name: charmap for charmap in face.charmaps}
    codec = None
    if "FT_ENCODING_UNICODE" not in by_encoding:  # which FreeType would have chosen
        face.set_charmap(by_encoding.get("FT_ENCODING_MS_SYMBOL") or face.charmaps[0])
        encoding, registry = ctypes.c_char_p(), ctypes.c_char_p()
        freetype.raw.FT_Get_BDF_Charset_ID(face._FT_Face, *map(ctypes.byref, (encoding, registry)))
        if registry.value and encoding.value:
            codec = _codec(registry.value.decode(), encoding.value.decode())
        else:
            codec = "mac-roman" if face.charmap.platform_id == 1 else "cp1252"
    numbers = {_unicode(code, codec): number for code, number in face.get_chars() if number}
    if "FT_ENCODING_MS_SYMBOL" in by_encoding:
        numbers = {c & 0xFF: n for c, n in numbers.items() if c & ~0xFF == _SYMBOL_PAGE} | numbers
    return numbers


def _has_glyphs(strike: Drawing, numbers: list[int]) -> bool:
    try:
        return all(strike.glyph(number).ink.size for number in numbers)
    except freetype.FT_Exception:
        return False


def _strike(face: Any, index: int) -> Drawing:
    @functools.cache
    def glyph(number: int) -> Glyph:
        face.select_size(index)
        try:
            face.load_glyph(number, freetype.FT_LOAD_TARGET_MONO)
        except freetype.FT_Exception:
            if face.num_fixed_sizes == 1:
                raise
            return Glyph.cropped(np.zeros((0, 0), bool), 0, 0, 0)  # only other strikes have it
        return _rendered(face.glyph)

    face.select_size(index)
    size = face.size
    return Drawing(glyph, size.y_ppem, Span(-size.ascender // 64, -size.descender // 64))


def _hinted(face: Any, em: int) -> Drawing:
    @functools.cache
    def glyph(number: int) -> Glyph:
        face.set_pixel_sizes(0, em)
        face.load_glyph(number, freetype.FT_LOAD_TARGET_MONO | freetype.FT_LOAD_NO_BITMAP)
        return _rendered(face.glyph)

    return Drawing(glyph, em, is_smooth=True)


def _on_grid(face: Any, grid: Grid) -> Drawing:
    fine = _SAMPLES_ACROSS

    @functools.cache
    def glyph(number: int) -> Glyph:
        outline = _outline(face, number)
        advance = int(face.glyph.advance.x / grid.pitch + 0.55)
        if not outline:
            return Glyph.cropped(np.zeros((0, 0), bool), 0, 0, advance)
        # The loaded outline is in the font's units, which FreeType takes for 64ths of a pixel.
        loaded = ctypes.byref(face.glyph.outline._FT_Outline)
        origin = (ctypes.c_long(-round(units)) for units in (grid.shift(outline), grid.rise))
        freetype.raw.FT_Outline_Translate(loaded, *origin)
        factor = round(0x10000 * 64 * fine / grid.pitch)
        freetype.raw.FT_Outline_Transform(
            loaded, ctypes.byref(freetype.Matrix(factor, 0, 0, factor))
        )
        ink, left, top, _ = _rendered(face.glyph)
        x, y = (fine // 2 - left) % fine, (fine // 2 - top) % fine
        return Glyph.cropped(ink[y::fine, x::fine], (left + x) // fine, (top + y) // fine, advance)

    return Drawing(glyph, face.units_per_EM / grid.pitch)


def _outline(face: Any, number: int) -> Outline:
    face.load_glyph(number, freetype.FT_LOAD_NO_SCALE)
    outline = face.glyph.outline
    if not outline.n_points:
        return []
    points = np.c_[np.array(outline.points, float), np.array(outline.tags) & 1]
    contours = (points[start + 1 : end + 1] for start, end in pairwise([-1, *outline.contours]))
    return [contour for contour in contours if len(contour) > 2]


def _rendered(slot: Any) -> Glyph:
    if slot.format != freetype.FT_GLYPH_FORMAT_BITMAP:
        box = slot.outline.get_cbox()
        if max(box.xMax - box.xMin, box.yMax - box.yMin) > 64 * _MOST_GLYPH_SIDE:
            raise RefusedError(f"has a glyph over {_MOST_GLYPH_SIDE} pixels across: use another")
        slot.render(freetype.FT_RENDER_MODE_MONO)
    bitmap = slot.bitmap
    data = ctypes.string_at(bitmap._FT_Bitmap.buffer, bitmap.rows * bitmap.pitch)
    bits = np.unpackbits(np.frombuffer(data, np.uint8).reshape(bitmap.rows, bitmap.pitch), axis=1)
    # Of a grey pixel, the top bit decides.
    depth = {freetype.FT_PIXEL_MODE_MONO: 1, freetype.FT_PIXEL_MODE_GRAY2: 2}.get(bitmap.pixel_mode)
    depth = depth or (4 if bitmap.pixel_mode == freetype.FT_PIXEL_MODE_GRAY4 else 8)
    ink = bits[:, ::depth][:, : bitmap.width].astype(bool)
    return Glyph.cropped(ink, slot.bitmap_left, -slot.bitmap_top, round(slot.advance.x / 64))
