"""Chooses how large to draw a typeface, and where its line lies, by the glyphs in use."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from stpsign._plan.host import asset_format
from stpsign_host.convert._glyphs import Drawing, Glyph, Span, extent
from stpsign_host.convert._typefaces import Typeface

Glyphs = Callable[[Drawing], list[Glyph]]


class Size(NamedTuple):
    """In pixels. Where `line` was not given, a pixel font may take up to `tallest`."""

    line: int
    is_given: bool = True
    tallest: int | None = None  # on the sign
    is_binding: bool = False  # so a font of one size is refused


class Needs(NamedTuple):
    """The glyphs that must fit the line, those that should, and those that might."""

    used: Glyphs
    letters: Glyphs
    kept: Glyphs


class Fit(NamedTuple):
    """`smaller` gives the drawings and their multiples, in turn, for a glyph that is too tall."""

    drawing: Drawing
    times: int
    line: Span
    smaller: Callable[[], Iterator[tuple[Drawing, int]]] = lambda: iter(())
    warning: str | None = None


def fit(typeface: Typeface, size: Size, needs: Needs) -> Fit:
    if typeface.has_one_size:
        return _as_drawn(typeface.strikes[0], size.tallest, needs)
    heights = [max(extent(needs.used(strike)).height, 1) for strike in typeface.strikes]
    if not heights:
        return _scaled(typeface, size.line, needs)
    least = min(heights)
    line = size.line if size.is_given else max(size.line, min(least, size.tallest or 0))
    if least <= line:
        return _enlarged(dict(zip(typeface.strikes, heights, strict=True)), line, size, needs)
    if typeface.outlines is None:
        return _as_drawn(typeface.strikes[heights.index(least)], size.tallest, needs)._replace(
            warning=f"has no size under {least}, so it is drawn at that" if size.is_given else None
        )
    return _scaled(typeface, line, needs)._replace(
        warning=f"is a pixel font that needs {least} rows, so it is distorted in {line}: "
        "give it more, or use a smaller font"
    )


def _lines(drawing: Drawing, needs: Needs) -> list[Span]:
    """The lines that a bitmap could have, from the roomiest."""
    used, letters = needs.used(drawing), needs.letters(drawing)
    return [extent(used + letters, drawing.line), extent(used + letters), extent(used)]


def _centred(ink: Span, height: int, times: int = 1) -> Span:
    top = ink.top * times - (height - ink.height * times) // 2
    return Span(top, top + height)


def _as_drawn(strike: Drawing, tallest: int | None, needs: Needs) -> Fit:
    whole = extent(needs.kept(strike) + needs.used(strike), strike.line)
    if tallest is None:
        return Fit(strike, 1, whole)
    tallest = min(tallest, asset_format.MAX_FONT_HEIGHT)
    usual, *tighter = _lines(strike, needs)
    if usual.height <= tallest:
        # Glyphs that are not in use may heighten the line, but not cost the sign a row of text.
        are_free = usual.height and tallest // whole.height == tallest // usual.height
        return Fit(strike, 1, whole if are_free else usual)
    fitting = [line for line in tighter if line.height <= tallest]
    return Fit(strike, 1, _centred(fitting[0], tallest) if fitting else tighter[-1])


def _enlarged(heights: dict[Drawing, int], line: int, size: Size, needs: Needs) -> Fit:
    def merit(strike: Drawing) -> tuple[float, int]:
        times = line // heights[strike]
        # A strike of its own is finer than a smaller one enlarged, and worth a little height.
        return times * heights[strike] * (1 if times == 1 else 0.8), -times

    strike = max(heights, key=merit)
    height = heights[strike]
    times = line // height
    lines = _lines(strike, needs)
    ink = next(span for span in lines if span.height * times <= line)
    # To the font's designer, its size is the em or the line; on a sign, it is the ink.
    steps = {round(strike.em), *(span.height for span in lines)} - {0}
    warning = None
    if size.is_given and all(line % step for step in steps | {round(s.em) for s in heights} - {0}):
        warning = (
            f"is a pixel font, and size {line} is off its grid, so the text is "
            f"{height * times} pixels high: use a multiple of {height}"
        )

    def smaller() -> Iterator[tuple[Drawing, int]]:
        return ((strike, fewer) for fewer in range(times - 1, 0, -1))

    return Fit(strike, times, _centred(ink, line, times), smaller, warning)


def _scaled(typeface: Typeface, line: int, needs: Needs) -> Fit:
    """The largest size at which the letters and the glyphs in use fit the line.

    Sizing for every accent in the font would waste a quarter of a small sign.
    """
    outlines = typeface.outlines
    assert outlines

    def ink(em: int) -> Span:
        return extent(needs.used(outlines(em)) + needs.letters(outlines(em)))

    em, too_large = 1, 2 * line + 1
    while too_large - em > 1:
        trial = (em + too_large) // 2
        em, too_large = (trial, too_large) if ink(trial).height <= line else (em, trial)

    def smaller() -> Iterator[tuple[Drawing, int]]:
        return ((outlines(less), 1) for less in range(em - 1, 0, -1))

    return Fit(outlines(em), 1, _centred(ink(em), line), smaller)
