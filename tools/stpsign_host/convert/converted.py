"""Questions about a show that is already in the board's form."""

import functools
import json
import string
import struct
from binascii import crc32
from collections.abc import Iterable, Mapping
from typing import Any

from stpsign._plan.host import BUILT_IN_FONT, asset_format, font5x7, show_file
from stpsign_host.convert._depth import check_contrast
from stpsign_host.convert._segments import check_segments
from stpsign_host.convert._tidy import composed
from stpsign_host.convert._writing import Names, longest_texts
from stpsign_host.convert.kinds import kind_of, writer_of
from stpsign_host.convert.scripts import visible
from stpsign_host.convert.target import Target

Settings = dict[str, Any]

# Shaped pieces take Unicode's two private planes: one for each direction of reading.
FIRST_PIECES = (0xF0000, 0x100000)

_MOST_NAMED = 12
_BUILT_IN_CODES = 0x2300  # it has none from here on
_CRC_BYTES = struct.calcsize(asset_format.CRC)


def checked_items(show: Settings | None, text: str | None) -> dict[str, Settings]:
    """Each item's settings by its place, and under "message" those that `text` would get."""
    defaults, entries = show_file.check_show("show.json", show) if show else ({}, [])
    if text is not None:
        message = dict(show_file.with_message(entries, defaults, composed(text)))["message"]
        entries.append(("message", message))
    return {place: show_file.check_item(place, item, defaults) for place, item in entries}


class ConvertedFont:
    """A font as the board has it: a font file's content, or None for the built-in one."""

    def __init__(self, data: bytes | None) -> None:
        self.words: dict[str, str] = {}  # the runs that were shaped for it, by their keys
        self.gap = int(data is None)
        if data is None:
            self.height: int = font5x7.HEIGHT
            found = ((code, font5x7.columns(code)) for code in range(_BUILT_IN_CODES))
            self._widths = {chr(code): len(columns) for code, columns in found if columns}
            return
        if data[-_CRC_BYTES:] != struct.pack(asset_format.CRC, crc32(data[:-_CRC_BYTES])):
            raise ValueError("the font file is damaged: deploy it again")
        _, _, self.height, count = struct.unpack_from(asset_format.FONT_HEADER, data)
        start = struct.calcsize(asset_format.FONT_HEADER)
        index = data[start : start + count * struct.calcsize(asset_format.GLYPH_ENTRY)]
        entries = list(struct.iter_unpack(asset_format.GLYPH_ENTRY, index))
        self._widths = {chr(high << 16 | low): width for low, high, width, _ in entries}
        column_bytes = (self.height + 7) // 8
        end = max((offset + width * column_bytes for *_, width, offset in entries), default=start)
        self.words = json.loads(data[end:-_CRC_BYTES] or "{}")

    @classmethod
    def named(cls, name: str, assets: Mapping[str, bytes]) -> "ConvertedFont":
        return _parsed(None if name == BUILT_IN_FONT else assets[name])

    @property
    def codes(self) -> list[int]:
        return list(map(ord, self._widths))

    def widths(self, characters: Iterable[str]) -> dict[str, int]:
        """The width of each of the characters that the font has."""
        return {c: self._widths[c] for c in characters if c in self._widths}

    def width(self, text: str) -> int:
        box = max(1, self.height // 2 - 1) + 3  # what the board draws for a missing character
        return sum(self._widths.get(character, box) for character in text)

    def rows_in(self, height: int) -> int:
        return (height + self.gap) // (self.height + self.gap)


_parsed = functools.lru_cache(maxsize=8)(ConvertedFont)


def with_words(font_file: bytes, words: dict[str, str]) -> bytes:
    """Shaped runs go after the columns, for later messages. The board never reads them."""
    if not words:
        return font_file
    listed = json.dumps(words, ensure_ascii=False, separators=(",", ":"), sort_keys=True)
    data = font_file[:-_CRC_BYTES] + listed.encode()
    return data + struct.pack(asset_format.CRC, crc32(data))


def characters_of(settings: Settings, days: Names = None, months: Names = None) -> set[str]:
    """Those that need a glyph."""
    if not kind_of(settings).has_words:
        return set()
    digits = string.digits if writer_of(settings).can_change else ""
    texts = longest_texts(settings, days, months)
    return set(visible("".join(texts)) + digits) - {"\t", "\n"}


def lacking(name: str, assets: Mapping[str, bytes], characters: set[str]) -> str | None:
    """Says which of the characters a font lacks, if any."""
    missing = sorted(characters - set(ConvertedFont.named(name, assets).widths(characters)))
    if not missing:
        return None
    named = " ".join(map(repr, missing[:_MOST_NAMED]))
    more = f" and {len(missing) - _MOST_NAMED} more" if missing[_MOST_NAMED:] else ""
    font = "built-in font" if name == BUILT_IN_FONT else f"font {name.rpartition('-')[0]}"
    return f"the {font.strip()} shows a box for {named}{more}"


def check_message(
    show: Settings | None, assets: dict[str, bytes], target: Target, text: str
) -> None:
    """Refuse a message that this sign cannot show in the style that the show gives it."""
    settings = checked_items(show, text)["message"]
    if target.kind == "digits":
        check_segments(settings, target.height)
        return
    height = ConvertedFont.named(settings["font"], assets).height * settings.get("scale", 1)
    if height > target.height:
        raise ValueError(
            f"the message's font is {height} pixels high and the sign {target.height}: "
            "leave the message out, or name a smaller font in show.json"
        )
    try:
        check_contrast(settings, target)
    except ValueError as error:
        raise ValueError(f"the message's {error}") from None
