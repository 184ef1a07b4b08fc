"""Words that never change. Every other kind that writes extends this one."""

from .._scenes.words import Words
from . import WRITING, Kind, string

if False:  # for types only
    from collections.abc import Callable

    from .._formats.clock import Time
    from .._plan.keys import Json
    from .._scenes import Scene
    from .._scenes.stage import ShowState, Stage
    from . import Names, Splitter


def text_or_spans(key: str, value: object, check_text: "Callable[[str, object], str]") -> object:
    """Spans take on the item's colours, so they wait for `Text.check`."""
    return value if isinstance(value, list) else check_text(key, value)


class Text(Kind):
    rules = dict(WRITING, text=(text_or_spans, string))
    file_key = "font"
    suits_digits = True
    align_on_digits = "centre"
    shows_names = False  # of days and months

    def check(self, settings: "Json", item: "Json", defaults: "Json") -> None:
        """Spans go under "spans", and their joined text under the kind."""
        name = settings["kind"]
        if isinstance(settings[name], list):
            from ._spans import check_spans

            spans = settings["spans"] = check_spans(settings, self.rules[name][1])
            settings[name] = string(name, "".join([span.text for span in spans]))
        else:
            super().check(settings, item, defaults)

    def check_on(self, stage: "Stage", settings: "Json", height: int) -> str:
        days = months = None
        if self.shows_names:
            days, months = stage.state.clock.days, stage.state.clock.months
        texts = self.sample_texts(settings, days, months)
        if not stage.sign.digits:
            from .._scenes.matrix import load_font

            return load_font(stage, settings, height).lacks("".join(texts))
        for sample in texts:
            self.check_digits(sample, height, stage.space_name(height))
        return ""

    def play(self, stage: "Stage", where: str, settings: "Json") -> "Scene":
        words, count = self.words(stage.state, settings), stage.sign.digits
        if not count:
            from .._scenes.matrix import MatrixScene

            return MatrixScene(stage, where, settings, words).play()
        from .._scenes.digits import DigitScene

        # It fails now, not halfway across. But a value's odd character must not cost the item.
        if not self.shows_values:
            self.check_digits("".join(words.parts), count, stage.space_name(count))
        return DigitScene(stage, settings, words, self.align_on_digits).play()

    def words(self, state: "ShowState", settings: "Json") -> Words:
        return Words(settings)

    def sample_texts(self, settings: "Json", days: "Names", months: "Names") -> "list[str]":
        """Between them they have every character of the item's own."""
        return [settings[settings["kind"]]]

    def check_digits(self, sample: str, count: int, space: str) -> None:
        from .._scenes.digits import digits_needed

        digits_needed(sample)

    if False:  # on the PC only
        help = {
            "text": "Unicode text, or a list of spans that have their own colour or blink.",
            "font": '"built-in", "sans", or a font file in the folder.',
            "size": 'The line\'s height in pixels, for "sans" or a font of several sizes.',
            "characters": "Characters to keep in converted fonts, for later messages.",
            "scale": "Enlarges each pixel. Without it, the built-in font grows to suit the sign.",
            "align": "Where words stand: centred, but on digits numbers and templates go right.",
            "mode": 'With "auto", words that fit stand still and longer ones scroll. "pages" shows '
            'those a screenful at a time, and "scroll" always scrolls.',
            "speed": "Of a scroll, in pixels a second.",
            "direction": 'The way that it scrolls. Right-to-left text gets "right".',
        }
        converted_keys = ("size", "characters")
        has_words = True
        ram_advice = "shorten the text"
        can_change: bool = False  # as it plays
        must_fit_digits: bool = False

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            return self.writing_modules(settings, canvas)

        def writing_modules(self, settings: "Json", canvas: str) -> list[str]:
            names = ["_kinds._spans"] if "spans" in settings else []
            if canvas == "digits":
                return [*names, "_scenes.digits"]
            if names or settings["blink"] or self.can_change:
                names.append("_scenes.spans")
            if settings["font"] != "built-in":
                return [*names, "_scenes.matrix", "_formats.font_sources"]
            characters = "".join(self.sample_texts(settings, None, None))
            if any("\u0100" <= character <= "\u021b" for character in characters):
                names.append("_formats.font5x7_latin")
            return [*names, "_scenes.matrix", "_formats.font5x7"]

        def written_keys(self, settings: "Json") -> "dict[str, Splitter | None]":
            """Those that hold writing, and how to find the fields in each."""
            return {settings["kind"]: None}

        def field_texts(self, field: str, settings: "Json") -> list[str]:
            """What one of those fields is likely to show."""
            return [field]

        def longest_texts(
            self, settings: "Json", days: "Names", months: "Names", now: "Time | None"
        ) -> list[str]:
            """One of them is the widest that it shows from `now` on, in any font."""
            return self.sample_texts(settings, days, months)

        def names_shown(self, settings: "Json") -> set[str]:
            """Which of the settings' "days" and "months"."""
            return set()


KIND = Text()
