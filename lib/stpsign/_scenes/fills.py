"""Words or a bar in a rainbow or gradient, or over an effect.

The item's own scene draws on a grey stencil, in which each ink is a number and the paper is 0.
Here that is laid over the background, as often as either of them moves.
"""

import framebuf
import micropython
from micropython import const

from .._effects import BLACK, FRAME_MS, TRANSITION_MS, WHITE, Shades, colours_of
from . import ms_until, soon
from .stage import Stage
from .words import Span

if False:  # for types only
    from collections.abc import Callable

    from viper import ptr8, uint

    from .._effects.pattern import Pattern
    from .._plan.keys import Json
    from . import Scene, Steps

# The shades. Those below are the effect's, or the paper.
_GRADIENT = const(128)
_GRADIENT_STEPS = const(60)
_OUTLINE = const(191)
_PLAIN = const(192)  # and up: one for each span
_RAINBOW_MS = const(32)  # for it to move by a pixel
_DARK_INK = const(64)  # below this, words are outlined in white
_SHIMMER = (WHITE, (160, 160, 160), WHITE)  # a rainbow in grey


class _Stencil(framebuf.FrameBuffer):
    """Stands in for a grey sign."""

    format, digits = framebuf.GS8, 0

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.buffer = memoryview(bytearray(width * height))
        super().__init__(self.buffer, width, height, self.format)


class FilledScene(Stage):
    """To the item's own scene, this is the stage."""

    def __init__(self, outer: Stage, settings: "Json", has_words: bool) -> None:
        self._outer, self._shades, self._has_words = outer, Shades(outer.sign), has_words
        super().__init__(_Stencil(outer.sign.width, outer.sign.height), outer.folder, outer.state)  # type: ignore[arg-type]
        self.is_zone, self.space_name = outer.is_zone, outer.space_name  # type: ignore[method-assign]
        ink, paper = settings["colour"], settings["background"]
        self._style = ink, paper, settings.get("spans")
        self._is_up = False
        self._lead_ms = self._period = 0
        # The gradient's shade in each column; for a rainbow, along a slant and once more over.
        self._stripe = bytearray(outer.sign.width)
        self._pattern: "Pattern | None" = None
        self._inner = self._with_numbered_inks(settings)
        if isinstance(paper, dict):
            from .._effects import pattern

            options = paper.get("speed", 1), paper.get("palette"), paper.get("brightness", 0.5)
            self._pattern = pattern.Pattern(self._shades, paper["effect"], *options)
            if isinstance(ink, tuple) and max(ink) < _DARK_INK:
                self._shades.define(_OUTLINE, 1, (WHITE,))
        elif self._shades.bits == 16:  # with one colour of LED, lit words need dark paper
            self._shades.define(0, 1, (paper,))

    def _with_numbered_inks(self, settings: "Json") -> "Json":
        shades, inner = self._shades, dict(settings, background=BLACK)
        spans: "list[Span]" = []
        for span in settings.get("spans") or [Span("", settings["colour"], False)]:
            shade = _GRADIENT
            if isinstance(span.colour, tuple):
                shade = _PLAIN + len(spans)
                is_lit = shades.bits == 1 and max(span.colour) >= _DARK_INK
                shades.define(shade, 1, (WHITE if is_lit else span.colour,))
            spans.append(Span(span.text, (shade,) * 3, span.blink))
        inner["colour"] = spans[0].colour
        if "spans" in settings:
            inner["spans"] = spans
        if not isinstance(settings["colour"], tuple):
            self._define_gradient(settings["colour"])
        return inner

    def _define_gradient(self, ink: "str | Json") -> None:
        shades = self._shades
        colours = colours_of(ink if isinstance(ink, str) else ink["gradient"])
        if shades.bits == 1:
            colours = [WHITE]
        elif isinstance(ink, str):
            colours = colours + colours[:1] if shades.bits == 16 else list(_SHIMMER)
            period = self._period = min(max(shades.width, 24), _GRADIENT_STEPS)
            turn = bytes([_GRADIENT + n * _GRADIENT_STEPS // period for n in range(period)])
            self._stripe = bytearray(turn * (2 + (shades.width + shades.height) // period))
        shades.define(_GRADIENT, _GRADIENT_STEPS + bool(self._period), colours)

    def play(self, play_item: "Callable[[Stage, str, Json], Scene]", where: str) -> "Scene":
        scene, is_moving = play_item(self, where, self._inner), self._period or self._pattern
        try:
            for due in scene:
                assert due is not None
                if self.is_changed or (is_moving and self._is_up):
                    self._draw(soon(0))
                while is_moving and self._is_up and ms_until(due) > FRAME_MS * 3 // 2:
                    yield soon(FRAME_MS)
                    self._draw(soon(0))
                yield due
        finally:
            scene.close()

    def begin(self, picture: object, transition: str = "cut") -> bool:
        outer = self._outer
        is_new = outer.begin(picture and (picture, self._style), transition)
        is_later = is_new and outer.has_transitions and transition != "cut"
        self._lead_ms = TRANSITION_MS if is_later else 0
        if picture is None:  # a scroll, which presents nothing
            self._spread(0, self._shades.width - 1)
        return super().begin(picture)

    def present(self, rgb888: "bytearray | None" = None) -> "Steps":
        """A gradient runs from end to end of still words, and else from edge to edge."""
        width = self._shades.width
        ends = width - 1
        if self._has_words:
            ends = inked_columns(0, self.sign.buffer, width, self.sign.height)
        self._spread(ends >> 16, ends & 0xFFFF)
        self._draw(soon(self._lead_ms))
        self._is_up, self._showing = False, self._coming  # a transition has the canvas to itself
        yield from self._outer.present()
        self._is_up = True

    def _spread(self, left: int, right: int) -> None:
        if not self._period:
            spread_gradient(self._stripe, len(self._stripe), left, right)

    def _draw(self, ticks_ms: int) -> None:
        shades = self._shades
        if self._pattern:
            self._pattern.draw(ticks_ms)
            outline(0, self.sign.buffer, shades.buffer, shades.width, shades.height)
        else:
            shades.fill(0)
        self._stamp(ticks_ms // _RAINBOW_MS % self._period if self._period else -1)
        shades.copy_out()
        self.is_changed, self._outer.is_changed = False, True

    def _stamp(self, phase: int) -> None:
        shades = self._shades
        stamp(0, self.sign.buffer, shades.buffer, self._stripe, shades.width, shades.height, phase)


# In these, `x` is only a variable: viper keeps the first three arguments in registers.
@micropython.viper
def stamp(x: int, stencil: ptr8, shades: ptr8, stripe: ptr8, width: int, height: int, phase: int):  # type: ignore[no-untyped-def]
    """With a `phase` of -1 the stripe stands upright and still."""
    for y in range(height):
        start = 0 if phase < 0 else phase + (y >> 1)
        x = width
        while x:
            x -= 1
            if stencil[x]:
                shades[x] = stencil[x] if stencil[x] ^ _GRADIENT else stripe[start + x]
        stencil = ptr8(uint(stencil) + width)
        shades = ptr8(uint(shades) + width)


@micropython.viper
def outline(x: int, stencil: ptr8, shades: ptr8, width: int, height: int):  # type: ignore[no-untyped-def]
    """Mark each inked pixel's neighbours."""
    for y in range(height):
        row = y * width
        above = row - width if y else row
        below = row + width if y + 1 < height else row
        marked = width  # the columns from here on have been
        x = width
        while x:
            x -= 1
            if stencil[x]:
                marked = x + 2 if x + 2 < marked else marked
                while marked >= x and marked > 0:
                    marked -= 1
                    shades[above + marked] = _OUTLINE
                    shades[row + marked] = _OUTLINE
                    shades[below + marked] = _OUTLINE
        stencil = ptr8(uint(stencil) + width)


@micropython.viper
def inked_columns(x: int, stencil: ptr8, width: int, height: int) -> int:
    """The first in the upper 16 bits, and the last in the lower."""
    first = width
    last = 0
    for _ in range(height):
        for x in range(width):
            if stencil[x]:
                first = x if x < first else first
                last = x if x > last else last
        stencil = ptr8(uint(stencil) + width)
    return first << 16 | last


@micropython.viper
def spread_gradient(stripe: ptr8, width: int, left: int, right: int):  # type: ignore[no-untyped-def]
    for x in range(width):
        step = 0 if x <= left else _GRADIENT_STEPS - 1
        if x > left and x < right:
            step = (x - left) * step // (right - left)
        stripe[x] = _GRADIENT + step
