"""The board's side of `stpsign detect` and `stpsign doctor`.

It uses only public calls, since the board may hold an earlier release.
"""

from time import sleep_ms

from machine import Pin

from stpsign import Sign

if False:  # for types only
    from collections.abc import Iterator

    # x, y, width, height, and which of "rgb" are lit.
    Block = tuple[int, int, int, int, str]

# An untried sign may have a weak supply or a wrong R-EXT.
_BRIGHTNESS = 0.25

sign: Sign
_faults: "list[object]"
_walk: "Iterator[str] | None" = None


def open_sign(source: "str | dict[str, object]", brightness: float) -> str:
    """From a sign file's path, or from its content."""
    global sign
    sign = Sign.from_file(source) if isinstance(source, str) else Sign.from_config(source)
    title = repr(sign)[6:-1]
    sign.brightness = brightness
    return title


def close_sign(dark_level: int) -> None:
    """The sign may be wrong about OE, and would then leave a row lit with the scan stopped."""
    global sign
    sign.deinit()
    for gpio in sign.pins["oe"]:
        Pin(gpio, Pin.OUT, value=dark_level)
    del sign


def refresh_hz() -> float:
    return sign.refresh_hz


def detect() -> "list[object] | None":
    """The count of faults, the doubt, and whether rows are confirmed; None if memory overflows.

    The doubt is None from a release whose test proves nothing.
    """
    global _faults
    try:
        report = sign.detect()
    except MemoryError:
        return None
    _faults = report.faults
    return [len(_faults), getattr(report, "doubt", None), getattr(report, "rows_confirmed", False)]


def faults(first: int, end: int) -> "list[object]":
    return _faults[first:end]


def draw(blocks: "list[Block]", every: int) -> None:
    """The blocks repeat after so many columns."""
    sign.fill(0)
    for x, y, width, height, colours in blocks:
        value = sign.rgb(*[255 if colour in colours else 0 for colour in "rgb"])
        for left in range(x, sign.width, every):
            sign.fill_rect(left, y, width, height, value)
    sign.show()


def dim(brightness: float) -> None:
    sign.brightness = brightness


def light(blocks: "list[Block]", milliseconds: int) -> None:
    dim(_BRIGHTNESS)
    draw(blocks, sign.width)
    sleep_ms(milliseconds)


def show_layout(digits: str, brightness: float = _BRIGHTNESS) -> None:
    import stpsign.patterns

    dim(brightness)
    if digits:
        stpsign.Digits(sign).write(digits)
        sign.show()
    else:
        stpsign.patterns.orientation(sign)


def walk() -> "str | None":
    """Light the next LED and describe it; None after the last."""
    from stpsign import patterns

    global _walk
    _walk = _walk or patterns.walk(sign)
    for description in _walk:
        return description
    return None
