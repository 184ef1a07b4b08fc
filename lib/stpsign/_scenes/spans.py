"""Draws words in parts, which have their own colours, blink, or change as they scroll."""

import framebuf

from .._canvas import pixel_bits
from ..text import Scroller, new_pen, paint
from .words import same_place

if False:  # for types only
    from array import array

    from .._plan.keys import Json
    from ..text import Font
    from . import Pace
    from .stage import Stage
    from .words import Words

    # For when what blinks is off, and so painted as the paper; and for when it is lit.
    Pens = tuple[array[int], array[int]]


def _pens(
    stage: "Stage", settings: "Json", words: "Words", font: "Font", sizes: "list[int]"
) -> "Pens":
    """For a line with so many glyphs from each part."""
    sign, (ink, paper) = stage.sign, stage.colours(settings)
    lit, unlit = [], []
    for span, size in zip(words.spans, sizes):
        colour = ink
        if sign.format == framebuf.RGB565:
            colour = sign.rgb(*span.colour)
        elif sign.format == framebuf.GS8 and not paper:
            colour = max(span.colour) or ink
        lit += [colour] * size
        unlit += [paper if span.blink else colour] * size
    shape = sign.width, sign.height, pixel_bits(sign), font
    pen = new_pen(*shape, colours=lit)
    return new_pen(*shape, colours=unlit) if words.blinks else pen, pen


class Page:
    """Still lines. Once they are laid out, blinking allocates nothing."""

    def __init__(self, stage: "Stage", settings: "Json", words: "Words", font: "Font") -> None:
        self._stage, self._settings, self._words, self._font = stage, settings, words, font
        self._lines: "list[tuple[Pens, list[bytes], int, int]]" = []
        self._is_lit: "bool | None" = None

    def lay_out(self, lines: "list[str]", first: int, x: int, y: int, align: str) -> None:
        """Place lines[first:] as `Font.draw` would. They are the item's words, wrapped."""
        font, parts = self._font, self._words.parts
        text, end = "".join(parts), 0
        for number, line in enumerate(lines):
            start = max(end, text.find(line, end))
            end = start + len(line)
            if number < first:
                continue
            sizes, at = [], 0
            for part in parts:
                sizes.append(max(0, min(end, at + len(part)) - max(start, at)))
                at += len(part)
            sizes[-1] += len(line) - sum(sizes)  # paint() trusts each glyph to have a colour
            pens = _pens(self._stage, self._settings, self._words, font, sizes)
            left = x if align == "left" else x - font.width(line) // (1 if align == "right" else 2)
            self._lines.append((pens, font.glyphs(line), left, y))
            y += font.line_height

    def draw(self, is_lit: bool) -> None:
        self._is_lit = is_lit
        for pens, glyphs, x, y in self._lines:
            paint(self._stage.sign.buffer, x, y, pens[is_lit], glyphs, 0, None)

    def blink(self, is_lit: bool) -> None:
        if is_lit != self._is_lit and self._words.blinks:
            self.draw(is_lit)
            self._stage.is_changed = True


class SpanScroller(Scroller):
    """When the words change, the glyph at the left edge stays where it is."""

    def __init__(
        self,
        stage: "Stage",
        settings: "Json",
        words: "Words",
        font: "Font",
        pace: "Pace",
        starts_in_view: bool,
    ) -> None:
        self._stage, self._settings, self._words = stage, settings, words
        self._font, self._pace = font, pace
        speed, paper = settings["speed"], stage.colours(settings)[1]
        super().__init__(
            stage.sign,
            "",
            font,
            speed,
            None,
            0,
            paper,
            settings["direction"],
            _in_step=stage.is_zone,
        )
        self._sizes: "list[int]" = []
        self._reword()
        self.restart()
        if starts_in_view:  # it has just outgrown its box, and should not vanish
            self._x = self._width if self._rightwards else 0

    def step(self) -> bool:
        if self._words.refresh():
            self._reword()
        if self._words.blinks:
            self._pen = self._pens[self._pace.is_lit()]
        return Scroller.step(self)

    def _reword(self) -> None:
        runs, old = list(map(self._font.glyphs, self._words.parts)), self._sizes
        self._sizes = list(map(len, runs))
        self._pens = _pens(self._stage, self._settings, self._words, self._font, self._sizes)
        self._glyphs, self._pen = [glyph for run in runs for glyph in run], self._pens[1]
        self._first = same_place(self._first, old, self._sizes)
