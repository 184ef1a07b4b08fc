"""Finds how a bought module differs from its sign file, from pictures and what the user sees.

The polarities come first, on the deployed sign itself: with either wrong, no other picture can be
read, and with both wrong a stopped scan leaves a row lit. Each later trial is a sign of its own,
with the modules upright in one line, so that how they are mounted and chained does not matter.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import product
from typing import Any

from stpsign._plan.host import with_module
from stpsign_host.board._checkup import COLOURS, HALF_LIGHT, Block, Checkup
from stpsign_host.board._sign_edit import Changes, changed
from stpsign_host.check import Design, check_sign

_DIM = 0.25
_STRIPE_PITCH = 8
_FOLDS = (1, 2, 4)  # the rows that one address lights on one lane: indoor, outdoor, and as a P10
_USUAL_ZIGZAG = 8
_WAVESHARE_ROWS = [10, 16, 18, 20, 22]
_HUB75_LANES = 6
_USUAL = {"data_active": "high", "oe_active": "low", "row_select": "binary", "scan": 1}
_OPPOSITE = {"low": "high", "high": "low"}
# Dark until they get their writes. The FM6126A's also wake an ICN2038S or an FM6127.
_SLEEPERS = ("FM6126A", "DP3246")
_ROW_SELECTS = ("binary", "SM5368", "SM5266")  # those that HUB75 modules have
_LINES = "How many lines run across each module?"
_OTHER_COUNT = {"o": "none, or something other"}
_YES_OR_NO = {"y": "yes", "n": "no"}

_DARK = (
    "nothing lights: check the module's 5 V supply, that the cable is in its input connector and "
    "the right way round, and that the grounds are joined. Then read its chips' numbers: stpsign "
    "cannot drive one that refreshes itself, such as the ICN2053, FM6353 or MBI5153, and a shift "
    'register for the rows needs "row_select": "shift", "SM5266" or "SM5368"'
)
_STOPPED = (
    "stopped before the last question: if no answer fitted, check the module's power, that the "
    "cable is in its input connector, and that it has neither self-refreshing chips nor a shift "
    "register for its rows"
)
_DISAGREE = "the answers contradict each other: look for a loose wire, and run doctor again"
_NO_DATA = (
    "the light does not follow the data: check the data wires, CLK, LAT and the ground, and "
    "whether its chips refresh themselves, as the ICN2053, FM6353 and MBI5153 do"
)
_NO_ROWS = (
    "no scan fits: check the address wires, and the module's size in sign.json. A module that "
    'selects its rows with a shift register needs "row_select": "shift", "SM5266" or "SM5368", '
    "and the right scan"
)
_NO_ZIGZAG = (
    "no zigzag fits: run doctor again, or note where `stpsign doctor --walk` lights each LED, and "
    "give that as the layout's map"
)
_NO_COLOUR = "each data wire should light one colour: check the order of the sdi pins"
_NOT_CONFIRMED = (
    "the answers do not lead to a right picture: run doctor again. If it ends the same way, check "
    "the order of the address and data wires, and whether a shift register selects the rows"
)


class UnsureError(Exception):
    """The search has ended without a result. The message says what to check."""


class _NoFitError(UnsureError):
    """No picture came out right, as happens when the rows are selected in another way."""


class ModuleSearch:
    """`ask` prints a prompt and returns the answer, or None if there is nobody to ask."""

    def __init__(self, sign: Checkup, ask: Callable[[str], str | None]) -> None:
        self._sign, self._board, self._ask = sign, sign.board, ask
        self.has_begun = False  # whether an answer has shown that something is wrong
        self._changes: Changes = {}
        believed: dict[str, Any] = {**_USUAL, **with_module(sign.config)}
        self._believed = believed
        believed["oe_active"] = ("low", "high")[sign.chip.lit_level]
        self._width, self._height = believed["layout"]["panel"]
        self._count = sign.canvas.width * sign.canvas.height // (self._width * self._height)
        layout = Design(sign.config).layout
        self._band_height = self._height * layout.chains // layout.bands

    def is_right(self) -> bool:
        self._board.call("show_layout", "", HALF_LIGHT)
        is_right = self._agrees(self._sign.layout_question) and not self._is_lit_at_zero()
        self.has_begun = not is_right
        return is_right

    def find(self) -> Changes:
        """Leaves the board with no sign open, and the module dark."""
        self._polarities()
        settled = dict(self._changes)
        try:
            try:
                self._pattern()
            except _NoFitError:
                self._changes = settled
                if not self._finds_row_driver():
                    raise
                self._pattern()
        except UnsureError:
            self._close()
            raise
        self._close()
        return self._changes

    def cautions(self, is_kept: bool = False) -> list[str]:
        """What the user should know about the module, whether or not the changes are kept."""
        cautions = []
        if ("oe_active",) in self._changes and is_kept:
            level = "ground" if self._now("oe_active") == "high" else "3.3 V"
            cautions.append(f"The 10 kΩ resistor on OE must now go to {level}.")
        if not is_kept and {("oe_active",), ("data_active",)} & set(self._changes):
            cautions.append("A polarity seems wrong, so the show may run at full power: unplug it.")
        if not is_kept and ("chip",) in self._changes:
            cautions.append("Switch the module off before another run, to undo the chips' writes.")
        return cautions

    def _polarities(self) -> None:
        canvas = self._sign.canvas
        self._board.call("dim", HALF_LIGHT)
        is_inverted = self._is_lit([])
        if is_inverted:
            if self._is_lit([(0, 0, canvas.width, canvas.height, "rgb")]):
                raise UnsureError(_NO_DATA)
            self._flip("data_active")
            self._draw(self._stripes(1, _STRIPE_PITCH - 1))
        elif not self._is_lit(self._stripes(0, 1)):
            # Asked twice, since start-up writes may be commands to another chip.
            if self._is_lit(self._stripes(0, 2)):
                raise UnsureError(_DISAGREE)
            self._wake()
        if self._is_lit_at_zero():
            self._flip("oe_active")

    def _wake(self) -> None:
        """Some chips are dark until they get their writes, which go through the data's polarity."""
        if self._believed["lanes"] == _HUB75_LANES:
            chip = self._sign.chip
            names = dict.fromkeys((chip.name, *_SLEEPERS) if chip.registers else _SLEEPERS)
            for name, flips in product(names, (False, True)):
                self._changes = {} if name == chip.name else {("chip",): name}
                if flips:
                    self._flip("data_active")
                if self._changes:
                    self._open({}, HALF_LIGHT)
                    # Inverted, one chip's writes can wake another, which then shows a negative.
                    if self._is_lit(self._stripes(0, 1)) and not self._is_lit([]):
                        self._draw(self._stripes(0, 1))
                        return
        self._changes.pop(("data_active",), None)
        raise UnsureError(_DARK)

    def _pattern(self) -> None:
        if "map" not in self._believed["layout"]:
            self._scan()
            self._zigzag()
        self._colours()
        self._confirm()

    def _finds_row_driver(self) -> bool:
        """At the file's scan. The wrong kind lights one row for both, or many rows, or none."""
        believed, rows, scan = self._believed, self._band_height, self._believed["scan"]
        is_usual = believed["lanes"] == _HUB75_LANES and believed["row_select"] in _ROW_SELECTS
        if not is_usual or "map" in believed["layout"] or scan < 4:
            return False
        lines = [(0, y, self._width, 1, "rgb") for y in range(rows) if y % scan in (0, 2)]
        for kind in _ROW_SELECTS:
            found = self._changes | {("row_select",): kind}
            if kind != believed["row_select"] and not _problem(changed(self._sign.config, found)):
                self._try(found)
                self._draw(lines, self._width)
                if self._choose(_LINES, {str(len(lines)): ""} | _OTHER_COUNT) != "o":
                    self._changes = found
                    return True
        return False

    def _scan(self) -> None:
        """One address lights a line for each fold, if the trial's chain is long enough for all."""
        if self._now("row_select") != "binary":
            return
        rows, believed = self._band_height, self._believed["scan"]
        scans = {rows // folds for folds in _FOLDS if rows % folds == 0 and 1 < rows // folds <= 32}
        scans.add(believed)
        if (least := min(scans)) == max(scans):
            return
        # On an indoor module, the few rows that this trial scans share all of the light.
        self._try({("scan",): least}, min(_DIM, least / rows))
        self._draw([(0, y, self._width, 1, "rgb") for y in range(0, rows, least)], self._width)
        counts = {str(rows // scan): "" for scan in sorted(scans, reverse=True)}
        answer = self._choose(_LINES, counts | _OTHER_COUNT)
        if answer == "o":
            raise _NoFitError(_NO_ROWS)
        if (scan := rows // int(answer)) != believed:
            self._changes["scan",] = scan
            self._row_pins(scan)

    def _row_pins(self, scan: int) -> None:
        """No GPIO is driven until the user has said that it goes to the module."""
        pins = self._sign.wiring.pins
        rows = list(pins["rows"])
        before, after = (_default_pins(self._sign.config, n) for n in (len(self._sign.rows), scan))
        while scan > 1 << len(rows):
            question = f"At scan {scan} the module needs {'ABCDE'[len(rows)]}. Which GPIO is it on?"
            for usual in (after.get("rows", []), _WAVESHARE_ROWS):
                if usual[: len(rows)] == rows and usual[len(rows)] not in pins["sdi"]:
                    question += f" It is usually {usual[len(rows)]}."
                    break
            gpios = {str(gpio): "" for gpio in Design(self._sign.config).profile.pins}
            answer = self._choose(question, gpios | {"n": ""}, "its number, n if it is not wired")
            if answer == "n":
                raise UnsureError(f"wire {'ABCDE'[len(rows)]} to a free GPIO, and run doctor again")
            rows.append(int(answer))
            self._changes["pins", "rows"] = rows
        # A file that relies on the defaults must not have its data pins move with the scan.
        if before.get("sdi") != after.get("sdi"):
            self._changes |= {("pins", "rows"): rows, ("pins", "sdi"): list(pins["sdi"])}

    def _zigzag(self) -> None:
        """The top row is whole only at the right size, and on the edge only with the right sign."""
        width = self._width
        if self._now("scan") == self._band_height:
            return
        believed = self._believed["layout"].get("zigzag", width)
        likely = (abs(believed), _USUAL_ZIGZAG, width, width // 2, *range(width, 0, -1))
        for size in dict.fromkeys(size for size in likely if size and width % size == 0):
            self._try({("layout", "zigzag"): size})
            self._draw([(0, 0, width, 1, "rgb")], width)
            answer = self._choose(
                "What does each module show?",
                {
                    "e": "one unbroken line, on its very edge",
                    "i": "one unbroken line, further in",
                    "o": "dashes, dots, or something other",
                },
            )
            if answer != "o":
                if (zigzag := size if answer == "e" else -size) != believed:
                    self._changes["layout", "zigzag"] = zigzag
                return
        raise _NoFitError(_NO_ZIGZAG)

    def _colours(self) -> None:
        if not self._sign.colours:
            return
        believed, order = self._believed["colours"], ""
        names = {colour: COLOURS[colour] for colour in self._sign.colours}
        self._try({})
        for colour in believed[:-1]:
            self._draw([(0, 0, 2, self._height, colour)], _STRIPE_PITCH)
            answer = self._choose("What colour is lit?", names | {"o": "none, several or another"})
            if answer == "o" or answer in order:
                raise UnsureError(_NO_COLOUR if answer == "o" else _DISAGREE)
            order += answer
        order += "".join(set(believed) - set(order))
        if order != believed:
            self._changes["colours",] = order

    def _confirm(self) -> None:
        self._try({})
        self._draw(_frame_and_cross(self._width, self._height), self._width)
        red, green = ("red ", "green ") if self._sign.colours else ("", "")
        question = (
            f"Does each module show only a {red}frame round its edge, "
            f"and a {green}X from corner to corner?"
        )
        if not self._agrees(question):
            raise _NoFitError(_NOT_CONFIRMED)
        if self._is_lit_at_zero():
            raise UnsureError(_DISAGREE)

    def _now(self, key: str) -> Any:
        return self._changes.get((key,), self._believed[key])

    def _flip(self, key: str) -> None:
        self._changes[key,] = _OPPOSITE[self._believed[key]]

    def _try(self, guesses: Changes, brightness: float = _DIM) -> None:
        in_line: Changes = {
            ("width",): self._count * self._width,
            ("height",): self._height,
            ("layout", "rotate"): 0,
            ("layout", "mirror"): "none",
        }
        self._open(in_line | guesses, brightness)

    def _open(self, guesses: Changes, brightness: float) -> None:
        found = changed(self._sign.config, self._changes)
        found.pop("visual_hz", None)  # it suited the scan that was believed
        # Depth 1 leaves the most RAM and time to spare. The chain's length follows from the scan.
        trial = changed(found, guesses) | {"depth": 1}
        if ("scan",) in guesses:
            trial.pop("chips", None)
        for config in (found, trial):
            if problem := _problem(config):
                keys = ", ".join(f"{route[-1]} {value}" for route, value in self._changes.items())
                raise UnsureError(f"with {keys or 'a trial scan'}, {problem}")
        self._close()
        self._board.call("open_sign", trial, brightness)

    def _close(self) -> None:
        self._board.call("close_sign", int(self._now("oe_active") == "low"))

    def _stripes(self, first: int, width: int) -> list[Block]:
        """Across the modules' rows, so that each row carries only a part of its full current."""
        canvas = self._sign.canvas
        if self._believed["layout"].get("rotate", 0) % 180:
            tops = range(first, canvas.height, _STRIPE_PITCH)
            return [(0, y, canvas.width, width, "rgb") for y in tops]
        lefts = range(first, canvas.width, _STRIPE_PITCH)
        return [(x, 0, width, canvas.height, "rgb") for x in lefts]

    def _draw(self, blocks: Iterable[Block], every: int = 0) -> None:
        self._board.call("draw", list(blocks), every or self._sign.canvas.width)

    def _is_lit(self, blocks: list[Block]) -> bool:
        self._draw(blocks)
        return self._agrees("Is any LED lit?")

    def _is_lit_at_zero(self) -> bool:
        """With OE the wrong way round this is full light, so few LEDs must be in the picture."""
        self._board.call("dim", 0)
        try:
            return self._agrees("Is any LED lit now?")
        finally:
            self._board.call("dim", HALF_LIGHT)

    def _agrees(self, question: str) -> bool:
        return self._choose(question, _YES_OR_NO, "y, n") == "y"

    def _choose(self, question: str, options: dict[str, str], summary: str = "") -> str:
        """The key of an option. Without a summary, their meanings are listed."""
        lines = [] if summary else [f"  {key}  {text}" for key, text in options.items() if text]
        prompt = "\n".join([question, *lines, f"  {summary or ', '.join(options)}, or q to stop:"])
        while (answer := self._ask(prompt)) not in (None, "q", "quit"):
            for key, text in options.items():
                if answer and answer in (key, text):
                    return key
        raise UnsureError(_STOPPED)


def _problem(config: dict[str, Any]) -> str:
    try:
        return "".join(check_sign(config).errors[:1])
    except ValueError as error:
        return str(error)


def _default_pins(config: dict[str, Any], scan: int) -> dict[str, Any]:
    """Empty if the board has none for this sign."""
    with suppress(ValueError):
        keys = {key: config[key] for key in config if key not in ("pins", "chips")}
        return Design(keys | {"scan": scan}).every_pin()
    return {}


def _frame_and_cross(width: int, height: int) -> Iterator[Block]:
    for y in range(height):
        left = y * width // height
        length = max(1, (y + 1) * width // height - left)
        yield from ((x, y, length, 1, "g") for x in (left, width - left - length))
    yield from ((0, y, width, 1, "r") for y in (0, height - 1))
    yield from ((x, 0, 1, height, "r") for x in (0, width - 1))
