"""What the options of the STP24DP05 and the STV7610A do, once `chain` has checked them."""

from .._errors import KeyedValueError
from .._records import FULL, ChipOptions
from .parts import DATA_FLOWS

if False:  # for types only
    from collections.abc import Mapping
    from typing import Any

    from .._chip import Chip

    Options = Mapping[str, Any]


def plan_options(chip: "Chip", options: "Options", oe_pins: int) -> ChipOptions:
    order, straps = _data_order(chip, options)
    hot_level = int(options.get("overheat_brightness", 0) * FULL)
    balance = _balance(options, oe_pins)
    return ChipOptions(order=order, straps=straps, balance=balance, hot_level=hot_level)


def _data_order(chip: "Chip", options: "Options") -> "tuple[bytes, dict[str, int]]":
    """Each output's place in the shift register, and the pin levels that select that order."""
    if "data_flow" in chip.options:
        flow = options.get("data_flow", "BGR")
        order = [8 * flow.index(colour) + n for colour in "RGB" for n in range(8)]
        df1, df0 = divmod(DATA_FLOWS.index(flow), 2)
        dg = 0 if options.get("gradual_delay") else 1
        return bytes(order), {"dm": 1, "dg": dg, "df0": df0, "df1": df1}
    reverse = options.get("reverse", False)
    words = range(15, -1, -1) if reverse != options.get("flip_words", False) else range(16)
    lanes = range(5, -1, -1) if options.get("flip_lanes") else range(6)
    order = [6 * word + lane for word in words for lane in lanes]
    return bytes(order), {"pol": 1, "direction": 0 if reverse else 1}


def _balance(options: "Options", oe_pins: int) -> "list[float]":
    key = "white_balance"
    shares = options.get(key)
    if shares is None:
        return [1.0] * oe_pins
    if oe_pins != 3:
        fix = "wire and list three oe pins"
        raise KeyedValueError("white_balance sets each colour's OE time", fix, key)
    return [share / max(shares) for share in shares]
