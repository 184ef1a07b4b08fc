"""Puts a text in the order and the glyphs that the board draws from left to right.

The board knows nothing of scripts, so lines are broken here, before they are turned round.
"""

import json
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from stpsign._plan.host import BUILT_IN_FONT
from stpsign_host.convert import scripts
from stpsign_host.convert._shaping import forms
from stpsign_host.convert._writing import Writing, field_texts, writing_in
from stpsign_host.convert.converted import FIRST_PIECES, ConvertedFont, checked_items
from stpsign_host.convert.kinds import writer_of
from stpsign_host.convert.scripts import WORD_BREAK, Run
from stpsign_host.convert.target import Target
from stpsign_host.convert.warning_log import log

Settings = dict[str, Any]

_NO_BREAK_SPACE = "\xa0"
_MOST_NAMED = 3


class _Piece(NamedTuple):
    """What no line breaks inside."""

    text: str
    level: int
    width: int
    span: int = 0


_Line = list[_Piece]


def arranged(
    item: Settings, settings: Settings, font: ConvertedFont, target: Target
) -> tuple[Settings, bool]:
    """The keys of an item that the board needs rewritten, and whether it reads leftwards."""
    changed: Settings = {}
    is_leftward = False
    # From the last, as a template's lines are broken for the width of its `missing`.
    for writing in reversed(writing_in(settings)):
        key, parts, _ = writing
        if target.kind == "digits":
            stretches = list(enumerate(map(scripts.visible, parts)))
        elif all(map(scripts.is_plain, parts)):
            continue
        else:
            pieces, leftward = _laid_out(writing, settings | changed, font, target)
            is_leftward |= leftward and key != "missing"
            by_span = groupby(pieces, lambda piece: piece.span)
            stretches = [(span, "".join(p.text for p in group)) for span, group in by_span]
        if stretches == list(enumerate(parts)):
            continue
        if isinstance(spans := item.get(key), list) and stretches:
            changed[key] = [
                text if isinstance(spans[span], str) else spans[span] | {"text": text}
                for span, text in stretches
            ]
        else:
            changed[key] = "".join(text for _, text in stretches)
    return changed, is_leftward


def stands_still(text: str, font: ConvertedFont, scale: int, target: Target) -> bool:
    """Whether the board finds room for a text of its own form, with no word broken."""
    lines = [[_Piece(c, 0, font.width(c)) for c in line] for line in text.split("\n")]
    return _fits(lines, *_line_limits(font, scale, target))


def _line_limits(font: ConvertedFont, scale: int, target: Target) -> tuple[int, int]:
    """The width of a line, and the number of them."""
    return target.width // scale + font.gap, font.rows_in(target.height // scale)


def _fits(lines: list[_Line], width: int, rows: int) -> bool:
    are_whole = all(_width(word) <= width for line in lines for _, word in _words(line))
    return are_whole and sum(len(_wrapped(line, width)) for line in lines) <= rows


def _laid_out(
    writing: Writing, settings: Settings, font: ConvertedFont, target: Target
) -> tuple[_Line, bool]:
    """Its pieces from the left, line after line, and whether it reads leftwards."""
    paragraphs = scripts.paragraphs(writing.parts, writing.split)
    unshaped: list[str] = []
    lines = [
        [piece for run in runs for piece in _pieces(run, settings, font, unshaped)]
        for runs, _ in paragraphs
    ]
    if unshaped:
        named = ", ".join(list(dict.fromkeys(unshaped))[:_MOST_NAMED])
        log.warning(
            "the font cannot join the letters or place the marks of %s: deploy that text, "
            "in a font that has its script",
            named,
        )
    for before, after in (pair for runs, _ in paragraphs for pair in pairwise(runs)):
        if before.span != after.span and before.needs_shaping and after.needs_shaping:
            word = before.text + after.text
            log.warning("letters cannot join across two spans: put all of %s in one", word)
    is_leftward = next((leftward for runs, leftward in paragraphs if runs), False)
    width, rows = _line_limits(font, settings.get("scale", 1), target)
    mode = "scroll" if writing.key == "missing" else settings["mode"]
    # The board would wrap what it could at plain spaces, and put the last words on top.
    space = _NO_BREAK_SPACE if rows > 1 and font.widths(_NO_BREAK_SPACE) else " "
    if mode == "pages" or (mode == "auto" and _fits(lines, width, rows)):
        lines, between = [part for line in lines for part in _wrapped(line, width)], "\n"
        if not writer_of(settings).shows_values:  # a value may be wider than foreseen
            space = " "
    else:
        lines, between = lines[::-1] if is_leftward else lines, space
    pieces: _Line = []
    for number, line in enumerate(lines):
        if number:
            pieces.append(_Piece(between, 0, 0, pieces[-1].span if pieces else 0))
        pieces += [p._replace(text=space) if p.text == " " else p for p in _from_the_left(line)]
    return pieces, is_leftward


def arranged_message(
    show: Settings | None, assets: Mapping[str, bytes], target: Target, text: str
) -> tuple[str, str | None]:
    """A message for a show in the board's form, and its direction if that is not the show's.

    Only a message that is not plain needs its font from `assets`.
    """
    settings = checked_items(show, text)["message"]
    if scripts.is_plain(settings["text"]) and target.kind != "digits":
        text, is_leftward = settings["text"], False
    else:
        font = BUILT_IN_FONT if target.kind == "digits" else settings["font"]
        changed, is_leftward = arranged({}, settings, ConvertedFont.named(font, assets), target)
        text = (settings | changed)["text"]
    items, defaults = (show["items"], show.get("defaults", {})) if show else ([], {})
    model = next((item for item in items if isinstance(item, dict) and "text" in item), {})
    # A direction that was chosen stands. One that came with the text being replaced goes with it.
    if model.get("direction") == "right" and _has_leftward(json.dumps(model, ensure_ascii=False)):
        return text, "right" if is_leftward else defaults.get("direction", "left")
    return text, "right" if is_leftward and "direction" not in model | defaults else None


def _has_leftward(board_text: str) -> bool:
    return any(scripts.is_leftward(c) or ord(c) >= FIRST_PIECES[1] for c in board_text)


def _pieces(
    run: Run, settings: Settings, font: ConvertedFont, unshaped: list[str]
) -> Iterator[_Piece]:
    """Adds to `unshaped` a run that will not look right."""
    if run.is_field:
        width = max(map(font.width, field_texts(run.text, settings)))
        yield _Piece(run.text, run.level, width, run.span)
        return
    if run.text == WORD_BREAK:
        yield _Piece("", run.level, 0, run.span)
        return
    glyphs = font.words.get(run.key)
    if glyphs is None:
        glyphs = scripts.visible(scripts.mirrored(run))
        # Another warning names the characters that the font lacks.
        if run.needs_shaping and len(font.widths(glyphs)) == len(set(glyphs)):
            glyphs, is_right = _in_forms(run, font)
            unshaped += [] if is_right else [run.text]
    for glyph in glyphs:
        yield _Piece(glyph, run.level, font.width(glyph), run.span)


def _in_forms(run: Run, font: ConvertedFont) -> tuple[str, bool]:
    """The best that a font's characters can do for a run, and whether that is right."""
    found = "".join(form for form, _ in forms(run, font.codes) if form != "\0")
    letters = "".join(form for form in found if not scripts.is_mark(form))
    if not run.is_leftward:
        return found, found == letters
    # Hebrew and Arabic read well without their vowel marks, and badly with them between letters.
    joined = "".join(form for form, _ in forms(run, range(1, 0xFFFF)))
    return letters, letters == joined


def _width(pieces: _Line) -> int:
    return sum(piece.width for piece in pieces)


def _words(line: _Line) -> Iterator[tuple[_Line, _Line]]:
    """Each word, after the spaces before it."""
    spaces: _Line = []
    for is_space, pieces in groupby(line, lambda piece: piece.text in ("", " ")):
        if is_space:
            spaces = list(pieces)
        else:
            yield spaces, list(pieces)


def _wrapped(line: _Line, width: int) -> list[_Line]:
    lines: list[_Line] = [[]]
    for spaces, word in _words(line):
        if _width(lines[-1] + spaces + word) <= width:
            lines[-1] += spaces + word
            continue
        for index, piece in enumerate(word):
            if lines[-1] and (not index or _width(lines[-1]) + piece.width > width):
                lines.append([])
            lines[-1].append(piece)
    return lines


def _from_the_left(line: _Line) -> _Line:
    """Rule L2 of the bidirectional algorithm: from the deepest level, turn stretches round."""
    for level in range(max((piece.level for piece in line), default=0), 0, -1):
        line = _turned(line, level)
    return line


def _turned(line: _Line, level: int) -> _Line:
    stretches = groupby(line, lambda piece: piece.level >= level)
    return [p for is_deep, pieces in stretches for p in list(pieces)[:: -1 if is_deep else 1]]
