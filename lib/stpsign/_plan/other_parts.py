"""The chips found on bought modules and large digits. None of them gets detection."""

from .parts import Part, with_facts

if False:  # for types only
    from .._chip import Chip

# No limits are given between 2 V and 4.5 V, so those for 2 V hold. The set-up time is the longest.
HC595: "Chip" = Part(
    "74HC595", 8, pulse_ns=125, period_ns=250, cascade_ns=(325, 250), enable_ns=200, vdd=(2, 6)
)
TPIC6B595 = with_facts(
    Part("TPIC6B595", 8, pulse_ns=40, period_ns=100, enable_ns=500, vdd=(4.5, 5.5)), off_ns=350
)
ICN2037: "Chip" = Part("ICN2037", 16, pulse_ns=20, period_ns=40, enable_ns=40, rext=[(924, 20)])
FM6126A = with_facts(
    Part("FM6126A", 16, pulse_ns=33, period_ns=67, enable_ns=200),
    registers=((0x7FFF, 11), (0x0040, 12)),
    latch_clocks=3,
)


def other_chips(name: object, is_module: bool, is_hub75: bool) -> "list[Chip]":
    """Those that a sign may name. A `name` that could never work is refused."""
    chips = [HC595, TPIC6B595, ICN2037, FM6126A]
    # Limits that suit the chips, and the long cables, of a whole family of modules.
    if is_hub75:
        chips.append(Part("unknown", 16, pulse_ns=33, period_ns=67, enable_ns=200))
    elif is_module:
        chips.append(Part("unknown", 8, pulse_ns=125, period_ns=250, enable_ns=200))
    if name not in [chip.name for chip in chips]:
        from .module_parts import CHIPS, refuse_unusable

        refuse_unusable(name)
        chips += CHIPS
    return chips
