"""The effects and palettes that there are, for programs and for shows."""

from collections import namedtuple

# How an effect's 128 shades are made from a palette.
CYCLE = 0  # through its colours, and back to the first
GLOW = 1  # from black through its colours
SPARKS = 2  # eight of its colours, each from black in 16 steps

# A sparse effect draws only its points, on black.
Style = namedtuple("Style", ("palette", "shading", "is_sparse"))

# Each is drawn by the file of its name in `_effects`.
EFFECTS = {
    "plasma": Style("neon", CYCLE, False),
    "fire": Style("fire", GLOW, False),
    "rainbow": Style("rainbow", CYCLE, False),
    "rain": Style("forest", GLOW, True),
    "stars": Style("ice", SPARKS, True),
    "sparkle": Style("gold", SPARKS, True),
    "fireworks": Style("rainbow", SPARKS, True),
}
# Three bytes a colour, the deepest first.
PALETTES = {
    "rainbow": b"\xff\x00\x00\xff\xff\x00\x00\xff\x00\x00\xff\xff\x00\x00\xff\xff\x00\xff",
    "fire": b"\xb0\x00\x00\xff\x50\x00\xff\xb0\x00\xff\xf0\x80",
    "neon": b"\x20\x00\x80\xe0\x00\xc0\xff\x90\x20\xff\x00\x70\x40\x00\xe0\x00\xd0\xff",
    "ocean": b"\x00\x10\xa0\x00\x70\xff\x00\xd0\xd0\xb0\xff\xff",
    "forest": b"\x00\x70\x10\x00\xb0\x10\x20\xff\x30\xd0\xff\xc0",
    "ice": b"\x70\x90\xff\xb0\xe0\xff\xff\xff\xff",
    "gold": b"\xff\x90\x10\xff\xd0\x40\xff\xff\xd0",
}
MAX_COLOURS = 8
SLOWEST, FASTEST = 0.1, 10
