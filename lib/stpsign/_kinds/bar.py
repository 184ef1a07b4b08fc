"""A live value as a bar that fills its box from the left."""

from .._errors import KeyedValueError, number, refuse
from .._formats import MAX_NAME, is_name
from .._scenes import POLL_MS, Pace, duration_ms, soon
from . import ANY_ITEM, WRITING, Kind

if False:  # for types only
    from .._plan.keys import Json
    from .._scenes import Steps
    from .._scenes.stage import Stage
    from .._values import Value

_END = (number, -1e15, 1e15)


def value_name(key: str, value: object) -> str:
    if not isinstance(value, str) or not is_name(value):
        wanted = "a value's name with no braces: up to %d letters from a to z, digits and _"
        refuse(key, value, wanted % MAX_NAME)
    return value


class Bar(Kind):
    rules = dict(
        ANY_ITEM,
        bar=(value_name,),
        min=_END,
        max=_END,
        colour=WRITING["colour"],
        background=WRITING["background"],
        blink=WRITING["blink"],
    )
    defaults = {"min": 0, "max": 100}
    shows_values = True

    def check(self, settings: "Json", item: "Json", defaults: "Json") -> None:
        super().check(settings, item, defaults)
        if settings["min"] >= settings["max"]:
            problem = "min is %s and max %s" % (settings["min"], settings["max"])
            raise KeyedValueError(problem, "make max the higher", "max" if "max" in item else "min")

    def play(self, stage: "Stage", where: str, settings: "Json") -> "Steps":
        sign, values, blinks = stage.sign, stage.state.values, settings["blink"]
        ink, paper = stage.colours(settings)
        length, version, filled, drawn = duration_ms(settings), -1, 0, -1
        pace: "Pace | None" = None  # until it has arrived
        while not pace or pace.elapsed_ms() < length:
            if values.version != version:
                version = values.version
                filled = _columns(values.get(settings["bar"]), settings, sign.width)
            lit = 0 if blinks and pace and not pace.is_lit() else filled
            if lit != drawn:
                drawn = lit
                if stage.begin((where, settings, lit), "cut" if pace else settings["transition"]):
                    sign.fill(paper)
                    sign.fill_rect(0, 0, lit, sign.height, ink)
                    yield from stage.present()
            pace = pace or Pace()
            yield soon(min(POLL_MS, pace.blink_ms(), length - pace.elapsed_ms()))

    if False:  # on the PC only
        help = {
            "bar": "The name of a live value, shown as a bar that fills its box from the left.",
            "min": "The value at which the bar is empty.",
            "max": "The value at which the bar is full.",
        }

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            return ["_values"]

        def value_names(self, settings: "Json") -> set[str]:
            return {settings["bar"]}


def _columns(value: "Value | None", settings: "Json", width: int) -> int:
    """None of them for a value that is missing, or is text that is no number."""
    try:
        level = float(value) if isinstance(value, str) else value
    except ValueError:
        return 0
    if level is None or level - level != 0:  # "nan" and "Infinity" are words
        return 0
    low, high = settings["min"], settings["max"]
    # Whole numbers stay whole, as a board's floats hold only six digits.
    return int((2 * (min(max(level, low), high) - low) * width + high - low) // (2 * (high - low)))


KIND = Bar()
