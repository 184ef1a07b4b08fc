"""7-segment digits: the shape of each character, and which output drives which segment."""

from .._errors import KeyedValueError, choice, refuse, whole

DEFAULT_SEGMENTS = "abcdefg."
POINTS = ".,:"
STAND_IN = "\u2261"  # three bars, for what a live value has and segments cannot show

_LAST_OUTPUT = 32767
_POINT = 0x80
#  aaa
# f   b    Bit 0 is segment a, bit 6 is g and bit 7 is the point.
#  ggg
# e   c
#  ddd  .
_CHARACTERS = "0123456789 -_=\u00b0AbCcdEFGHhIiJLnOoPqrStUuy"
_SHAPES = (
    b"\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f\x00\x40\x08\x48\x63"
    b"\x77\x7c\x39\x58\x5e\x79\x71\x3d\x76\x74\x30\x10\x1e\x38\x54\x3f\x5c\x73\x67\x50\x6d\x78"
    b"\x3e\x1c\x6e"
)


def shapes_of(text: str) -> "list[int]":
    """The segments of each digit. A point, comma or colon joins the digit before it."""
    shapes: "list[int]" = []
    for character in text:
        if character in POINTS:
            if shapes and not shapes[-1] & _POINT:
                shapes[-1] |= _POINT
            else:
                shapes.append(_POINT)
            continue
        if character == STAND_IN:
            shapes.append(0x49)
            continue
        for form in (character, character.upper(), character.lower()):
            if len(form) == 1 and form in _CHARACTERS:
                shapes.append(_SHAPES[_CHARACTERS.index(form)])
                break
        else:
            raise ValueError("7 segments cannot show %r: use %s" % (character, _CHARACTERS))
    return shapes


def segment_positions(
    digits: int, scan: int, segments: object, right_to_left: object
) -> "list[tuple[int, int, int, int]]":
    """(row, position, digit, segment) of every wired segment; digit 0 is the leftmost."""
    choice("right_to_left", right_to_left, (False, True))
    wirings = [segments] * digits if isinstance(segments, str) else segments
    if not isinstance(wirings, (list, tuple)) or len(wirings) != digits:
        refuse("segments", segments, "text such as 'abcdefg.', or a list with an entry a digit")
    wired = []
    taken = set()
    next_free = [0] * scan
    for place, wiring in enumerate(wirings):
        row = place % scan
        if isinstance(wiring, str):
            for letter in wiring:
                if letter != "-" and (letter not in DEFAULT_SEGMENTS or wiring.count(letter) > 1):
                    refuse("segments", wiring, "each of a-g and . once, and - for an unused output")
            positions = [
                next_free[row] + wiring.find(letter) if letter in wiring else None
                for letter in DEFAULT_SEGMENTS
            ]
            next_free[row] += len(wiring)
        elif isinstance(wiring, (list, tuple)) and len(wiring) in (7, 8):
            positions = list(wiring)
        else:
            wanted = "text, or the outputs of a-g and the point"
            refuse("segments", wiring, wanted, "an entry of segments")
        for segment, position in enumerate(positions):
            if position is not None:
                whole("segments", position, 0, _LAST_OUTPUT, "an output in segments")
                if (row, position) in taken:
                    problem = "segments uses output %d twice" % position
                    raise KeyedValueError(problem, "give each its own", "segments")
                taken.add((row, position))
                wired.append(
                    (row, position, digits - 1 - place if right_to_left else place, segment)
                )
    if not wired:
        refuse("segments", segments, "at least one segment")
    return wired
