"""Ways to change from one picture to the next."""

import micropython

from .._canvas import pixel_bits
from .._pixels import kernels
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
        return
    sign.buffer[:] = new
    mix = kernels.mix_grey if bits == 8 else kernels.mix_rgb565
    mix(sign.buffer, old, size * 8 // bits, share)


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
