"""Works out which pixel each output lights: from panels or modules, or else from a map."""

from .._errors import KeyedValueError, choice, refuse, whole
from .chain import MAX_CHIPS
from .keys import by_rule, check_keys, section

if False:  # for types only
    from collections.abc import Iterator, Sequence
    from typing import Any

    from .._chip import Chip
    from .._records import Canvas
    from .keys import Json, Rules
    from .maps import Map, Run
    from .modules import Line

    # Which of red, green and blue are wired, in order; and by "lane", "chip", "output" or "bank".
    Colours = tuple[tuple[int, ...], str]

MAX_SIDE = 4096


def panel_size(key: str, value: object, width: int, height: int) -> "Sequence[int]":
    """A size that divides that one."""
    if not isinstance(value, (list, tuple)) or len(value) != 2:
        refuse(key, value, "[width, height]")
    for side, full in zip(value, (width, height)):
        if full % whole(key, side, 1, full, "each side of panel"):
            refuse(key, value, "a size that divides %d by %d" % (width, height))
    return value


def output_list(key: str, value: object, highest: int) -> "Sequence[int]":
    if not isinstance(value, (list, tuple)):
        refuse(key, value, "a list of output numbers")
    return [whole(key, output, 0, highest, "each of " + key) for output in value]


def pixel_map(key: str, value: object, width: int, height: int, scan: int = 0) -> "Map":
    """For each scan row, a list of [x, y] and null, with no pixel twice."""
    from .maps import checked_map

    return checked_map(value, width, height, scan)


_FLAG = (choice, (False, True))
# The sign's size and its chip narrow the limits of the last four.
RULES: "Rules" = {
    "rotate": (choice, (0, 90, 180, 270)),
    "mirror": (choice, ("none", "x", "y", "xy")),
    "serpentine": _FLAG,
    "panel_order": (choice, ("rows", "serpentine", "serpentine_flipped")),
    "reverse_chips": _FLAG,
    "reverse_outputs": _FLAG,
    "panel": (panel_size, MAX_SIDE, MAX_SIDE),
    "zigzag": (whole, -MAX_SIDE, MAX_SIDE),
    "unused_outputs": (output_list, 191),
    "map": (pixel_map, MAX_SIDE, MAX_SIDE),
}


class Layout:
    """A position is a pixel's place in a scan row: one output, or one for each of its colours.

    Positions fill chip 0 of the first band first. A band is a lane, or with a lane for each colour
    a set of them. Where each scan row lights the source indexes `row_step` on from the row before,
    one row of the packer's table serves all.
    """

    def __init__(
        self,
        config: "Json",
        canvas: "Canvas",
        scan: int,
        chip: "Chip",
        lanes: int,
        colours: "Colours",
        chains: int,
    ) -> None:
        self.colours, self.colour_by = colours
        self.chains = chains
        given = section("layout", config.get("layout", {}), "layout")
        each = len(self.colours)
        self.bands = lanes // each if self.colour_by == "lane" else lanes
        leds: "_Panels | Mapped | None" = None
        try:
            check_keys("layout", given, list(RULES))
            self._outputs = _outputs_in_use(given, chip.outputs // chip.colours)
            self._reverse_chips = setting(given, "reverse_chips")
            if "module" in config:
                leds = _Panels(given, canvas, scan, self.bands // chains, chains)
            elif "zigzag" in given:
                problem = "zigzag is a module's scan pattern"
                raise KeyedValueError(problem, "name or describe the module", "zigzag")
            elif not (canvas.digits or "map" in given):
                leds = _Panels(given, canvas, scan, 0, 1)
        except KeyedValueError as error:
            raise error.within("", "layout")
        if isinstance(leds, _Panels) and leds.count % chains:
            problem = "%d chains cannot share %d module" % (chains, leds.count)
            fix = "give the whole sign's width and height, or use one chain"
            raise KeyedValueError(problem + "s" * (leds.count > 1) + " equally", fix, "chains")
        if not leds:
            from .maps import Mapped

            leds = Mapped(config, canvas, scan)
        self.runs, self.positions, self.row_step = leds.runs, leds.positions, leds.row_step

        self._chip, self.table_rows = chip, 1 if leds.row_step else scan
        self._per_band = -(-leds.positions // self.bands)
        # Each module starts on a chip of its own. Any other sign is one stretch of chips.
        self._per_stretch = self._per_band // leds.modules
        outputs = self._per_stretch * (each if self.colour_by == "output" else 1)
        chips = -(-outputs // len(self._outputs)) * (each if self.colour_by == "chip" else 1)
        self._stretch_chips, needed = chips, chips * leds.modules
        if needed > MAX_CHIPS:
            problem = "the sign needs %d chips on a lane, which takes %d" % (needed, MAX_CHIPS)
            raise KeyedValueError(problem, "use more lanes, a higher scan or fewer pixels", "width")
        self.count = whole("chips", config.get("chips", needed), needed, MAX_CHIPS)
        self.has_blanks = leds.pixels * each < self.count * chip.outputs * lanes * scan
        # Outputs that light nothing read zeros that follow the source, for every row.
        beyond = (scan - 1) * leds.row_step // (8 if canvas.is_mono else 1)
        self.blank_bytes = beyond + 1 if self.has_blanks else 0
        # Whether the packer's tables need more than 16 bits.
        self.is_wide = canvas.stride * canvas.height + self.has_blanks > 1 << 16
        self.is_wide_in_rgb565 = 2 * canvas.width * canvas.height > 1 << 16

    def channel(self, position: int, place: int = 0) -> int:
        """The channel of a position's colour, which is `colours[place]`."""
        by, each = self.colour_by, len(self.colours)
        lane, position = divmod(position, self._per_band)
        stretch, position = divmod(position, self._per_stretch)
        if by == "output":
            position = position * each + place
        chip, output = divmod(position, len(self._outputs))
        if by == "lane":
            lane = lane * each + place
        elif by == "chip":
            chip = chip * each + place
        chip += stretch * self._stretch_chips
        if self._reverse_chips:
            chip = self.count - 1 - chip
        first = (lane * self.count + chip) * self._chip.outputs
        return first + self._outputs[output] + (8 * place if by == "bank" else 0)


def setting(given: "Json", key: str, default: object = False) -> "Any":
    return by_rule(RULES[key], key, given.get(key, default))


def _outputs_in_use(given: "Json", count: int) -> "list[int]":
    key = "unused_outputs"
    unused = output_list(key, given.get(key, ()), count - 1)
    outputs = [output for output in range(count) if output not in unused]
    if not outputs:
        refuse(key, unused, "a list that leaves some outputs in use")
    return outputs[::-1] if setting(given, "reverse_outputs") else outputs


class _Panels:
    """Equal rectangles of LEDs, which the chain passes through one after another.

    Modules have so many `bands` side by side on the wire, and their chain starts at the right.
    Several `chains` are equal lengths cut from that one, each with bands of its own.
    """

    def __init__(self, given: "Json", canvas: "Canvas", scan: int, bands: int, chains: int) -> None:
        self.canvas, self.bands = canvas, bands
        self.rotate: int = setting(given, "rotate", 0)
        self.mirror: str = setting(given, "mirror", "none")
        self.order: str = setting(given, "panel_order", "rows")
        size = (canvas.height, canvas.width) if self.rotate % 180 else (canvas.width, canvas.height)
        panel = size if given.get("panel") is None else panel_size("panel", given["panel"], *size)
        self.width, self.height = panel
        self._across = size[0] // self.width
        self.count = self._across * size[1] // self.height
        self.modules = self.count // chains if bands else 1
        serpentine = setting(given, "serpentine")
        rows_repeat = self.height % scan == 0
        if not bands:
            self.lines = _plain_lines(self.width, self.height, scan, serpentine)
            self._per_band = -(-self.height // scan) * self.width
        else:
            from .modules import scan_pattern

            pattern = scan_pattern(given, panel, scan, bands)
            self.lines, self._per_band = pattern.lines, pattern.positions
            rows_repeat = pattern.rows_repeat
        self.positions = self.count * self._per_band * max(1, bands)
        self.pixels = self.count * sum([line[-1] for line in self.lines])
        self.row_step = 0
        if rows_repeat and self.order != "serpentine_flipped":
            self.row_step = max(0, self._index_at(0, 1) - self._index_at(0, 0))

    def _index_at(self, x: int, y: int) -> int:
        """The source index of the LED at (x, y) of the panels as they are wired."""
        canvas = self.canvas
        last_x, last_y = canvas.width - 1, canvas.height - 1
        turns = ((x, y), (y, last_y - x), (last_x - x, last_y - y), (last_x - y, x))
        x, y = turns[self.rotate // 90]
        x = last_x - x if "x" in self.mirror else x
        y = last_y - y if "y" in self.mirror else y
        return y * canvas.stride + x * canvas.colours

    def runs(self) -> "Iterator[Run]":
        width, height = self.width, self.height
        step = self._index_at(1, 0) - self._index_at(0, 0)
        for panel in range(self.count):
            down, across = divmod(panel, self._across)
            returning = down % 2 == 1 and self.order != "rows"
            flipped = returning and self.order == "serpentine_flipped"
            left = (self._across - 1 - across if returning != bool(self.bands) else across) * width
            chain, place = divmod(panel, self.modules) if self.bands else (0, panel)
            for row, band, position, x, y, way, length in self.lines:
                if flipped:
                    x, y, way = width - 1 - x, height - 1 - y, -way
                first = self._index_at(left + x, down * height + y)
                position += ((chain * self.bands + band) * self.modules + place) * self._per_band
                yield row, position, first, way * step, length


def _plain_lines(width: int, height: int, scan: int, serpentine: bool) -> "list[Line]":
    lines: "list[Line]" = []
    for y in range(height):
        line, row = divmod(y, scan)
        x, way = (width - 1, -1) if serpentine and line % 2 else (0, 1)
        lines.append((row, 0, line * width, x, y, way, width))
    return lines
