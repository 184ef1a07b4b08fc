"""Plans the refresh of a sign by the engine that its Spec names."""

from .._errors import KeyedValueError
from .._records import Schedule
from . import const
from .chain import MARGIN, plan_clock, with_margin

if False:  # for types only
    from collections.abc import Callable
    from typing import Protocol

    from .._records import Clock, Spec

    class Pass(Protocol):
        """An engine's arithmetic for a pass over every row and plane."""

        default_hz: int
        takes_cpu: bool

        def fastest_hz(self, depth: int) -> float: ...
        def schedule(self, refresh_hz: float) -> Schedule: ...


_MODULE_HZ = const(400)
_ENOUGH_LIGHT_PER_CENT = const(85)


def plan_schedule(spec: "Spec", cpu_hz: int) -> Schedule:
    """Raises a ValueError if the engine cannot drive the sign."""
    if spec.engine == "latched":
        return _latched(spec, plan_clock(spec.wiring, spec.mcu, cpu_hz))
    make_pass: "Callable[[Spec, Clock, int, int], Pass]"
    if spec.engine == "pio":
        from .rp2 import PioPass, check_pins

        check_pins(spec)
        make_pass = PioPass
    else:
        from . import esp32

        esp32.check_pins(spec)
        make_pass = esp32.TimerPass
    # The margins give way to the rate: first the one on OE's pulses, then the clock's.
    for margin in range(MARGIN, -1, -5):
        clock = plan_clock(spec.wiring, spec.mcu, cpu_hz, margin)
        for enable_ns in (
            with_margin(spec.wiring.chip.enable_ns, MARGIN),
            spec.wiring.chip.enable_ns,
        ):
            one_pass = make_pass(spec, clock, enable_ns, cpu_hz)
            refresh_hz, depth = spec.refresh_hz or one_pass.default_hz, spec.canvas.depth
            if one_pass.fastest_hz(depth) >= refresh_hz:
                return _best(spec, one_pass, refresh_hz)
    fix = "set refresh_hz to %d or less" % one_pass.fastest_hz(depth)
    for shallower in range(depth - 1, 0, -1):
        if one_pass.fastest_hz(shallower) >= refresh_hz:
            fix += ", or depth to %d" % shallower
            break
    if spec.is_module and one_pass.takes_cpu:
        fix += "; or use a Pico, which refreshes modules with no CPU"
    problem = "%d Hz is out of reach at depth %d" % (refresh_hz, depth)
    raise KeyedValueError(problem, fix, "refresh_hz")


def _best(spec: "Spec", one_pass: "Pass", refresh_hz: float) -> Schedule:
    """Unless told otherwise, a module gets a rate that cameras like, if it costs little light."""
    may_choose = spec.is_module and not spec.refresh_hz and not one_pass.takes_cpu
    if may_choose and one_pass.fastest_hz(spec.canvas.depth) >= _MODULE_HZ:
        fast = one_pass.schedule(_MODULE_HZ)
        if 100 * fast.light >= _ENOUGH_LIGHT_PER_CENT:
            return fast
    return one_pass.schedule(refresh_hz)


def _latched(spec: "Spec", clock: "Clock") -> Schedule:
    size = spec.wiring.size
    return Schedule(
        clock=clock,
        ticks=None,
        stream=None,
        slot_bytes=size,
        data_offset=0,
        frame_bytes=size,
        ram_bytes=spec.buffer_bytes + 2 * size,
        refresh_hz=0.0,
        light=1.0,
        most_light=1.0,
        slot_us=0,
        pass_us=0,
        tail_us=0,
    )
