"""Words with fields, which follow the live values."""

from .._formats.template import MISSING, fill_in, read_template
from .._scenes import POLL_MS
from .._scenes.words import Words
from . import MAX_TEXT, WRITING, string
from .text import Text, text_or_spans

if False:  # for types only
    from .._formats.template import Piece
    from .._plan.keys import Json
    from .._scenes import Pace
    from .._scenes.stage import ShowState
    from .._values import Values
    from . import Names, Splitter


def _template(key: str, value: object) -> str:
    template = string(key, value)
    read_template(template)
    return template


def _pieces(settings: "Json") -> "list[Piece]":
    return [piece for part in Words(settings).parts for piece in read_template(part)]


class Template(Text):
    rules = dict(WRITING, template=(text_or_spans, _template), missing=(string, MAX_TEXT))
    defaults = {"missing": MISSING}
    align_on_digits = "right"
    shows_values = True

    def words(self, state: "ShowState", settings: "Json") -> Words:
        return _Filled(state.values, settings)

    def sample_texts(self, settings: "Json", days: "Names", months: "Names") -> "list[str]":
        """Its fields hold the missing text, and then one digit, padded as their formats say."""
        pieces, missing = _pieces(settings), settings["missing"]
        return [
            "".join([p if isinstance(p, str) else fill_in(value, p.spec, missing) for p in pieces])
            for value in (None, 8)
        ]

    if False:  # on the PC only
        help = {
            "template": 'Text with live values, such as "{temp:.1f}°", or a list of spans. '
            "{{ and }} are braces.",
            "missing": "Shown for a value that is absent or has expired.",
        }
        can_change = True

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            return ["_values", *self.writing_modules(settings, canvas)]

        def value_names(self, settings: "Json") -> set[str]:
            return {piece.name for piece in _pieces(settings) if not isinstance(piece, str)}

        def written_keys(self, settings: "Json") -> "dict[str, Splitter | None]":
            from .._formats.template import split_template

            return {"template": split_template, "missing": None}

        def field_texts(self, field: str, settings: "Json") -> list[str]:
            alone = {key: settings[key] for key in settings if key != "spans"}
            return self.sample_texts(alone | {"template": field}, None, None)


class _Filled(Words):
    """Each field is a part of its own, so that a scroll can keep its place when one changes."""

    can_change = True

    def __init__(self, values: "Values", settings: "Json") -> None:
        super().__init__(settings)
        self._values, self._version, self._missing = values, -1, settings["missing"]
        self._pieces: "list[Piece]" = []
        spans, self.spans = self.spans, []
        for span in spans:
            pieces = read_template(span.text)
            self._pieces += pieces
            self.spans += [span] * len(pieces)
        self.refresh()

    def refresh(self) -> bool:
        version = self._values.version
        if version == self._version:
            return False
        self._version, old = version, self.parts
        self.parts = list(map(self._filled, self._pieces))
        return self.parts != old

    def steady_ms(self, pace: "Pace", at_most: int) -> int:
        return super().steady_ms(pace, min(at_most, POLL_MS))

    def _filled(self, piece: "Piece") -> str:
        if isinstance(piece, str):
            return piece
        return fill_in(self._values.get(piece.name), piece.spec, self._missing)


KIND = Template()
