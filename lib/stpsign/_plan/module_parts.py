"""The rest of the chips on HUB75 modules, and those that are refused. See docs/modules.md."""

from .._errors import KeyedValueError, refuse
from . import const
from .parts import Part, with_facts

if False:  # for types only
    from .._chip import Chip

# These do their own PWM. Letters after the number give only the package or the revision.
_SELF_REFRESHING = const(
    "ICN1065 ICN2053 ICN2055 ICN2065 ICN2153 ICN2163 FM6353 FM6363 FM6373 MBI5051 MBI5052 MBI5053 "
    "MBI5151 MBI5152 MBI5153 MBI5252 MBI5253 MBI5264 MBI5353 MBI6024 RUL6024 HX6158 DP3264 DP3265 "
    "DP3269 DP3364 DP3367 DP3369 SM16169 SM16259 SM16380 TLC5940 TLC5947 TLC5955 TLC5957 TLC5958"
)
_FM6126A_WRITES = const(((0x7FFF, 11), (0x0040, 12)))


def _rated(name: str, enable_ns: int, ohms_for_15_ma: int, **facts: object) -> "Chip":
    rext = [(ohms_for_15_ma, 15)]
    return with_facts(
        Part(name, 16, pulse_ns=20, period_ns=40, enable_ns=enable_ns, rext=rext), **facts
    )


def _unrated(name: str, **facts: object) -> "Chip":
    """With no datasheet to go by, it gets the limits of a module's unknown chip."""
    return with_facts(Part(name, 16, pulse_ns=33, period_ns=67, enable_ns=200), **facts)


CHIPS = [
    # Its datasheet has no registers, but other drivers write these, and they do it no harm.
    _rated("FM6124", 40, 1190, vdd=(3.3, 5.5), registers=_FM6126A_WRITES),
    _rated("ICN2038S", 40, 1230, vdd=(3.3, 5.5), registers=_FM6126A_WRITES, latch_clocks=3),
    # A cascade needs CLK-to-SDO plus t_su(D).
    _rated("MBI5124", 70, 1230, cascade_ns=(53, 40)),
    _unrated("FM6127", registers=((0xFFCE, 11), (0xE062, 12), (0x5F00, 10)), latch_clocks=3),
    # A latch of zeros; full current; then the highest blanking level, and one clock edge.
    _unrated("DP3246", registers=((0, 3), (0x00FF, 11), (0xFF00, 12)), latch_clocks=3),
    _unrated("DP5125"),
    _unrated("SM16208"),
    _unrated("TC5020A"),
]


def refuse_unusable(name: object) -> None:
    """Names that are read off a module, and could never work as its `chip`."""
    plain = str(name).upper().replace("-", "").replace(" ", "").replace("ICND", "ICN")
    if any(plain.startswith(known) for known in _SELF_REFRESHING.split()):
        wanted = "a module with plain shift registers, such as ICN2037, FM6124 or ICN2038S"
        refuse("chip", name, wanted + ": this chip refreshes itself, by another protocol")
    if plain[:6] in ("SM5266", "SM5368"):
        fix = 'set "row_select": "%s", and give chip the number of the commonest chip' % plain[:6]
        raise KeyedValueError("the %s switches rows" % plain[:6], fix, "chip")
