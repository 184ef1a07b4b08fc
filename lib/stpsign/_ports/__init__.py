"""Moves bits to the pins. Only this package touches hardware.

An output owns the pins: a `StaticOutput` for a picture that stays latched, or a port's
`RefreshEngine`. The port gives it registers and transports.
"""

import sys

from .._imports import TemporaryImports

if False:  # for types only
    from .esp32 import Esp32Port
    from .rp2 import Rp2Port

    Port = Rp2Port | Esp32Port


def find_port() -> "Port":
    board = sys.implementation._machine
    with TemporaryImports("stpsign._plan"):
        from .._plan.mcu import is_pico_w, running_mcu

        mcu, has_radio = running_mcu(), is_pico_w(board)
    if mcu.startswith("RP2"):
        from .rp2 import Rp2Port

        return Rp2Port(mcu, has_radio)
    if mcu.startswith("ESP32"):
        from .esp32 import Esp32Port

        return Esp32Port(mcu)
    raise OSError("stpsign needs an RP2 or ESP32, not " + board)
