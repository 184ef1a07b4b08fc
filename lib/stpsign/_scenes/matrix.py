"""Words on a matrix: still where they fit, else scrolled or in pages."""

from .._formats import BUILT_IN_FONT, MAX_SCALE, scrolling_scale
from ..text import Font, Scroller
from . import BLINK_MS, POLL_MS, SHORTEST_FRAME_MS, Pace, duration_ms, soon

if False:  # for types only
    from collections.abc import Generator

    from .._plan.keys import Json
    from . import Steps
    from .spans import Page
    from .stage import Stage
    from .words import Words

    # Returns whether the item is over. If not, its words have changed and need a new layout.
    Phase = Generator[int, None, bool]


def load_font(stage: "Stage", settings: "Json", height: int) -> Font:
    source = None if settings["font"] == BUILT_IN_FONT else stage.path(settings["font"])
    font = Font(source, settings.get("scale", 1))
    if font.height > height:
        raise ValueError(
            "the font is %d pixels high and the %s %d: use a smaller font or scale"
            % (font.height, stage.space_name(height), height)
        )
    return font


class MatrixScene:
    def __init__(self, stage: "Stage", where: str, settings: "Json", words: "Words") -> None:
        self._stage, self._sign = stage, stage.sign
        self._where, self._settings, self._words = where, settings, words
        self._ink, self._paper = stage.colours(settings)
        self._font = load_font(stage, settings, stage.sign.height)
        self._may_grow = settings["font"] == BUILT_IN_FONT and "scale" not in settings
        self._is_plain = not (words.blinks or "spans" in settings)
        # None until the item, or its next page, has arrived.
        self._pace: "Pace | None" = None
        self._page: "Page | None" = None

    def play(self) -> "Steps":
        font = None
        while True:
            was_still, font = font is not None, (yield from self._still_font())
            if (yield from (self._stand(font) if font else self._scroll(was_still))):
                return

    def _still_font(self) -> "Generator[int, None, Font | None]":
        """The largest in which the words fit; None if they must scroll."""
        font, sign, mode = self._font, self._sign, self._settings["mode"]
        if mode != "scroll":
            tallest = min(sign.height // font.height, MAX_SCALE) if self._may_grow else 1
            text = "".join(self._words.parts)
            # Scaling is exact, so trying a scale is trying the plain font on a smaller sign.
            for scale in range(tallest, 0, -1):
                if _fits(font, text, sign.width // scale, sign.height // scale):
                    return Font(None, scale) if scale > 1 else font
                yield soon(0)
        return font if mode == "pages" else None

    def _stand(self, font: Font) -> "Phase":
        sign, words = self._sign, self._words
        has_pages = self._settings["mode"] == "pages" and font is self._font
        rows, first, length = _rows(font, sign.height), 0, duration_ms(self._settings)
        lines = font.wrap("".join(words.parts), sign.width)
        while first < len(lines):
            yield from self._show(font, lines, first, first + rows)
            pace = self._pace = self._pace or Pace()
            while True:
                if self._page:
                    self._page.blink(pace.is_lit())
                yield soon(words.steady_ms(pace, length - pace.elapsed_ms()))
                if words.refresh():
                    text = "".join(words.parts)
                    if not (has_pages or _fits(font, text, sign.width, sign.height)):
                        return False
                    lines = font.wrap(text, sign.width)
                    first = min(first, (len(lines) - 1) // rows * rows)
                    yield from self._show(font, lines, first, first + rows)
                if pace.elapsed_ms() >= length:
                    break
            first, self._pace = first + rows, None
        return True

    def _show(self, font: Font, lines: "list[str]", first: int, end: int) -> "Steps":
        stage, sign, settings = self._stage, self._sign, self._settings
        shown, align = lines[first:end], settings.get("align", "centre")
        x = {"left": 0, "centre": sign.width // 2, "right": sign.width}[align]
        y = (sign.height - font.height - (len(shown) - 1) * font.line_height) // 2
        if not self._is_plain:
            from .spans import Page

            self._page = Page(stage, settings, self._words, font)
            self._page.lay_out(lines[:end], first, x, y, align)
        label = self._where, settings, font.height, shown, self._page and self._words.parts
        if stage.begin(label, "cut" if self._pace else settings["transition"]):
            sign.fill(self._paper)
            if self._page:
                self._page.draw(not self._pace or self._pace.is_lit())
            else:
                font.draw(sign, "\n".join(shown), x, y, self._ink, align)
            yield from stage.present()

    def _scroll(self, was_still: bool) -> "Phase":
        stage, sign, settings, font = self._stage, self._sign, self._settings, self._font
        if self._may_grow:
            font = Font(None, scrolling_scale(font.height, sign.width, sign.height))
        if not self._pace and stage.begin(("paper", self._paper), settings["transition"]):
            sign.fill(self._paper)
            yield from stage.present()
        pace = self._pace = self._pace or Pace()
        stage.begin(None)
        sign.fill(self._paper)
        scroller = self._scroller(font, pace, was_still)
        longest = BLINK_MS if type(scroller) is Scroller else POLL_MS
        while True:
            while scroller.step():
                stage.is_changed, wait = True, scroller.wait_ms()
                if not SHORTEST_FRAME_MS <= wait <= longest:
                    wait = longest if wait > longest else SHORTEST_FRAME_MS
                yield soon(wait)
            yield soon(SHORTEST_FRAME_MS)
            is_over = pace.elapsed_ms() >= duration_ms(settings, 0)
            if is_over or self._words.can_change:
                break
            scroller.restart()
        stage.begin(("paper", self._paper))
        yield from stage.present()
        return is_over

    def _scroller(self, font: Font, pace: Pace, was_still: bool) -> Scroller:
        stage, settings, words = self._stage, self._settings, self._words
        if self._is_plain and not words.can_change:
            return Scroller(
                self._sign,
                words.parts[0] or " ",
                font,
                settings["speed"],
                None,
                self._ink,
                self._paper,
                settings["direction"],
                _in_step=stage.is_zone,
            )
        from .spans import SpanScroller

        return SpanScroller(stage, settings, words, font, pace, was_still)


def _rows(font: Font, height: int) -> int:
    return (height - font.height) // font.line_height + 1


def _fits(font: Font, text: str, width: int, height: int) -> bool:
    """Whether the text fits with no word broken."""
    rows = _rows(font, height)
    words = text.replace("\n", " ").split(" ")
    # One measurement rules out a long message, sparing one for each of its words.
    if width < 1 or font.width("".join(words)) > rows * (width + 1):
        return False
    return all(font.width(word) <= width for word in words) and len(font.wrap(text, width)) <= rows
