"""Day and month names in the order and the glyphs that a show's clocks draw."""

from collections.abc import Mapping
from typing import Any

from stpsign_host.convert._arranging import arranged_message
from stpsign_host.convert._placed import placed_items
from stpsign_host.convert.converted import lacking
from stpsign_host.convert.scripts import visible
from stpsign_host.convert.target import Target
from stpsign_host.convert.warning_log import log

Settings = dict[str, Any]

FIELDS = {"days": "%a", "months": "%b"}


def arranged_names(
    key: str, names: list[str], show: Settings | None, assets: Mapping[str, bytes], target: Target
) -> list[str]:
    """A sign has one list, so it suits the font of the first clock that uses it."""
    if not show or target.kind == "digits":
        return names
    items = placed_items("show.json", show, target)
    fonts = list(dict.fromkeys(p.settings["font"] for p in items if key in p.names_shown))
    if fonts:
        style = {"defaults": {}, "items": [{"text": "", "font": fonts[0], "mode": "scroll"}]}
        names = [arranged_message(style, assets, target, name)[0] for name in names]
    for font in fonts:
        if lack := lacking(font, assets, set(visible("".join(names)))):
            log.warning("%s in %s: give the clock a font that has them", lack, key)
    return names
