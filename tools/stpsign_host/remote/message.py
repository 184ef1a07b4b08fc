"""A typed text as the body of a message, ordered as far as the PC knows the sign."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from stpsign_host.bundle import load_with_names
from stpsign_host.check import Design
from stpsign_host.convert import Target, arranged_message, composed, scripts, warning_log
from stpsign_host.folder import target_of
from stpsign_host.remote.api import Size

# Where a sign's size is unknown, so is where its lines would break.
_ONE_LINE = Size(2**15, 8, 0)
_OF_HEBREW = "order or join Hebrew"


def body_of(text: str, folder: Path, size: Callable[[], Size] | None) -> dict[str, Any]:
    """The font comes from `folder`, if that is a sign's, and the size from `size` before that."""
    text = composed(text)
    if scripts.is_plain(text):
        return {"text": text}
    show, assets, target = None, {}, Target(_ONE_LINE.width, _ONE_LINE.height, "mono")
    with suppress(ValueError), warning_log.collected():
        sign = load_with_names(folder)
        design = Design(sign.config)
        target = target_of(design.canvas, design.layout.colours)
        if sign.show:  # a message has the show's defaults, and no item's style
            show, assets = sign.show | {"items": [{"text": ""}]}, sign.assets
    if size:
        width, height, digits = size()
        target = Target(width, height, "digits" if digits else "mono")
    text, direction = arranged_message(show, assets, target, text)
    return {"text": text, "direction": direction} if direction else {"text": text}


def still_true(warnings: list[str]) -> list[str]:
    """A sign cannot tell that Hebrew has been put in order, which is all that it needs."""
    return [warning for warning in warnings if _OF_HEBREW not in warning]
