"""Moving patterns that fill the canvas, and colours by their hue."""

import time

from micropython import const

from ._effects import Shades
from ._effects.pattern import Pattern
from ._errors import choice, number, refuse
from ._formats import effects as _known

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ._sign import Sign

__all__ = ["EFFECTS", "PALETTES", "Effect", "hsv"]

EFFECTS = tuple(sorted(_known.EFFECTS))
PALETTES = tuple(sorted(_known.PALETTES))


class Effect:
    """One of `EFFECTS`. `speed` 2 is twice its usual pace; `palette` is one of `PALETTES`, or a
    list of (red, green, blue)."""

    def __init__(
        self,
        sign: "Sign",
        name: str,
        speed: float = 1,
        palette: "str | Sequence[Sequence[int]] | None" = None,
    ) -> None:
        choice("name", name, EFFECTS, "the effect")
        number("speed", speed, _known.SLOWEST, _known.FASTEST)
        if not (palette is None or palette in PALETTES or _is_colour_list(palette)):
            wanted = "one of %s, or a list of 1 to %d colours such as (255, 128, 0)"
            refuse("palette", palette, wanted % (", ".join(PALETTES), _known.MAX_COLOURS))
        if getattr(sign, "digits", 0):
            raise ValueError("a 7-segment sign cannot show effects")
        self._shades = Shades(sign)
        self._pattern = Pattern(self._shades, name, speed, palette)

    def step(self) -> None:
        """Draw over the whole canvas the picture that is due by now. Allocates nothing."""
        self._pattern.draw(time.ticks_ms())  # type: ignore[arg-type]
        self._shades.copy_out()


def _is_colour_list(palette: object) -> bool:
    return (
        isinstance(palette, (list, tuple))
        and 0 < len(palette) <= _known.MAX_COLOURS
        and all(
            isinstance(rgb, (list, tuple))
            and [type(part) is int and 0 <= part <= 255 for part in rgb] == [True] * 3
            for rgb in palette
        )
    )


def hsv(hue: float, saturation: float = 1, value: float = 1) -> "tuple[int, int, int]":
    """(red, green, blue), for `sign.rgb` or a palette. `hue` is in degrees from red, and wraps."""
    sixths = number("hue", hue, -1e9, 1e9) % 360 / 60
    top = 255 * number("value", value, 0, 1)
    depth = top * number("saturation", saturation, 0, 1)

    def part(offset: int) -> int:
        place = (offset + sixths) % 6
        return int(top - depth * max(0, min(place, 4 - place, 1)) + 0.5)

    return part(5), part(3), part(1)
