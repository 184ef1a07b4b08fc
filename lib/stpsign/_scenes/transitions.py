"""Ways to change from one picture to the next."""

import micropython

from .._canvas import pixel_bits
from . import Pace, soon

if False:  # for types only
    from viper import ptr8

    from .._sign import Sign
    from . import Steps

_DURATION_MS = 500
_FRAME_MS = 20
_WHOLE = 256


def run_transition(sign: "Sign", name: str, old: bytes) -> "Steps":
    """Lead from `old` to what is on the canvas, and leave that there for the caller to show."""
    new, pace = bytes(sign.buffer), Pace()
    sign.buffer[:] = old
    while True:
        yield soon(_FRAME_MS)
        share = pace.elapsed_ms() * _WHOLE // _DURATION_MS
        if share >= _WHOLE:
            break
        if name == "fade":
            _fade(sign, old, new, share)
        else:
            _move(sign, name, old, new, share)
    sign.buffer[:] = new


def _fade(sign: "Sign", old: bytes, new: bytes, share: int) -> None:
    bits = pixel_bits(sign)
    size = min(len(sign.buffer), len(old), len(new))
    if bits == 1:
        dissolve(sign.buffer, old, new, size, share)
    else:
        (mix_grey if bits == 8 else mix_rgb565)(sign.buffer, old, new, size, share)


def _move(sign: "Sign", name: str, old: bytes, new: bytes, share: int) -> None:
    width, height = sign.width, sign.height

    def draw(picture: bytes, columns: int, x: int, y: int) -> None:
        # The stubs do not know that blit() takes a tuple, which can hold read-only bytes.
        sign.blit((picture, columns, height, sign.format, width), x, y)  # type: ignore[arg-type]

    # Smoothstep: start and stop gently.
    share = share * share * (3 * _WHOLE - 2 * share) // (_WHOLE * _WHOLE)
    across, down = width * share // _WHOLE, height * share // _WHOLE
    if name == "wipe":
        sign.buffer[:] = old
        if across:
            draw(new, across, 0, 0)
    elif name == "slide":
        draw(old, width, -across, 0)
        draw(new, width, width - across, 0)
    else:
        draw(old, width, 0, -down)
        draw(new, width, 0, height - down)


# The blends take two canvases of `size` bytes. `share` is the new one's part, out of 256.
@micropython.viper
def mix_grey(canvas: ptr8, old: ptr8, new: ptr8, size: int, share: int):  # type: ignore[no-untyped-def]
    rest = 256 - share
    for at in range(size):
        canvas[at] = (old[at] * rest + new[at] * share) >> 8


@micropython.viper
def mix_rgb565(canvas: ptr8, old: ptr8, new: ptr8, size: int, share: int):  # type: ignore[no-untyped-def]
    rest = 256 - share
    for pixel in range(size >> 1):
        at = pixel << 1
        before = old[at] | old[at + 1] << 8
        after = new[at] | new[at + 1] << 8
        red = ((before & 0xF800) * rest + (after & 0xF800) * share) >> 8 & 0xF800
        green = ((before & 0x07E0) * rest + (after & 0x07E0) * share) >> 8 & 0x07E0
        blue = ((before & 0x001F) * rest + (after & 0x001F) * share) >> 8
        canvas[at] = (green | blue) & 0xFF
        canvas[at + 1] = (red | green) >> 8


@micropython.viper
def dissolve(canvas: ptr8, old: ptr8, new: ptr8, size: int, share: int):  # type: ignore[no-untyped-def]
    """One-bit pixels cannot blend, so each changes over at its own scattered moment."""
    for at in range(size):
        changed = 0
        for bit in range(8):
            pixel = (at << 3 | bit) & 0xFFF
            if (pixel * pixel * 13 + pixel * 1259) >> 3 & 0xFF < share:
                changed |= 1 << bit
        canvas[at] = new[at] & changed | old[at] & (changed ^ 0xFF)
