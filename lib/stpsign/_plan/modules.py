"""Bought LED modules: a record of each, how a sign file overrides it, and its scan pattern."""

from .._errors import KeyedValueError, choice, refuse, whole
from .._records import ScanPattern
from . import const
from .keys import section

if False:  # for types only
    from collections.abc import Sequence

    from .keys import Json
    from .maps import Map

    # LEDs in a line on one panel: scan row, band, first position, x, y, step in x and length.
    Line = tuple[int, int, int, int, int, int, int]

_ONE_COLOUR_HZ = const(4000000)


def _hub75(width: int, height: int, scan: int) -> "Json":
    layout = {"zigzag": 8} if scan < height // 2 else {}
    return dict(width=width, height=height, scan=scan, lanes=6, colours="rgb", layout=layout)


def _hub08(height: int, colours: str = "") -> "Json":
    lanes = height // 16 * (len(colours) or 1)
    record: "Json" = dict(width=64, height=height, scan=16, lanes=lanes, data_active="low")
    record["clock_hz"] = _ONE_COLOUR_HZ
    return dict(record, colours=colours) if colours else record


MODULES: "dict[str, Json]" = {
    "hub75-32x16": _hub75(32, 16, 8),
    "hub75-32x32": _hub75(32, 32, 16),
    "hub75-64x32": _hub75(64, 32, 16),
    "hub75-64x64": _hub75(64, 64, 32),
    "hub75-128x64": _hub75(128, 64, 32),
    "hub75-32x16-s4": _hub75(32, 16, 4),
    "hub75-32x32-s8": _hub75(32, 32, 8),
    "hub75-64x32-s8": _hub75(64, 32, 8),
    "hub75-64x64-s16": _hub75(64, 64, 16),
    "p10": dict(
        width=32,
        height=16,
        scan=4,
        data_active="low",
        oe_active="high",
        layout={"zigzag": 8},
        clock_hz=_ONE_COLOUR_HZ,
    ),
    "hub08-64x16": _hub08(16),
    "hub08-64x32": _hub08(32),
    "hub08-64x16-rg": _hub08(16, "rg"),
    "hub08-64x32-rg": _hub08(32, "rg"),
}


def with_module(config: "Json") -> "Json":
    """The sign file with its module's keys filled in. "module" then holds the record."""
    record = config["module"]
    if not isinstance(record, dict):
        record = MODULES[choice("module", record, sorted(MODULES))]
    size = [whole(("module", key), record.get(key), 1, 4096) for key in ("width", "height")]
    if "digits" in config:
        raise KeyedValueError("a module is a matrix of pixels", "remove digits", "digits")
    layout = dict(section("layout", record.get("layout", {}), "module", "layout"), panel=size)
    layout.update(section("layout", config.get("layout", {}), "layout"))
    merged: "Json" = {"chip": "unknown", "lanes": 1}
    merged.update(record)
    merged.pop("clock_hz", None)  # a ceiling, which a slower chip need not reach
    if layout.get("rotate") in (90, 270):
        merged["height"], merged["width"] = size
    for key in ("width", "height") if layout["panel"] is size else ():
        if whole(key, config.get(key, merged[key]), 1, 4096) % merged[key]:
            refuse(key, config[key], "a multiple of the module's %d" % merged[key])
    merged.update(config)
    merged.update(layout=layout, module=record)
    return merged


def scan_pattern(given: "Json", size: "Sequence[int]", scan: int, bands: int) -> ScanPattern:
    width, height = size
    if "map" not in given:
        lines = _zigzag_lines(given, width, height, scan, bands)
        return ScanPattern(lines=lines, positions=width * height // bands // scan, rows_repeat=True)
    from .maps import checked_map

    return _mapped_pattern(checked_map(given["map"], width, height, scan), bands)


def _zigzag_lines(given: "Json", width: int, height: int, scan: int, bands: int) -> "list[Line]":
    """For each `zigzag` columns from the left, that many clocks for each row of an address.

    The lowest row goes first, or with a negative `zigzag` the top one.
    """
    if given.get("serpentine"):
        raise KeyedValueError("a module's rows do not snake", "use zigzag or map", "serpentine")
    if height % (bands * scan):
        problem = "%d rows cannot be shared by %d lanes or sets of lanes at scan %d"
        raise KeyedValueError(problem % (height, bands, scan), "correct scan or lanes")
    zigzag = whole("zigzag", given.get("zigzag", width), -width, width)
    block, folds = abs(zigzag), height // bands // scan
    if not block or width % block:
        refuse("zigzag", zigzag, "a number that divides the module's width, %d" % width)
    lines: "list[Line]" = []
    for y in range(height):
        band, fold = divmod(y // scan, folds)
        turn = fold if zigzag < 0 else folds - 1 - fold
        for left in range(0, width, block):
            # The clock that comes last leaves its bit at position 0.
            end = left * folds + (turn + 1) * block
            lines.append((y % scan, band, width * folds - end, left + block - 1, y, -1, block))
    return lines


def _mapped_pattern(rows: "Map", bands: int) -> ScanPattern:
    per_band = -(-max([len(row) for row in rows]) // bands)
    lines: "list[Line]" = []
    rows_repeat = True
    for row, pixels in enumerate(rows):
        moved = [pixel and (pixel[0], pixel[1] - row) for pixel in pixels]
        rows_repeat = rows_repeat and moved == [pixel and tuple(pixel) for pixel in rows[0]]
        for place, pixel in enumerate(pixels):
            if pixel is None:
                continue
            (band, position), (x, y) = divmod(place, per_band), pixel
            # Neighbours share a line, since a tuple for each pixel would take too much RAM.
            before = pixels[place - 1] if position else None
            way = x - before[0] if before and before[1] == y else 0
            if way in (1, -1) and lines[-1][5] in (0, way):
                lines[-1] = lines[-1][:5] + (way, lines[-1][6] + 1)
            else:
                lines.append((row, band, position, x, y, 0, 1))
    return ScanPattern(lines=lines, positions=per_band, rows_repeat=rows_repeat)
