# Assigned, because MicroPython drops a docstring and help() would then have nothing to say.
__doc__ = """Drive LED signs. The names are in __all__, and in stpsign.text, .image and .show. Try:
    from stpsign import Sign
    sign = Sign.from_config({"board": "pico", "chip": "STP16DP05", "width": 32, "height": 8})
    sign.text("Hi", 0, 0, 1)
    sign.show()"""

import sys

# Before 1.27 a closed DMA channel ran on, and could keep a row lit.
if sys.implementation.version < (1, 27):
    raise ImportError("stpsign needs MicroPython 1.27 or later: see micropython.org/download")

__version__ = "0.3.0"

__all__ = (
    "FM6126A",
    "HC595",
    "ICN2037",
    "MBI5026",
    "STP16DP05",
    "STP24DP05",
    "STV7610A",
    "TLC5926",
    "TPIC6B595",
    "Chain",
    "ChainError",
    "Chip",
    "Digits",
    "Dimmer",
    "Pins",
    "Sign",
    "patterns",
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import patterns
    from ._chain import Chain
    from ._chip import Chip
    from ._digits import Digits
    from ._dimmer import Dimmer
    from ._errors import ChainError
    from ._pins import Pins
    from ._plan.other_parts import FM6126A, HC595, ICN2037, TPIC6B595
    from ._plan.parts import MBI5026, STP16DP05, STP24DP05, STV7610A, TLC5926
    from ._sign import Sign
else:
    # Each name is loaded on first use, so that a board holds only what its sign needs.
    _HOMES = {
        "FM6126A": "_plan.other_parts",
        "HC595": "_plan.other_parts",
        "ICN2037": "_plan.other_parts",
        "TPIC6B595": "_plan.other_parts",
        "MBI5026": "_plan.parts",
        "STP16DP05": "_plan.parts",
        "STP24DP05": "_plan.parts",
        "STV7610A": "_plan.parts",
        "TLC5926": "_plan.parts",
        "Chain": "_chain",
        "ChainError": "_errors",
        "Chip": "_chip",
        "Digits": "_digits",
        "Dimmer": "_dimmer",
        "Pins": "_pins",
        "Sign": "_sign",
        "effects": "effects",
        "image": "image",
        "patterns": "patterns",
        "show": "show",
        "text": "text",
    }

    def __getattr__(name: str) -> object:
        # MicroPython's dir() and Tab ask for each of thousands of names, so a miss must be quick.
        if name not in _HOMES:
            raise AttributeError(name)
        home = _HOMES[name]
        if home.startswith("_plan"):
            from ._imports import TemporaryImports

            with TemporaryImports("stpsign._plan"):
                globals()[name] = value = _load(home, name)
            return value
        return _load(home, name)

    def _load(home: str, name: str) -> object:
        module = __import__("stpsign." + home, None, None, ("",))
        return module if home == name else getattr(module, name)

    def __dir__() -> "list[str]":
        return list(_HOMES)


del TYPE_CHECKING, sys
