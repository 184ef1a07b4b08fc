"""A sign folder's show, made ready for the board."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from stpsign._plan.host import KeyedValueError, show_file
from stpsign_host.convert import warning_log
from stpsign_host.convert._arranging import arranged_message
from stpsign_host.convert._items import ItemConverter, without_host_keys
from stpsign_host.convert._placed import Placed, placed_items
from stpsign_host.convert._tidy import composed, tidy_show
from stpsign_host.convert.converted import check_message
from stpsign_host.convert.kinds import KINDS
from stpsign_host.convert.target import Target

Settings = dict[str, Any]

_FILE_KEYS = {kind.file_key for kind in KINDS.values()}


def convert_show(
    show: Any,
    folder: str | Path,
    target: Target,
    name: str = "show.json",
    text: str | None = None,
    characters: str = "",
) -> tuple[Settings, dict[str, bytes]]:
    """The show for the board, and the files that belong beside it, by name.

    A file's name is plain ASCII and changes with its content, so a new show can be copied next to
    an old one. Any fault is a one-line ValueError that starts with `name` and the item.
    `text` replaces the text items, as `Show.with_message` does. Fonts keep `characters` too,
    ready to be a message. Warnings go to the logger `stpsign`.
    """
    show = tidy_show(name, show)
    items, defaults = placed_items(name, show, target), show.get("defaults", {})
    # A message takes the style of the first text item, or failing that the defaults alone.
    place = f"{name}, defaults"
    settings = show_file.check_item(place, {"text": ""}, _without_colours(defaults))
    bare = Placed(place, ("defaults", "font"), {}, settings, target)
    model = next((placed for placed in items if placed.kind == "text" and not placed.zone), bare)
    message = composed(f"{characters}\n{text or ''}")

    converter = ItemConverter(Path(folder))
    for placed in (bare, *items):
        # The names of days and months come among the characters.
        more = message if placed is model else composed(characters) if placed.names_shown else ""
        with _blamed_on(placed):
            converter.expect(placed, more)

    board_defaults = without_host_keys(defaults)
    if "font" in defaults:
        with _blamed_on(bare):
            board_defaults["font"] = converter.font(bare)
    board_items: list[Settings] = []
    for placed in items:
        playlist = (
            board_items[-1]["zones"][placed.zone[-1]]["items"] if placed.zone else board_items
        )
        with _blamed_on(placed):
            playlist.append(converter.convert(placed, board_defaults))
    converted = {"format": show_file.FORMAT, "defaults": board_defaults, "items": board_items}
    if text is not None:
        converted["items"] = _with_message(converted, converter.files, target, text)
    entries = [board_defaults, *(placed.item for placed in placed_items(name, converted, target))]
    used = {entry.get(key) for entry in entries for key in _FILE_KEYS}
    return converted, {file: data for file, data in converter.files.items() if file in used}


def _with_message(
    show: Settings, files: dict[str, bytes], target: Target, text: str
) -> list[Settings]:
    check_message(show, files, target, text)
    text, direction = arranged_message(show, files, target, text)
    entries = show_file.with_message([("", item) for item in show["items"]], show["defaults"], text)
    turned = {"direction": direction} if direction else {}
    return [item | turned if place else item for place, item in entries if isinstance(item, dict)]


def _without_colours(settings: Settings) -> Settings:
    return {key: value for key, value in settings.items() if key not in ("colour", "background")}


@contextmanager
def _blamed_on(placed: Placed) -> Iterator[None]:
    try:
        with warning_log.placed(placed.place):
            yield
    except KeyedValueError as error:
        raise error.within(placed.place, *placed.route) from None
    except (ValueError, OSError) as error:
        raise KeyedValueError(f"{placed.place}: {error}", key=placed.route) from None
