"""The portable kernels. Only `unpack` checks its data: the others trust their caller's sizes."""

import micropython

if False:  # for types only
    from viper import ptr8, ptr16, ptr32


@micropython.viper
def unpack(frame: ptr8, packed: ptr8, packed_size: int, shape: ptr32) -> int:
    """Decode a frame of an image file; 0 unless the data fills it exactly.

    `shape` has the frame's size, and then 0, or the unit of format 1's runs.
    """
    frame_size = shape[0]
    unit = shape[1]
    read = 0
    written = 0
    while read < packed_size:
        control = packed[read]
        read += 1
        given = repeated = distance = 0
        if control < 128:
            given = (control + 1) * unit if unit else control + 1
        elif unit:
            given = distance = unit
            repeated = (control - 127) * unit
        else:
            read += 2
            if read > packed_size:
                return 0
            distance = packed[read - 2] | packed[read - 1] << 8
            repeated = control - 124
        if read + given > packed_size or distance > written + given:
            return 0
        if written + given + repeated > frame_size:
            return 0
        while given:
            frame[written] = packed[read]
            written += 1
            read += 1
            given -= 1
        while repeated:
            frame[written] = frame[written - distance]
            written += 1
            repeated -= 1
    return 1 if written == frame_size else 0


@micropython.viper
def from_palette(rgb888: ptr8, frame: ptr8, pixels: int):  # type: ignore[no-untyped-def]
    """The frame has 256 colours, and then a colour's number for each pixel."""
    while pixels:
        pixels -= 1
        at = pixels * 3
        colour = frame[pixels + 768] * 3
        rgb888[at] = frame[colour]
        rgb888[at + 1] = frame[colour + 1]
        rgb888[at + 2] = frame[colour + 2]


@micropython.viper
def to_rgb565(canvas: ptr16, rgb888: ptr8, pixels: int):  # type: ignore[no-untyped-def]
    while pixels:
        pixels -= 1
        at = pixels * 3
        canvas[pixels] = rgb888[at] >> 3 << 11 | rgb888[at + 1] >> 2 << 5 | rgb888[at + 2] >> 3


@micropython.viper
def to_grey(canvas: ptr8, rgb888: ptr8, pixels: int):  # type: ignore[no-untyped-def]
    """The brightest of the three, as in `Sign.rgb`."""
    while pixels:
        pixels -= 1
        at = pixels * 3
        grey = rgb888[at]
        if rgb888[at + 1] > grey:
            grey = rgb888[at + 1]
        if rgb888[at + 2] > grey:
            grey = rgb888[at + 2]
        canvas[pixels] = grey


@micropython.viper
def mix_grey(canvas: ptr8, old: ptr8, pixels: int, share: int):  # type: ignore[no-untyped-def]
    """Blend `old` into the canvas, which keeps a `share` out of 256."""
    rest = 256 - share
    while pixels:
        pixels -= 1
        canvas[pixels] = (old[pixels] * rest + canvas[pixels] * share) >> 8


@micropython.viper
def mix_rgb565(canvas: ptr16, old: ptr16, pixels: int, share: int):  # type: ignore[no-untyped-def]
    """The same in 32 steps. With green in a word's upper half, each colour has five spare bits."""
    share >>= 3
    rest = 32 - share
    while pixels:
        pixels -= 1
        before = old[pixels] * 0x10001 & 0x07E0F81F
        after = canvas[pixels] * 0x10001 & 0x07E0F81F
        mixed = (before * rest + after * share) >> 5 & 0x07E0F81F
        canvas[pixels] = mixed | mixed >> 16
