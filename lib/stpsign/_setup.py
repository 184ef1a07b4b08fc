"""Fits a new Sign or Chain to the running board, and to whatever has its pins now.

A driver that is refused leaves the old one running. This code is needed only while one is built,
so it is imported under `TemporaryImports`.
"""

import gc

from machine import Pin
from micropython import const

from ._errors import refuse
from ._pins import INPUTS, names_by_gpio
from ._ports import find_port
from ._ports.output import owners
from ._records import SignPlan

if False:  # for types only
    from ._pins import Pins
    from ._ports import Port
    from ._ports.output import Output

# Heap to keep free beside the buffers, for building them and for the code that detects.
_SPARE_BYTES = const(12000)


def prepare_sign(config: object) -> "tuple[Port, SignPlan]":
    from ._plan.mcu import running_mcu
    from ._plan.schedule import plan_schedule
    from ._plan.sign import plan_sign
    from ._plan.tables import plan_tables, too_large

    spec, layout = plan_sign(config, running_mcu())
    port = find_port()
    schedule = plan_schedule(spec, port.cpu_hz())
    check_pins(port, spec.wiring.pins)
    displaced = _owners_of(spec.wiring.pins)
    gc.collect()
    free_now = gc.mem_free() - _SPARE_BYTES
    free = max(0, free_now + sum([old.ram_bytes for old in displaced]))
    error = too_large(spec, schedule.ram_bytes, free)
    if schedule.ram_bytes > free:
        raise error
    if spec.buffer_bytes > free_now:  # it fits, but even its canvas needs their frames
        for old in displaced:
            old.close()
    try:
        tables = plan_tables(spec, layout, schedule)
    except MemoryError:
        raise error
    return port, SignPlan(spec=spec, schedule=schedule, tables=tables, too_large=error)


def check_pins(port: "Port", pins: "Pins") -> None:
    for gpio, name in names_by_gpio(pins).items():
        try:
            Pin(gpio)
            fix = port.problem(gpio, name not in INPUTS)
        except ValueError:
            fix = "a GPIO that this board has"
        if fix:
            refuse(("pins", name), gpio, fix)


def take_over(output: "Output") -> None:
    """Open an output in place of those that have one of its pins. If that fails, they run on."""
    displaced = _owners_of(output.wiring.pins)
    try:
        try:
            output.allocate()
            for old in displaced:
                old.release()
            output.open()
        except MemoryError:
            # There is no room for both. The old pictures are lost, even if this fails too.
            output.close()
            for old in displaced:
                old.release()
                # Passed straight on, since the collector may keep a frame for a stray number.
                if old.ram_bytes == output.ram_bytes:
                    output.allocate(old)
                old.close()
            gc.collect()
            output.open()
    except Exception:
        for old in displaced:
            if old not in owners:
                old.open()
        raise
    for old in displaced:
        old.close()


def _owners_of(pins: "Pins") -> "list[Output]":
    names = names_by_gpio(pins)
    return [old for old in owners if any(gpio in names for gpio in names_by_gpio(old.wiring.pins))]
