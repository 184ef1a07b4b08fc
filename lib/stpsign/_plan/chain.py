"""From a chip, a count and pins to the wiring; and from that to a microcontroller's clock."""

from .._chip import Chip
from .._errors import KeyedValueError, choice, number, refuse, whole
from .._pins import ON_EVERY_CHIP, Pins, names_by_gpio
from .._records import ChipOptions, Clock, Wiring
from . import const
from .keys import by_rule
from .parts import DATA_FLOWS

if False:  # for types only
    from collections.abc import Mapping

    from .keys import Rules

    Options = Mapping[str, object]

MAX_CHIPS = 4096  # on a lane
MARGIN = 15  # per cent over each of the chip's limits, where the refresh rate allows it

_RP2_SPI_SOURCE_HZ = const(48000000)
_SLOWEST_HZ = const(10000)


def three_shares(key: str, value: object, low: float, high: float) -> "list[float] | None":
    if value is None:
        return None
    if not isinstance(value, (list, tuple)) or len(value) != 3:
        refuse(key, value, "three shares, for red, green and blue")
    return [number(key, share, low, high, "each %s share" % key) for share in value]


_FLAG = (choice, (False, True))
# What a Chain's arguments and a sign file share. The chip narrows the clock and the supply, and
# says which of the options it has.
RULES: "Rules" = {
    "transport": (choice, ("auto", "pio", "spi", "gpio")),
    "clock_hz": (whole, _SLOWEST_HZ, 500000000),
    "vdd": (number, 1, 100000),
    "drive_ma": (whole, 2, 40),
    "data_flow": (choice, DATA_FLOWS),
    "gradual_delay": _FLAG,
    "white_balance": (three_shares, 0.05, 1),
    "overheat_brightness": (number, 0, 1),
    "reverse": _FLAG,
    "flip_words": _FLAG,
    "flip_lanes": _FLAG,
}


def plan_wiring(
    chip: object,
    count: object,
    pins: object,
    transport: object,
    clock_hz: object,
    vdd: object,
    options: "Options",
    by_gpio: bool = False,
    most_lanes: int = 8,
) -> Wiring:
    """`by_gpio` leaves room in each clock for the GPIOs between the SDI pins, as PIO needs."""
    if not isinstance(chip, Chip):
        refuse("chip", chip, "a Chip, such as stpsign.STP16DP05")
    if not isinstance(pins, Pins):
        refuse("pins", pins, "stpsign.Pins(...)")
    wanted = by_rule(RULES["transport"], "transport", transport)
    if chip.latch_clocks and not by_gpio:
        wanted = "gpio"  # of the others, only the PIO refresh can raise LE within a frame
    lanes = _count_lanes(chip, pins, most_lanes)
    sdi = pins["sdi"]
    lane_bits = bytes([gpio - min(sdi) for gpio in sdi] if by_gpio else range(len(sdi)))
    width = min([bits for bits in (1, 2, 4, 8, 16) if bits > max(lane_bits)])
    chips = whole("chips", count, 1, MAX_CHIPS, "the chip count")
    clocks = chips * chip.outputs // chip.bus

    low, high = chip.vdd
    volts = number("vdd", (3.3 if low <= 3.3 else 5.0) if vdd is None else vdd, low, high)
    period = chip.cascade_ns[volts >= 5] if chips > 1 else chip.period_ns
    period_ns = limit_ns = int(max(period, 2 * chip.pulse_ns))
    if clock_hz is not None:
        most_hz = 1000000000 // period_ns
        period_ns = -(-1000000000 // whole("clock_hz", clock_hz, _SLOWEST_HZ, most_hz))

    for name in options:
        if name not in chip.options and name != "drive_ma":
            raise KeyedValueError("%s has no option %r" % (chip, name), "remove it", name)
    checked = {name: by_rule(RULES[name], name, options[name]) for name in options}
    chosen = ChipOptions(order=bytes(range(chip.outputs)), straps={}, balance=[1.0], hot_level=0)
    if chip.options:
        from .options import plan_options

        chosen = plan_options(chip, checked, len(pins["oe"]))
    return Wiring(
        chip=chip,
        count=chips,
        pins=pins,
        transport=wanted,
        lanes=lanes,
        width=width,
        lane_bits=lane_bits,
        channels=chips * chip.outputs * lanes,
        clocks=clocks,
        size=clocks * width // 8,
        vdd=volts,
        limit_ns=limit_ns,
        period_ns=period_ns,
        drive_ma=checked.get("drive_ma", 0),
        order=chosen.order,
        straps=chosen.straps,
        balance=chosen.balance,
        hot_level=chosen.hot_level,
    )


def _count_lanes(chip: Chip, pins: Pins, most: int) -> int:
    lanes = len(pins["sdi"]) // chip.bus
    for name, counts in (
        ("sdi", (chip.bus,) if chip.bus > 1 else tuple(range(1, most + 1))),
        ("sdo", (0, lanes)),
        ("oe", (1, 3) if chip.colours > 1 else (1,)),
    ):
        choice(("pins", name), len(pins[name]), counts, "the number of %s pins" % name)
    for name in pins:
        choice(("pins", name), name, ON_EVERY_CHIP + chip.extra_pins, "the pin name")
    return lanes


def plan_clock(
    wiring: Wiring, mcu: str, cpu_hz: int, margin: int = MARGIN, is_refreshed: bool = False
) -> Clock:
    """The transports that can drive these pins, and the fastest clock with that margin."""
    pulse_ns = with_margin(wiring.chip.pulse_ns, margin)
    period_ns = max(wiring.period_ns, with_margin(wiring.limit_ns, margin), 2 * pulse_ns)
    if not mcu.startswith("RP2"):
        from . import esp32

        return esp32.plan_clock(wiring, pulse_ns, period_ns)
    transports = ("pio",) if is_refreshed else _rp2_transports(wiring)
    pulse = cycles(pulse_ns, cpu_hz)
    period = max(cycles(period_ns, cpu_hz), 2 * pulse)
    # The divider is whole, and one instruction lasts at most 16 cycles beside a side-set pin.
    divider = (period + 31) // 32
    period = -(-period // divider)
    high = max(period // 2, -(-pulse // divider))
    low = max(period - high, high)
    hz = cpu_hz / divider / (low + high) if transports[0] == "pio" else 0
    if transports[0] == "spi":
        # The port rounds a rate down: its divider is an even prescaler times at most 256.
        ratio = cycles(period_ns, _RP2_SPI_SOURCE_HZ)
        prescaler = 2 * -(-ratio // 512)
        hz = _RP2_SPI_SOURCE_HZ / (prescaler * -(-ratio // prescaler))
    return Clock(transports=transports, hz=hz, divider=divider, low=low, high=high)


def with_margin(ns: int, margin: int) -> int:
    return -(-ns * (100 + margin) // 100)


def cycles(ns: int, hz: int) -> int:
    """The fewest cycles that last `ns` nanoseconds."""
    return -(-ns * hz // 1000000000)


def _rp2_transports(wiring: Wiring) -> "tuple[str, ...]":
    wanted, sdi, clk = wiring.transport, wiring.pins["sdi"], wiring.pins["clk"][0]
    if wanted == "spi":
        bus = clk >> 3 & 1
        if len(sdi) > 1:
            refuse("transport", "spi", "'pio' or 'gpio' for more than one sdi pin")
        if clk & 3 != 2:
            fix = "an SPI SCK pin (2, 6, 10, 14, 18, 22, 26), or another transport"
            refuse(("pins", "clk"), clk, fix)
        if sdi[0] & 3 != 3 or sdi[0] >> 3 & 1 != bus:
            fix = "a TX pin of SPI%d, such as %d" % (bus, clk + 1)
            refuse(("pins", "sdi"), sdi[0], fix)
    suits_pio = (
        sdi == tuple(range(sdi[0], sdi[0] + len(sdi)))[:8] and max(names_by_gpio(wiring.pins)) < 32
    )
    if wanted == "pio" and not suits_pio:
        fix = "PIO needs consecutive rising GPIOs below 32, and 8 at most"
        raise KeyedValueError("pin sdi is %s" % list(sdi), fix, ("pins", "sdi"))
    if wanted != "auto":
        return (wanted,)
    return ("pio", "gpio") if suits_pio else ("gpio",)
