"""The table of item kinds, the options that they share, and the check of an item by them.

A kind is a line in `KINDS` and a file of that name here, whose `KIND` says what the item may hold,
how it is checked and drawn, and what RAM it takes. A board loads the file when a show uses it.

The PC imports these files too, so they import what draws only inside their functions.
"""

import sys

from .._errors import KeyedValueError, choice, flag, number, whole
from .._formats import BUILT_IN_FONT, MAX_SCALE
from .._plan.keys import by_rule, check_keys

if False:  # for types only
    from collections.abc import Callable, Sequence
    from typing import Any

    from .._formats.clock import Time
    from .._plan.keys import Json, Rules
    from .._scenes import Scene
    from .._scenes.stage import ShowState, Stage

    Names = Sequence[str] | None  # of the days or the months, unless they are the English ones
    # Cuts a text into literal pieces, at the even places, and the fields between them.
    Splitter = Callable[[str], list[str]]

# Each with the options that it adds to the shared ones, which are then known without loading it.
KINDS = {
    "text": (),
    "number": (),
    "clock": (),
    "template": ("missing",),
    "countdown": ("pattern", "after"),
    "image": ("fit", "dither", "ink"),
    "bar": ("min", "max"),
    "effect": ("palette",),
    "zones": (),
}

MAX_ITEMS = 200
MAX_TEXT = 2000
COLOURS = {
    "black": 0x000000,
    "white": 0xFFFFFF,
    "red": 0xFF0000,
    "orange": 0xFF8000,
    "amber": 0xFFBF00,
    "yellow": 0xFFFF00,
    "green": 0x00FF00,
    "cyan": 0x00FFFF,
    "blue": 0x0000FF,
    "magenta": 0xFF00FF,
}


def string(key: str, value: object, longest: int = MAX_TEXT) -> str:
    if not isinstance(value, str):
        raise KeyedValueError("%s must be text in quotes, not %.40r" % (key, value), key=key)
    if len(value) > longest:
        problem = "%s has %d characters" % (key, len(value))
        raise KeyedValueError(problem, "the limit is %d" % longest, key)
    if b"\xed" not in value.encode():
        return value
    # MicroPython's json leaves "\ud83d\ude00" as two characters.
    codes: "list[int]" = []
    for code in map(ord, value):
        if code >> 10 == 0x37 and codes and codes[-1] >> 10 == 0x36:
            code = 0x10000 + ((codes.pop() & 0x3FF) << 10 | code & 0x3FF)
        codes.append(code)
    return "".join(map(chr, codes))


def file_name(key: str, value: object) -> str:
    return string(key, value)


def colour(key: str, value: object) -> "tuple[int, ...]":
    if isinstance(value, list) and len(value) == 3:
        return tuple(whole(key, level, 0, 255) for level in value)
    if isinstance(value, str):
        packed = COLOURS.get(value)
        if len(value) == 7 and value[0] == "#" and not value[1:].lower().strip("0123456789abcdef"):
            packed = int(value[1:], 16)
        if packed is not None:
            return packed >> 16, packed >> 8 & 0xFF, packed & 0xFF
    wanted = '"#rrggbb", [r, g, b] or one of ' + ", ".join(sorted(COLOURS))
    raise KeyedValueError("%s must be %s, not %.40r" % (key, wanted, value), key=key)


def fill(key: str, value: object) -> object:
    """A colour; or as ink "rainbow" or a gradient, and as background an effect."""
    if isinstance(value, dict):
        from ._fills import check_fill

        return check_fill(key, value)
    return value if key == "colour" and value == "rainbow" else colour(key, value)


def alignment(key: str, value: object, options: "Sequence[str]") -> str:
    return choice(key, "centre" if value == "center" else value, options)


def when(_key: str, value: object) -> object:
    if value == {}:
        return None  # with no need for the code that reads one
    from ._when import check_when

    return check_when(value)


def item_list(key: str, value: object, least: int, most: int) -> "list[object]":
    """The items themselves can fail one by one."""
    if not isinstance(value, list):
        raise KeyedValueError('items must be a list, such as [{"text": "Hi"}]', key=key)
    if len(value) < least:
        raise KeyedValueError("items is empty", 'add one, such as {"text": "Hi"}', key)
    if len(value) > most:
        raise KeyedValueError("it has %d items" % len(value), "the limit is %d" % most, key)
    return value


ANY_ITEM: "Rules" = {
    "seconds": (number, 0.1, 86400),
    "transition": (choice, ("cut", "fade", "wipe", "slide", "roll")),
    "background": (colour,),
    "when": (when,),
}
WRITING: "Rules" = dict(
    ANY_ITEM,
    blink=(flag,),
    font=(file_name,),
    size=(whole, 5, 128),
    characters=(string, MAX_TEXT),
    scale=(whole, 1, MAX_SCALE),
    colour=(fill,),
    background=(fill,),
    align=(alignment, ("left", "centre", "right")),
    mode=(choice, ("auto", "scroll", "pages")),
    speed=(number, 1, 1000),
    direction=(choice, ("left", "right")),
)
# The options that are absent here depend on the item or the sign.
DEFAULTS: "Json" = {
    "transition": "cut",
    "background": "black",
    "font": BUILT_IN_FONT,
    "colour": "white",
    "blink": False,
    "mode": "auto",
    "speed": 40,
    "direction": "left",
}


class Kind:
    """It keeps no state. `settings` are one item's, checked and with the defaults filled in."""

    rules: "Rules"  # for its own key, and for every option that it takes
    defaults: "Json" = {}
    file_key = ""  # the key, if any, that names a file in the sign's folder
    suits_digits = False
    shows_values = False
    needs_time = False  # so it plays only while the clock is set and `is_due` holds
    has_zones = False  # so its scene outlasts a turn, and goes on if nothing comes between

    def check(self, settings: "Json", item: "Json", defaults: "Json") -> None:
        """Refuse what no one key's rule can see, and add to `settings` what follows from them."""
        if "colour" in self.rules and settings["colour"] == settings["background"]:
            raise KeyedValueError("colour and background are the same", "change one", "colour")

    def check_on(self, stage: "Stage", settings: "Json", height: int) -> str:
        """Raise what `play` would in a box of that height. Returns the characters that it lacks."""
        return ""

    def zones_on(
        self, where: str, settings: "Json", width: int, height: int, digits: int
    ) -> "list[Any]":
        """Each `zones.Zone` in it, on a canvas of that size."""
        return []

    def is_due(self, state: "ShowState", settings: "Json") -> bool:
        return True

    def play(self, stage: "Stage", where: str, settings: "Json") -> "Scene":
        raise NotImplementedError

    # MicroPython drops a block like this one. The host's `convert.kinds` runs it.
    if False:  # on the PC only
        # For an editor. A kind adds its own keys to those of its base.
        help: dict[str, str] = {
            "seconds": "How long a still item or each page stays: by default 5. A moving item "
            "plays whole passes until this time is up: by default one.",
            "transition": "How the item arrives, in half a second.",
            "background": 'A colour: a name, "#rrggbb" or [r, g, b]. Words and bars also take an '
            'effect, such as {"effect": "fire"}.',
            "when": "The days, hours and dates on which the item plays. {} lifts a default.",
            "colour": 'A colour: a name, "#rrggbb" or [r, g, b]. Or "rainbow", or '
            '{"gradient": ["red", "blue"]}. With one colour of LED, the brighter of colour and '
            "background is lit.",
            "blink": "Half a second on, half a second off.",
        }
        converted_keys: tuple[str, ...] = ()  # their work is done on the PC, and no board gets them
        has_words: bool = False  # so it has the methods of `text.Text`
        ram_advice: str = "remove it"
        pixel_bytes: int = 0  # in buffers of a byte a pixel, whatever the canvas

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            """Those of stpsign that its functions import, on a "mono", "grey", "colour" or
            "digits" canvas."""
            return []

        def canvases(self, settings: "Json", canvas: str) -> int:
            """The size of its buffers, in copies of its box."""
            return 0

        def table_bytes(self, settings: "Json") -> int:
            """What else it holds while it plays."""
            return 0

        def file_buffers(self, data: bytes) -> list[int]:
            """The sizes of those that its file takes, given that file."""
            return []

        def value_names(self, settings: "Json") -> set[str]:
            return set()

        def why_never_due(self, settings: "Json", now: "Time") -> KeyedValueError | None:
            return None


def load_kind(name: str) -> Kind:
    path = "stpsign._kinds." + name
    kind: Kind = (sys.modules.get(path) or __import__(path, None, None, ("",))).KIND
    return kind


def check_item(where: str, item: object, defaults: "Json") -> "Json":
    """An item's settings, with the defaults filled in and its kind's name under "kind".

    Each value comes back as its rule gives it. An error's key starts inside the item. The items in
    zones are left for their own turn.
    """
    if not isinstance(item, dict):
        raise KeyedValueError('%s: must be an object, such as {"text": "Hi"}' % where)
    names = [key for key in item if key in KINDS]
    kind = load_kind(names[0]) if len(names) == 1 else None
    strays = [key for key in item if not kind or key not in kind.rules]
    if strays or not kind:
        check_keys(where, item, list(KINDS) + every_option())
        if not kind:
            raise KeyedValueError(where, "give exactly one of " + ", ".join(sorted(KINDS)))
        problem = "%s: %s does not apply to %s items" % (where, strays[0], names[0])
        raise KeyedValueError(problem, "remove it", strays[0])
    given = dict(DEFAULTS)
    for more in kind.defaults, defaults, item:
        given.update(more)
    settings: "Json" = {"kind": names[0]}
    try:
        for key, value in given.items():
            if rule := (key not in item and WRITING.get(key)) or kind.rules.get(key):
                settings[key] = by_rule(rule, key, value)
        if not type(settings["colour"]) is type(settings["background"]) is tuple:
            from ._fills import FILLS

            FILLS.take_over(settings)
        kind.check(settings, item, defaults)
    except KeyedValueError as error:
        raise error.within(where)
    return settings


def kind_on(digits: int, settings: "Json") -> Kind:
    """A checked item's kind, if a sign with so many digits, or none, can show it."""
    name = settings["kind"]
    kind = load_kind(name)
    if digits and not kind.suits_digits:
        raise KeyedValueError("a 7-segment sign cannot show %ss" % name, "remove the item", name)
    return kind


def every_option() -> "list[str]":
    return list(WRITING) + [key for own in KINDS.values() for key in own]
