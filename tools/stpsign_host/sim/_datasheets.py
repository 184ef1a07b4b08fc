"""What the datasheets say. A pair of figures is (below 5 V, at 5 V)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ._violations import Minimum


@dataclass(frozen=True)
class Range:
    rule: str
    low: float
    high: float
    unit: str
    source: str


@dataclass(frozen=True)
class Register:
    """Until it is written with `value` in the bits of `mask`, the chip is dark."""

    mask: int = 0
    value: int = 0


@dataclass(frozen=True)
class CommandSet:
    """A chip that counts the clocks under LE, and acts on their number as LE falls."""

    latch: tuple[int, ...]
    start_up: Mapping[int, Register] = field(default_factory=dict)
    harmless: tuple[int, ...] = ()  # these change nothing that is simulated


@dataclass(frozen=True, kw_only=True)
class Part:
    name: str
    outputs: int
    colours: int = 1
    bus: int = 1
    latch_level: int = 1  # of LE or STB, while data passes through
    lit_level: int = 0  # of OE or BLK
    sinks: bool = True  # an output lights its load by going low
    latches_on_edge: bool = False  # as LE rises; otherwise for as long as it is high
    thermal_shutdown: bool = False
    commands: CommandSet | None = None
    may_take_commands: bool = False  # nothing says what a clock under LE does to it
    below_4v5: "Part | None" = None  # the same part, where a low supply slows all of it

    clock_high: Minimum
    clock_low: Minimum
    clock_period: Minimum
    cascade_period: tuple[Minimum, Minimum]
    data_setup: Minimum
    data_hold: Minimum
    latch_pulse: Minimum
    latch_after_clock: Minimum
    latch_before_clock: Minimum
    enable_pulse: Minimum
    sdo_delay_ns: tuple[float, float]
    turn_off_ns: tuple[float, float]

    supply: Range
    input_high: Range | None  # as a share of the supply
    output_voltage: Range | None
    output_current: Range | None
    rext_table: Sequence[Sequence[float]] = ()  # (ohms, mA)
    short_volts: float | None = None  # None on a part with no detection
    open_share: float = 0.5  # of its set current, under which an output reads as open
    knee_ohms: float = 0  # an output that has too little voltage to regulate is a resistor
    entry_writes_gain: bool = False

    def current_ma(self, ohms: float) -> float:
        """Between the table's points the current follows a power law; beyond them, 1/R."""
        if not self.rext_table:
            raise ValueError(f"the {self.name} has no R_EXT table: remove rext")
        resistances, currents = np.log(sorted(map(tuple, self.rext_table))).T
        return float(np.exp(np.interp(np.log(ohms), resistances, resistances + currents)) / ohms)


def _cascade(
    sdo_delay_ns: Sequence[float], setup_ns: float, source: str
) -> tuple[Minimum, Minimum]:
    low, high = (Minimum("cascade period", delay + setup_ns, source) for delay in sdo_delay_ns)
    return low, high


def _table_6(
    name: str,
    *,
    t_wlat: float,
    t_wclk: float,
    t_wen: float,
    t_setup_d: float,
    t_hold_d: float,
    t_setup_l: float,
    f_clk_mhz: float,
    i_o_ma: float,
    sdo_delay_ns: tuple[float, float],
    **facts: Any,
) -> Part:
    """An LED driver, from its table of recommended operating conditions."""
    source = f"{name} table 6"
    # The text does not say which edges t_SETUP(L) spans, so it is held on both sides of a clock.
    latch_setup = Minimum("t_SETUP(L)", t_setup_l, source)
    return Part(
        name=name,
        clock_high=Minimum("t_wCLK", t_wclk, source),
        clock_low=Minimum("t_wCLK", t_wclk, source),
        clock_period=Minimum("f_CLK", 1000 / f_clk_mhz, source),
        cascade_period=_cascade(sdo_delay_ns, t_setup_d, f"{name} table 8, CLK-SDO + t_SETUP(D)"),
        data_setup=Minimum("t_SETUP(D)", t_setup_d, source),
        data_hold=Minimum("t_HOLD(D)", t_hold_d, source),
        latch_pulse=Minimum("t_wLAT", t_wlat, source),
        latch_after_clock=latch_setup,
        latch_before_clock=latch_setup,
        enable_pulse=Minimum("t_wEN", t_wen, source),
        sdo_delay_ns=sdo_delay_ns,
        supply=Range("V_DD", 3.0, 5.5, "V", source),
        input_high=Range("V_IH", 0.7, 1, "V", source),
        output_voltage=Range("V_O", 0, 20, "V", source),
        output_current=Range("I_O", 5, i_o_ma, "mA", source),
        thermal_shutdown=True,
        **facts,
    )


_STP16DP05 = _table_6(
    "STP16DP05",
    outputs=16,
    t_wlat=20,
    t_wclk=20,
    t_wen=200,
    t_setup_d=20,
    t_hold_d=15,
    t_setup_l=15,
    f_clk_mhz=30,
    i_o_ma=100,
    sdo_delay_ns=(25, 15),  # table 8, t_PHL
    turn_off_ns=(105 + 65, 70 + 55),  # table 8, the slower edge: t_PLH3 + t_ON
    short_volts=2.4,  # table 13, which also has the open_share
    knee_ohms=406 / 50,  # table 11
    rext_table=(  # table 10, and the two ends from table 7
        *((3900, 5), (976, 20), (780, 25), (652, 30), (560, 35), (488, 40), (433, 45), (389, 50)),
        *((354, 55), (325, 60), (300, 65), (278, 70), (259, 75), (241, 80), (229, 85), (215, 90)),
        (190, 100),
    ),
)

_STP24DP05 = _table_6(
    "STP24DP05",
    outputs=24,
    colours=3,
    t_wlat=15,
    t_wclk=15,
    t_wen=150,
    t_setup_d=15,
    t_hold_d=5,
    t_setup_l=10,
    f_clk_mhz=25,
    i_o_ma=80,
    sdo_delay_ns=(38, 24),  # table 8, t_PHL
    turn_off_ns=(83 + 57, 39 + 37),  # table 8, the slower edge at each V_DD
    short_volts=2.6,  # table 10
    open_share=0.4,
    knee_ohms=500 / 50,  # table 16
    rext_table=((4210, 5), (2050, 10), (1000, 20), (400, 50), (249, 80)),  # table 15
)
GRADUAL_STEP_NS = 30  # STP24DP05 table 9
# STP24DP05 table 14, by (DF0, DF1).
DATA_FLOWS = {(1, 1): "BGR", (0, 1): "BRG", (1, 0): "RGB", (0, 0): "GRB"}
# The banks that three bytes reach, in the order sent. Only RGB has been traced on a board.
BYTES_ON_THE_WIRE = {"RGB": "BGR", "BGR": "RGB", "BRG": "GRB", "GRB": "BRG"}
# STP24DP05 figure 15; inferred for the STP16DP05.
DETECTION_CLOCKS = 3
DETECTION_NS = 1000

_REQUIREMENTS = "STV7610A AC timings requirements"
_CHARACTERISTICS = "STV7610A AC timings characteristics"
_ELECTRICAL = "STV7610A electrical characteristics"
DIRECTION_SETUP = Minimum("t_SFR", 100, _REQUIREMENTS)
POLARITY_PULSE = Minimum("t_POL", 500, _REQUIREMENTS)
_STV7610A = Part(
    name="STV7610A",
    outputs=96,
    bus=6,
    latch_level=0,
    lit_level=1,
    sinks=False,
    clock_high=Minimum("t_WHCLK", 15, _REQUIREMENTS),
    clock_low=Minimum("t_WLCLK", 15, _REQUIREMENTS),
    clock_period=Minimum("t_CLK", 50, _CHARACTERISTICS),
    cascade_period=_cascade((50, 50), 10, f"{_CHARACTERISTICS}, t_PHL1 + t_SDAT"),
    data_setup=Minimum("t_SDAT", 10, _REQUIREMENTS),
    data_hold=Minimum("t_HDAT", 10, _REQUIREMENTS),
    latch_pulse=Minimum("t_STB", 20, _REQUIREMENTS),
    latch_after_clock=Minimum("t_DSTB", 10, _REQUIREMENTS),
    latch_before_clock=Minimum("t_SSTB", 10, _REQUIREMENTS),
    enable_pulse=Minimum("t_BLK", 500, _REQUIREMENTS),
    sdo_delay_ns=(50, 50),  # t_PHL1
    turn_off_ns=(160 + 200, 160 + 200),  # t_PHL4 + t_FOUT
    supply=Range("V_CC", 4.5, 5.5, "V", _ELECTRICAL),
    input_high=Range("V_IH", 0.8, 1, "V", _ELECTRICAL),
    output_voltage=Range("V_PP", 15, 90, "V", _ELECTRICAL),
    output_current=None,
)


def _compatible(name: str, *, f_clk_mhz: float, t_wen: float, i_o_ma: float, **facts: Any) -> Part:
    """A part in the STP16DP05's place: the times that are not given are taken to be the same."""
    return replace(
        _STP16DP05,
        name=name,
        clock_period=Minimum("f_CLK", 1000 / f_clk_mhz, name),
        enable_pulse=Minimum("t_wEN", t_wen, name),
        input_high=Range("V_IH", 0.7, 1, "V", name),
        output_voltage=Range("V_O", 0, 17, "V", name),
        output_current=Range("I_O", 5, i_o_ma, "mA", name),
        short_volts=None,
        **facts,
    )


_MBI5026 = _compatible(
    "MBI5026",
    f_clk_mhz=25,
    t_wen=200,
    i_o_ma=90,
    supply=Range("V_DD", 4.5, 5.5, "V", "MBI5026"),
    cascade_period=(_STP16DP05.cascade_period[1], _STP16DP05.cascade_period[1]),
    rext_table=((1000, 15 * 1.26),),  # I = 15 x 1.26 V / R
)
_TLC5926 = _compatible(
    "TLC5926",
    f_clk_mhz=30,
    t_wen=1000,
    i_o_ma=120,
    supply=Range("V_DD", 3.0, 5.5, "V", "TLC5926"),
    entry_writes_gain=True,
    rext_table=((1000, 15 * 1.25),),  # I = 15 x 1.25 V / R
)


def _register(
    name: str,
    *,
    pulse: float,
    setup: float,
    hold: float,
    period: float,
    enable: float,
    sdo: float,
    vdd: tuple[float, float],
    **facts: Any,
) -> Part:
    """A part from the few times, in ns, that every datasheet gives."""
    usual: dict[str, Any] = {
        "latch_before_clock": Minimum(
            "t_SETUP(L)", 0 if facts.get("latches_on_edge") else setup, name
        ),
        "turn_off_ns": _STP16DP05.turn_off_ns,
        "input_high": Range("V_IH", 0.7, 1, "V", name),
        "output_voltage": None,
        "output_current": None,
    }
    return Part(
        name=name,
        clock_high=Minimum("t_wCLK", pulse, name),
        clock_low=Minimum("t_wCLK", pulse, name),
        clock_period=Minimum("f_CLK", period, name),
        cascade_period=_cascade((sdo, sdo), setup, f"{name}, CLK-SDO + t_SETUP(D)"),
        data_setup=Minimum("t_SETUP(D)", setup, name),
        data_hold=Minimum("t_HOLD(D)", hold, name),
        latch_pulse=Minimum("t_wLAT", pulse, name),
        latch_after_clock=Minimum("t_SETUP(L)", setup, name),
        enable_pulse=Minimum("t_wEN", enable, name),
        sdo_delay_ns=(sdo, sdo),
        supply=Range("V_DD", *vdd, "V", name),
        **usual | facts,
    )


def _74hc595(pulse: float, setup: float, period: float, **facts: Any) -> Part:
    facts |= {"outputs": 8, "sinks": False, "latches_on_edge": True, "sdo": 40, "vdd": (2, 6)}
    facts |= {"pulse": pulse, "setup": setup, "hold": 0, "period": period, "enable": pulse}
    return _register("74HC595", **facts)


def _hub75_driver(name: str, **facts: Any) -> Part:
    times = {"pulse": 20, "setup": 5, "hold": 5, "period": 1000 / 30, "enable": 40, "sdo": 35}
    usual: dict[str, Any] = {"outputs": 16, "vdd": (3.0, 5.5), "turn_off_ns": (40, 40)}
    usual |= times | facts
    return _register(name, **usual)


def _unrated(name: str, **facts: Any) -> Part:
    """Its times are inferred to be safe with the usual chips and a ribbon cable."""
    times = {"pulse": 20, "setup": 20, "hold": 15, "period": 1000 / 15, "enable": 200, "sdo": 35}
    return _register(name, **times | facts, outputs=16, vdd=(3.0, 5.5))


# Nothing is rated between 2 V and 4.5 V, so the figures for 2 V hold there.
_74HC595 = _74hc595(20, 25, 40, below_4v5=_74hc595(100, 125, 200))
_TPIC6B595 = _register(
    "TPIC6B595",
    outputs=8,
    latches_on_edge=True,
    pulse=40,
    setup=20,
    hold=20,
    period=80,
    enable=40,
    sdo=15,
    vdd=(4.5, 5.5),
    input_high=Range("V_IH", 0.85, 1, "V", "TPIC6B595"),
    output_voltage=Range("V_O", 0, 50, "V", "TPIC6B595"),
)
_ICN2037 = _hub75_driver(
    "ICN2037",
    output_current=Range("I_O", 3, 45, "mA", "ICN2037"),
    rext_table=((1000, 18.48),),
)
# The FM6126A's and ICN2038S's datasheets count the clocks, but do not give the registers' bits.
# DMD_STM32 and PxMatrix differ over the first register, and agree on bit 6 of the second.
# A refresh that is stopped may cut a latch short, which is at worst the FM6126A's soft reset.
_DUAL_LATCH = CommandSet((3,), {11: Register(), 12: Register(0x0040, 0x0040)}, harmless=(0, 1, 2))
_FM6126A = _hub75_driver("FM6126A", commands=_DUAL_LATCH)
_ICN2038S = _hub75_driver(  # V1.1
    "ICN2038S",
    commands=_DUAL_LATCH,
    setup=7,
    hold=7,
    sdo=30,
    vdd=(3.3, 6),
    turn_off_ns=(54, 54),
    output_current=Range("I_O", 0.5, 45, "mA", "ICN2038S"),
    rext_table=((1000, 18.6),),
)
_FM6124 = _hub75_driver(  # version 1.1: a plain latch, and no registers
    "FM6124",
    enable=30,
    sdo=30,
    vdd=(3.3, 6),
    turn_off_ns=(60, 60),
    output_current=Range("I_O", 0.5, 32, "mA", "FM6124"),
    rext_table=((1000, 17.865),),
)
_MBI5124 = replace(
    _hub75_driver(  # V0.01. Four clocks write its pre-charge setting, and five read it.
        "MBI5124",
        commands=CommandSet((0, 1), harmless=(4, 5)),
        setup=3,
        period=40,
        enable=70,
        turn_off_ns=(85, 68),
        output_current=Range("I_O", 1, 25, "mA", "MBI5124"),
        rext_table=((1000, 18.45),),
    ),
    cascade_period=_cascade((50, 35), 3, "MBI5124, CLK-SDO + t_su(D)"),
    sdo_delay_ns=(50, 35),
    latch_before_clock=Minimum("t_SETUP(L)", 5, "MBI5124"),
    latch_after_clock=Minimum("t_SETUP(L)", 5, "MBI5124"),
)
# As an owner read its datasheet, in rpi-rgb-led-matrix 964: an FM6126A with a register at ten
# clocks and a latch at five, both for open LEDs.
_FM6127 = _unrated("FM6127", commands=replace(_DUAL_LATCH, harmless=(0, 1, 2, 5, 10)))
# By its datasheet's register table, as ESP32-HUB75-MatrixPanel-DMA quotes it: full gain, one clock
# edge, no detection, and the reserved bits clear.
_DP3246 = _unrated(
    "DP3246",
    commands=CommandSet(
        (3,), {11: Register(0xE1FF, 0x00FF), 12: Register(0x004F, 0)}, harmless=(0, 1, 2)
    ),
)
_PLAIN = [
    _unrated(name, may_take_commands=True) for name in ("DP5125", "SM16208", "TC5020A", "unknown")
]
_PARTS = {
    part.name: part
    for part in (
        *(_STP16DP05, _STP24DP05, _STV7610A, _MBI5026, _TLC5926),
        *(_74HC595, _TPIC6B595, _ICN2037, _ICN2038S, _FM6124, _FM6126A, _FM6127),
        *(_MBI5124, _DP3246, *_PLAIN),
    )
}


def _described(chip: Mapping[str, Any]) -> Part:
    name = str(chip["name"])
    source = f"the description of {name}"
    period = chip["period_ns"]
    pulses = (
        "clock_high clock_low data_setup data_hold latch_pulse latch_after_clock latch_before_clock"
    )
    limits: dict[str, Any] = {
        key: Minimum(getattr(_STP16DP05, key).rule, chip["pulse_ns"], source)
        for key in pulses.split()
    }
    lowest, highest = chip.get("vdd", (3.0, 5.5))
    return Part(
        name=name,
        outputs=chip["outputs"],
        clock_period=Minimum("f_CLK", period, source),
        cascade_period=_cascade(chip.get("cascade_ns") or (period, period), 0, source),
        enable_pulse=Minimum("t_wEN", chip["enable_ns"], source),
        sdo_delay_ns=(0, 0),
        turn_off_ns=_STP16DP05.turn_off_ns,
        supply=Range("V_DD", lowest, highest, "V", source),
        input_high=None,
        output_voltage=None,
        output_current=None,
        rext_table=chip.get("rext", ()),
        thermal_shutdown=True,
        **limits,
    )


def find_part(chip: object) -> Part:
    """The part with that name, or the one that a sign file describes."""
    if isinstance(chip, Mapping):
        return _described(chip)
    if str(chip) not in _PARTS:
        raise ValueError(f"there is no simulated {chip}: use {', '.join(_PARTS)} or a description")
    return _PARTS[str(chip)]
