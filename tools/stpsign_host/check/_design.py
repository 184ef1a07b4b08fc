"""A config, checked: the board's view of it, and the keys that only the host reads."""

from collections.abc import Iterator
from typing import Any

from stpsign._plan.host import (
    KeyedValueError,
    Schedule,
    Spec,
    choice,
    plan_schedule,
    plan_sign,
    sign_setting,
)
from stpsign_host.check._datasheets import DATASHEETS, Datasheet
from stpsign_host.profiles import DEFAULT_BOARD, load_profile

HOST_KEYS = ("vled", "led_vf", "package", "ambient_c", "level_shifter")


def ranges(numbers: tuple[int, ...]) -> str:
    firsts = [n for n in numbers if n - 1 not in numbers]
    lasts = [n for n in numbers if n + 1 not in numbers]
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))


class Design:
    def __init__(self, config: Any) -> None:
        try:
            spec, self.layout = plan_sign(config)
        except KeyedValueError as error:
            if error.kind != "number" or error.key[0] != "pins" or "board" not in config:
                raise
            profile = load_profile(config["board"])
            fix = f"use a GPIO of the {profile.title}: {ranges(profile.pins)}"
            raise KeyedValueError(error.problem, fix, error.key) from None
        self.spec, self.canvas, self.wiring = spec, spec.canvas, spec.wiring
        self.chip = spec.wiring.chip
        self.profile = load_profile(spec.board or DEFAULT_BOARD)
        # A chip that the file describes may have any name.
        record = config.get("module")
        given = config.get("chip", record.get("chip") if isinstance(record, dict) else None)
        is_described = isinstance(given, dict)
        self.sheet = Datasheet() if is_described else DATASHEETS.get(self.chip.name, Datasheet())
        self.ambient_c: float = sign_setting(config, "ambient_c", 25)
        self.level_shifter: bool = sign_setting(config, "level_shifter", False)
        self.vled: float | None = sign_setting(config, "vled") if "vled" in config else None
        self.led_vf: list[float] = []
        if "led_vf" in config:
            self.led_vf = sign_setting(config, "led_vf", None, len(self.layout.colours))
        self.package: str | None = None
        if "package" in config:
            if not self.sheet.thermal_resistance:
                problem = f"package has no thermal data for the {self.chip}"
                raise KeyedValueError(problem, "remove it", "package")
            self.package = choice("package", config["package"], [*self.sheet.thermal_resistance])

    def every_pin(self) -> dict[str, int | list[int]]:
        """The sign file's `pins`, with the board's defaults filled in."""
        pins = self.wiring.pins
        return {
            name: list(pins[name]) if len(pins[name]) > 1 or name == "rows" else pins[name][0]
            for name in pins
        }

    def schedule(self) -> Schedule:
        """Raises the ValueError that the board would, if it cannot drive this sign."""
        return plan_schedule(self.spec, self.profile.cpu_hz)

    def plain_schedule(self) -> Schedule:
        """The same without visual_hz."""
        fields: dict[str, Any] = vars(self.spec) | {"visual_hz": 0}
        return plan_schedule(Spec(**fields), self.profile.cpu_hz)

    def leds(self) -> Iterator[tuple[int, int, int, int, int]]:
        """(scan row, channel, x, y, colour) of each LED. Colour 0 is red, or the only one."""
        layout, canvas = self.layout, self.canvas
        for place, colour in enumerate(layout.colours):
            channels = [layout.channel(n, place) for n in range(layout.positions)]
            for row, position, index, step, length in layout.runs():
                for offset in range(length):
                    y, x = divmod(index + offset * step, canvas.stride)
                    yield row, channels[position + offset], x // canvas.colours, y, colour

    @property
    def currents_ma(self) -> list[float]:
        """Of a lit LED of each colour that is fitted; empty if the file does not say."""
        return self.spec.currents_ma[: len(self.layout.colours)]

    @property
    def output_volts(self) -> list[float]:
        """What is left across a lit output, for each colour; empty if the file does not say."""
        return [round(self.vled - vf, 6) for vf in self.led_vf] if self.vled else []
