"""A home-made sign's wiring in words: which GPIO goes to which package pin."""

import re
from collections.abc import Iterator

from stpsign_host.board._connectors import oe_resistor
from stpsign_host.check import Design

# From each datasheet's pin table.
_SIXTEEN = {"sdi": "SDI 2", "clk": "CLK 3", "le": "LE 4", "oe": "OE 21", "sdo": "SDO 22"}
_UNNUMBERED = {name: name.upper() for name in _SIXTEEN}
_PINS = {
    **dict.fromkeys(("STP16DP05", "MBI5026", "TLC5926"), _SIXTEEN),
    "74HC595": {"sdi": "SER 14", "clk": "SRCLK 11", "le": "RCLK 12", "oe": "OE 13", "sdo": "QH' 9"},
    "TPIC6B595": {
        "sdi": "SER-IN 3",
        "clk": "SRCK 13",
        "le": "RCK 12",
        "oe": "G 9",
        "sdo": "SER-OUT 18",
    },
    "STP24DP05": {
        "sdi": "SDI 2",
        "clk": "CLK 4",
        "le": "LE 3",
        "oe": "OE-R 34, OE-G 33, OE-B 32",
        "sdo": "SDO 35",
        "dm": "DM 5",
        "dg": "DG 9",
        "df0": "DF0 10",
        "df1": "DF1 11",
        "ef": "EF 29",
        "tf": "TF 8",
    },
    "STV7610A": {
        "sdi": "A1 59, A2 60, A3 61, A4 62, A5 63, A6 64",
        "clk": "CLK 56",
        "le": "STB 57",
        "oe": "BLK 50",
        "sdo": "B1 49",
        "pol": "POL 51",
        "direction": "FOR/REV 52",
    },
}
_CLEAR_PINS = {"74HC595": 10, "TPIC6B595": 8}  # of the plain registers, which regulate nothing
_TYPICAL_MA = 20


def describe_wiring(design: Design) -> str:
    wiring = design.wiring
    lines = [f"{design.profile.title} to {wiring.count * wiring.lanes} {wiring.chip}:"]
    lines += [f"  GPIO {gpio:<3} {place}" for gpio, place in _connections(design)]
    return "\n".join([*lines, "", *(f"- {advice}" for advice in _advice(design))])


def _connections(design: Design) -> Iterator[tuple[int, str]]:
    wiring = design.wiring
    package = _PINS.get(wiring.chip.name, _UNNUMBERED)
    for name in wiring.pins:
        gpios = wiring.pins[name]
        for index, gpio in enumerate(gpios):
            if name == "rows":
                yield gpio, f"row decoder, address bit {index}"
                continue
            pins = [_named(pin) for pin in package[name].split(", ")]
            place = pins[index] if len(pins) == len(gpios) else ", ".join(pins)
            chips = {"sdi": "the first chip", "sdo": "the last chip"}.get(name, "every chip")
            lane = f" of lane {index}" if wiring.lanes > 1 and name in ("sdi", "sdo") else ""
            yield gpio, f"{place} of {chips}{lane}"


def _named(pin: str) -> str:
    name, _, number = pin.partition(" ")
    return f"{name} (pin {number})" if number else name


def _advice(design: Design) -> Iterator[str]:
    chip, is_plasma = design.chip, design.chip.name == "STV7610A"
    package = _PINS.get(chip.name, _UNNUMBERED)
    if design.wiring.count > 1:
        link = f"{_named(package['sdo'])} to the next one's {_named(package['sdi'])}"
        link = "B1-B6 to the next one's A1-A6" if is_plasma else link
        yield f"Join each chip's {link}."
    yield f"Power the chips' logic from {design.wiring.vdd:g} V, and join all the grounds."
    if design.level_shifter:
        yield "Put a level shifter in every signal: at 5 V the chips do not take 3.3 V logic."
    if is_plasma:
        yield oe_resistor(design, "BLK", "the logic supply")
        yield "The panel's supply, up to 90 V, is dangerous: switch it off before you touch a wire."
        return
    yield oe_resistor(design, re.split("[ -]", package["oe"])[0], "the logic supply")
    if chip.name in _CLEAR_PINS:
        yield f"Tie SRCLR (pin {_CLEAR_PINS[chip.name]}) of every chip to the logic supply."
        yield "The chips do not regulate current: give each output a resistor."
    else:
        ohms = f"{chip.rext_ohms(_TYPICAL_MA):.0f} Ω for {_TYPICAL_MA} mA" if chip.rext else ""
        yield f"A resistor from R-EXT to ground sets the current: {ohms or 'see the datasheet'}."
    if chip.name == "74HC595":
        yield (
            "LED anodes go to the outputs, which give a few mA each. For cathodes there, add "
            '"data_active": "low" to sign.json.'
        )
    else:
        yield "LED cathodes go to the outputs. Give the LEDs their own supply, not the board's."
    if design.layout.colour_by == "output":
        order = ", ".join(("red", "green", "blue")[colour] for colour in design.layout.colours)
        yield f"Each pixel takes neighbouring outputs: {order}; see colour_by for other ways."
    if design.canvas.digits:
        yield "Each digit takes eight outputs, from the left: segments a to g, then the point."
    else:
        yield "The outputs run left to right, then line by line; layout in sign.json changes that."
