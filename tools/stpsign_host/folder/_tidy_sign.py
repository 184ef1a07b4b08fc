"""A sign file as people type it, rewritten as the board expects it.

What cannot be understood is left alone, for the board's own checks to refuse.
"""

import re
from contextlib import suppress
from typing import Any

from stpsign._plan.host import KeyedValueError
from stpsign_host.check import DATASHEETS
from stpsign_host.convert import quantities
from stpsign_host.convert.spellings import Route, each, pin, plain, spelt, with_tidy_keys, word
from stpsign_host.profiles import load_profile

# Other markings of the same chips.
CHIP_ALIASES = {"ICND2037": "ICN2037", "ICND2038S": "ICN2038S", "FM6126Q": "FM6126A"}
_NAMES = (
    *("MBI5026", "TLC5926", "TPIC6B595", "ICN2037", "ICN2038S", "FM6124", "FM6126A", "FM6127"),
    *("MBI5124", "DP3246", "DP5125", "SM16208", "TC5020A", *CHIP_ALIASES),
)
# The letters round these names give only the maker, the package and the grade.
_ORDER_CODE = re.compile(
    rf"(?:({'|'.join(_NAMES)})|(?:SN|MC|CD|MM|M|TC)?(74HC595))"
    r"(?:-?[A-Z][A-Z0-9]{0,6}(?:[-,/][A-Z0-9]{1,4})?)?"
)
ROW_DRIVER = r"([Ss][Mm](?:5266|5368))[A-Za-z]{0,3}"
_UNKNOWN_CHIP = "unknown"
_SHARES = ("white_balance", "overheat_brightness")
# What the STV7610A's datasheet, and the makers of ready-built panels, call these pins.
PIN_SPELLINGS = {"blk": "oe", "stb": "le", "latch": "le", "lat": "le"}
PACKAGES = [package for sheet in DATASHEETS.values() for package in sheet.thermal_resistance]


def tidy_sign(sign: Any) -> Any:
    return _description("the sign", sign, ()) if isinstance(sign, dict) else sign


def _description(where: str, keys: dict[str, Any], route: Route) -> dict[str, Any]:
    """Of the sign, or of its module."""
    tidy = with_tidy_keys(where, keys, route=route)
    tidy = {key: _value(key, value, (*route, key)) for key, value in tidy.items()}
    if isinstance(tidy.get("chip"), str):
        _read_order_code(tidy, route)
    return tidy


def _read_order_code(sign: dict[str, Any], route: Route) -> None:
    code = sign["chip"]
    if match := _ORDER_CODE.fullmatch(code):
        sign["chip"] = CHIP_ALIASES.get(match[1], match[1] or match[2])
    for name, sheet in DATASHEETS.items():
        if code in sheet.order_codes:
            sign["chip"], package = name, sheet.order_codes[code]
            if package and sign.setdefault("package", package) != package:
                problem = f"package is {sign['package']!r}, but the {code} comes in {package}"
                raise KeyedValueError(problem, "remove it", (*route, "package"))


def _value(key: str, value: Any, route: Route) -> Any:
    if isinstance(value, dict):
        if key == "module":
            return _description(key, value, route)
        if key == "pins":
            pins = with_tidy_keys(key, value, PIN_SPELLINGS, route)
            return {name: each(pin, gpios) for name, gpios in pins.items()}
        tidy = with_tidy_keys(key, value, route=route)
        return {name: _value(name, item, (*route, name)) for name, item in tidy.items()}
    if isinstance(value, str):
        if key == "name":
            return value
        if key in ("chip", "data_flow"):
            return _UNKNOWN_CHIP if word(value) == _UNKNOWN_CHIP else word(value).upper()
        if key == "module":
            return _module_name(value)
        if key == "row_select" and (match := re.fullmatch(ROW_DRIVER, word(value))):
            return match[1].upper()
        if key == "scan":
            value = value.strip().removeprefix("1/")  # as sellers give it
        if key == "package":
            return next((name for name in PACKAGES if _bare(name) == _bare(value)), value)
        if key == "board":
            with suppress(ValueError):
                return load_profile(word(value)).name
    with spelt(key, value, route):
        if unit := quantities.unit_of(key):
            return each(lambda time: quantities.duration(time, unit), value)
        return each(quantities.share if key in _SHARES else plain, value)


def _module_name(name: str) -> str:
    name = re.sub(r"(?<=[0-9]) ?[x*\xd7] ?(?=[0-9])", "x", word(name))
    return re.sub(r"^(hub|p)-(?=[0-9])", r"\1", re.sub(r"[\s_\u2013-]+", "-", name))


def _bare(package: str) -> str:
    return re.sub(r"[\s_-]", "", package.upper())
