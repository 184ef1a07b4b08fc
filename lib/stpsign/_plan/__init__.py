"""Turns a description into plain data: the records of `_records`. It touches no hardware.

    mcu       what MicroPython calls itself -> the microcontroller
    chain     a Chain's arguments -> Wiring -> Clock
    sign      a sign file -> Spec, with its engine, its layout and any board's or module's record
    schedule  Spec -> Schedule, at one CPU frequency
    tables    all three -> Tables, for the packer

Nothing that it returns refers to this code, so a board imports it under `TemporaryImports`.
"""

if False:  # for types only
    from typing import TypeVar

    T = TypeVar("T")


def const(value: "T") -> "T":
    """MicroPython's compiler knows this by name, and keeps no trace of a private constant."""
    return value
