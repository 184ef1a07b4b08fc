"""One effect, drawn in shades 0 to 127.

A picture follows from the time alone. So a busy board skips frames and keeps the speed, and an
item that comes round again goes on with no seam.

An effect's file has `draw(x, shades, tables, width, height, time)`, and `tables(width, height)`,
which makes that argument. `x` is only a variable: viper keeps the first three in registers. The
time is in milliseconds at speed 1, and wraps at 24 bits.
"""

import math
import sys

import micropython

from .._formats.effects import CYCLE, EFFECTS, GLOW
from . import BLACK, colours_of

if False:  # for types only
    from collections.abc import Sequence

    from . import Colour, Shades


def _shuffled() -> bytearray:
    """Always in the same order, so that the PC previews what the board will show."""
    order, state = bytearray(range(256)), 1
    for last in range(255, 0, -1):
        state = state * 4093 % 65521
        other = state % (last + 1)
        order[last], order[other] = order[other], order[last]
    return order


# Every effect's tables start with these: one turn of a sine about 128, then 256 random bytes.
COMMON = bytearray([int(128 + 127.4 * math.sin(n * math.pi / 128) + 0.5) for n in range(256)])
COMMON += _shuffled()


class Pattern:
    def __init__(
        self,
        shades: "Shades",
        name: str,
        speed: float,
        palette: "str | Sequence[Colour] | None",
        brightness: float = 1,
    ) -> None:
        path, style = "stpsign._effects." + name, EFFECTS[name]
        module = sys.modules.get(path) or __import__(path, None, None, ("",))
        self._shades, self._rate, self._is_sparse = shades, round(speed * 64), style.is_sparse
        self._draw, self._tables = module.draw, module.tables(shades.width, shades.height)
        palette = colours_of(palette or style.palette)
        if shades.bits < 16:  # where hues would all be one grey
            palette = [(max(map(max, palette)) if shades.bits > 1 else 255,) * 3]
        colours: "list[Colour]" = [[int(part * brightness) for part in rgb] for rgb in palette]
        if style.shading == CYCLE:
            if len(colours) == 1:
                colours.append(BLACK)
            shades.define(0, 128, colours + colours[:1])
        elif style.shading == GLOW:
            if len(colours) == 1:  # it rises quickly at first, as the named palettes do
                colours.insert(0, [part * 3 // 4 for part in colours[0]])
            shades.define(0, 128, [BLACK] + colours)
        else:
            for hue in range(8):
                shades.define(16 * hue, 16, (BLACK, colours[hue % len(colours)]))
        if shades.bits == 1 and style.is_sparse:  # a screen would make moving points flicker
            run = 128 if style.shading == GLOW else 16
            for first in range(0, 128, run):
                shades.define(first, run, (BLACK,))
                shades.define(first + run // 2, run // 2, palette)

    def draw(self, ticks_ms: int) -> None:
        shades = self._shades
        if self._is_sparse:
            shades.fill(0)
        ticks_ms = effect_time(ticks_ms, self._rate)
        self._draw(0, shades.buffer, self._tables, shades.width, shades.height, ticks_ms)


@micropython.viper
def effect_time(ticks_ms: int, rate: int) -> int:
    """`rate` is the speed in 64ths. Python would allocate the product."""
    return ticks_ms * rate >> 6 & 0xFFFFFF
