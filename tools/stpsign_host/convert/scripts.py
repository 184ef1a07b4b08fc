"""Splits a text into runs, each of one script and one direction."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from stpsign._plan.host import INVISIBLE, SCRIPTS

# Cuts a text into literal pieces, at the even places, and the fields between them.
Splitter = Callable[[str], list[str]]

JOINERS = "\u200c\u200d"
WORD_BREAK = "\u200b"


_SHAPED_BLOCKS = [range(first, last + 1) for first, last, is_shaped, _ in SCRIPTS if is_shaped]
_TATWEEL = "\u0640"  # stretches a join; Unicode gives it to no one script
_TAGS = range(0xE0000, 0xE1000)  # invisible too, but too many for the board to list
_OTHER_BRACE = str.maketrans("{}", "}{")
_RIGHT_TO_LEFT = ("R", "AL", "RLE", "RLO", "RLI")


class Run(NamedTuple):
    """Its characters are in the order of reading. At an odd `level`, that is leftwards."""

    text: str
    level: int
    is_field: bool = False  # the board fills it in
    span: int = 0  # the index of the one that it is from

    @property
    def is_leftward(self) -> bool:
        return bool(self.level % 2)

    @property
    def needs_shaping(self) -> bool:
        return any(map(_needs_shaping, self.text))

    @property
    def key(self) -> str:
        """Runs with one key have one shape."""
        return "><"[self.is_leftward] + self.text


class Paragraph(NamedTuple):
    runs: list[Run]  # each space is one
    is_leftward: bool


def visible(text: str) -> str:
    return "".join(character for character in text if not _is_invisible(character))


def _is_invisible(character: str) -> bool:
    return ord(character) in INVISIBLE or ord(character) in _TAGS


def is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] == "M" and not _is_invisible(character)


def is_leftward(character: str) -> bool:
    return unicodedata.bidirectional(character) in _RIGHT_TO_LEFT


def is_plain(text: str) -> bool:
    """Whether the board draws it rightly as it is, a character at a time."""
    return not any(_needs_shaping(c) or is_leftward(c) or ord(c) in _TAGS for c in text)


def _needs_shaping(character: str) -> bool:
    code = ord(character)
    return is_mark(character) or (
        character.isalpha()
        and (any(code in b for b in _SHAPED_BLOCKS) or unicodedata.bidirectional(character) == "AL")
    )


def paragraphs(spans: Sequence[str], split: Splitter | None = None) -> list[Paragraph]:
    """One for each line of the text that the spans make. Each field is kept whole."""
    from bidi import get_base_level

    lines: list[list[tuple[str, int]]] = [[]]
    for index, span in enumerate(spans):
        for place, piece in enumerate(split(span) if split else [span]):
            for token in [piece] if place % 2 else piece.replace("\r", "").replace("\t", " "):
                if token == "\n":
                    lines.append([])
                else:
                    lines[-1].append((token, index))
    samples = ["".join(_stand_in(token) for token, _ in tokens) for tokens in lines]
    found: list[Paragraph] = []
    direction = False
    for tokens, sample in zip(lines, samples, strict=True):
        # A line with no letters, such as a price, reads like the one before it.
        if any(unicodedata.bidirectional(c) in ("L", *_RIGHT_TO_LEFT) for c in sample):
            direction = bool(get_base_level(sample))
        elif not found and any(samples):
            direction = bool(get_base_level(" ".join(samples)))
        found.append(Paragraph(list(_runs(tokens, _levels(sample, direction))), direction))
    return found


def runs_of(spans: Sequence[str], split: Splitter | None = None) -> list[Run]:
    if all(map(is_plain, spans)) and not split:
        return [Run("".join(spans), 0)]
    return [run for paragraph in paragraphs(spans, split) for run in paragraph.runs]


def _stand_in(token: str) -> str:
    """A character that takes the direction that a field's text will. A value counts as a number."""
    if len(token) == 1 or token in ("%%", "{{", "}}"):
        return token[0]
    return "A" if token[-1] in "abp" else "0"


def _levels(line: str, leftward: bool) -> list[int]:
    """Each character's embedding level, by the Unicode bidirectional algorithm."""
    from bidi import get_display

    # Only this form of python-bidi knows isolates and pairs of brackets. It gives a level a byte.
    report = str(get_display(line, base_dir="LR"[leftward], debug=True))
    by_byte = re.findall(r"(?m)^ +Level\(\s+(\d+)", report)
    pairs = zip(line.encode(), by_byte, strict=True)
    return [int(level) for byte, level in pairs if byte & 0xC0 != 0x80]


def _runs(tokens: list[tuple[str, int]], levels: list[int]) -> Iterator[Run]:
    from fontTools.unicodedata import script  # type: ignore[import-untyped]

    text, run_level, run_script, run_span = "", 0, "", 0
    for (token, span), level in zip(tokens, levels, strict=True):
        stands_alone = len(token) > 1 or token in (" ", WORD_BREAK)
        if not stands_alone:
            if not visible(token) and token not in JOINERS:
                continue
            own = "Arab" if token == _TATWEEL else script(token) if token.isalpha() else ""
            follows = is_mark(token) or token in JOINERS
            if text and (follows or (level, own, span) == (run_level, run_script, run_span)):
                text += token
                continue
        if text:
            yield Run(text, run_level, span=run_span)
        if stands_alone:
            text = ""
            is_turned = level % 2 and token in ("{{", "}}")
            token = token.translate(_OTHER_BRACE) if is_turned else token
            yield Run(token, level, len(token) > 1, span)
        else:
            text, run_level, run_script, run_span = token, level, own, span
    if text:
        yield Run(text, run_level, span=run_span)


def mirrored(run: Run) -> str:
    """Its text, with the brackets turned round if it runs leftwards."""
    if not run.is_leftward:
        return run.text
    from bidi.mirror import MIRRORED

    return "".join(MIRRORED.get(character, character) for character in run.text)
