"""An ESP32's SPI clock, and its refresh by a timer's callback."""

from .._errors import KeyedValueError, refuse
from .._records import Clock, Schedule, Ticks
from . import const

if False:  # for types only
    from .._records import Spec, Wiring

_SPI_SOURCE_HZ = const(80000000)
_MAX_DEPTH = const(4)
_RMT_TICK_NS = const(100)
_RMT_DIVIDER = const(8)  # of 80 MHz
_LONGEST_SLOT_US = const(3000)  # an RMT pulse has 15 bits
# Estimates: a callback without its shift; its start, up to the pulse; each further pulse; a GPIO
# clock.
_CALLBACK_US = const(250)
_MARGIN_US = const(120)
_EXTRA_OE_US = const(70)
_GPIO_PIN_NS = const(400)


def check_pins(spec: "Spec") -> None:
    """A refresh takes an RMT sender for each OE pin."""
    mcu, count = spec.mcu, len(spec.wiring.pins["oe"])
    senders = {"ESP32C3": 2, "ESP32S3": 4}.get(mcu, 8)
    if count > senders:
        problem = "there are %d oe pins, and an %s can refresh only %d" % (count, mcu, senders)
        raise KeyedValueError(problem, "join them on one GPIO, or use an RP2", ("pins", "oe"))


def plan_clock(wiring: "Wiring", pulse_ns: int, period_ns: int) -> Clock:
    transports = _transports(wiring)
    hz = _spi_hz(pulse_ns, period_ns) if transports[0] == "spi" else 0
    return Clock(transports=transports, hz=hz, divider=0, low=0, high=0)


def _transports(wiring: "Wiring") -> "tuple[str, ...]":
    wanted, is_serial = wiring.transport, len(wiring.pins["sdi"]) == 1
    if wanted == "pio":
        refuse("transport", wanted, "'spi' or 'gpio'; an ESP32 has no PIO")
    if wanted == "spi" and not is_serial:
        refuse("transport", wanted, "'gpio' for more than one sdi pin")
    if wanted != "auto":
        return (wanted,)
    return ("spi", "gpio") if is_serial else ("gpio",)


def _spi_hz(pulse_ns: int, period_ns: int) -> int:
    """The fastest legal rate that the port makes exactly; it may round any other rate up."""
    # An odd divider makes one half of the clock a step of 12.5 ns shorter than the other.
    divider = max(-(-period_ns * 2 // 25), 2 * -(-pulse_ns * 2 // 25), 3)
    # The counter stops at 64; a prescaler multiplies it.
    prescaler = (divider + 63) // 64
    return _SPI_SOURCE_HZ // (-(-divider // prescaler) * prescaler)


class TimerPass:
    """Every plane gets one timer period, and its pulse is a share of it.

    The costs are estimates, so the rate and the light are the most that the engine will give.
    """

    default_hz = 100
    takes_cpu = True

    def __init__(self, spec: "Spec", clock: Clock, enable_ns: int, cpu_hz: int) -> None:
        wiring, depth = spec.wiring, spec.canvas.depth
        if depth > _MAX_DEPTH:
            refuse("depth", depth, "at most %d on an ESP32, or use an RP2" % _MAX_DEPTH)
        self._spec = spec
        self._clock, self._enable_ns = clock, enable_ns
        if clock.hz:
            clock_ns = 1000000000 // int(clock.hz)
        else:
            clock_ns = wiring.period_ns + _GPIO_PIN_NS * (2 + len(wiring.pins["sdi"]))
        self._extra_us = (
            _EXTRA_OE_US * (len(wiring.pins["oe"]) - 1) + spec.rows.dead_time_ns // 1000
        )
        self._shortest_us = _CALLBACK_US + self._extra_us + wiring.clocks * clock_ns // 1000

    def fastest_hz(self, depth: int) -> float:
        return 1000000 / (self._shortest_us * self._spec.rows.scan * depth)

    def schedule(self, refresh_hz: float) -> Schedule:
        spec = self._spec
        wiring, depth = spec.wiring, spec.canvas.depth
        slots = spec.rows.scan * depth
        slot_us = max(self._shortest_us, min(_LONGEST_SLOT_US, int(1000000 / refresh_hz / slots)))
        top = (min(slot_us, _LONGEST_SLOT_US) - _MARGIN_US - self._extra_us) * 1000 // _RMT_TICK_NS
        light = (
            sum([top >> shift for shift in range(depth)]) * _RMT_TICK_NS / (slot_us * 1000 * depth)
        )
        return Schedule(
            clock=self._clock,
            ticks=Ticks(
                divider=_RMT_DIVIDER,
                top=top,
                shortest=-(-self._enable_ns // _RMT_TICK_NS),
                dead=max(1, -(-spec.rows.dead_time_ns // _RMT_TICK_NS)),
                off=0,
                gap=0,
                row_step=0,
            ),
            stream=None,
            slices=None,
            slot_bytes=wiring.size,
            data_offset=0,
            frame_bytes=slots * wiring.size,
            ram_bytes=spec.buffer_bytes + 2 * slots * wiring.size,
            refresh_hz=1000000 / (slot_us * slots),
            light=light,
            most_light=light,
            slot_us=slot_us,
            pass_us=slot_us * slots,
            tail_us=slot_us,
        )
