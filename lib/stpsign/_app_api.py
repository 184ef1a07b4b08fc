"""All that the firmware uses of the library, beyond its public names."""

import gc

from micropython import const

from ._errors import KeyedValueError as KeyedValueError
from ._errors import choice as choice
from ._errors import flag as flag
from ._errors import number as number
from ._errors import refuse as refuse
from ._errors import whole as whole
from ._imports import TemporaryImports as TemporaryImports
from ._imports import unload

if False:  # for types only
    from typing import Any

    from ._sign import Sign

_BYTES_TO_DETECT = const(28000)  # twice what a test takes, as the free heap is in pieces

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._clock import Clock as Clock
    from ._detection import Report as Report
    from ._errors import Route as Route
    from ._formats.clock import check_names as check_names
    from ._formats.clock import from_seconds as from_seconds
    from ._formats.clock import to_seconds as to_seconds
    from ._formats.scripts import scripts_in as scripts_in
    from ._formats.zone import Zone as Zone
    from ._gamma import from_lightness as from_lightness
    from ._gamma import to_lightness as to_lightness
    from ._kinds._show_file import Entry as Entry
    from ._pins import names_by_gpio as names_by_gpio
    from ._pixels import kernels as kernels
    from ._plan.json_syntax import check_syntax as check_syntax
    from ._plan.keys import Json as Json
    from ._plan.keys import Rules as Rules
    from ._plan.keys import by_rule as by_rule
    from ._plan.keys import check_format as check_format
    from ._plan.keys import check_keys as check_keys
    from ._plan.keys import section as section
    from ._plan.sign import plan_sign as plan_sign
    from ._ports import find_port as find_port
    from ._scenes.stage import ShowState as ShowState
    from ._values import Values as Values
else:
    # Each is loaded when it is first imported, so that a sign holds only what it uses.
    _HOMES = {
        "check_names": "_formats.clock",
        "from_seconds": "_formats.clock",
        "to_seconds": "_formats.clock",
        "scripts_in": "_formats.scripts",
        "Zone": "_formats.zone",
        "from_lightness": "_gamma",
        "to_lightness": "_gamma",
        "names_by_gpio": "_pins",
        "kernels": "_pixels",
        "check_syntax": "_plan.json_syntax",
        "by_rule": "_plan.keys",
        "check_format": "_plan.keys",
        "check_keys": "_plan.keys",
        "section": "_plan.keys",
        "plan_sign": "_plan.sign",
        "find_port": "_ports",
        "ShowState": "_scenes.stage",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(name)
        return getattr(__import__("stpsign." + _HOMES[name], None, None, ("",)), name)


def load_json(path: str) -> "Any":
    with TemporaryImports("stpsign._plan.json_"):
        from ._plan.json_file import load

        return load(path)


def mcu_of(sign: "Sign") -> str:
    """Such as "RP2040", however the build names its board."""
    return sign._output.gpios.mcu  # noqa: SLF001


def while_detecting(sign: "Sign") -> TemporaryImports:
    """For a block that calls `detect()` and is done with its report."""
    gc.collect()
    if gc.mem_free() < _BYTES_TO_DETECT:
        # As on a Pico W with the network. The show keeps what it is using, and reloads the rest.
        unload(
            ("stpsign._kinds.", "stpsign._scenes.transitions", "stpsign.image", "stpsign._pixels")
        )
        gc.collect()
    # The GPIO transport has native code, which an ESP32 never frees.
    transport = ("stpsign._ports.gpio",) if mcu_of(sign).startswith("RP2") else ()
    return TemporaryImports("stpsign._detection", "stpsign._datasheet", *transport)
