"""CSS colours, rewritten as the board expects them."""

import colorsys
import difflib
import math
import re
from typing import Any

from PIL import ImageColor

from stpsign._plan.host import item_kinds
from stpsign_host.convert.spellings import SpellingError, number, word

_HEX = re.compile(r"#(?:[0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})")
_FUNCTION = re.compile(r"(rgb|hsl|hwb)a? *\((.*)\)")
_ARGUMENT = re.compile(r"([+-]?(?:[0-9]{1,9}\.?[0-9]{0,20}|\.[0-9]{1,20}))(%|deg|g?rad|turn)?")
_IN_A_TURN: dict[str, float] = {"": 360, "deg": 360, "grad": 400, "rad": math.tau, "turn": 1}


def colour(value: Any) -> Any:
    """The board's own names keep their values, which for green and orange are not those of CSS."""
    if isinstance(value, list):
        return [number(level) for level in value]
    if not isinstance(value, str):
        return value
    text = word(value)
    name = re.sub(r"[\s_-]", "", text)
    if name in item_kinds.COLOURS:
        return name
    if name in ImageColor.colormap:
        levels = [level / 255 for level in ImageColor.getrgb(name)]
    elif _HEX.fullmatch(text):
        levels = [level / 255 for level in ImageColor.getrgb(text)]
    else:
        levels = _from_function(text)
    if not levels:
        names = [*item_kinds.COLOURS, *ImageColor.colormap]
        for close in difflib.get_close_matches(name, names, n=1, cutoff=0.8):
            raise SpellingError(f"did you mean {close!r}?")
        return text
    if levels[3:] not in ([], [1]):
        raise SpellingError("leave out the alpha, and dim the colour", "which is see-through")
    return "#" + bytes(int(level * 255 + 0.5 + 1e-9) for level in levels[:3]).hex()


def colour_list(value: Any) -> Any:
    """Or a palette's name."""
    if isinstance(value, list):
        return [colour(each) for each in value]
    return word(value) if isinstance(value, str) else value


def _from_function(text: str) -> list[float]:
    """Red, green, blue and perhaps alpha, each out of 1. Empty if it is not such a colour."""
    if not (call := _FUNCTION.fullmatch(text)):
        return []
    matches = [_ARGUMENT.fullmatch(part) for part in re.split(r" *[,/] *| +", call[2].strip())]
    if len(matches) not in (3, 4):
        return []
    wholes: list[dict[str, float]] = [{"": 255, "%": 100}] * 3
    if call[1] != "rgb":
        wholes = [_IN_A_TURN, {"": 100, "%": 100}, {"": 100, "%": 100}]
    wholes.append({"": 1, "%": 100})
    shares = []
    for match, whole in zip(matches, wholes, strict=False):
        if not match or (unit := match[2] or "") not in whole:
            return []
        share = float(match[1]) / whole[unit]
        shares.append(share % 1 if whole is _IN_A_TURN else share)
    if not all(0 <= share <= 1 for share in shares):
        return []
    hue, second, third = shares[:3]
    if call[1] == "hsl":
        shares[:3] = colorsys.hls_to_rgb(hue, third, second)
    elif call[1] == "hwb":
        white, black = (part / max(1, second + third) for part in (second, third))
        shares[:3] = [white + (1 - white - black) * c for c in colorsys.hsv_to_rgb(hue, 1, 1)]
    return shares
