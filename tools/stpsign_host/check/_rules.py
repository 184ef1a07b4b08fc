"""What can be wrong with a design. Each rule yields (severity, cause and fix)."""

from collections.abc import Iterator
from typing import Literal

from stpsign._plan.host import INPUTS, names_by_gpio
from stpsign_host.check._design import Design, ranges

Findings = Iterator[tuple[Literal["error", "warning"], str]]

_MCU_VOLTS = 3.3
_MCU_MAX_VOLTS = 3.6
_FLICKER_HZ = 100


def pins(design: Design) -> Findings:
    profile = design.profile
    if not design.spec.board:
        yield "warning", f"no board is named, so this is checked for the {profile.title}: add board"
    for gpio, name in names_by_gpio(design.wiring.pins).items():
        start = f"pin {name} is GPIO {gpio}, which"
        if gpio not in profile.pins:
            usable = ranges(profile.pins)
            yield "error", f"{start} the {profile.title} does not offer: use one of {usable}"
        elif gpio in profile.input_only_pins and name not in INPUTS:
            yield "error", f"{start} is only an input on the {profile.title}: use another"
        elif gpio in profile.input_only_pins and name != "sdo":
            yield "warning", f"{start} has no pull-up of its own: add 10 kΩ to 3.3 V"
        elif gpio in profile.console_pins:
            yield "warning", f"{start} carries the {profile.title}'s console: use another"
        elif gpio in profile.psram_pins:
            yield (
                "warning",
                f"{start} a module with PSRAM may need for it: if yours does, use another",
            )
        elif gpio in profile.strapping_pins:
            yield (
                "warning",
                f"{start} the {profile.title} reads at reset: "
                "use another, or a level on it may stop the board from starting",
            )


def rows(design: Design) -> Findings:
    scan = design.spec.rows.scan
    used = {row for row, *_ in design.layout.runs()}
    if len(used) < scan:
        yield (
            "warning",
            f"{scan - len(used)} of the {scan} scan rows have no LEDs, and their turns are dark: "
            f"set scan to {len(used)}, if the wiring allows",
        )


def logic_levels(design: Design) -> Findings:
    if design.level_shifter or design.spec.is_module:  # a module's inputs go to a buffer
        return
    wiring = design.spec.wiring
    fix = 'fit a level shifter and add "level_shifter": true'
    if wiring.chip.vdd[0] <= _MCU_VOLTS:
        fix += ", or run the chips at 3.3 V"
    input_high = design.sheet.input_high * wiring.vdd
    if input_high > _MCU_VOLTS:
        yield (
            "error",
            f"at vdd {wiring.vdd:g} V the {wiring.chip} needs {input_high:.3g} V for a high, "
            f"and the board gives {_MCU_VOLTS} V: {fix}",
        )
    if wiring.pins["sdo"] and wiring.vdd > _MCU_MAX_VOLTS:
        yield "error", f"SDO would put {wiring.vdd:g} V on a {_MCU_VOLTS} V GPIO: {fix}"


def flicker(refresh_hz: float) -> Findings:
    if 0 < round(refresh_hz) < _FLICKER_HZ:
        yield "warning", f"{refresh_hz:.0f} Hz can flicker: set refresh_hz to {_FLICKER_HZ} or more"
