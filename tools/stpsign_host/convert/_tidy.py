"""A show as people type it, rewritten as the board expects it.

What cannot be understood is left alone, for the board's own checks to refuse.
"""

import json
import math
import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from stpsign._plan.host import BUILT_IN_FONT, KeyedValueError
from stpsign_host.convert import quantities
from stpsign_host.convert._colours import colour, colour_list
from stpsign_host.convert.kinds import FILL_SECTIONS, ITEM_RULES, KINDS, SHOW_SECTIONS
from stpsign_host.convert.spellings import (
    Route,
    SpellingError,
    each,
    number,
    plain,
    spelt,
    with_tidy_keys,
    word,
)

# Each key is read as the check in its rule suggests, so a new kind's keys need nothing here.
_TABLES = ITEM_RULES, SHOW_SECTIONS["when"].rules, *(s.rules for s in FILL_SECTIONS.values())
_CHECKS = {key: rule[0].__name__ for rules in _TABLES for key, rule in rules.items()}
_EFFECTS = KINDS["effect"].rules["effect"][1]
_FONT_NAMES = (BUILT_IN_FONT, "sans")
_PICTURE_FILE = re.compile(r".*\w\.(png|apng|jpe?g|gif|svgz?|bmp|webp|avif|tiff?|ico)", re.I)


def tidy_show(name: str, show: Any) -> Any:
    return _playlist(name, show, ())


def _playlist(where: str, playlist: Any, route: Route) -> Any:
    """A show, or one of an item's zones."""
    if not isinstance(playlist, dict):
        return playlist
    tidy = with_tidy_keys(where, playlist, route=route)
    for key in tidy.keys() & {"format", "box"}:
        tidy[key] = each(number, tidy[key])
    if "defaults" in tidy:
        tidy["defaults"] = _settings(f"{where}, defaults", tidy["defaults"], (*route, "defaults"))
    if isinstance(tidy.get("items"), list):
        tidy["items"] = [
            _item(f"{where}, item {index + 1}", item, (*route, "items", index))
            for index, item in enumerate(tidy["items"])
        ]
    return tidy


def _item(where: str, item: Any, route: Route) -> Any:
    if isinstance(item, str):
        if _PICTURE_FILE.fullmatch(item):
            quoted = json.dumps(item, ensure_ascii=False)
            fix = f'write {{"image": {quoted}}} or {{"text": {quoted}}}'
            raise KeyedValueError(f"{where}: {quoted} has two readings", fix, route)
        item = {"text": item}
    tidy = _settings(where, item, route)
    if isinstance(tidy, dict) and "effect" in tidy:
        for name in tidy.keys() & KINDS.keys():
            if "colour" in KINDS[name].rules:
                problem = f"{where}: an effect behind {name} is its background"
                raise KeyedValueError(problem, _as_background(tidy["effect"]), (*route, "effect"))
    return tidy


def _as_background(effect: Any) -> str:
    return f'write "background": {json.dumps({"effect": effect}, ensure_ascii=False)}'


def _settings(where: str, settings: Any, route: Route) -> Any:
    """An item, the defaults, a span, a `when`, a gradient or an effect."""
    if not isinstance(settings, dict):
        return settings
    tidy = with_tidy_keys(where, settings, route=route)
    for key, value in tidy.items():
        inner = (*route, key)
        if key == "zones" and isinstance(value, list):
            tidy[key] = [
                _playlist(f"{where}, zone {index + 1}", zone, (*inner, index))
                for index, zone in enumerate(value)
            ]
        elif _CHECKS.get(key) == "text_or_spans" and isinstance(value, list):
            tidy[key] = [
                _settings(where, _text(span), (*inner, index)) for index, span in enumerate(value)
            ]
        elif key == "when" or (key in FILL_SECTIONS and isinstance(value, dict)):
            tidy[key] = _settings(where, value, inner)
        else:
            with spelt(f"{where}: {key}", value, inner):
                tidy[key] = _value(key, value)
    return tidy


def _value(key: str, value: Any) -> Any:
    if unit := quantities.unit_of(key):
        return quantities.duration(value, unit)
    if key == "font" and _word(value) in _FONT_NAMES:
        return word(value)
    if key == "background" and _word(value) in _EFFECTS:
        raise SpellingError(_as_background(word(value)), "which is an effect")
    if key == "colour" and isinstance(value, list) and value[1:] and all(map(_is_named, value)):
        raise SpellingError(f"write {json.dumps({'gradient': value})}", "a list of colours")
    return _READERS.get(_CHECKS.get(key, ""), _composed)(value)


def _is_named(value: Any) -> bool:
    return isinstance(number(value), str)


def _word(value: Any) -> Any:
    return word(value) if isinstance(value, str) else value


def _composed(value: Any) -> Any:
    return composed(value) if isinstance(value, str) else value


def _text(value: Any) -> Any:
    if type(value) in (int, float) and abs(value) < math.inf:
        # As text, it keeps digits that the board's single-precision floats would lose.
        return format(Decimal(repr(value)), "f")
    return _composed(value)


def _days(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return re.sub(" ?[-\u2013\u2014] ?| to ", "-", " ".join(word(value).split()))


_READERS: dict[str, Callable[[Any], Any]] = {
    "string": _text,
    "text_or_spans": _text,
    "numeral": _text,
    "number": number,
    "whole": number,
    "choice": _word,
    "alignment": _word,
    "flag": plain,
    "colour": colour,
    "fill": colour,
    "palette": colour_list,
    "clock_pattern": lambda value: _word(value) == "true" or _composed(value),
    "moment": quantities.moment,
    "time_of_day": quantities.time_of_day,
    "weekdays": lambda value: each(_days, value),
    "date_ranges": lambda value: each(quantities.dates, value),
}


def composed(text: str) -> str:
    """With each accent joined to its letter, as the fonts have them."""
    # Half a surrogate pair cannot be written as UTF-8; it becomes the missing-glyph box.
    return unicodedata.normalize("NFC", re.sub("[\ud800-\udfff]", "\ufffd", text))
