"""Finds before an item plays what would make the board skip it, or draw it wrongly."""

from collections import namedtuple

from .._errors import KeyedValueError
from . import check_item, kind_on

if False:  # for types only
    from collections.abc import Iterator

    from .._errors import Route
    from .._plan.keys import Json
    from .._scenes.stage import Stage

# What errors call an item, the keys that lead to it, the item as given and as checked, and the
# size of its box.
Placed = namedtuple("Placed", ("where", "route", "item", "settings", "width", "height"))


def walk(
    where: str,
    item: object,
    defaults: "Json",
    width: int,
    height: int,
    digits: int,
    route: "Route" = (),
) -> "Iterator[Placed]":
    """Check an item for a canvas and yield it, and then each item of its zones.

    `route` leads to the item, and so starts the key of all that is yielded or raised.
    """
    place = ""  # check_item's errors have it already
    try:
        settings, place = check_item(where, item, defaults), where
        zones = kind_on(digits, settings).zones_on(where, settings, width, height, digits)
    except KeyedValueError as error:
        raise error.within(place, *route)
    yield Placed(where, route, item, settings, width, height)
    for number, zone in enumerate(zones):
        for index, (place, inner) in enumerate(zone.entries):
            key = route + ("zones", number, "items", index)
            yield from walk(
                place, inner, settings["defaults"], zone.width, zone.height, digits, key
            )


def check_on(
    stage: "Stage", where: str, item: object, defaults: "Json", route: "Route" = ()
) -> str:
    """Returns the characters that its fonts lack. It draws nothing."""
    sign, lacking = stage.sign, ""
    for placed in walk(where, item, defaults, sign.width, sign.height, sign.digits, route):
        kind = kind_on(sign.digits, placed.settings)
        blamed = placed.settings["kind"] if sign.digits else kind.file_key
        try:
            check_inside_folder(placed.item.get(kind.file_key, ""))
            lacking += kind.check_on(stage, placed.settings, placed.height)
        except (ValueError, OSError) as error:
            key = placed.route + (blamed,) if blamed in placed.item else placed.route
            raise KeyedValueError("%s: %s" % (placed.where, error), key=key)
    return "".join(sorted(set(lacking)))


def check_inside_folder(name: str, key: "Route" = ()) -> None:
    if name.startswith("/") or ".." in name.replace("\\", "/").split("/"):
        raise KeyedValueError(name + " is outside the sign's folder", "name a file in it", key)
