"""Tells the microcontroller from what a build of MicroPython says of itself, whoever made it."""

import sys

from . import const

_KNOWN = const(("RP2040", "RP2350", "ESP32S3", "ESP32C3"))
_CLASSIC_PACKAGES = const(("ESP32D", "ESP32U", "ESP32PICO", "ESP32WRO"))
_ARMV6M = const(4)
_ARMV7EMSP = const(7)


def running_mcu() -> str:
    return mcu_of(sys.implementation._machine, getattr(sys.implementation, "_mpy", 0))


def mcu_of(machine: str, mpy: int = 0) -> str:
    """The arguments are `_machine` and `_mpy` of `sys.implementation`.

    `machine` is usually "BOARD with CHIP", where CHIP may be a package, such as ESP32-S3-FN8. Some
    builds give only the board. A chip that stpsign does not know comes back under its own name.
    """
    _, separator, chip = machine.rpartition(" with ")
    words = _words(chip)
    for word in words:
        for mcu in _KNOWN:
            if word.startswith(mcu):
                return mcu
        if word.startswith("ESP32"):
            return "ESP32" if word.startswith(_CLASSIC_PACKAGES) else word
    if separator:
        return chip
    # Of the chips that stpsign knows, each Arm core is in only one.
    core, name = mpy >> 10 & 15, "".join(words)
    if core == _ARMV7EMSP or (not core and "PICO2" in name):
        return "RP2350"
    return "RP2040" if core == _ARMV6M or (not core and "PICO" in name) else machine


def is_pico_w(machine: str) -> bool:
    """Whether an RP2 board has a Pico W's radio, which takes GPIO 23, 24, 25 and 29."""
    return any(word in ("W", "2W", "PICOW", "PICO2W") for word in _words(machine))


def _words(name: str) -> "list[str]":
    for mark in "()_":
        name = name.replace(mark, " ")
    return name.replace("-", "").upper().split()
