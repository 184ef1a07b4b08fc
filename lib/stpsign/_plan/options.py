"""The options of the STP24DP05 and the STV7610A."""

from .._errors import KeyedValueError, choice, number, refuse
from .._records import FULL, ChipOptions
from . import const
from .keys import by_rule

if False:  # for types only
    from collections.abc import Mapping
    from typing import Any

    from .._chip import Chip
    from .keys import Rules

    Options = Mapping[str, object]

# STP24DP05 table 14, indexed by DF0 + 2 * DF1. A name lists the banks from SDI to SDO.
_DATA_FLOWS = const(("GRB", "RGB", "BRG", "BGR"))


def three_shares(key: str, value: object, low: float, high: float) -> "list[float]":
    if not isinstance(value, (list, tuple)) or len(value) != 3:
        refuse(key, value, "three shares, for red, green and blue")
    return [number(key, share, low, high, "each %s share" % key) for share in value]


_FLAG = (choice, (False, True))
RULES: "Rules" = {
    "data_flow": (choice, _DATA_FLOWS),
    "gradual_delay": _FLAG,
    "white_balance": (three_shares, 0.05, 1),
    "overheat_brightness": (number, 0, 1),
    "reverse": _FLAG,
    "flip_words": _FLAG,
    "flip_lanes": _FLAG,
}


def plan_options(chip: "Chip", options: "Options", oe_pins: int) -> ChipOptions:
    order, straps = _data_order(chip, options)
    hot_level = int(_setting(options, "overheat_brightness", 0) * FULL)
    balance = _balance(options, oe_pins)
    return ChipOptions(order=order, straps=straps, balance=balance, hot_level=hot_level)


def _setting(options: "Options", key: str, default: object = False) -> "Any":
    return by_rule(RULES[key], key, options.get(key, default))


def _data_order(chip: "Chip", options: "Options") -> "tuple[bytes, dict[str, int]]":
    """Each output's place in the shift register, and the pin levels that select that order."""
    if "data_flow" in chip.options:
        flow = _setting(options, "data_flow", "BGR")
        order = [8 * flow.index(colour) + n for colour in "RGB" for n in range(8)]
        df1, df0 = divmod(_DATA_FLOWS.index(flow), 2)
        dg = 0 if _setting(options, "gradual_delay") else 1
        return bytes(order), {"dm": 1, "dg": dg, "df0": df0, "df1": df1}
    reverse = _setting(options, "reverse")
    words = range(15, -1, -1) if reverse != _setting(options, "flip_words") else range(16)
    lanes = range(5, -1, -1) if _setting(options, "flip_lanes") else range(6)
    order = [6 * word + lane for word in words for lane in lanes]
    return bytes(order), {"pol": 1, "direction": 0 if reverse else 1}


def _balance(options: "Options", oe_pins: int) -> "list[float]":
    key = "white_balance"
    if options.get(key) is None:
        return [1.0] * oe_pins
    shares = _setting(options, key)
    if oe_pins != 3:
        fix = "wire and list three oe pins"
        raise KeyedValueError("white_balance sets each colour's OE time", fix, key)
    return [share / max(shares) for share in shares]
