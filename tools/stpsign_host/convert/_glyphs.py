"""Glyphs as ink beside a pen, and a typeface drawn at one size."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from stpsign._plan.host import asset_format
from stpsign_host.convert._asset_writer import Ink
from stpsign_host.convert.sources import RefusedError


class Span(NamedTuple):
    """Rows, counted downwards from the baseline. `bottom` is the first that is left out."""

    top: int
    bottom: int

    @property
    def height(self) -> int:
        return self.bottom - self.top


class Glyph(NamedTuple):
    """Ink, placed by its top left corner from the pen, which is on the baseline."""

    ink: Ink
    left: int
    top: int
    advance: int

    @classmethod
    def cropped(cls, ink: Ink, left: int, top: int, advance: int) -> "Glyph":
        rows, columns = (np.flatnonzero(ink.any(axis=axis)).tolist() for axis in (1, 0))
        if not rows:
            return cls(np.zeros((0, 0), bool), 0, 0, advance)
        ink = ink[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        return cls(ink, left + columns[0], top + rows[0], advance)

    @property
    def bottom(self) -> int:
        return self.top + len(self.ink)

    @property
    def right(self) -> int:
        return self.left + int(self.ink.shape[1])

    def moved(self, across: int, down: int) -> "Glyph":
        return self._replace(left=self.left + across, top=self.top + down)

    def enlarged(self, times: int) -> "Glyph":
        ink = self.ink.repeat(times, axis=0).repeat(times, axis=1)
        return Glyph(ink, self.left * times, self.top * times, self.advance * times)

    def in_cell(self, line: Span) -> Ink:
        """Overhangs widen the cell, and ink that would fall outside it is moved in."""
        rows, columns = self.ink.shape
        x = max(self.left, 0)
        y = min(max(self.top - line.top, 0), line.height - rows)
        width = max(self.advance, x + columns)
        if width > asset_format.MAX_GLYPH_WIDTH:
            raise RefusedError(
                f"has a glyph over {asset_format.MAX_GLYPH_WIDTH} pixels wide: lower size"
            )
        cell = np.zeros((line.height, width), bool)
        cell[y : y + rows, x : x + columns] = self.ink
        return cell


class Drawing(NamedTuple):
    """A typeface at one size. `line` is the one that its designer gave it, if it is a bitmap."""

    glyph: Callable[[int], Glyph]  # by its number in the typeface
    em: float
    line: Span | None = None
    is_smooth: bool = False  # its outlines were not drawn for these pixels


def extent(glyphs: Iterable[Glyph], line: Span | None = None) -> Span:
    """The rows that hold all the ink, and `line` too."""
    spans = [Span(glyph.top, glyph.bottom) for glyph in glyphs if glyph.ink.size]
    spans += [line] if line and line.height > 0 else []
    return Span(min((s.top for s in spans), default=0), max((s.bottom for s in spans), default=0))
