"""The electrical and thermal facts that only the design check needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Curve = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Datasheet:
    """The defaults stand for a chip of which only the timing is known."""

    # Each code's package; empty for a bare die.
    order_codes: Mapping[str, str] = field(default_factory=dict)
    # °C/W by package.
    thermal_resistance: Mapping[str, float] = field(default_factory=dict)
    ambient_c: tuple[float, float] | None = None
    junction_c: float = 125
    # V_IH, as a share of V_DD.
    input_high: float = 0.7
    output_v: tuple[float, float] | None = None
    output_ma: tuple[float, float] | None = None
    # (output mA, mV), at the low V_DD and at 5 V.
    dropout_mv: tuple[Curve, Curve] | None = None
    # (output mA, the most I_DD in mA with the outputs on).
    supply_ma: Curve = ()
    # An output passes detection up to the first voltage, and fails from the second.
    short_v: tuple[float, float] | None = None


DATASHEETS = {
    "STP16DP05": Datasheet(
        order_codes={  # table 1
            "STP16DP05MTR": "SO-24",
            "STP16DP05TTR": "TSSOP24",
            "STP16DP05XTTR": "TSSOP24-EP",
            "STP16DP05PTR": "QSOP-24",
        },
        # Table 5 heads these "junction-case", but they are the size of junction-to-air figures.
        thermal_resistance={"SO-24": 60, "TSSOP24": 85, "TSSOP24-EP": 37.5, "QSOP-24": 72},
        ambient_c=(-40, 125),
        output_v=(0, 20),  # table 6
        output_ma=(5, 100),
        dropout_mv=(  # table 11, and table 7 for 100 mA
            ((3, 19.33), (5, 36.67), (10, 77.33), (20, 158.67), (50, 406), (80, 692), (100, 1300)),
            ((3, 22.66), (5, 40.33), (10, 80), (20, 157.33), (50, 406), (80, 668), (100, 1300)),
        ),
        supply_ma=((20, 5), (80, 13.5)),  # table 7
        short_v=(2.2, 2.4),  # table 13
    ),
    "STP24DP05": Datasheet(
        order_codes={"STP24DP05BTR": "TQFP48-EP"},  # table 1
        thermal_resistance={"TQFP48-EP": 33},  # table 5
        ambient_c=(-40, 125),
        output_v=(0, 20),  # table 6
        output_ma=(5, 80),
        dropout_mv=(  # table 16
            ((5, 59), (10, 130), (20, 201), (50, 500), (80, 810)),
            ((5, 41), (10, 90), (20, 180), (50, 480), (80, 790)),
        ),
        supply_ma=((20, 18), (80, 40)),  # table 7
        short_v=(2.4, 2.6),  # table 10
    ),
    "STV7610A": Datasheet(
        order_codes={"STV7610A/WAF": ""},
        thermal_resistance={"TQFP144": 41},
        ambient_c=(-20, 85),
        junction_c=150,
        input_high=0.8,
        output_v=(15, 90),  # V_PP
    ),
    "MBI5026": Datasheet(output_v=(0, 17), output_ma=(5, 90)),
    "TLC5926": Datasheet(  # SLVS677C
        # DW, PWP and DBQ, on a board of one layer.
        thermal_resistance={"SO-24": 80.5, "TSSOP24-EP": 63.9, "QSOP-24": 99.8},
        ambient_c=(-40, 125),
        junction_c=150,
        output_v=(0, 17),
        output_ma=(5, 120),
        dropout_mv=(((5, 600), (120, 1000)),) * 2,  # the least V_O at each end of its range
    ),
    "ICN2037": Datasheet(output_ma=(3, 45)),
    "ICN2038S": Datasheet(output_v=(0, 11), output_ma=(0.5, 45)),
    "FM6124": Datasheet(output_v=(0, 30), output_ma=(0.5, 32)),
    "MBI5124": Datasheet(output_ma=(1, 25)),
    "TPIC6B595": Datasheet(input_high=0.85, output_v=(0, 50)),
}
