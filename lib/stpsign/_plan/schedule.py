"""Plans the refresh of a sign by the engine that its Spec names."""

from .._errors import KeyedValueError
from .._records import Schedule
from . import const
from .chain import MARGIN, plan_clock, with_margin

if False:  # for types only
    from collections.abc import Callable, Iterator
    from typing import Protocol

    from .._records import Clock, Spec

    class Pass(Protocol):
        """An engine's arithmetic for a pass over every row and plane."""

        default_hz: int
        takes_cpu: bool

        def fastest_hz(self, depth: int) -> float: ...
        def schedule(self, refresh_hz: float) -> Schedule: ...


_MODULE_HZ = const(400)
_PWM_VISUAL_HZ = const(4800)  # no gap is longer than a period of 4 kHz
_ENOUGH_LIGHT_PER_CENT = const(85)


def plan_schedule(spec: "Spec", cpu_hz: int, sub_frames: int = 0) -> Schedule:
    """Raises a ValueError if the engine cannot drive the sign. A running one keeps `sub_frames`."""
    if spec.engine == "latched":
        if spec.visual_hz > _PWM_VISUAL_HZ:
            raise _too_steady(spec, "with dimming by PWM", _PWM_VISUAL_HZ)
        return _latched(spec, plan_clock(spec.wiring, spec.mcu, cpu_hz))
    if spec.visual_hz:
        return _steady(spec, cpu_hz, sub_frames)
    return _plain(spec, cpu_hz)


def _margins(spec: "Spec", cpu_hz: int) -> "Iterator[tuple[Clock, int]]":
    """A clock and a t_wEN. The margins give way to the rate: first OE's, then the clock's."""
    for margin in range(MARGIN, -1, -5):
        clock = plan_clock(spec.wiring, spec.mcu, cpu_hz, margin, is_refreshed=True)
        yield clock, with_margin(spec.wiring.chip.enable_ns, MARGIN)
        yield clock, spec.wiring.chip.enable_ns


def _steady(spec: "Spec", cpu_hz: int, sub_frames: int) -> Schedule:
    if spec.engine != "pio":
        problem = "visual_hz needs a refresh by DMA, and an ESP32's is by a timer"
        raise KeyedValueError(problem, "remove it, or use a Pico", "visual_hz")
    from .rp2 import check_pins
    from .rp2_slices import SteadyPass

    check_pins(spec)
    refresh_hz = spec.refresh_hz or SteadyPass.default_hz
    for clock, enable_ns in _margins(spec, cpu_hz):
        one_pass = SteadyPass(spec, clock, enable_ns, cpu_hz, sub_frames)
        most_hz = one_pass.most_visual_hz(refresh_hz)
        if most_hz >= spec.visual_hz:
            return one_pass.schedule(refresh_hz)
    _plain(spec, cpu_hz)  # it names the fix if the refresh itself is out of reach
    raise _too_steady(spec, "at depth %d and %d Hz" % (spec.canvas.depth, refresh_hz), most_hz)


def _too_steady(spec: "Spec", where: str, most_hz: int) -> KeyedValueError:
    problem = "visual_hz %d is out of reach %s" % (spec.visual_hz, where)
    fix = "set it to %d or less" % most_hz if most_hz else "remove it, or lower refresh_hz"
    return KeyedValueError(problem, fix, "visual_hz")


def _plain(spec: "Spec", cpu_hz: int) -> Schedule:
    make_pass: "Callable[[Spec, Clock, int, int], Pass]"
    if spec.engine == "pio":
        from .rp2 import PioPass, check_pins

        check_pins(spec)
        make_pass = PioPass
    else:
        from . import esp32

        esp32.check_pins(spec)
        make_pass = esp32.TimerPass
    for clock, enable_ns in _margins(spec, cpu_hz):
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
        slices=None,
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
