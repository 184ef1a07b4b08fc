"""A deployed sign, opened for testing.

The PC works out the wiring from the board's sign file, and asks the board only for public calls.
So it also tests a board that an earlier release deployed.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from stpsign._plan.host import locate
from stpsign_host.board._connection import Board
from stpsign_host.board._ports import BoardError
from stpsign_host.board.contents import SIGN
from stpsign_host.check import HOST_KEYS, Design
from stpsign_host.folder.network import NETWORK_FILE

_SIGN_FILE = f"{SIGN}/sign.json"
_PAGE = 128
_ESP32_DEFAULT_HZ = 100
_SWEEP_MS = 8000
_LONGEST_STEP_MS = 700
_EARLIER_RELEASE = (
    "the board's stpsign is too old to notice a fault of LE or OE: run `stpsign deploy FOLDER`"
)
_SEGMENTS = ("a", "b", "c", "d", "e", "f", "g", "point")
COLOURS = {"r": "red", "g": "green", "b": "blue"}
# With OE the wrong way round, a module gets the rest of the light. Half is the least for both ways.
HALF_LIGHT = 0.5

Pixel = tuple[Any, ...]
Block = tuple[int, int, int, int, str]  # x, y, width, height, and which of "rgb" are lit


@dataclass(frozen=True)
class Fault:
    """Over the network, only the pixel is known."""

    pixel: Pixel
    channel: int = -1
    place: str = ""  # such as "chip 1 OUT3 (pin 8)"

    def fields(self, on_digits: bool) -> dict[str, Any]:
        x, y, *colour = self.pixel
        fields = {"digit": y, "segment": _SEGMENTS[x]} if on_digits else {"x": x, "y": y}
        fields |= {"colour": colour[0]} if colour else {}
        for chip, output, pin in re.findall(r"(\d+) (\w+) \(pin (\d+)\)", self.place):
            fields |= {"chip": int(chip), "output": output, "pin": int(pin)}
        return fields

    def describe(self, on_digits: bool) -> str:
        x, y, *colour = self.pixel
        led = f"digit {y}, segment {_SEGMENTS[x]}" if on_digits else f"pixel ({x}, {y})"
        led += f" {COLOURS[colour[0]]}" if colour else ""
        return f"{led}: {self.place}" if self.place else led


@dataclass(frozen=True)
class Findings:
    """A `Report` as the PC has it. Over the network, `faults` may be fewer than `count`."""

    count: int
    faults: list[Fault]
    doubt: str
    rows_confirmed: bool

    @classmethod
    def of(
        cls, count: int, faults: list[Fault], doubt: str | None, rows_confirmed: bool
    ) -> "Findings":
        """An earlier release says nothing of doubt, since it takes no result for a good one."""
        return cls(count, faults, _EARLIER_RELEASE if doubt is None else doubt, rows_confirmed)

    @property
    def ok(self) -> bool:
        return not (self.count or self.doubt)

    @property
    def summary(self) -> str:
        if self.count:
            return f"{self.count} open or shorted LED{'' if self.count == 1 else 's'}"
        if self.doubt:
            return f"not confirmed: {self.doubt}"
        return "no open or shorted LEDs" + ("" if self.rows_confirmed else ", if every row lights")


def read_sign_file(board: Board) -> bytes:
    data = board.read(_SIGN_FILE)
    if data is None:
        raise BoardError("the board has no sign yet: run `stpsign deploy FOLDER` first")
    return data


def read_log(board: Board) -> list[str]:
    return (board.read(f"{SIGN}/log.txt") or b"").decode(errors="replace").splitlines()[1:]


class Checkup:
    def __init__(self, board: Board) -> None:
        sign_file = read_sign_file(board)
        board.load("checkup")
        self.board = board
        # The board goes first, since it says best what is wrong with a file that was edited there.
        brightness = HALF_LIGHT if b'"module"' in sign_file else 1
        self.title: str = board.call("open_sign", _SIGN_FILE, brightness)
        config = json.loads(sign_file, strict=False)
        # The board does not read the electrical keys, so a slip in one must not stop the test.
        self.config = {key: config[key] for key in config if key not in HOST_KEYS}
        design = Design(self.config)
        self.is_module = design.spec.is_module
        # Those that the sign file wires to a one-colour chip, in the order red, green, blue.
        self.colours = ""
        if design.layout.colour_by not in ("", "bank"):
            self.colours = "rgb"[: len(design.layout.colours)]
        self.chip, self.wiring, self.canvas = design.chip, design.wiring, design.canvas
        # What the sign file asks of an ESP32, which may fall short. Otherwise 0.
        self.wanted_hz = 0.0
        if design.spec.engine == "timer":
            self.wanted_hz = design.spec.refresh_hz or _ESP32_DEFAULT_HZ
        # For each scan row, the pixel that each channel in use lights.
        self.rows: list[dict[int, Pixel]] = [{} for _ in range(design.spec.rows.scan)]
        for row, channel, x, y, colour in design.leds():
            self.rows[row][channel] = (x, y, "rgb"[colour]) if self.canvas.colours > 1 else (x, y)

    @property
    def obstacle(self) -> str:
        """Why this sign cannot look for dead LEDs, if it cannot."""
        if self.is_module and not (self.chip.detects and self.wiring.pins["sdo"]):
            return "a module cannot report dead LEDs: show a white picture, and look for them"
        if not self.chip.detects:
            return f"the {self.chip} has no open or short detection"
        if not self.wiring.pins["sdo"]:
            return "SDO is not wired: connect the last chip's SDO, and add sdo to the sign's pins"
        return ""

    @property
    def has_network(self) -> bool:
        return NETWORK_FILE in self.board.call("entries", SIGN)

    @property
    def layout_question(self) -> str:
        """About the picture that `patterns.orientation` draws."""
        red, green, third = ("red ", "green ", "a blue") if self.colours else ("", "", "a")
        third = "an amber" if self.colours == "rg" else third
        return (
            f"Is there a solid {red}top edge, a dotted {green}left edge, "
            f"and {third} diagonal from their corner?"
        )

    def detect(self) -> Findings:
        if self.obstacle:
            raise BoardError(self.obstacle)
        answer = self.board.call("detect")
        if answer is None:
            raise BoardError("too many LEDs read as faulty to list: check the LED supply")
        count, doubt, rows_confirmed = answer
        channels = {pixel: channel for row in self.rows for channel, pixel in row.items()}
        pixels = [
            tuple(pixel)
            for first in range(0, count, _PAGE)
            for pixel in self.board.call("faults", first, first + _PAGE)
        ]
        faults = [Fault(at, channels[at], locate(self.chip, channels[at])) for at in pixels]
        return Findings.of(count, faults, doubt, rows_confirmed)

    def by_chip(self) -> dict[int, list[Pixel]]:
        count = self.wiring.count * self.wiring.lanes
        chips: dict[int, list[Pixel]] = {chip: [] for chip in range(count)}
        for row in self.rows:
            for channel, pixel in row.items():
                chips[channel // self.chip.outputs].append(pixel)
        return chips

    def sweep(self, steps: list[list[Pixel]]) -> None:
        """Light each group of pixels in turn."""
        milliseconds = min(_LONGEST_STEP_MS, 100 + _SWEEP_MS // len(steps))
        for pixels in steps:
            self.board.call("light", _lines(pixels), milliseconds)
        self.board.call("light", [], 0)


def _lines(pixels: Iterable[Pixel]) -> list[Block]:
    """Each horizontal run of one colour, which is less to send."""
    lit: dict[tuple[int, int], set[str]] = {}
    for x, y, *colour in pixels:
        lit.setdefault((y, x), set()).update(colour or "rgb")
    lines: list[Block] = []
    for y, x in sorted(lit):
        length = lines.pop()[2] if lit.get((y, x - 1)) == lit[y, x] else 0
        lines.append((x - length, y, length + 1, 1, "".join(sorted(lit[y, x]))))
    return lines
