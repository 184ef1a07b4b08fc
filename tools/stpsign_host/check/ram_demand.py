"""What a deployed folder takes RAM for, as counts. `ram` has the measured price of each."""

import ast
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from stpsign._plan.host import BUILT_IN_FONT, MODULE_CHIPS, font5x7, scrolling_scale
from stpsign_host.check._design import Design
from stpsign_host.convert import Placed, placed_items
from stpsign_host.convert.converted import ConvertedFont, characters_of, checked_items
from stpsign_host.convert.kinds import kind_of
from stpsign_host.convert.spellings import Route
from stpsign_host.convert.target import Kind, Target

NETWORK_PARTS = {"HTTP", "NTP", "MQTT", "DDP"}

_VALUE_CHARACTERS = 16  # allowed for each: most values are numbers, and some are names
_DDP_BYTES_A_PIXEL = 3
_WITHOUT_A_SHOW = {"items": [{"text": "0123456789"}]}
# The keys of settings.json that load code, and the part that each was measured as.
_SETTING_PARTS = {
    "timezone": "time zone",
    "days": "time zone",
    "months": "time zone",
    "schedule": "dimming",
    "sensor": "dimming",
    "watchdog": "watchdog",
    "ds3231": "DS3231",
    "program": "program",
}


class Need(NamedTuple):
    """RAM that is held for a while, and what the user can do to need less."""

    counts: Counter[str]
    advice: str = ""


class Turn(NamedTuple):
    """An item of the playlist. Its zones play at once, and each may be at its largest item."""

    own: Need
    zones: list[list[Need]]


@dataclass
class Demand:
    """A part is a feature that was measured whole: its modules, its data and its busiest moment."""

    parts: set[str] = field(default_factory=set)
    item_modules: set[str] = field(default_factory=set)
    program: dict[str, bytes] = field(default_factory=dict)  # its files, by path
    imports_microdot: bool = False
    kept: Counter[str] = field(default_factory=Counter)
    turns: list[Turn] = field(default_factory=list)
    sign_bytes: int = 0  # its buffers
    frame_bytes: int = 0  # for DDP
    show_bytes: int = 0
    picture_bytes: int = 0
    channels: int = 0  # of all the chips
    largest_buffer: int = 0  # of those that are made while the show plays


def demand_of(files: Mapping[str, bytes]) -> Demand:
    """`files` are those of the board's sign/ folder."""
    sign, show, settings, network, message = (
        json.loads(files.get(name + ".json") or b"{}")
        for name in ("sign", "show", "settings", "network", "message")
    )
    design = Design(sign)
    target = _target(design)
    demand = Demand(show_bytes=len(files.get("show.json", b"")))
    demand.parts = {*_sign_parts(design, sign, settings), *_network_parts(network)}
    demand.parts |= {part for key, part in _SETTING_PARTS.items() if settings.get(key)}
    demand.item_modules |= set(_chip_modules(design, sign))
    demand.sign_bytes = design.schedule().ram_bytes
    demand.channels = 8 * design.wiring.size
    if design.layout.is_wide:
        demand.item_modules.add("stpsign._packer.wide")
    if network:
        demand.picture_bytes = _canvas_bytes(target)
    if network.get("ddp"):
        demand.frame_bytes = _DDP_BYTES_A_PIXEL * target.width * target.height
    if settings.get("program"):
        _add_program(demand, files, settings["program"])

    items = placed_items("show.json", show or _WITHOUT_A_SHOW, target)
    if message:
        settings = checked_items(show or None, message["text"])["message"]
        items.append(Placed("message", (), message, settings, target))
    _add_items(demand, items, files)
    if network or settings.get("program"):  # a message may bring the first words
        demand.item_modules |= placed_items("", _WITHOUT_A_SHOW, target)[0].needs.modules
    return demand


def without(demand: Demand, parts: set[str]) -> Demand:
    return replace(
        demand,
        parts=demand.parts - parts,
        frame_bytes=0 if "DDP" in parts else demand.frame_bytes,
        program={} if "program" in parts else demand.program,
    )


def _target(design: Design) -> Target:
    canvas = design.canvas
    matrix: Kind = "colour" if canvas.colours > 1 else "mono" if canvas.is_mono else "grey"
    return Target(canvas.width, canvas.height, "digits" if canvas.digits else matrix)


def _sign_parts(design: Design, sign: dict[str, Any], settings: dict[str, Any]) -> Iterator[str]:
    yield "refreshed sign" if design.spec.engine != "latched" else "static sign"
    if design.spec.visual_hz and design.spec.engine != "latched":
        yield "visual_hz"
    if design.schedule().slices:
        yield "slices"
    if design.canvas.colours > 1:
        yield "colour"
    if design.spec.is_module:
        yield "module"
    if design.spec.budget_ma:
        yield "current budget"
    if design.chip.detects and design.wiring.pins["sdo"] and settings.get("self_test", True):
        yield "self-test"


def _chip_modules(design: Design, sign: dict[str, Any]) -> Iterator[str]:
    """The plan's are counted as if they stayed loaded, which covers the names that they leave."""
    chip = design.chip
    if chip.name in [each.name for each in MODULE_CHIPS]:
        yield "stpsign._plan.module_parts"
    if sign.get("row_select") in ("SM5266", "SM5368"):
        yield "stpsign._plan.row_drivers"
    if chip.registers:
        yield "stpsign._ports.registers"
    if chip.latch_clocks and design.spec.engine != "pio":
        yield from ("stpsign._ports.gpio", "stpsign._ports.counted_latch")


def _network_parts(network: dict[str, Any]) -> Iterator[str]:
    if network:
        yield "HTTP"
        wanted = {"ntp": True} | network
        yield from (key.upper() for key in ("ntp", "mqtt", "ddp") if wanted.get(key))


def _add_program(demand: Demand, files: Mapping[str, bytes], main: str) -> None:
    waiting = [main]
    for path in waiting:
        if path in demand.program:
            continue
        demand.program[path] = files[path]
        names = set(_imports(files[path])) if path.endswith(".py") else set()
        tops = {name.partition(".")[0] for name in names}
        demand.imports_microdot |= "microdot" in tops
        demand.item_modules |= {name for name in names if name.startswith("stpsign.")}
        waiting += [
            other
            for other in files
            if other.endswith((".py", ".mpy"))
            and other.removeprefix("lib/").partition("/")[0].partition(".")[0] in tops
        ]


def _imports(source: bytes) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _add_items(demand: Demand, items: list[Placed], assets: Mapping[str, bytes]) -> None:
    values: set[str] = set()
    zones: dict[Route, list[Need]] = defaultdict(list)
    for placed in reversed(items):  # so that an item follows those in its zones
        needs, box_bytes = placed.needs, _canvas_bytes(placed.target)
        values |= needs.values
        demand.item_modules |= needs.modules
        demand.kept += _written(placed.item)
        pixels = placed.target.width * placed.target.height
        counts = Counter(byte=needs.canvases * box_bytes + needs.pixel_bytes * pixels)
        counts["byte"] += needs.table_bytes
        if needs.pixel_bytes:
            demand.largest_buffer = max(demand.largest_buffer, pixels, needs.table_bytes // 2)
        kind = kind_of(placed.settings)
        if data := assets.get(placed.settings.get(kind.file_key, "")):
            buffers = kind.file_buffers(data)
            counts["byte"] += sum(buffers)
            demand.largest_buffer = max([demand.largest_buffer, *buffers])
        if placed.has_words:
            counts += _words(placed, assets)
        if placed.zone:
            counts += Counter(zone=1, byte=box_bytes)
        if needs.canvases or placed.zone:
            demand.largest_buffer = max(demand.largest_buffer, box_bytes)
        need = Need(counts, f"in {placed.place}, {needs.advice}")
        if placed.zone:
            zones[placed.zone].append(need)
        else:
            demand.turns.append(Turn(need, list(zones.values())))
            zones.clear()
    demand.kept["value"] = len(values)
    if values and "HTTP" not in demand.parts:
        demand.parts.add("values over USB")


def _written(part: object) -> Counter[str]:
    """Of an item with its spans, `when` and boxes, but not the items in its zones."""
    if isinstance(part, str):
        return Counter(byte=len(part.encode()))
    if isinstance(part, list):
        return sum(map(_written, part), Counter(key=len(part)))
    if not isinstance(part, dict):
        return Counter()
    inside = (_written(value) for key, value in part.items() if key != "items")
    return sum(inside, Counter(object=1, key=len(part) - 1))


def _words(placed: Placed, assets: Mapping[str, bytes]) -> Counter[str]:
    needs, settings, target = placed.needs, placed.settings, placed.target
    length = len(needs.text.encode()) + _VALUE_CHARACTERS * len(needs.values)
    counts = Counter({"character": length, "styled character": length * needs.is_styled})
    if target.kind == "digits":
        return counts
    # The built-in font grows as far as it can scroll; larger still, only a few letters fit.
    grown = scrolling_scale(font5x7.HEIGHT, target.width, target.height)
    scale = settings.get("scale", grown if settings["font"] == BUILT_IN_FONT else 1)
    font = ConvertedFont.named(settings["font"], assets)
    widths = font.widths(characters_of(settings)).values()
    column_bytes = (font.height * scale + 7) // 8
    return counts + Counter(glyph=len(widths), byte=sum(widths) * scale * column_bytes)


def _canvas_bytes(target: Target) -> int:
    row = {"colour": 2 * target.width, "mono": (target.width + 7) // 8}
    return row.get(target.kind, target.width) * target.height
