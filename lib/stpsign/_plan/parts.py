"""ST's chips and their equivalents. A board keeps only the ones that it uses."""

from .._chip import Chip


class Part(Chip):
    """Its figures need no check. It has no methods, which would keep this module in RAM."""


def with_facts(chip: Chip, **fields: object) -> Chip:
    """Add the facts that Chip's constructor does not take."""
    for name in fields:
        setattr(chip, name, fields[name])
    return chip


# Table 6; a cascade needs CLK-to-SDO (table 8) plus t_SETUP(D).
STP16DP05 = with_facts(
    Part("STP16DP05", 16, pulse_ns=20, period_ns=40, cascade_ns=(45, 40), enable_ns=200),
    # Table 10, in steps of 5 mA, between the end points of table 7.
    rext=[(3900, 5), (190, 100)]
    + list(
        zip(
            (976, 780, 652, 560, 488, 433, 389, 354, 325, 300, 278, 259, 241, 229, 215),
            range(20, 95, 5),
        )
    ),
    detects=True,
    package_pins=bytes(range(5, 21)),
)
# STP24DP05 table 14, indexed by DF0 + 2 * DF1. A name lists the banks from SDI to SDO.
DATA_FLOWS = ("GRB", "RGB", "BRG", "BGR")
# Table 6; a cascade needs CLK-to-SDO (table 8) plus t_SETUP(D).
STP24DP05 = with_facts(
    Part("STP24DP05", 24, pulse_ns=15, period_ns=40, cascade_ns=(53, 40), enable_ns=150),
    rext=((4210, 5), (2050, 10), (1000, 20), (400, 50), (249, 80)),  # table 15
    colours=3,
    off_ns=350,  # t_PLH3, t_ON and the last output's gradual delay
    detects=True,
    extra_pins=("dm", "dg", "df0", "df1", "ef", "tf"),
    options=("data_flow", "gradual_delay", "white_balance", "overheat_brightness"),
    first_output=1,
    # Table 3: R1-R8, G1-G8, B1-B8. It gives pin 48 twice; G8 is pin 47.
    package_pins=bytes((13, 16, 19, 22, 39, 42, 45, 48))
    + bytes((14, 17, 20, 23, 38, 41, 44, 47))
    + bytes((15, 18, 21, 24, 37, 40, 43, 46)),
)
# AC timing tables; a cascade needs t_PLH1 plus t_SDAT.
STV7610A = with_facts(
    Part("STV7610A", 96, pulse_ns=20, period_ns=50, cascade_ns=(60, 60), enable_ns=500),
    vdd=(4.5, 5.5),
    bus=6,
    latch_level=0,  # STB copies while low
    lit_level=1,  # BLK blanks while low
    off_ns=360,  # t_PHL4 plus t_FOUT
    extra_pins=("pol", "direction"),
    options=("reverse", "flip_words", "flip_lanes"),
    first_output=1,
    package_pins=bytes(range(73, 106)) + bytes(range(112, 142)) + bytes(range(4, 37)),
)
# These share the STP16DP05's pinout and normal mode. They get no detection: on a TLC5926 the entry
# sequence makes LE write a current-gain register.
MBI5026: Chip = Part(
    "MBI5026", 16, pulse_ns=20, period_ns=40, enable_ns=200, vdd=(4.5, 5.5), rext=[(945, 20)]
)
TLC5926: Chip = Part(
    "TLC5926", 16, pulse_ns=20, period_ns=40, cascade_ns=(45, 40), enable_ns=1000, rext=[(750, 25)]
)

CHIPS = (STP16DP05, STP24DP05, STV7610A, MBI5026, TLC5926)
