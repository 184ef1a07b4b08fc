"""The scripts that do not survive being drawn one glyph after another from the left."""

# The first and last code point of each, and whether its letters also join or change places.
SCRIPTS = (
    (0x0590, 0x05FF, False, "Hebrew"),
    (0x0600, 0x06FF, True, "Arabic"),
    (0x0700, 0x08FF, True, "a right-to-left script"),
    (0x0900, 0x0DFF, True, "an Indic script"),
    (0x0E00, 0x0EFF, True, "Thai or Lao"),
    (0x0F00, 0x109F, True, "Tibetan or Myanmar"),
    (0x1780, 0x18AF, True, "Khmer or Mongolian"),
)


def scripts_in(text: str) -> "list[str]":
    """The names of those that the text has."""
    codes = {code for code in map(ord, text) if code >= SCRIPTS[0][0]}
    return [name for first, last, _, name in SCRIPTS if any(first <= c <= last for c in codes)]
