"""LEDs that are placed one by one: by a map, or as the segments of digits."""

from .._errors import KeyedValueError, refuse, whole

if False:  # for types only
    from collections.abc import Iterator, Sequence

    from .._records import Canvas
    from .keys import Json

    # A line of LEDs: scan row, first position, first source index, index step and length.
    Run = tuple[int, int, int, int, int]
    Map = Sequence[Sequence[Sequence[int] | None]]


class Mapped:
    """LEDs given one by one: for each scan row, the pixel or None at each position."""

    row_step, modules = 0, 1

    def __init__(self, config: "Json", canvas: "Canvas", scan: int) -> None:
        given = config.get("layout", {})
        try:
            _refuse_other_geometry(given, canvas)
            if not canvas.digits:
                rows = checked_map(given["map"], canvas.width, canvas.height, scan)
        except KeyedValueError as error:
            raise error.within("", "layout")
        if canvas.digits:
            rows = _digit_map(config, canvas.digits, scan)
        self.rows, self.canvas = rows, canvas
        self.positions = max([len(row) for row in rows])
        self.pixels = sum([len(row) - row.count(None) for row in rows])

    def runs(self) -> "Iterator[Run]":
        stride, colours = self.canvas.stride, self.canvas.colours
        for row, pixels in enumerate(self.rows):
            for position, pixel in enumerate(pixels):
                if pixel is not None:
                    yield row, position, pixel[1] * stride + pixel[0] * colours, 0, 1


def checked_map(rows: object, width: int, height: int, scan: int) -> "Map":
    """With a `scan` of 0, any number of rows."""
    if not isinstance(rows, (list, tuple)) or scan not in (0, len(rows)):
        raise KeyedValueError("map must hold one list for each scan row", "give %d" % scan, "map")
    seen = bytearray(width * height)
    for row in rows:
        if not isinstance(row, (list, tuple)) or not row:
            refuse("map", row, "a list of [x, y] and null", "a row of map")
        for pixel in row:
            if pixel is None:
                continue
            if not isinstance(pixel, (list, tuple)) or len(pixel) != 2:
                refuse("map", pixel, "[x, y] or null", "an entry of map")
            index = whole("map", pixel[0], 0, width - 1, "x in map")
            index += whole("map", pixel[1], 0, height - 1, "y in map") * width
            if seen[index]:
                fix = "give each pixel one output"
                raise KeyedValueError("map has %s twice" % list(pixel), fix, "map")
            seen[index] = 1
    return rows


def _digit_map(config: "Json", digits: int, scan: int) -> "Map":
    from .._formats.segments import DEFAULT_SEGMENTS, segment_positions

    segments = config.get("segments", DEFAULT_SEGMENTS)
    wired = segment_positions(digits, scan, segments, config.get("right_to_left", False))
    length = 1 + max([position for _, position, _, _ in wired])
    rows: "list[list[Sequence[int] | None]]" = [[None] * length for _ in range(scan)]
    for row, position, digit, segment in wired:
        rows[row][position] = (segment, digit)
    return rows


def _refuse_other_geometry(given: "Json", canvas: "Canvas") -> None:
    for key in (
        "rotate mirror serpentine panel panel_order" + " map" * bool(canvas.digits)
    ).split():
        if key in given:
            problem = "%s already places every LED" % ("segments" if canvas.digits else "map")
            raise KeyedValueError(problem, "remove %s from layout" % key, key)
