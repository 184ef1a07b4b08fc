"""Words and numbers on 7-segment digits."""

from .._digits import Digits
from .._formats.segments import POINTS, STAND_IN, shapes_of
from . import SHORTEST_FRAME_MS, Pace, duration_ms, soon
from .words import same_place

if False:  # for types only
    from collections.abc import Generator

    from .._plan.keys import Json
    from . import Steps
    from .stage import Stage
    from .words import Words

# So that one `speed` reads about as fast on digits as on a matrix.
_PIXELS_A_DIGIT = 10


def digits_needed(text: str) -> int:
    """A character that segments cannot show is a ValueError."""
    return len(shapes_of(_on_one_line(text)))


class DigitScene:
    def __init__(self, stage: "Stage", settings: "Json", words: "Words", usual_align: str) -> None:
        self._stage, self._settings, self._words = stage, settings, words
        self._digits, self._count = Digits(stage.sign), stage.sign.digits
        self._align, self._pace = settings.get("align", usual_align), Pace()
        self._lay_out()

    def play(self) -> "Steps":
        first = 1
        while True:
            if self._fits():
                if (yield from self._stand()):
                    return
                first = self._count  # it has outgrown its digits, and starts in view
            yield from self._scroll(first)
            if self._pace.elapsed_ms() >= duration_ms(self._settings, 0):
                return
            first = 1

    def _fits(self) -> bool:
        return len(self._lit) <= self._count and self._settings["mode"] != "scroll"

    def _stand(self) -> "Generator[int, None, bool]":
        """Returns False if the words grow too long."""
        pace, align = self._pace, self._align
        length, was_lit = duration_ms(self._settings), None
        while pace.elapsed_ms() < length:
            is_lit = pace.is_lit() or not self._words.blinks
            if self._words.refresh() or is_lit != was_lit:
                self._lay_out()
                if not self._fits():
                    return False
                spare, was_lit = self._count - len(self._lit), is_lit
                yield from self._show({"left": 0, "centre": spare // 2, "right": spare}[align])
            yield soon(self._words.steady_ms(pace, length - pace.elapsed_ms()))
        return True

    def _scroll(self, first: int) -> "Steps":
        """One pass. `first` is how many digits have come in from the right."""
        step_ms = max(int(1000 * _PIXELS_A_DIGIT / self._settings["speed"]), SHORTEST_FRAME_MS)
        this_pass, steps, count = Pace(), 0, self._count
        while first <= len(self._lit) + count:
            yield from self._show(count - first)
            left = (steps + 1) * step_ms - this_pass.elapsed_ms()
            yield soon(self._words.steady_ms(self._pace, left))
            # The place follows the clock, so a busy board skips a digit and keeps the speed.
            moved = this_pass.elapsed_ms() // step_ms - steps
            first, steps = first + moved, steps + moved
            if self._words.refresh():
                old = self._sizes
                self._lay_out()
                if first > count:
                    first = count + same_place(first - count, old, self._sizes)

    def _show(self, start: int) -> "Steps":
        """With the first cell on digit `start`, which may be off the sign."""
        cells = self._lit if self._pace.is_lit() else self._unlit
        shown = ([" "] * start + cells[max(0, -start) :][: self._count])[: self._count]
        if self._stage.begin(shown):
            self._digits.write("".join(shown), "left")
            yield from self._stage.present()

    def _lay_out(self) -> None:
        """A cell is what a digit shows: a character, with the point, comma or colon after it."""
        lit: "list[str]" = []
        unlit: "list[str]" = []
        self._sizes: "list[int]" = []
        for part, span in zip(self._words.parts, self._words.spans):
            before = len(lit)
            for character in _on_one_line(part):
                if character not in POINTS:
                    lit.append(_or_stand_in(character))
                    unlit.append(" " if span.blink else lit[-1])
                    continue
                if not lit or len(lit[-1]) > 1:
                    lit.append(" ")
                    unlit.append(" ")
                lit[-1] += character
                unlit[-1] += "" if span.blink else character
            self._sizes.append(len(lit) - before)
        self._lit, self._unlit = lit, unlit


def _on_one_line(text: str) -> str:
    return text.replace("\r", "").replace("\n", " ").replace("\t", " ")


def _or_stand_in(character: str) -> str:
    """One odd letter in a value must not take a score off the sign."""
    try:
        shapes_of(character)
    except ValueError:
        return STAND_IN
    return character
