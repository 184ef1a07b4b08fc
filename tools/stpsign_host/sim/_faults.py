"""Faults in words, as `--fault` takes them."""

import re
from collections.abc import Callable

from ._panel import Panel

_WIRE = "([a-z][a-z0-9-]*)"
_LED = r"(\d+),(\d+)(?:,([a-z]+))?"


def _led(kind: str) -> Callable[..., None]:
    def inject(panel: Panel, x: str, y: str, colour: str | None) -> None:
        panel.inject_pixel((int(x), int(y), colour) if colour else (int(x), int(y)), kind)

    return inject


# How each is written, what it matches, and what it does with the match's groups.
_FAULTS: list[tuple[str, str, Callable[..., None]]] = [
    ("open:X,Y", f"open:{_LED}", _led("open")),
    ("short:X,Y", f"short:{_LED}", _led("short_to_supply")),
    ("ground:X,Y", f"ground:{_LED}", _led("short_to_ground")),
    ("open:WIRE", f"open:{_WIRE}", Panel.open_wire),
    ("high:WIRE", f"high:{_WIRE}", lambda panel, wire: panel.stick_wire(wire, 1)),
    ("low:WIRE", f"low:{_WIRE}", lambda panel, wire: panel.stick_wire(wire, 0)),
    ("swap:WIRE,WIRE", f"swap:{_WIRE},{_WIRE}", Panel.swap_wires),
    (
        "cut:CHIP",
        r"cut:(\d+)(?:,(\d+))?",
        lambda panel, chip, lane: panel.cut(int(chip), int(lane or 0)),
    ),
    ("hot:CHIP", r"hot:(\d+)", lambda panel, chip: panel.overheat(int(chip))),
    ("sag:OHMS", r"sag:(\d*\.?\d+)", lambda panel, ohms: panel.sag(float(ohms))),
]


def apply_fault(panel: Panel, fault: str) -> None:
    """Give a sign a fault such as "open:3,2" or "swap:le,oe"."""
    for _, pattern, apply in _FAULTS:
        if match := re.fullmatch(pattern, "".join(fault.lower().split())):
            try:
                return apply(panel, *match.groups())
            except ValueError as error:
                raise ValueError(f"the fault {fault}: {error}") from None
    forms = ", ".join(form for form, _, _ in _FAULTS)
    raise ValueError(f"there is no fault {fault!r}: use {forms}")
