"""A moving pattern that fills its box."""

from .._scenes import Pace, duration_ms, soon
from . import ANY_ITEM, Kind
from ._fills import EFFECT_RULES

if False:  # for types only
    from .._plan.keys import Json
    from .._scenes import Steps
    from .._scenes.stage import Stage


class Effect(Kind):
    rules = dict(ANY_ITEM, **EFFECT_RULES)
    del rules["background"]  # it covers every pixel
    defaults = {"speed": 1}

    def check(self, settings: "Json", item: "Json", defaults: "Json") -> None:
        settings["speed"] = item.get("speed", 1)  # a show's default is in pixels a second

    def play(self, stage: "Stage", where: str, settings: "Json") -> "Steps":
        from .._effects import FRAME_MS, TRANSITION_MS, Shades
        from .._effects.pattern import Pattern

        shades = Shades(stage.sign)
        pattern = Pattern(shades, settings["effect"], settings["speed"], settings.get("palette"))
        is_new = stage.begin((where, settings), settings["transition"])
        is_later = is_new and stage.has_transitions and settings["transition"] != "cut"
        pattern.draw(soon(TRANSITION_MS if is_later else 0))
        shades.copy_out()
        yield from stage.present()
        pace, length = Pace(), duration_ms(settings)
        while True:
            yield soon(min(FRAME_MS, length - pace.elapsed_ms()))
            if pace.elapsed_ms() >= length:
                return
            pattern.draw(soon(0))
            shades.copy_out()
            stage.is_changed = True

    if False:  # on the PC only
        help = {
            "effect": "A moving pattern that fills its box.",
            "speed": "Of the effect: 2 is twice its usual pace.",
            "palette": "An effect's colours: a palette's name, or a list of colours.",
        }
        pixel_bytes = 1

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            return ["_effects." + settings["effect"]]

        def table_bytes(self, settings: "Json") -> int:
            """Its palette. Fire and plasma extend a copy of the tables that all share."""
            return 512 + {"fire": 3000, "plasma": 1000}.get(settings["effect"], 0)


KIND = Effect()
