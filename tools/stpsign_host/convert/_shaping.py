"""Joins letters and places marks with HarfBuzz, and cuts the result into glyphs for the board."""

import unicodedata
from collections.abc import Collection, Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
import uharfbuzz

from stpsign_host.convert._glyphs import Drawing, Glyph, extent
from stpsign_host.convert._typefaces import Typeface
from stpsign_host.convert.scripts import Run, visible

_THAI_AND_LAO = range(0xE00, 0xF00)
# No line may end after Thai's and Lao's leading vowels, or start with their trailing ones.
_LEADING = "เแโใไເແໂໃໄ"
_TRAILING = "ะาำๅๆฯະາຳໆ"


class _Shaped(NamedTuple):
    """A glyph of a run. Distances are in ems."""

    number: int
    cluster: int  # the index of its first character
    is_mark: bool
    across: float = 0
    up: float = 0
    kerning: float = 0


def forms(run: Run, codes: Collection[int]) -> list[tuple[str, int]]:
    """A run in the order of reading, as far as characters can shape it, such as Arabic's forms.

    Each comes with the index of the character that it is for. One that `codes` lacks is "\\0".
    """
    listed = [0, *codes]
    numbers = {code: number for number, code in enumerate(listed)}
    functions = uharfbuzz.FontFuncs()
    functions.set_nominal_glyph_func(lambda _, code, __: numbers.get(code, 0))
    font = uharfbuzz.Font(uharfbuzz.Face(b""))
    font.funcs = functions
    glyphs = _shape(font, run).glyph_infos[:: -1 if run.is_leftward else 1]
    return [(chr(listed[glyph.codepoint]), glyph.cluster) for glyph in glyphs]


def _shape(font: Any, run: Run) -> Any:
    buffer = uharfbuzz.Buffer()
    buffer.add_codepoints([ord(character) for character in run.text])
    buffer.direction = "rtl" if run.is_leftward else "ltr"
    buffer.language = "und"  # not this PC's
    buffer.flags = uharfbuzz.BufferFlags.REMOVE_DEFAULT_IGNORABLES
    buffer.guess_segment_properties()
    uharfbuzz.shape(font, buffer)
    return buffer


class Shaper:
    """Shapes a run once, to be drawn at any size."""

    def __init__(self, typeface: Typeface, run: Run) -> None:
        self._run = run
        self._has_places = typeface.opentype is not None
        # From left to right, or none if the typeface lacks any.
        self._glyphs = self._by_rules(typeface) if self._has_places else self._by_forms(typeface)

    @property
    def is_whole(self) -> bool:
        return bool(self._glyphs)

    def _by_rules(self, typeface: Typeface) -> list[_Shaped]:
        font = uharfbuzz.Font(uharfbuzz.Face(typeface.opentype))
        buffer, em = _shape(font, self._run), font.face.upem
        glyphs = []
        for glyph, place in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True):
            kerning = place.x_advance - font.get_glyph_h_advance(glyph.codepoint)
            distances = place.x_offset / em, place.y_offset / em, kerning / em
            glyphs.append(_Shaped(glyph.codepoint, glyph.cluster, not place.x_advance, *distances))
        return glyphs if all(glyph.number for glyph in glyphs) else []

    def _by_forms(self, typeface: Typeface) -> list[_Shaped]:
        found = forms(self._run, typeface.numbers.keys() - {0})
        glyphs = [
            _Shaped(typeface.numbers[ord(form)], cluster, unicodedata.category(form) == "Mn")
            for form, cluster in found
            if form != "\0"
        ]
        return glyphs[:: -1 if self._run.is_leftward else 1] if len(glyphs) == len(found) else []

    def pieces(self, drawing: Drawing) -> list[Glyph]:
        """The run as drawn, cut where a line may break. They are in the order of reading.

        The cuts are upright, so what overhangs a letter becomes part of its neighbour's piece.
        """
        placed: list[Glyph] = []
        pen, cuts, before = 0, [], None
        for cluster, members in groupby(self._glyphs, lambda glyph: glyph.cluster):
            if before is not None and self._may_break(max(cluster, before)):
                cuts.append(pen)
            glyphs, advance = self._cluster(list(members), drawing)
            placed += [glyph.moved(pen, 0) for glyph in glyphs if glyph.ink.size]
            pen, before = pen + advance, cluster
        left = min([0, *(glyph.left for glyph in placed)])
        right = max([pen, *(glyph.right for glyph in placed)])
        rows = extent(placed)
        strip = np.zeros((rows.height, right - left), bool)
        for glyph in placed:
            window = strip[glyph.top - rows.top :, glyph.left - left :]
            window[: len(glyph.ink), : glyph.ink.shape[1]] |= glyph.ink
        edges = sorted({left, right, *(cut for cut in cuts if left < cut < right)})
        pieces = [
            Glyph.cropped(strip[:, start - left : end - left], 0, rows.top, end - start)
            for start, end in pairwise(edges)
        ]
        return pieces[::-1] if self._run.is_leftward else pieces

    def _may_break(self, index: int) -> bool:
        text = self._run.text
        return text[index] not in _TRAILING and not visible(text[:index]).endswith(tuple(_LEADING))

    def _cluster(self, members: list[_Shaped], drawing: Drawing) -> tuple[list[Glyph], int]:
        """A letter with its marks, placed from the pen, and how far the pen then moves."""
        place = self._placed_by_rules if self._has_places else self._overstruck
        glyphs = list(place(members, drawing))
        advance = sum(glyph.advance for glyph in glyphs)
        if self._run.is_leftward and self._has_places:
            glyphs.reverse()  # each mark after what it stands on
        # At a sign's sizes, Thai's and Lao's marks would run into their letters.
        needs_gap = drawing.is_smooth and ord(self._run.text[0]) in _THAI_AND_LAO
        for index, glyph in enumerate(glyphs):
            if not glyph.advance and glyph.ink.size:
                below = [other for other in glyphs[:index] if not other.advance]
                if needs_gap and glyph.top < 0:
                    below += [other.moved(0, -up) for other in glyphs[:index] for up in (0, 1)]
                glyphs[index] = _clear_of(glyph, below)
        return glyphs, advance

    def _placed_by_rules(self, members: list[_Shaped], drawing: Drawing) -> Iterator[Glyph]:
        pen = 0
        for member in members:
            glyph = drawing.glyph(member.number)
            # The hinted advance, since rounding the true one could part letters that join.
            advance = 0 if member.is_mark else glyph.advance + round(member.kerning * drawing.em)
            across, up = round(member.across * drawing.em), round(member.up * drawing.em)
            yield glyph.moved(pen + across, -up)._replace(advance=advance)
            pen += advance

    def _overstruck(self, members: list[_Shaped], drawing: Drawing) -> Iterator[Glyph]:
        """A bitmap font draws a mark in a letter's cell, or else back from the end of it."""
        start = pen = 0
        for member in members[::-1] if self._run.is_leftward else members:
            glyph = drawing.glyph(member.number)
            if not member.is_mark or not pen:
                start, pen = pen, pen + glyph.advance
                yield glyph.moved(start, 0)
            elif glyph.advance:
                yield glyph.moved((start + pen - glyph.advance) // 2, 0)._replace(advance=0)
            else:
                yield glyph.moved(pen if glyph.left + glyph.right <= 0 else start, 0)


def _clear_of(mark: Glyph, others: list[Glyph]) -> Glyph:
    """Stacks a mark that the font, or rounding, would put on top of another."""
    taken = {pixel for other in others for pixel in _pixels(other)}
    step = -1 if mark.top + mark.bottom < 0 else 1
    while taken & _pixels(mark):
        mark = mark.moved(0, step)
    return mark


def _pixels(glyph: Glyph) -> set[tuple[int, int]]:
    return {(glyph.top + y, glyph.left + x) for y, x in np.argwhere(glyph.ink).tolist()}
