"""Reads a chip's figures: whether they are sound, the current that R_EXT sets, and its pinout."""

from ._errors import KeyedValueError, number, refuse, whole

if False:  # for types only
    from collections.abc import Sequence
    from typing import Any, Protocol

    Points = Sequence[Sequence[float]]

    class Figures(Protocol):
        outputs: int
        pulse_ns: int
        period_ns: int
        enable_ns: int
        cascade_ns: Sequence[int]
        vdd: Sequence[float]
        colours: int
        first_output: int
        package_pins: bytes
        rext: Points


def pair(key: str, value: object, low: float, high: float, name: str = "") -> None:
    if not isinstance(value, (list, tuple)) or len(value) != 2:
        refuse(key, value, "two numbers", name)
    for item in value:
        number(key, item, low, high, name)


def pairs(key: str, value: object, low: float, high: float) -> None:
    if not isinstance(value, (list, tuple)):
        refuse(key, value, "a list of [ohms, mA]")
    for point in value:
        pair(key, point, low, high, "each rext point")


# The figures of a chip that a user describes, in a sign file or to `Chip`.
RULES: "dict[str, tuple[Any, ...]]" = {
    "outputs": (whole, 8, 192),
    "pulse_ns": (whole, 1, 10000),
    "period_ns": (whole, 1, 20000),
    "enable_ns": (whole, 1, 10000),
    "cascade_ns": (pair, 1, 100000),
    "vdd": (pair, 1, 100000),
    "rext": (pairs, 1, 100000),
}


def check_figures(chip: "Figures") -> None:
    for key in sorted(RULES, reverse=True):  # cascade_ns last, as it may be a copy of period_ns
        check, low, high = RULES[key]
        check(key, getattr(chip, key), low, high)
    if chip.outputs % 8:
        refuse("outputs", chip.outputs, "a multiple of 8")


def interpolate(points: "Points", x: float) -> float:
    """Straight lines between (x, y) points, level beyond the ends."""
    points = sorted([tuple(point) for point in points])
    for (x0, y0), (x1, y1) in zip(points, points[1:]):
        if x0 <= x < x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return points[0 if x < points[0][0] else -1][1]


def _table(chip: "Figures") -> "Points":
    if not chip.rext:
        fix = "remove rext, or describe the chip's"
        raise KeyedValueError("the %s has no R_EXT table" % chip, fix, "rext")
    return chip.rext


# Ohms times milliamps is nearly constant, so it interpolates better than either.
def current_ma(chip: "Figures", rext: float) -> float:
    number("rext", rext, 10, 100000)
    return interpolate([(r, r * ma) for r, ma in _table(chip)], rext) / rext


def rext_ohms(chip: "Figures", milliamps: float) -> float:
    number("milliamps", milliamps, 0.1, 1000, "the current")
    return interpolate([(ma, r * ma) for r, ma in _table(chip)], milliamps) / milliamps


def locate(chip: "Figures", channel: int) -> str:
    """Where a channel is on the board, such as "chip 1 OUT3 (pin 8)"."""
    place, output = divmod(channel, chip.outputs)
    bank, index = divmod(output, chip.outputs // chip.colours)
    name = "RGB"[bank] if chip.colours > 1 else "OUT"
    pin = " (pin %d)" % chip.package_pins[output] if chip.package_pins else ""
    return "chip %d %s%d%s" % (place, name, index + chip.first_output, pin)
