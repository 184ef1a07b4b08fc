"""A bought module's wiring in words: which GPIO goes to which pin of its connector."""

from collections.abc import Iterator

from stpsign_host.check import Design

# From pin 1 to pin 16. A dash is a pin that modules with this connector do not use.
_PINOUTS = {
    "HUB75": "R1 G1 B1 GND R2 G2 B2 E A B C D CLK LAT OE GND",
    "HUB12": "OE A GND B GND - GND CLK GND LAT GND R1 GND - GND -",
    "HUB08": "GND A GND B GND C OE D R1 G1 R2 G2 GND LAT GND CLK",
}
_ADDRESS = ("A", "B", "C", "D", "E")
# What else the boards print beside these pins.
_ALSO_CALLED = {
    "HUB75": "LAT may be marked STB. A few modules have E on pin 4.",
    "HUB12": "CLK may be marked S, LAT SCLK or L, and R1 R or DATA.",
    "HUB08": "OE may be marked EN, LAT STB or LT, and CLK SK.",
}


def describe_connector(design: Design, module: str) -> str:
    connector = "HUB12" if module == "p10" else module[:5].upper()
    pinout = _PINOUTS[connector].split()
    chains = [_gpios(design, chain) for chain in range(design.layout.chains)]
    if lacking := [signal for signal in chains[0] if signal not in pinout]:
        raise ValueError(f"a {connector} connector has no {lacking[0]}: leave out --scan or --pin")
    of_each = " of the first chain, and of the second" if chains[1:] else ""
    lines = [f"{design.profile.title} to the {connector} input connector{of_each}:"]
    for number, signal in enumerate(pinout, 1):
        unused = "ground" if signal in ("GND", *_ADDRESS) else "nothing"
        ends = [f"GPIO {gpios[signal]}" if signal in gpios else unused for gpios in chains]
        goes_to = "".join(f"{end:<10}" for end in ends).rstrip()
        lines.append(f"  pin {number:<3} {signal:<4} {goes_to}")
    return "\n".join([*lines, "", *(f"- {line}" for line in _advice(design, connector))])


def _gpios(design: Design, chain: int) -> dict[str, int]:
    pins, colours = design.wiring.pins, "RGB"[: len(design.layout.colours)]
    if pins["sdo"]:
        raise ValueError("no module returns SDO to its input connector: leave out --pin sdo")
    lanes = [f"{colour}{band + 1}" for band in range(len(pins["sdi"])) for colour in colours]
    each = len(pins["sdi"]) // design.layout.chains
    signals = dict(zip(lanes, pins["sdi"][chain * each :][:each], strict=False))
    signals |= zip(_ADDRESS, pins["rows"], strict=False)
    return signals | {"CLK": pins["clk"][0], "LAT": pins["le"][0], "OE": pins["oe"][0]}


def _advice(design: Design, connector: str) -> Iterator[str]:
    yield f"Pin 1 is the cable's marked wire. {_ALSO_CALLED[connector]}"
    yield (
        "The input is the connector that the arrows on the back point away from, often marked IN. "
        "Seen from the front, it is on the right."
    )
    yield (
        "The cable enters the top right module, seen from the front. In a chain, each output goes "
        "to the module on its left, and the end of a line to the right of the line below."
    )
    if design.layout.chains > 1:
        yield (
            "The first chain ends after half of the modules, and the second cable enters the next "
            "one. The two cables share all but their data wires."
        )
    yield (
        "Power each module from 5 V at its own terminals, never from the board: fully lit, it "
        "draws amps. Join the supply's ground to the board's."
    )
    yield (
        "Most modules take 3.3 V signals on a short cable. If it flickers or shows stray dots, "
        "shift them to 5 V with 74HCT245s."
    )
    yield oe_resistor(design, "OE", "3.3 V")


def oe_resistor(design: Design, pin: str, supply: str) -> str:
    level = "ground" if design.chip.lit_level else supply
    return f"Add 10 kΩ from {pin} to {level}, so that the sign is dark while the board starts."
