"""Checks a sign file's content, chooses its engine, and works out what holds at any CPU speed."""

from .._chip import Chip
from .._datasheet import RULES as FIGURE_RULES
from .._errors import KeyedValueError, choice, number, refuse, whole
from .._pins import NAMES, ON_EVERY_CHIP, REQUIRED, TAKE_LISTS, Pins
from .._records import Canvas, Rows, Spec
from . import chain, const
from .boards import BOARDS, DEFAULT_BOARD, board_record
from .keys import by_rule, check_format, check_keys, section
from .layout import MAX_SIDE, Layout
from .layout import RULES as LAYOUT_RULES
from .parts import CHIPS, Part, with_facts

if False:  # for types only
    from collections.abc import Sequence
    from typing import Any

    from .._errors import Key
    from .._records import Engine, Wiring
    from .keys import Json, Rule, Rules
    from .layout import Colours

_FORMAT = const(1)
_MAX_MA = const(1000000)
_CHIP_NEEDS = const(("name", "outputs", "pulse_ns", "period_ns", "enable_ns"))
_MAX_DIRECT_ROWS = const(16)
# The packer's tables of levels, for eight planes.
_RECIPE_BYTES = const(1056)
_PIXEL_RECIPE_BYTES = const(2080)
# A wide packer's line, with its table.
_LINE_BYTES = const(12288)
_PIXEL_LINE_BYTES = const(4096)


def keys_of(key: str, value: object, rules: "Rules") -> "Json":
    """A section. Each of its values is checked where it is used."""
    given = section(key, value, key)
    check_keys(key, given, list(rules), key)
    return given


def named_or_described(key: str, value: object, rules: "Rules") -> object:
    """The name of a chip or a module, which is looked up later, or a section in its place."""
    return keys_of(key, value, rules) if isinstance(value, dict) else value


def label(_key: str, value: object) -> str:
    return str(value)


def gpio_or_list(key: "Key", value: object, low: int, high: int) -> "list[int]":
    return [whole(key, gpio, low, high) for gpio in _listed(value)]


def gamma_curve(key: str, value: object, names: "Sequence[str]", low: float, high: float) -> object:
    return choice(key, value, names) if isinstance(value, str) else number(key, value, low, high)


def colour_order(key: str, value: object) -> str:
    if not isinstance(value, str) or "".join(sorted(value)) not in ("bgr", "gr"):
        refuse(key, value, "'rgb' or 'rg', in the order that they are wired")
    return value


def per_colour(key: str, value: object, rule: "Rule", colours: int = 0) -> "list[Any]":
    """One value, or a list with one for each colour."""
    values = value if isinstance(value, (list, tuple)) else [value] * (colours or 1)
    if colours not in (0, len(values)):
        noun = "resistance" if key == "rext" else "voltage"
        refuse(key, value, "one %s, or one for each colour" % noun)
    return [by_rule(rule, key, each) for each in values]


def segment_wiring(key: str, value: object) -> object:
    """`_formats.segments` checks the inside."""
    if not isinstance(value, (str, list, tuple)):
        refuse(key, value, "text such as 'abcdefg.', or a list with an entry a digit")
    return value


_FLAG = (choice, (False, True))
_LEVEL = (choice, ("low", "high"))
_VOLTS = (number, 0.5, 1000)

PIN_RULES: "Rules" = {
    name: (gpio_or_list if name in TAKE_LISTS else whole, 0, 48) for name in NAMES
}
CHIP_RULES: "Rules" = dict(FIGURE_RULES, name=(label,))
# A module gives defaults for these keys of the sign.
MODULE_RULES: "Rules" = {
    "chip": (named_or_described, CHIP_RULES),
    "width": (whole, 1, MAX_SIDE),
    "height": (whole, 1, MAX_SIDE),
    "scan": (whole, 1, 32),
    "lanes": (whole, 1, 8),
    "colours": (colour_order,),
    "colour_by": (choice, ("lane", "chip", "output")),
    "data_active": _LEVEL,
    "oe_active": _LEVEL,
    "layout": (keys_of, LAYOUT_RULES),
    "clock_hz": (whole, 10000, 100000000),
}
# Where other keys narrow a limit, this is the widest.
RULES: "Rules" = {
    "format": (whole, 1, _FORMAT),
    "board": (choice, BOARDS),
    "module": (named_or_described, MODULE_RULES),
    "chips": (whole, 1, chain.MAX_CHIPS),
    "chains": (whole, 1, 2),
    "pins": (keys_of, PIN_RULES),
    "digits": (whole, 1, 256),
    "segments": (segment_wiring,),
    "right_to_left": _FLAG,
    "row_select": (choice, ("binary", "direct", "shift", "SM5266", "SM5368")),
    "row_active": (choice, ("high", "low")),
    "dead_time_ns": (whole, 0, 100000),
    "depth": (whole, 1, 14),
    "refresh_hz": (number, 10, 100000),
    "visual_hz": (number, 100, 100000),
    "gamma": (gamma_curve, ("cie", "linear"), 0.2, 5),
    "rext": (per_colour, (number, 10, 100000)),
    "budget_ma": (number, 1, _MAX_MA),
    # Only the PC reads these five.
    "vled": _VOLTS,
    "led_vf": (per_colour, _VOLTS),
    "package": (label,),
    "ambient_c": (number, -273, 1000),
    "level_shifter": _FLAG,
}
RULES.update(MODULE_RULES)
RULES.update(chain.RULES)


def setting(config: "Json", key: str, default: object = None, *context: object) -> "Any":
    """The checked value of a key. `context` follows the rule's own limits."""
    return by_rule(RULES[key] + context, key, config.get(key, default))


def plan_sign(given: object, mcu: str = "") -> "tuple[Spec, Layout]":
    """For that microcontroller, or else for the one on the board that the sign names.

    The layout is apart, since a sign needs it only for its tables.
    """
    config = section("the sign", given)
    check_format(config, _FORMAT)
    check_keys("the sign", config, list(RULES))
    is_module = "module" in config
    if is_module:
        from .modules import with_module

        setting(config, "module")
        config = with_module(config)
    board = setting(config, "board") if "board" in config else ""
    mcu = mcu or board_record(board or DEFAULT_BOARD)["mcu"]
    is_hub75 = is_module and config.get("lanes") == 6
    chip = _with_polarity(_chip(setting(config, "chip"), is_module, is_hub75), config)
    colours = _colours(config, chip)
    scan = setting(config, "scan", 1)
    refresh_hz = setting(config, "refresh_hz") if "refresh_hz" in config else 0
    canvas = _canvas(config, 3 if colours[1] else 1)
    row_select = setting(config, "row_select", "binary")
    lanes = setting(config, "lanes") if "lanes" in config else 0
    lanes_a_band = len(colours[0]) if colours[1] == "lane" else 1
    chains = setting(config, "chains", 1)
    if chains > 1 and not is_module:
        raise KeyedValueError("chains is for bought modules", "remove it, and set lanes", "chains")
    lanes *= chains
    pins = _pins(config.get("pins"), board, chip, scan, row_select, lanes or lanes_a_band, is_hub75)
    sdi = pins["sdi"]
    if lanes and len(sdi) != lanes * chip.bus:
        wanted = "%d pins, one a lane" % lanes
        if chains > 1:
            wanted += " of each chain"
        elif is_module and len(sdi) == 2 * lanes:
            wanted += ', or add "chains": 2'
        refuse(("pins", "sdi"), list(sdi), wanted)
    if len(sdi) // chains % lanes_a_band:
        refuse(("pins", "sdi"), list(sdi), "a pin for each colour, or set colour_by")
    rows = _rows(config, scan, row_select, pins["rows"])
    layout = Layout(config, canvas, scan, chip, max(1, len(sdi) // chip.bus), colours, chains)
    is_static = scan == 1 and canvas.depth == 1
    engine = _engine(mcu, is_static)
    by_gpio = engine == "pio" and max(sdi) - min(sdi) < (16 if len(sdi) > 8 else 8)
    wiring = _wiring(config, chip, layout.count, pins, by_gpio, 8 * chains)
    currents_ma, budget_ma = _currents(config, chip, colours[0])
    # The budget adds up a source, and unused outputs read the zeros after it.
    packs_rgb565 = _has_two_pixels_a_byte(layout, wiring) and not (budget_ma or layout.has_blanks)
    spec = Spec(
        board=board,
        mcu=mcu,
        engine=engine,
        wiring=wiring,
        rows=rows,
        canvas=canvas,
        is_static=is_static,
        is_module=is_module,
        refresh_hz=refresh_hz,
        visual_hz=setting(config, "visual_hz") if "visual_hz" in config else 0,
        currents_ma=currents_ma,
        mean_ma=[ma * share / scan for ma, share in zip(currents_ma, wiring.balance * 3)],
        budget_ma=budget_ma,
        packs_rgb565=packs_rgb565,
        buffer_bytes=_buffer_bytes(canvas, layout, wiring, packs_rgb565),
    )
    return spec, layout


def _engine(mcu: str, is_static: bool) -> "Engine":
    """The one place that chooses. The schedule, the Sign and the PC's tools follow it."""
    if is_static:
        return "latched"
    return "pio" if mcu.startswith("RP2") else "timer"


def _wiring(
    config: "Json", chip: Chip, count: int, pins: Pins, by_gpio: bool, most_lanes: int
) -> "Wiring":
    options = {key: config[key] for key in chain.RULES if key in config}
    transport, clock_hz = options.pop("transport", "auto"), options.pop("clock_hz", None)
    vdd = options.pop("vdd", None)
    if clock_hz is None and "clock_hz" in config.get("module", ()):
        ceiling = by_rule(
            MODULE_RULES["clock_hz"], ("module", "clock_hz"), config["module"]["clock_hz"]
        )
        clock_hz = min(ceiling, 1000000000 // int(max(max(chip.cascade_ns), 2 * chip.pulse_ns)))
    return chain.plan_wiring(
        chip, count, pins, transport, clock_hz, vdd, options, by_gpio, most_lanes
    )


def _has_two_pixels_a_byte(layout: Layout, wiring: "Wiring") -> bool:
    """With a lane for each colour, and on the same bits of every byte."""
    if layout.colour_by != "lane" or (layout.bands, wiring.width) not in ((2, 8), (4, 16)):
        return False
    bits, first = list(wiring.lane_bits), 2 * len(layout.colours)
    return bits[first:] in ([], [bit + 8 for bit in bits[:first]])


def _buffer_bytes(canvas: Canvas, layout: Layout, wiring: "Wiring", packs_rgb565: bool) -> int:
    entries = layout.table_rows * 8 * wiring.size
    recipes = 0 if canvas.is_mono else (canvas.depth + 7) // 8
    # A wide packer has twice the table, and a copy of each recipe.
    size = 2 * entries + recipes * _RECIPE_BYTES
    size += layout.is_wide * (size + _LINE_BYTES)
    if canvas.colours > 1:
        size += 2 * canvas.width * canvas.height
    if packs_rgb565:
        by_pixel = entries // 2 + recipes * _PIXEL_RECIPE_BYTES
        return size + by_pixel + layout.is_wide_in_rgb565 * (by_pixel + _PIXEL_LINE_BYTES)
    return size + canvas.source_bytes + layout.blank_bytes


def _chip(value: object, is_module: bool, is_hub75: bool) -> Chip:
    if isinstance(value, Chip):
        return value
    if not isinstance(value, dict):
        chips = list(CHIPS)
        if value not in [chip.name for chip in chips]:
            from .other_parts import other_chips

            chips += other_chips(value, is_module, is_hub75)
        names = [chip.name for chip in chips]
        return chips[names.index(choice("chip", value, names))]
    try:
        for key in _CHIP_NEEDS:
            if key not in value:
                raise KeyedValueError("the chip's description has no %r" % key, "add it")
        figures: "Json" = dict(value, name=label("name", value["name"]))
        return Chip(**figures)
    except KeyedValueError as error:
        raise error.within("", "chip")


def _with_polarity(chip: Chip, config: "Json") -> Chip:
    """The chip as the pins see it, through any inverters."""
    levels = ("low", "high")
    lit_level = levels.index(setting(config, "oe_active", levels[chip.lit_level]))
    dark_bit = int(setting(config, "data_active", "high") == "low")
    if lit_level == chip.lit_level and not dark_bit:
        return chip
    copy = with_facts(Part("", 0, pulse_ns=0, period_ns=0, enable_ns=0), **chip.__dict__)
    # The detection sequence is made of levels, so it is not sent through an inverter.
    return with_facts(copy, lit_level=lit_level, dark_bit=dark_bit, detects=False)


def _colours(config: "Json", chip: Chip) -> "Colours":
    if "colours" not in config:
        if "colour_by" in config:
            raise KeyedValueError("colour_by needs colours", 'add "colours": "rgb"', "colour_by")
        return ((0, 1, 2), "bank") if chip.colours > 1 else ((0,), "")
    if chip.colours > 1 or chip.bus > 1:
        problem = "colours is for LEDs on a one-colour chip, not the %s" % chip
        raise KeyedValueError(problem, "remove it", "colours")
    order = setting(config, "colours")
    by = setting(config, "colour_by", "lane" if "module" in config else "output")
    return tuple(["rgb".index(colour) for colour in order]), by


def _canvas(config: "Json", colours: int) -> Canvas:
    depth, gamma = setting(config, "depth", 1), setting(config, "gamma", "cie")
    for key in ("width", "height") if "digits" in config else ("segments", "right_to_left"):
        if key in config:
            problem = "give width and height, or digits and segments"
            raise KeyedValueError(problem, "remove " + key, key)
    if "digits" in config:
        digits = setting(config, "digits")
        width, height = 8, digits
        setting(config, "segments", "")
    else:
        digits = 0
        width, height = setting(config, "width"), setting(config, "height")
    is_mono = depth == 1 and colours == 1
    stride = (width + 7) // 8 * 8 if is_mono else width * colours
    return Canvas(
        width=width,
        height=height,
        digits=digits,
        colours=colours,
        depth=depth,
        gamma=gamma,
        is_mono=is_mono,
        stride=stride,
        source_bytes=stride * height // (8 if is_mono else 1),
    )


def _address_pins(scan: int) -> int:
    return len(bin(scan - 1)) - 2


def _pins(
    given: object, board: str, chip: Chip, scan: int, row_select: str, lanes: int, is_hub75: bool
) -> Pins:
    pins = {} if given is None else section("pins", given, "pins")
    check_keys("pins", pins, ON_EVERY_CHIP + chip.extra_pins, "pins")
    for name, value in pins.items():
        if value not in (None, []):
            by_rule(PIN_RULES[name], ("pins", name), value)
    lacking = [name for name in REQUIRED + (("rows",) if scan > 1 else ()) if name not in pins]
    if not lacking:
        return Pins(**pins)
    if not board:
        fix = "add it, or name a board for its default"
        raise KeyedValueError("pins has no %r" % lacking[0], fix, ("pins", lacking[0]))

    record = board_record(board)
    connector = "hub75_pins" if lanes == 6 else "two_chain_pins"
    on_connector = is_hub75 and connector in record
    usual: "Json" = record[connector if on_connector else "default_pins"]
    spare, sdo = usual.pop("rows" if on_connector else "spare"), usual.pop("sdo", None)
    sdi_pins = 0 if on_connector or lanes * chip.bus == 1 else lanes * chip.bus
    # SDO is optional, so it is assumed only if no pin is given.
    if given is None and chip.detects and lanes == 1:
        usual["sdo"] = sdo
    address = _address_pins(scan)
    counts = {"binary": address, "direct": scan, "shift": 3}
    row_pins = counts.get(row_select, max(3, address)) if scan > 1 else 0
    needed = sdi_pins + row_pins + 3
    outputs = len(record["pins"]) - len(record.get("input_only_pins", ()))
    if lanes > 8 and needed > outputs:
        problem = "two chains need %d GPIOs, and the %s has %d" % (needed, board, outputs)
        raise KeyedValueError(problem, "use one chain, or a Pico", "chains")
    for name, count in (("rows", row_pins), ("sdi", sdi_pins)):
        if count and name not in pins:
            if count > len(spare):
                problem = "pins has no %r, and the %s has no default for it" % (name, board)
                fix = "give %d GPIOs" % count
                raise KeyedValueError(problem, fix, ("pins", name), "missing", count)
            usual[name], spare = spare[:count], spare[count:]
    for name, value in pins.items():
        for other, default in usual.items():
            for gpio in _listed(value):
                if other not in pins and gpio in _listed(default):
                    problem = "pin %s is %r, the %s's default for %s" % (name, gpio, board, other)
                    fix = "use another, or give %s too" % other
                    raise KeyedValueError(problem, fix, ("pins", name))
    usual.update(pins)
    return Pins(**usual)


def _listed(value: object) -> "Sequence[object]":
    return value if isinstance(value, (list, tuple)) else (value,)


def _rows(config: "Json", scan: int, kind: str, gpios: "tuple[int, ...]") -> Rows:
    active_low = setting(config, "row_active", "high") == "low"
    dead_ns = setting(config, "dead_time_ns", 1000) if scan > 1 else 0
    wanted = ""
    if scan == 1:
        wanted = "none on a static sign, or set scan" if gpios else ""
    elif kind.startswith("SM"):
        from .row_drivers import plan_rows

        return plan_rows(kind, scan, gpios, dead_ns, active_low)
    elif kind == "shift":
        wanted = "" if len(gpios) in (2, 3) else "[data, clock] or [data, clock, latch]"
    elif kind == "direct":
        if scan > _MAX_DIRECT_ROWS:
            refuse("row_select", kind, "'binary' or 'shift' for more than 16 rows")
        wanted = "" if len(gpios) == scan else "%d pins, one a row" % scan
    elif not scan <= 1 << len(gpios) <= 32:
        wanted = "%d address pins for scan %d" % (_address_pins(scan), scan)
    if wanted:
        refuse(("pins", "rows"), list(gpios), wanted)

    every_pin = (1 << len(gpios)) - 1
    rest = every_pin if active_low else 0
    clear: "tuple[int, ...]" = ()
    steps: "list[tuple[int, ...]]"
    if kind == "shift" and gpios:
        # Set the data, pulse the clock, then pulse the latch if there is one.
        clear, select = [(n, n | 2, n | 4 & every_pin, n) for n in (rest & 1, 1 - (rest & 1))]
        rest, steps = 0, [clear if row else select for row in range(scan)]
    else:
        steps = [((row if kind == "binary" else 1 << row) ^ rest,) for row in range(scan)]
    return Rows(
        scan=scan,
        gpios=gpios,
        dead_time_ns=dead_ns,
        rest=rest,
        clear=clear,
        steps=steps,
    )


def _currents(config: "Json", chip: Chip, colours: "Sequence[int]") -> "tuple[list[float], float]":
    """Each colour's current while lit, and the budget or 0, in mA."""
    if "rext" not in config:
        if "budget_ma" in config:
            problem = "budget_ma needs the current of an LED"
            raise KeyedValueError(problem, "add rext, in ohms", "budget_ma")
        return [], 0
    resistors = setting(config, "rext", None, len(colours))
    currents = [chip.current_ma(ohms) for ohms in resistors] + [0] * (len(colours) == 2)
    if "budget_ma" not in config:
        return currents, 0
    return currents, number("budget_ma", config["budget_ma"], int(max(currents)) + 1, _MAX_MA)
