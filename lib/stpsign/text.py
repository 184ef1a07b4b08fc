"""Unicode text in proportional fonts: measuring, wrapping, drawing and scrolling.

A glyph is a run of columns, each a whole number of bytes, with the top pixel in bit 0.
"""

# Viper needs int() around len().

import time
from array import array

import framebuf
import micropython
from micropython import const

from ._canvas import check_colour, pixel_bits
from ._errors import choice, number, refuse, whole
from ._formats import INVISIBLE, MAX_SCALE

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from viper import ptr8, ptr16

    from ._formats.interfaces import Bitmap, FontToPy, GlyphSource
    from ._sign import Sign

__all__ = ["Font", "Scroller"]

_ALIGNMENTS = ("left", "centre", "center", "right")
_MAX_HEIGHT = 128
_CACHE_BYTES = 6144
_CACHE_ENTRY_BYTES = 40  # what the heap spends on a glyph besides its columns
_TAB, _NEWLINE, _SPACE = 0x09, 0x0A, 0x20
# A scroller's distance is tenths of a pixel a second times milliseconds: floats would allocate.
_PIXEL = 10000
_type, _len = type, len  # MicroPython takes 10 µs to find a built-in


def _source_for(source: "str | FontToPy | None") -> "GlyphSource":
    if source is None:
        from ._formats.font5x7 import BuiltIn

        return BuiltIn()
    from ._formats.font_sources import FontFile, FontModule

    return FontFile(source) if isinstance(source, str) else FontModule(source)


def _hollow_box(height: int) -> "Bitmap":
    """What a missing character looks like. A blank column follows it."""
    size = (height + 7) // 8
    side = ((1 << height) - 1).to_bytes(size, "little")
    middle = (1 | 1 << height - 1).to_bytes(size, "little")
    inside = max(1, height // 2 - 1)
    return side + middle * inside + side + bytes(size), inside + 3, size * 8, 1, 0


class Font:
    """The built-in 5x7 font, a converted font file, or a font_to_py module."""

    def __init__(self, source: "str | FontToPy | None" = None, scale: int = 1) -> None:
        self._scale = whole("scale", scale, 1, MAX_SCALE)
        self._source = _source_for(source)
        self._source_height = whole(
            "source", self._source.height, 1, _MAX_HEIGHT, "the font's height"
        )
        self.height: int = self._source_height * scale
        self._gap: int = self._source.gap * scale
        self.line_height: int = self.height + self._gap
        self._column_bytes = (self.height + 7) // 8
        self._cache: "dict[int, bytes]" = {}
        self._cached_bytes = 0
        self._pen = new_pen(0, 0, 0, self, [0])

    def __repr__(self) -> str:
        return "<Font, %d pixels high>" % self.height

    def width(self, text: str) -> int:
        """The width in pixels of the longest line."""
        return max(self._width(self.glyphs(line)) for line in _lines(text))

    def wrap(self, text: str, width: int) -> "list[str]":
        """Break text into lines of at most `width` pixels, inside a word only if it must."""
        room = whole("width", width, 1, 0xFFFF) + self._gap
        space = self._advance(" ")
        lines = []
        for paragraph in _lines(text):
            words: "list[str]" = []
            used = -space
            for word in paragraph.split(" "):
                for piece, advance in self._pieces(word, room):
                    if words and used + space + advance > room:
                        if not piece:
                            continue
                        if any(words):  # an indent gives way to the word after it
                            lines.append(" ".join(words).rstrip(" "))
                        words, used = [], -space
                    words.append(piece)
                    used += space + advance
            lines.append(" ".join(words).rstrip(" "))
        return lines

    def draw(
        self, sign: "Sign", text: str, x: int, y: int, colour: int = -1, align: str = "left"
    ) -> None:
        """Draw text with its top at `y` and its left edge, centre or right edge at `x`.

        The default colour is full white on any canvas. The background is left as it is.
        """
        if align != "left":
            choice("align", align, _ALIGNMENTS)
        if not _type(x) is _type(y) is int:
            refuse("x", (x, y), "whole numbers; // divides to one", "the place")
        bits = pixel_bits(sign)
        check_colour("colour", colour, bits)
        pen = self._pen  # kept, as making one takes as long as drawing two characters
        pen[0], pen[1] = sign.width, sign.height
        pen[2], pen[5] = bits, colour & 0xFFFF
        for line in _lines(text):
            codes, left = _codes(line), x
            if align != "left":
                left -= self._width(self.glyphs(line)) // (1 if align == "right" else 2)
            try:  # straight from the cache, as a list of glyphs takes as long as painting them
                if codes:
                    paint(sign.buffer, left, y, pen, self._cache, 0, codes)
            except KeyError:
                paint(sign.buffer, left, y, pen, self.glyphs(line), 0, None)
            y += self.line_height

    def lacks(self, text: str) -> str:
        """The characters that it would draw as a box, once each."""
        codes = sorted(set(_codes(text)) - set(INVISIBLE + (_TAB, _NEWLINE)))
        bitmaps = self._source.bitmaps(codes)
        return "".join([chr(code) for code, bitmap in zip(codes, bitmaps) if not bitmap])

    def _pieces(self, word: str, room: int) -> "list[tuple[str, int]]":
        """A word and its advance, in several pieces if it is wider than a line."""
        advance = self._advance(word)
        if advance <= room:
            return [(word, advance)]
        pieces = []
        piece, used = "", 0
        for character, glyph in zip(word, self.glyphs(word)):
            advance = len(glyph) // self._column_bytes
            if piece and used + advance > room:
                pieces.append((piece, used))
                piece, used = "", 0
            piece += character
            used += advance
        return pieces + [(piece, used)]

    def _advance(self, text: str) -> int:
        return sum(map(len, self.glyphs(text))) // self._column_bytes

    def _width(self, glyphs: "list[bytes]") -> int:
        return max(0, sum(map(len, glyphs)) // self._column_bytes - self._gap)

    def glyphs(self, text: str) -> "list[bytes]":
        """The columns of each character, as a font file holds them."""
        codes, cache = _codes(text), self._cache
        try:
            return [cache[code] for code in codes]
        except KeyError:
            self._load(set(codes))
            return [self._cache[code] for code in codes]

    def _load(self, codes: "set[int]") -> None:
        if self._cached_bytes > _CACHE_BYTES:
            self._cache = {code: self._cache[code] for code in codes if code in self._cache}
            self._cached_bytes = 0
        missing = [code for code in codes if code not in self._cache]
        asked = [_SPACE if code in (_TAB, _NEWLINE) else code for code in missing]
        for code, bitmap in zip(missing, self._source.bitmaps(asked)):
            glyph = b"" if code in INVISIBLE else self._to_glyph(bitmap)
            self._cache[code] = glyph
            self._cached_bytes += len(glyph) + _CACHE_ENTRY_BYTES

    def _to_glyph(self, bitmap: "Bitmap | None") -> bytes:
        height, scale, size = self._source_height, self._scale, self._column_bytes
        data, width, x_step, y_step, flip = bitmap or _hollow_box(height)
        glyph = bytearray(width * scale * size)
        to_columns(glyph, size, data, width, height, x_step, y_step, flip, scale)
        return bytes(glyph)


def new_pen(width: int, height: int, bits: int, font: Font, colours: "list[int]") -> "array[int]":
    """What `paint` needs to know of the canvas and the font; then one colour, or one a glyph."""
    return array("H", [width, height, bits, (font.height + 7) // 8, len(colours) > 1] + colours)


def _codes(text: str) -> "Sequence[int]":
    utf8 = text.encode()
    return utf8 if _len(utf8) == _len(text) else code_points(utf8, len(utf8))


def _lines(text: str) -> "Sequence[str]":
    if not isinstance(text, str):
        raise TypeError("text must be a str, not %r" % (text,))
    # split() searches the table of interned strings for each piece, even a lone one.
    return text.split("\n") if "\n" in text else (text,)


class Scroller:
    """A line that crosses the sign or a `box` towards `direction`, at `speed` pixels a second."""

    def __init__(
        self,
        sign: "Sign",
        text: str,
        font: "Font | None" = None,
        speed: float = 40,
        y: "int | None" = None,
        colour: int = -1,
        background: int = 0,
        direction: str = "left",
        box: "Sequence[int] | None" = None,
        *,
        _in_step: bool = False,
    ) -> None:
        """Scrollers of one speed that are `_in_step` move at the same moments."""
        if not isinstance(text, str):
            raise TypeError("text must be a str, not %r" % (text,))
        font = font or Font()
        if not isinstance(font, Font):
            refuse("font", font, "a Font")
        self._bits = pixel_bits(sign)
        check_colour("colour", colour, self._bits)
        check_colour("background", background, self._bits)
        self._sign: "framebuf.FrameBuffer" = sign
        self._canvas, self._width, self._height = sign.buffer, sign.width, sign.height
        self._rate = round(number("speed", speed, 1, 1000) * 10)
        self._band, self._in_step = font.height, _in_step
        self._window: "tuple[Sign, int, int] | None" = None
        height = sign.height if box is None else _checked_box(sign, box)[3]
        self._top = (height - font.height) // 2 if y is None else whole("y", y, -9999, 9999)
        if box is not None:
            self._confine(sign, *box)
        self._rightwards = choice("direction", direction, ("left", "right")) == "right"
        self._pen = new_pen(self._width, self._height, self._bits, font, [colour & 0xFFFF])
        self._background = background
        self._glyphs = font.glyphs(text)
        self._column_bytes = (font.height + 7) // 8
        self.restart()

    def _confine(self, sign: "Sign", x: int, y: int, width: int, height: int) -> None:
        """Draw on a canvas of its own, which holds the line's rows that are in the box."""
        first, end = max(self._top, 0), min(self._top + self._band, height)
        self._top -= first
        self._width, self._height = width, max(end - first, 1)
        self._canvas = memoryview(bytearray((width * self._bits + 7) // 8 * self._height))
        self._sign = framebuf.FrameBuffer(self._canvas, width, self._height, sign.format)
        if first < end:
            self._window = sign, x, y + first

    def restart(self) -> None:
        """Go back to the edge. Time counts from the next step()."""
        # The leftmost glyph that is not off to the left, and where it is.
        self._first = len(self._glyphs) if self._rightwards else 0
        self._x = 0 if self._rightwards else self._width
        self._fraction = 0
        self._stepped_at: "int | None" = None

    def step(self) -> bool:
        """Draw the text where it is by now; False once it has left. Allocates nothing."""
        # In two functions, each with so little state that its frame stays off the heap.
        self._advance()
        self._sign.fill_rect(0, self._top, self._width, self._band, self._background)
        paint(self._canvas, self._x, self._top, self._pen, self._glyphs, self._first, None)
        if self._window:
            self._window[0].blit(self._sign, self._window[1], self._window[2])
        return self._x < self._width if self._rightwards else self._first < len(self._glyphs)

    def _advance(self) -> None:
        now, x, first = time.ticks_ms(), self._x, self._first
        if self._stepped_at is not None:
            travelled = self._fraction + time.ticks_diff(now, self._stepped_at) * self._rate
            self._fraction = travelled % _PIXEL
            x += travelled // _PIXEL if self._rightwards else -(travelled // _PIXEL)
        elif self._in_step:
            self._fraction = now % _PIXEL * self._rate % _PIXEL  # type: ignore[operator]
        while x > 0 and first and self._rightwards:
            first -= 1
            x -= len(self._glyphs[first]) // self._column_bytes
        while x <= 0 and first < len(self._glyphs):
            end = x + len(self._glyphs[first]) // self._column_bytes
            if end > 0:
                break
            x = end
            first += 1
        self._stepped_at, self._x, self._first = now, x, first  # type: ignore[assignment]

    def wait_ms(self) -> int:
        """How long until the text has moved a pixel since the last step()."""
        if self._stepped_at is None:
            return 0
        due = (_PIXEL - self._fraction + self._rate - 1) // self._rate
        return max(0, due - time.ticks_diff(time.ticks_ms(), self._stepped_at))


def _checked_box(sign: "Sign", box: "Sequence[int]") -> "Sequence[int]":
    if not (
        isinstance(box, (list, tuple))
        and [type(number) for number in box] == [int] * 4
        and 0 <= box[0] < box[0] + box[2] <= sign.width
        and 0 <= box[1] < box[1] + box[3] <= sign.height
    ):
        refuse("box", box, "(x, y, width, height) within %dx%d" % (sign.width, sign.height))
    return box


@micropython.viper
def code_points(utf8: ptr8, size: int):  # type: ignore[no-untyped-def]
    """Iterating over a str would search the table of interned strings for each character."""
    codes = []
    at = 0
    while at < size:
        code = utf8[at]
        at += 1
        if code >= 0xC0:
            code &= 0x1F if code < 0xE0 else 0x0F
            end = at + 3
            while at < size and at < end and utf8[at] & 0xC0 == 0x80:
                code = code << 6 | utf8[at] & 0x3F
                at += 1
        codes.append(code)
    return codes


@micropython.viper
def to_columns(  # type: ignore[no-untyped-def]
    glyph: ptr8,
    column_bytes: int,
    bitmap: ptr8,
    width: int,
    height: int,
    x_step: int,
    y_step: int,
    flip: int,
    scale: int,
):
    """Enlarge a bitmap into a blank glyph. Pixel (x, y) is bit (x*x_step + y*y_step) ^ flip."""
    # Counting down takes less code, and so less RAM, than range().
    while width:
        width -= 1
        y = height
        while y:
            y -= 1
            bit = (width * x_step + y * y_step) ^ flip
            across = scale * (bitmap[bit >> 3] >> (bit & 7) & 1)
            while across:
                across -= 1
                column = (width * scale + across) * column_bytes
                down = scale
                while down:
                    down -= 1
                    row = y * scale + down
                    glyph[column + (row >> 3)] |= 1 << (row & 7)


@micropython.viper
def paint(canvas: ptr8, x: int, top: int, pen: ptr16, glyphs, first: int, codes):  # type: ignore[no-untyped-def]  # noqa: ANN001
    """Draw from glyphs[first] to the canvas's right edge. Allocates nothing.

    If there are `codes`, it draws those, and `glyphs` is a dict by code.
    It works in bands of eight rows, so that a mask clips them and the inner loops check nothing.
    """
    left = x  # the first three arguments stay in registers, so `x` is the one that moves
    width = pen[0]
    height = pen[1]
    pixel_bits = pen[2]
    column_bytes = pen[3]
    row_bytes = (width * pixel_bits + 7) >> 3
    length = len  # finding it would take longer than painting a glyph
    by_code = bool(codes)
    count = int(length(codes if by_code else glyphs))
    colour = pen[5] if count else 0
    band = column_bytes
    while band:
        band -= 1
        y = top + (band << 3)
        if y <= -8 or y >= height:
            continue
        above = 0 - y if y < 0 else 0
        inside = 0xFF if y + 8 <= height else (1 << height - y) - 1
        row = (y + above) * row_bytes
        x = left
        index = first
        while index < count and x < width:
            glyph = glyphs[codes[index]] if by_code else glyphs[index]
            if pen[4]:
                colour = pen[5 + index]
            index += 1
            columns = ptr8(glyph)
            end = int(length(glyph))
            at = band
            while at < end and x < width:
                bits = (columns[at] & inside) >> above
                if bits and x >= 0:
                    cell = row + (x * pixel_bits >> 3)
                    if pixel_bits == 8:
                        while bits:  # four rows a turn, as the loop costs more than its work
                            if bits & 1:
                                canvas[cell] = colour
                            if bits & 2:
                                canvas[cell + row_bytes] = colour
                            if bits & 4:
                                canvas[cell + (row_bytes << 1)] = colour
                            if bits & 8:
                                canvas[cell + row_bytes * 3] = colour
                            bits >>= 4
                            cell += row_bytes << 2
                    elif pixel_bits == 16:
                        while bits:
                            if bits & 1:
                                canvas[cell] = colour
                                canvas[cell + 1] = colour >> 8
                            bits >>= 1
                            cell += row_bytes
                    else:
                        pixel = 0x80 >> (x & 7)
                        lit = pixel if colour else 0
                        while bits:
                            if bits & 1:
                                canvas[cell] = canvas[cell] & (pixel ^ 0xFF) | lit
                            bits >>= 1
                            cell += row_bytes
                at += column_bytes
                x += 1
