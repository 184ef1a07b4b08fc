"""The fixed facts of one board: its parts, pins, supplies and LEDs.

All the shift registers are one integer, so that a train of clocks is one shift. Each stage takes
`stride` bits, one for each data pin, and the stage nearest the MCU is lowest. Latches, faults
and light use the same bit numbers.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._datasheets import BYTES_ON_THE_WIRE, DATA_FLOWS, Part, find_part
from ._layout import NO_LED, colour_order, picture_size, place_leds
from ._modules import with_module
from ._violations import Minimum

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]


def gpio_list(value: int | Sequence[int] | None) -> tuple[int, ...]:
    if value is None:
        return ()
    return (value,) if isinstance(value, int) else tuple(value)


def gather(levels: int, gpios: Sequence[int]) -> int:
    """The levels of some GPIOs as a number, the first lowest."""
    value = 0
    for gpio in reversed(gpios):
        value = value << 1 | levels >> gpio & 1
    return value


class Circuit:
    def __init__(self, config: Mapping[str, Any]) -> None:
        self.config = config = with_module(config)
        self.is_module = "module" in config
        self.part = part = _fitted_part(config)
        self.scan: int = config.get("scan", 1)
        self.depth: int = config.get("depth", 1)
        self.pins = {name: gpio_list(value) for name, value in config.get("pins", {}).items()}
        for name in ("sdi", "clk", "le", "oe", *(("rows",) if self.scan > 1 else ())):
            if not self.gpios(name):
                raise ValueError(f"pins has no {name!r}: the simulated sign needs it")
        if self.is_module:
            self._leave_spare_pins_open()
        self.vdd = _logic_volts(config, part)
        self.at_5v = self.vdd >= 5
        self.width, self.height = picture_size(config)

        self.lanes = len(self.gpios("sdi")) // part.bus
        leds = place_leds(config, part, self.lanes)
        self.chips_a_lane: int = leds.shape[2]
        self.chips = self.lanes * self.chips_a_lane
        self.channels = self.chips * part.outputs
        self.leds = leds.reshape(self.scan, self.channels)

        self.stride: int = 1 << (len(self.gpios("sdi")) - 1).bit_length()
        self.stages: int = self.chips_a_lane * part.outputs // part.bus
        self._bytes = (self.stages * self.stride + 7) // 8
        self.bit_of = self.bit_order(
            config.get("data_flow", "BGR"), bool(config.get("reverse", False))
        )
        self.every_bit = self.bits(slice(None))
        self.fitted = [self.bits(row != NO_LED) for row in self.leds]
        self.inverted = self.every_bit if config.get("data_active") == "low" else 0

        leds_a_pixel = len(colour_order(config, part))
        self.colours = 3 if leds_a_pixel > 1 else 1  # of a picture
        self.colour_of = np.arange(self.channels) % part.outputs * part.colours // part.outputs
        if part.colours < self.colours:
            self.colour_of = np.maximum(self.leds.max(axis=0), 0) % self.colours
        self.banks = [self.bits(self.colour_of == colour) for colour in range(leds_a_pixel)]
        self.currents_ma = [part.current_ma(ohms) for ohms in self.by_colour("rext")]

    def _leave_spare_pins_open(self) -> None:
        """A connector has room for more lanes and address lines than a module may use."""
        wanted = self.config.get("lanes", 1) * self.config.get("chains", 1) * self.part.bus
        if len(self.gpios("sdi")) < wanted:
            raise ValueError(f"the module has {wanted} data pins: give them all in sdi")
        self.pins["sdi"] = self.pins["sdi"][:wanted]
        address = (self.scan - 1).bit_length()
        used = {"binary": address, "SM5368": 3, "SM5266": max(3, address)}
        self.pins["rows"] = self.gpios("rows")[: used.get(self.config.get("row_select", "binary"))]

    def gpios(self, name: str) -> tuple[int, ...]:
        return self.pins.get(name, ())

    def mask(self, *names: str) -> int:
        """The GPIOs under these names, as bits."""
        return sum({1 << gpio for name in names for gpio in self.gpios(name)})

    def level(self, levels: int, name: str, strapped: bool) -> int:
        """The level of an optional pin: its GPIO's, or that of the strap in its place."""
        return gather(levels, self.gpios(name)) if self.gpios(name) else int(strapped)

    def by_colour(self, key: str) -> list[float]:
        """A key that holds one number, or one a colour; empty if it is not given."""
        value = self.config.get(key, ())
        return list(value) if isinstance(value, list | tuple) else [value] * len(self.banks)

    def bit_order(self, data_flow: str, reverse: bool) -> Indexes:
        """The register bit that feeds each channel."""
        part = self.part
        lane, chip, output = np.indices((self.lanes, self.chips_a_lane, part.outputs))
        stage, pin = np.divmod(output, part.bus)
        last_stage = part.outputs // part.bus - 1
        if part.colours > 1:
            # The first bit sent goes furthest, and within a byte it reaches channel 8.
            byte = np.array([BYTES_ON_THE_WIRE[data_flow].index(bank) for bank in "RGB"])
            stage = last_stage - (8 * byte[output // 8] + 7 - output % 8)
        if part.bus > 1:
            if reverse != self.config.get("flip_words", False):
                stage = last_stage - stage
            if self.config.get("flip_lanes"):
                pin = part.bus - 1 - pin
        bits: Indexes = (chip * (last_stage + 1) + stage) * self.stride + lane * part.bus + pin
        return bits.ravel()

    def bit_order_at(self, levels: int) -> Indexes:
        """The same, as DF0, DF1 and FOR/REV select it now."""
        strapped = self.config.get("data_flow", "BGR")
        df0, df1 = next(pair for pair, name in DATA_FLOWS.items() if name == strapped)
        flow = DATA_FLOWS[self.level(levels, "df0", df0 > 0), self.level(levels, "df1", df1 > 0)]
        forward = self.level(levels, "direction", not self.config.get("reverse"))
        return self.bit_order(flow, not forward)

    def bits(self, channels: Any, order: Indexes | None = None) -> int:
        """The register bits of the channels that a numpy index picks."""
        flags = np.zeros(8 * self._bytes, np.uint8)
        flags[(self.bit_of if order is None else order)[channels]] = 1
        return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")

    def chip_bits(self, chip: int) -> int:
        check_index("chip", chip, self.chips)
        return self.bits(slice(chip * self.part.outputs, (chip + 1) * self.part.outputs))

    def unpack(self, values: Iterable[int], order: Indexes | None = None) -> NDArray[np.bool_]:
        """A row of channels for each set of register bits."""
        data = b"".join(value.to_bytes(self._bytes, "little") for value in values)
        flags = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little").view(np.bool_)
        return flags.reshape(-1, 8 * self._bytes)[:, self.bit_of if order is None else order]

    def pixels(self, shares: Floats) -> Floats:
        """The picture that (row, channel) shares of the time give; 1 is all of 1/scan."""
        colours = self.colours
        flat = np.zeros(self.height * self.width * colours)
        fitted = self.leds != NO_LED
        flat[self.leds[fitted]] = shares[fitted] * self.scan
        return flat.reshape(self.height, self.width, *((colours,) if colours > 1 else ()))


def _logic_volts(config: Mapping[str, Any], part: Part) -> float:
    return config.get("vdd") or (5.0 if "module" in config or part.supply.low > 3.3 else 3.3)


def _fitted_part(config: Mapping[str, Any]) -> Part:
    """The chip as the pins see it, through whatever else is on its board."""
    part = find_part(config["chip"])
    if part.below_4v5 and _logic_volts(config, part) < 4.5:
        part = part.below_4v5
    if "oe_active" in config:
        part = replace(part, lit_level=int(config["oe_active"] == "high"))
    if "module" not in config:
        return part
    if config["chip"] == "unknown" and len(config.get("colours") or "") < 3:
        part = replace(part, outputs=8)  # P10 and HUB08 are built from the 74HC595's kind
    period = Minimum("f_CLK", 1e9 / config.get("clock_hz", math.inf), "the module's clock_hz")
    # A module's own buffer drives its chips.
    return replace(
        part, input_high=None, clock_period=max(part.clock_period, period, key=lambda m: m.ns)
    )


def check_index(name: str, value: int, count: int) -> None:
    if not isinstance(value, int | np.integer) or not 0 <= value < count:
        raise ValueError(f"there is no {name} {value!r}: use 0 to {count - 1}")
