"""A box on the sign, with a canvas of its own: so nothing can draw outside it."""

import framebuf

from .._canvas import pixel_bits

if False:  # for types only
    from .._sign import Sign


class Pane(framebuf.FrameBuffer):
    """Stands in for the sign."""

    show = None  # Digits looks for it; whoever has the pane does the showing

    def __init__(self, sign: "Sign", x: int, y: int, width: int, height: int) -> None:
        self.width, self.height, self.format, self.rgb = width, height, sign.format, sign.rgb
        self.digits = height if sign.digits else 0
        bits = pixel_bits(sign)
        self.buffer = memoryview(bytearray((width * bits + 7) // 8 * height))
        super().__init__(self.buffer, width, height, sign.format)
        self._sign, self._x, self._y = sign, x, y
        # Where the box is whole bytes, copying its rows is several times as fast as blit().
        self._rows = []
        if not (x * bits | width * bits) & 7:
            size, stride = width * bits // 8, (sign.width * bits + 7) // 8
            for row in range(height):
                at = (y + row) * stride + x * bits // 8
                target = memoryview(sign.buffer)[at : at + size]
                self._rows.append((target, self.buffer[row * size : (row + 1) * size]))

    def copy_out(self) -> None:
        if not self._rows:
            self._sign.blit(self, self._x, self._y)
        for target, source in self._rows:
            target[:] = source
