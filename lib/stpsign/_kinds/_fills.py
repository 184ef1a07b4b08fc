"""What may stand for a plain colour: a rainbow or gradient as ink, and an effect as background."""

from .._errors import KeyedValueError, choice, number, refuse
from .._formats.effects import EFFECTS, FASTEST, MAX_COLOURS, PALETTES, SLOWEST
from .._plan.keys import by_rule, check_keys
from . import colour, load_kind

if False:  # for types only
    from .._plan.keys import Json, Rules
    from .._scenes import Scene
    from .._scenes.stage import Stage

    HELP = {
        "gradient": "The colours from left to right: a list, or a palette's name.",
        "effect": "A moving pattern behind the words or bar.",
        "speed": "Of the effect: 2 is twice its usual pace.",
        "palette": "The effect's colours: a palette's name, or a list of colours.",
        "brightness": "Of the effect: by default 0.5, so that words stand out.",
    }


def palette(key: str, value: object, most: int) -> object:
    if isinstance(value, str) and value in PALETTES:
        return value
    if not isinstance(value, list) or not 0 < len(value) <= most or type(value[0]) is int:
        wanted = 'one of %s, or a list of 1 to %d colours such as ["red", "#0080ff"]'
        refuse(key, value, wanted % (", ".join(sorted(PALETTES)), most))
    return [colour(key, each) for each in value]


EFFECT_RULES: "Rules" = {
    "effect": (choice, tuple(sorted(EFFECTS))),
    "speed": (number, SLOWEST, FASTEST),
    "palette": (palette, MAX_COLOURS),
}
# By the key of the item: what an object there may hold, and what it must.
RULES: "dict[str, Rules]" = {
    "colour": {"gradient": (palette, MAX_COLOURS)},
    "background": dict(EFFECT_RULES, brightness=(number, 0.1, 1)),
}
NEEDED = {"colour": "gradient", "background": "effect"}


def check_fill(key: str, value: "Json") -> "Json":
    rules = RULES[key]
    check_keys(key, value, tuple(rules), key)
    if NEEDED[key] not in value:
        raise KeyedValueError("%s has no %s" % (key, NEEDED[key]), "add it, or give a colour", key)
    try:
        return {name: by_rule(rules[name], name, value[name]) for name in value}
    except KeyedValueError as error:
        raise error.within(key, key)


class _Fills:
    """Stands in for the kind of an item that has any."""

    def take_over(self, settings: "Json") -> None:
        settings["fills"] = self
        # The show's defaults give them even to a kind that has no ink, which then goes without.
        if "colour" not in load_kind(settings["kind"]).rules:
            for key, plain in ("colour", (255, 255, 255)), ("background", (0, 0, 0)):
                if not isinstance(settings[key], tuple):
                    settings[key] = plain

    def play(self, stage: "Stage", where: str, settings: "Json") -> "Scene":
        kind = load_kind(settings["kind"])
        if stage.sign.digits or "colour" not in kind.rules:
            return kind.play(stage, where, settings)
        from .._scenes.fills import FilledScene

        return FilledScene(stage, settings, "font" in kind.rules).play(kind.play, where)


FILLS = _Fills()
