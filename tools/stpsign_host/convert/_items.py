"""One item of a show, and the files that it needs, made ready for a sign or a part of one."""

import bisect
import functools
import hashlib
import re
import string
import unicodedata
from collections import defaultdict
from collections.abc import Hashable
from pathlib import Path
from typing import Any

from stpsign._plan.host import BUILT_IN_FONT, KeyedValueError, asset_format, show_file
from stpsign_host.convert import scripts, sources, warning_log
from stpsign_host.convert._arranging import arranged, stands_still
from stpsign_host.convert._depth import check_contrast
from stpsign_host.convert._placed import Placed
from stpsign_host.convert._sans import SANS, SANS_HEIGHTS
from stpsign_host.convert._segments import check_segments
from stpsign_host.convert._sizing import Size
from stpsign_host.convert._writing import changing_texts, field_texts, writing_in
from stpsign_host.convert.converted import ConvertedFont
from stpsign_host.convert.fonts import font_for
from stpsign_host.convert.images import convert_image
from stpsign_host.convert.kinds import KINDS, kind_of, writer_of
from stpsign_host.convert.spellings import Route
from stpsign_host.convert.target import Target

Settings = dict[str, Any]
_FontKey = tuple[str | Path, Size]

# These have done their work once the assets are converted.
_HOST_KEYS = {key for kind in KINDS.values() for key in kind.converted_keys}
# What values may need beyond a font's usual characters: a true minus, units and currencies.
_VALUE_SIGNS = (
    "\u2212\u2030\u2103\u2109\u2126\u2082\u20a9\u20aa\u20ab\u20b1\u20b4\u20b9\u20ba\u20bd\u20bf"
)
_LEAST_SHRUNK_LINE = 8  # below it a smooth font cannot be read


def without_host_keys(settings: Settings) -> Settings:
    return {key: value for key, value in settings.items() if key not in _HOST_KEYS}


class ItemConverter:
    """Items share fonts, so `expect` every item before you `convert` any."""

    def __init__(self, folder: Path) -> None:
        self.files: dict[str, bytes] = {}
        self._folder = folder
        self._names: dict[Hashable, str] = {}
        self._runs: dict[_FontKey, list[scripts.Run]] = defaultdict(list)
        self._spare = ""
        self._keys: dict[Route, _FontKey] = {}  # of the items that need a font converted

    def expect(self, placed: Placed, more: str = "") -> None:
        """`more` is another text that the item's font is to be ready for."""
        settings = placed.settings
        if not placed.has_words or placed.target.kind == "digits":
            return
        texts = [settings.get("characters", ""), more]
        written = writing_in(settings)
        if placed.has_changing_words:
            texts.append(string.digits)
            if not any(writing.split for writing in written):  # its pattern is the kind's own
                texts += changing_texts(settings)
        if writer_of(settings).shows_values:
            self._spare += _VALUE_SIGNS
        runs = [run for w in written for run in scripts.runs_of(w.parts, w.split)]
        texts += [text for run in runs if run.is_field for text in field_texts(run.text, settings)]
        runs = [run for run in runs if not run.is_field]
        runs += [run for text in texts for run in scripts.runs_of([text])]
        self._spare += "".join(run.text for run in runs)
        if settings["font"] != BUILT_IN_FONT:
            key = self._keys[placed.route] = self._font_key(placed, runs)
            self._runs[key] += runs

    def convert(self, placed: Placed, defaults: Settings) -> Settings:
        """The item for the board, which is to give it `defaults`. Its zones come back empty."""
        _, _, item, settings, target = placed
        converted = without_host_keys(item)
        kind = kind_of(settings)
        if "colour" in kind.rules:
            _check_colours(placed)
        if kind.file_key == "image":
            converted["image"] = self._image(settings, target)
        if kind.has_zones:
            converted["zones"] = [zone | {"items": []} for zone in item["zones"]]
        if not kind.has_words:
            return converted
        if target.kind == "digits":
            check_segments(settings, target.height, placed.space)
        font = self.font(placed)
        if "font" in item or font != defaults.get("font", BUILT_IN_FONT):
            converted["font"] = font
        changed, is_leftward = arranged(
            item, settings, ConvertedFont.named(font, self.files), target
        )
        converted |= changed
        if is_leftward and "direction" not in item | defaults:
            converted["direction"] = "right"
        # It may be the zones', or else an effect, which cannot be the same as the ink.
        behind = settings["background"]
        paper = {"background": list(behind)} if isinstance(behind, tuple) else {}
        show_file.check_item("with its lines broken", converted, defaults | paper)
        return converted

    def font(self, placed: Placed) -> str:
        """The name by which the board knows the item's font."""
        _, _, item, settings, target = placed
        name: str = BUILT_IN_FONT
        if target.kind == "digits":
            return name
        if key := self._keys.get(placed.route):
            if key not in self._names:
                data = font_for(*key, self._runs[key], self._spare)
                self._names[key] = self._add(Path(key[0]), asset_format.FONT_SUFFIX, data)
            name = self._names[key]
        elif "size" in item:
            raise ValueError(
                f"size is for TTF and OTF fonts, and {SANS}: enlarge {name} with scale"
            )
        height = ConvertedFont.named(name, self.files).height * settings.get("scale", 1)
        if height > target.height:
            raise ValueError(
                f"the font {settings['font']} is {height} pixels high and the {placed.space} "
                f"{target.height}: use a smaller font, size or scale"
            )
        return name

    def _font_key(self, placed: Placed, runs: list[scripts.Run]) -> _FontKey:
        _, _, item, settings, target = placed
        name, scale = settings["font"], settings.get("scale", 1)
        source = name if name == SANS else sources.find(self._folder, name)
        tallest = min(target.height // scale, asset_format.MAX_FONT_HEIGHT)
        # By default as tall as the sign, unless hardly a word would then be in view.
        line = max(min(tallest, max(target.width // 3, 8) // scale), 5)
        if name == SANS:
            line = _sans_line(placed, tallest, line)
        size = Size(settings.get("size", line), "size" in settings, tallest, "size" in item)
        # On the whole sign, other fonts keep the size that their shows were written for.
        if placed.has_changing_words and (placed.zone or name == SANS) and not size.is_given:
            size = _standing_size(placed, source, size, runs)
        return source, size

    def _image(self, settings: Settings, target: Target) -> str:
        path = sources.find(self._folder, settings["image"])
        options = settings["fit"], settings["dither"], settings["background"], settings["ink"]
        key = path, target, *options
        if key not in self._names:
            data = convert_image(path, target, *options)
            self._names[key] = self._add(path, asset_format.IMAGE_SUFFIX, data)
        return self._names[key]

    def _add(self, source: Path, suffix: str, data: bytes) -> str:
        plain = unicodedata.normalize("NFKD", source.stem).encode("ascii", "ignore").decode()
        words = re.findall("[a-z0-9]+", plain.lower()[:20])
        name = "-".join([*words, hashlib.sha256(data).hexdigest()[:8]]) + suffix
        self.files[name] = data
        return name


def _check_colours(placed: Placed) -> None:
    settings = placed.settings
    if not isinstance(settings["background"], tuple):
        return  # the words get an outline
    if "spans" not in settings and isinstance(settings["colour"], tuple):
        check_contrast(settings, placed.target)
    for index, part in enumerate(settings.get("spans", ())):
        try:
            if part.text.strip() and isinstance(part.colour, tuple):
                check_contrast(settings | {"colour": part.colour}, placed.target)
        except KeyedValueError as error:
            span = placed.item[placed.kind][index]
            is_its_own = isinstance(span, dict) and error.key[0] in span
            route = (placed.kind, index) if is_its_own else ()
            raise error.within(f"span {index + 1}", *route) from None


def _sans_line(placed: Placed, tallest: int, usual: int) -> int:
    """The drawn size that suits the height, which the lines of a text share if they can."""
    small, large = SANS_HEIGHTS
    share = tallest // (placed.settings[placed.kind].count("\n") + 1)
    if placed.settings["mode"] != "scroll" and share >= small:
        tallest = share
    return max(min(tallest, usual) // large, 1) * large if tallest >= large else small


def _standing_size(
    placed: Placed, source: str | Path, usual: Size, runs: list[scripts.Run]
) -> Size:
    """The largest up to `usual` at which words that change need not scroll; else `usual`."""
    settings, target = placed.settings, placed.target
    joined = {key: value for key, value in settings.items() if key != "spans"}

    @functools.cache
    def scrolls(line: int) -> bool:
        with warning_log.collected():  # the size that is chosen warns in its turn
            font = ConvertedFont(font_for(source, usual._replace(line=line), runs))
            shaped, _ = arranged({}, settings, font, target)
        texts, scale = changing_texts(joined | shaped), settings.get("scale", 1)
        return not all(stands_still(text, font, scale, target) for text in texts)

    lines = range(_LEAST_SHRUNK_LINE, usual.line)
    if settings["mode"] != "auto" or not lines or not scrolls(usual.line) or scrolls(lines[0]):
        return usual
    line = lines[bisect.bisect(lines, False, key=scrolls) - 1]
    if source == SANS:  # so that items of one drawn size share a file
        line = line - line % SANS_HEIGHTS[1] or SANS_HEIGHTS[0]
    return usual._replace(line=line)
