"""Where each LED is: the picture is turned, cut into panels and dealt out to the rows."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._datasheets import Part

NO_LED = -1
Pixels = list[list[int]]  # by scan row and position: y * width + x, or NO_LED


def picture_size(config: Mapping[str, Any]) -> tuple[int, int]:
    if "digits" in config:
        return 8, config["digits"]
    return config["width"], config["height"]


def colour_order(config: Mapping[str, Any], part: Part) -> list[int]:
    """A pixel's LEDs in the order of their wiring: 0 is red or the only one, 1 green, 2 blue."""
    letters = "rgb" if part.colours > 1 else config.get("colours") or "r"
    return ["rgb".index(letter) for letter in letters]


def place_leds(config: Mapping[str, Any], part: Part, lanes: int) -> NDArray[np.intp]:
    """By (row, lane, chip, output): the LED's index in the flattened picture, or NO_LED."""
    layout = config.get("layout", {})
    scan = config.get("scan", 1)
    colours = colour_order(config, part)
    colour_by = "bank" if part.colours > 1 else config.get("colour_by", "output")
    lanes_a_set, chips_a_set, outputs_a_pixel = (
        len(colours) if colour_by == way else 1 for way in ("lane", "chip", "output")
    )
    sets, spare = divmod(lanes, lanes_a_set)
    if spare:
        raise ValueError(f"{lanes} lanes cannot carry {len(colours)} colours by lane: change sdi")

    bank = part.outputs // part.colours
    used = [n for n in range(bank) if n not in layout.get("unused_outputs", ())]
    if layout.get("reverse_outputs"):
        used.reverse()
    # By (stretch, row, set of lanes, position). Each stretch starts on a chip of its own.
    stretches = _modules(config, sets) if "module" in config else _one_stretch(config, sets)
    share = stretches.shape[3]
    chips_a_stretch = -(-share * outputs_a_pixel // len(used)) * chips_a_set
    needed = len(stretches) * chips_a_stretch
    chips = config.get("chips", needed)
    if chips < needed:
        wanted = len(stretches) * share
        raise ValueError(f"{chips} chips a lane cannot drive {wanted} LEDs: raise chips")

    leds = np.full((scan, lanes, chips, part.outputs), NO_LED, np.intp)
    stretch, row, lane_set, position = fitted = np.nonzero(stretches != NO_LED)
    for nth, colour in enumerate(colours):
        chip_set, socket = np.divmod(position * outputs_a_pixel + nth % outputs_a_pixel, len(used))
        lane = lane_set * lanes_a_set + nth % lanes_a_set
        chip = stretch * chips_a_stretch + chip_set * chips_a_set + nth % chips_a_set
        output = np.array(used)[socket] + nth % part.colours * bank
        leds[row, lane, chip, output] = stretches[fitted] * (3 if colours[1:] else 1) + colour
    return leds[:, :, ::-1] if layout.get("reverse_chips") else leds


def _one_stretch(config: Mapping[str, Any], sets: int) -> NDArray[np.intp]:
    """A home-made board: the lanes share the positions of the whole sign."""
    layout, scan = config.get("layout", {}), config.get("scan", 1)
    if "digits" in config:
        rows = _segments(config, scan)
    elif "map" in layout:
        rows = _mapped(_face(config), layout["map"])
    else:
        panels = [_lines(panel, layout, scan) for panel in _panels(_upright(config), layout)]
        rows = np.hstack(panels).tolist()
    return _shared(rows, sets)[None]


def _modules(config: Mapping[str, Any], sets: int) -> NDArray[np.intp]:
    """Every set of a chain's lanes goes through each of its modules, from right to left."""
    layout, scan, chains = config["layout"], config.get("scan", 1), config.get("chains", 1)
    sets //= chains
    modules = []
    for from_right in _panels(_upright(config)[:, ::-1], layout):
        if "map" in layout:
            modules.append(_shared(_mapped(from_right[:, ::-1], layout["map"]), sets))
        else:
            bands = [_lines(band, layout, scan) for band in np.vsplit(from_right, sets)]
            modules.append(np.stack(bands, axis=1))
    if len(modules) % chains:
        raise ValueError(f"{chains} chains cannot share {len(modules)} modules: change the size")
    return np.concatenate(np.split(np.array(modules), chains), axis=2)


def _shared(rows: Pixels, sets: int) -> NDArray[np.intp]:
    length = -(-max(map(len, rows)) // sets) * sets
    padded = [row + [NO_LED] * (length - len(row)) for row in rows]
    return np.array(padded).reshape(len(rows), sets, -1)


def _mapped(face: NDArray[np.intp], rows: list[list[list[int] | None]]) -> Pixels:
    return [[face[at[1], at[0]] if at else NO_LED for at in row] for row in rows]


def _face(config: Mapping[str, Any]) -> NDArray[np.intp]:
    width, height = picture_size(config)
    return np.arange(width * height).reshape(height, width)


def _upright(config: Mapping[str, Any]) -> NDArray[np.intp]:
    layout = config.get("layout", {})
    mirror = layout.get("mirror", "none")
    face = _face(config)[:: -1 if "y" in mirror else 1, :: -1 if "x" in mirror else 1]
    return np.rot90(face, -layout.get("rotate", 0) // 90)


def _panels(face: NDArray[np.intp], layout: Mapping[str, Any]) -> Iterator[NDArray[np.intp]]:
    """In the order of the chain, from the MCU."""
    width, height = layout.get("panel") or face.shape[::-1]
    if face.shape[0] % height or face.shape[1] % width:
        raise ValueError(f"{width}x{height} panels do not fill the sign: change width or height")
    order = layout.get("panel_order", "rows")
    for number, band in enumerate(np.vsplit(face, face.shape[0] // height)):
        panels = np.hsplit(band, face.shape[1] // width)
        if number % 2 and order != "rows":
            panels.reverse()
            if order == "serpentine_flipped":
                panels = [np.rot90(panel, 2) for panel in panels]
        yield from panels


def _lines(panel: NDArray[np.intp], layout: Mapping[str, Any], scan: int) -> NDArray[np.intp]:
    """By (row, position). The chain takes a few columns of each line in turn, or all of them.

    Position 0 is sent last, so a chain that meets the top line first has the lowest sent first.
    """
    height, width = panel.shape
    padded = np.vstack([panel, np.full((-height % scan, width), NO_LED)])
    lines = padded.reshape(-1, scan, width)
    if layout.get("serpentine"):
        lines[1::2] = lines[1::2, :, ::-1].copy()
    zigzag = layout.get("zigzag") or width
    if width % zigzag:
        raise ValueError(f"zigzag is {zigzag}: use a number that divides {width} columns")
    blocks = lines[:: -1 if zigzag < 0 else 1].reshape(len(lines), scan, -1, abs(zigzag))
    return blocks.transpose(1, 2, 0, 3).reshape(scan, -1)


def _segments(config: Mapping[str, Any], scan: int) -> Pixels:
    names = "abcdefg."
    digits = list(range(config["digits"]))
    if config.get("right_to_left"):
        digits.reverse()
    wirings = config.get("segments", names)
    if isinstance(wirings, str):
        wirings = [wirings] * len(digits)

    rows: Pixels = []
    for row in range(scan):
        wired: dict[int, int] = {}
        spelt = 0
        for digit, wiring in zip(digits[row::scan], wirings[row::scan], strict=True):
            if isinstance(wiring, str):
                for position, name in enumerate(wiring, spelt):
                    if name != "-":
                        wired[position] = 8 * digit + names.index(name)
                spelt += len(wiring)
            else:
                wired |= {at: 8 * digit + n for n, at in enumerate(wiring) if at is not None}
        rows.append([wired.get(at, NO_LED) for at in range(max(wired, default=-1) + 1)])
    return rows
