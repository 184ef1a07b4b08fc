"""Fonts of any type, as font files for the board."""

from collections.abc import Collection, Iterable
from itertools import chain, count
from pathlib import Path

from stpsign._plan.host import asset_format
from stpsign_host.convert import _typefaces, scripts, sources
from stpsign_host.convert._asset_writer import Ink, font_file
from stpsign_host.convert._glyphs import Drawing, Glyph, Span
from stpsign_host.convert._sans import SANS, SANS_HEIGHTS
from stpsign_host.convert._shaping import Shaper
from stpsign_host.convert._sizing import Fit, Needs, Size, fit
from stpsign_host.convert._typefaces import LETTERS, Typeface
from stpsign_host.convert.converted import FIRST_PIECES, with_words
from stpsign_host.convert.scripts import Run
from stpsign_host.convert.sources import RefusedError
from stpsign_host.convert.warning_log import log

# Kept whatever the show says, so that a later message is likely to find its letters: Latin,
# Greek, Cyrillic, Hebrew, dashes and quotes, the euro sign and arrows.
_USUAL_RANGES = (
    (0x20, 0x7E),
    (0xA0, 0x17F),
    (0x218, 0x21B),
    (0x386, 0x3CE),
    (0x400, 0x45F),
    (0x490, 0x491),
    (0x5D0, 0x5EA),
    (0x2010, 0x2026),
    (0x20AC, 0x20AC),
    (0x2190, 0x2193),
)
_USUAL = frozenset(code for first, last in _USUAL_RANGES for code in range(first, last + 1))
# From Hebrew to Lao, one letter brings its block of 128, and Arabic's bring their joined forms.
_ALPHABETS, _BLOCK = range(0x580, 0xF00), 128
_FORMS = {0x600: range(0xFE80, 0xFEFD), 0x680: range(0xFB56, 0xFC00)}
_SPACE, _NO_BREAK_SPACE = 0x20, 0xA0


def convert_font(path: str | Path, size: int = 16, characters: str = "") -> bytes:
    """A font file with the usual European characters and `characters`, where the font has them.

    `path` may be "sans". `size` is the line's height in pixels; a BDF or PCF font keeps its own.
    """
    if not 5 <= size <= asset_format.MAX_FONT_HEIGHT:
        raise ValueError(f"size must be from 5 to {asset_format.MAX_FONT_HEIGHT}, not {size}")
    letters = "".join(map(chr, sorted(LETTERS)))
    source = SANS if path == SANS else Path(path)
    return font_for(source, Size(size), [Run(letters, 0), *scripts.runs_of([characters])])


def font_for(source: str | Path, size: Size, runs: Collection[Run], spare: str = "") -> bytes:
    """A font that is sized for `runs` and holds them shaped. It keeps `spare` characters too."""
    if not isinstance(source, Path):
        return _sans(size, runs)
    asked = spare + "".join(run.text + scripts.mirrored(run) for run in runs)
    wanted = _with_alphabets(set(map(ord, asked)))
    data = sources.read(source)
    with sources.decoding(source, "a font_to_py module" if source.suffix == ".py" else "a font"):
        typeface = _typefaces.read_typeface(source, data, wanted)
        if typeface.has_one_size and size.is_binding:
            raise RefusedError("has one size, and size is for TTF and OTF fonts: use scale")
        conversion = _Conversion(typeface, runs, wanted)
        fitted = fit(typeface, size, conversion.needs)
        converted = conversion.file(fitted)
    if fitted.warning:
        log.warning("%s %s", source.name, fitted.warning)
    return converted


def _sans(size: Size, runs: Collection[Run]) -> bytes:
    small, large = SANS_HEIGHTS
    height = large if size.line >= large else small
    times = max(size.line // height, 1)
    typeface = _typefaces.sans(height)
    conversion = _Conversion(typeface, runs, typeface.numbers.keys())
    drawing, _, (top, bottom), *_ = fit(typeface, size, conversion.needs)
    if size.is_given and size.line != height * times:
        drawn = f"so it is drawn at {height * times}: use {small} or a multiple of {large}"
        log.warning("size %d is off the grid of %s, %s", size.line, SANS, drawn)
    return conversion.file(Fit(drawing, times, Span(top * times, bottom * times)))


def _with_alphabets(asked: set[int]) -> set[int]:
    blocks = {code - code % _BLOCK for code in asked if code in _ALPHABETS}
    more = (chain(range(start, start + _BLOCK), _FORMS.get(start, ())) for start in blocks)
    return {code for code in chain(_USUAL, asked, *more) if code >= _SPACE}


class _Conversion:
    def __init__(self, typeface: Typeface, runs: Collection[Run], wanted: Iterable[int]) -> None:
        self._numbers = {c: typeface.numbers[c] for c in wanted if c in typeface.numbers}
        if _SPACE in self._numbers and any(run.level or run.needs_shaping for run in runs):
            # A line that must not wrap is written with these.
            self._numbers.setdefault(_NO_BREAK_SPACE, self._numbers[_SPACE])
        if not self._numbers:
            raise RefusedError("has none of the show's characters: use another font")
        distinct = {run.key: run for run in runs if run.needs_shaping}.values()
        shapers = {run: Shaper(typeface, run) for run in distinct}
        self._shapers = {run: shaper for run, shaper in shapers.items() if shaper.is_whole}
        shaped = {run.key for run in self._shapers}
        unshaped = scripts.visible("".join(run.text for run in runs if run.key not in shaped))
        self._used = set(map(ord, unshaped))
        self.needs = Needs(
            self._used_glyphs,
            lambda drawing: self._glyphs(drawing, LETTERS),
            lambda drawing: self._glyphs(drawing, self._numbers),
        )

    def _glyphs(self, drawing: Drawing, codes: Iterable[int]) -> list[Glyph]:
        return [drawing.glyph(self._numbers[code]) for code in codes if code in self._numbers]

    def _used_glyphs(self, drawing: Drawing) -> list[Glyph]:
        glyphs = self._glyphs(drawing, self._used)
        glyphs += [piece for shaper in self._shapers.values() for piece in shaper.pieces(drawing)]
        if any(glyph.ink.size for glyph in glyphs):
            # With a capital, so that a text of dots or small letters is not blown up.
            return glyphs + self._glyphs(drawing, [ord("H")])
        return self._glyphs(drawing, LETTERS) or self._glyphs(drawing, self._numbers)

    def file(self, fitted: Fit) -> bytes:
        height = fitted.line.height
        if not 1 <= height <= asset_format.MAX_FONT_HEIGHT:
            limit = asset_format.MAX_FONT_HEIGHT
            raise RefusedError(f"is {height} pixels high: the limit is {limit}")
        found = {code: self._cell(code, fitted) for code in self._numbers}
        cells = {code: cell for code, cell in found.items() if cell is not None}
        words = self._add_pieces(cells, fitted)
        if len(cells) > asset_format.MAX_GLYPHS:
            raise RefusedError(
                f"would have {len(cells)} glyphs: the limit is {asset_format.MAX_GLYPHS}"
            )
        return with_words(font_file(height, cells), words)

    def _cell(self, code: int, fitted: Fit) -> Ink | None:
        """None if the glyph cannot be made to fit the line."""
        line, character, movable = fitted.line, chr(code), None
        for drawing, times in chain([(fitted.drawing, fitted.times)], fitted.smaller()):
            glyph = drawing.glyph(self._numbers[code]).enlarged(times)
            if len(glyph.ink) > line.height:
                continue
            movable = movable or glyph
            # A letter shrinks to stay on the baseline; anything else may move instead.
            would_part = glyph.bottom > line.bottom and Run(character, 0).needs_shaping
            if not character.isalpha() or (glyph.top >= line.top and not would_part):
                return glyph.in_cell(line)
        return movable.in_cell(line) if movable else None

    def _add_pieces(self, cells: dict[int, Ink], fitted: Fit) -> dict[str, str]:
        """Give each piece of a shaped run a private code point. Returns the runs in those."""
        free = [(code for code in count(first) if code not in cells) for first in FIRST_PIECES]
        codes: dict[tuple[bool, bytes], int] = {}
        words = {}
        for run, shaper in self._shapers.items():
            word = ""
            for piece in shaper.pieces(fitted.drawing):
                cell = piece.enlarged(fitted.times).in_cell(fitted.line)
                if (key := (run.is_leftward, cell.tobytes())) not in codes:
                    codes[key] = next(free[run.is_leftward])
                    cells[codes[key]] = cell
                word += chr(codes[key])
            words[run.key] = word
        return words
