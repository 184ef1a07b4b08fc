"""The formats of what users write and store. Pure, so that the PC reads them by the same rules."""

BUILT_IN_FONT = "built-in"  # as a show names it
MAX_SCALE = 16  # of a font
MAX_NAME = 24  # of a live value
# These draw nothing: carriage return, soft hyphen, BOM, zero-width spaces and joiners, marks of
# direction, and variation selectors.
INVISIBLE = (
    (0x0D, 0xAD, 0x34F, 0x61C, 0x180E, 0xFEFF)
    + tuple(range(0x200B, 0x2010))
    + tuple(range(0x202A, 0x202F))
    + tuple(range(0x2060, 0x2070))
    + tuple(range(0xFE00, 0xFE10))
)


def is_name(name: str) -> bool:
    """Whether a live value may be called this."""
    others = name.encode().lower().strip(b"abcdefghijklmnopqrstuvwxyz0123456789_")
    return 0 < len(name) <= MAX_NAME and not others


def scrolling_scale(font_height: int, width: int, height: int) -> int:
    """How far the built-in font grows when it scrolls on a sign of that size."""
    # Moving text is hard to read with fewer than about five letters, or 30 columns, in view.
    return max(1, min(height // font_height, width // 30, MAX_SCALE))
