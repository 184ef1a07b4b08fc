"""No single wiring fault may give an all-clear while an LED is dead, under any reading."""

import itertools
from collections import Counter

import pytest

from rigs import pins_of
from stpsign import ChainError, Sign
from stpsign_host.rig import Rig
from stpsign_host.sim import READINGS


def sign_file(chip, pins=(), **keys):
    size = {"width": 16 if chip == "STP16DP05" else 8, "height": keys.get("scan", 1)}
    return {"board": "pico", "chip": chip, "pins": pins_of("pico") | dict(pins)} | size | keys


THREE_OE, DM = {"oe": [5, 6, 7]}, {"dm": 14}
TWO_LANES = {"sdi": [12, 13], "sdo": [16, 17]}
ONE_LED_AT_A_TIME = {"rext": 976, "budget_ma": 25}
SIGNS = {
    "16": sign_file("STP16DP05", width=32),
    "16, direct rows": sign_file("STP16DP05", {"rows": [8, 9]}, scan=2, row_select="direct"),
    "16, direct rows, active low": sign_file(
        "STP16DP05", {"rows": [8, 9]}, scan=2, row_select="direct", row_active="low"
    ),
    "16, shift rows": sign_file("STP16DP05", {"rows": [8, 9]}, scan=3, row_select="shift"),
    "16, latched shift rows": sign_file(
        "STP16DP05", {"rows": [8, 9, 10]}, scan=3, row_select="shift"
    ),
    "16, row decoder": sign_file("STP16DP05", {"rows": [8, 9]}, scan=4),
    "16, two lanes, a budget": sign_file("STP16DP05", TWO_LANES, width=32, **ONE_LED_AT_A_TIME),
    "24": sign_file("STP24DP05"),
    "24, DM": sign_file("STP24DP05", DM),
    "24, three OE": sign_file("STP24DP05", THREE_OE),
    "24, three OE, DM": sign_file("STP24DP05", THREE_OE | DM),
    "24, DM, direct rows": sign_file(
        "STP24DP05", DM | {"rows": [8, 9]}, scan=2, row_select="direct"
    ),
}


@pytest.fixture(autouse=True)
def short_probe(monkeypatch):
    """Most of these faults break the chain, and a search for 256 chips would take all the time."""
    monkeypatch.setattr("stpsign._detection._LONGEST_PROBE", 0)


def readings_of(config):
    """Every combination of those that this sign can feel. The driver does not read EF."""
    idle = {"error_flag"} | ({"dm_gives"} if "dm" not in config["pins"] else set())
    if config["pins"]["oe"] != THREE_OE["oe"]:
        idle.add("bank_disabled")
    names = [name for name in READINGS if name not in idle]
    choices = itertools.product(*(READINGS[name] for name in names))
    return [dict(zip(names, choice, strict=True)) for choice in choices]


def wiring_faults(panel):
    """Where there are rows, only the faults that they add to those of a sign with none."""
    own = [wire for wire in panel.wires if wire.startswith("rows")] or panel.wires
    for wire in own:
        yield panel.open_wire, wire
        yield panel.stick_wire, wire, 0
        yield panel.stick_wire, wire, 1
    for pair in itertools.combinations(panel.wires, 2):
        if set(pair) & set(own):
            yield panel.swap_wires, *pair


def places(sign):
    """An LED at each end of each row, in each colour."""
    colours = [("r",), ("g",), ("b",)] if sign.chip.name == "STP24DP05" else [()]
    ends = (0, sign.width - 1) if len(colours) == 1 else (sign.width - 1,)
    return [(x, y, *colour) for y in range(sign.height) for x in ends for colour in colours]


def outcome(sign):
    try:
        report = sign.detect()
    except ChainError as error:
        return "no loop-back" if str(error).startswith("SDO") else "ChainError"
    if report.ok:
        return "all-clear" if report.rows_confirmed else "clear if every row lights"
    return "faults" if report.faults else "not confirmed"


def sweep(config, reading, settled):
    """The outcome of each wiring fault with each dead LED, by the fault."""
    outcomes = {}
    with Rig(config, **reading) as rig, Sign.from_config(config) as sign, sign.paused():
        for damage, *arguments in wiring_faults(rig.panel):
            if (damage.__name__, *arguments) in settled:
                continue
            found = outcomes[damage.__name__, *arguments] = []
            for place in places(sign):
                rig.panel.heal()
                rig.panel.inject_pixel(place)
                damage(*arguments)
                found.append(outcome(sign))
                if found[0] in ("no loop-back", "ChainError"):  # no LED was judged
                    break
    return outcomes


def check_sweep(name, readings):
    """A fault that fails the loop-back reaches no test, so no reading bears on it."""
    totals, settled = Counter(), set()
    for reading in readings:
        outcomes = sweep(SIGNS[name], reading, settled)
        settled |= {fault for fault, found in outcomes.items() if found == ["no loop-back"]}
        for (damage, *wires), found in outcomes.items():
            assert "all-clear" not in found, (damage, wires, reading)
            if "clear if every row lights" in found:
                assert "decoder" in name and wires[0].startswith("rows"), (damage, wires, reading)
            totals.update(found)
    print(
        f"{name}: {len(settled | set(outcomes))} faults, {len(readings)} readings, {dict(totals)}"
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", SIGNS)
def test_every_fault_under_every_reading(name):
    check_sweep(name, readings_of(SIGNS[name]))


@pytest.mark.parametrize("name", ["16", "16, direct rows", "24, three OE, DM"])
def test_every_fault_when_unlit_outputs_read_as_good(name):
    check_sweep(name, [{"off_reads": "good", "bank_disabled": "off"}])


def can_be_proved(config, reading):
    """An STP24DP05 must show that a bank whose OE stays high does not pass."""
    if config["chip"] == "STP16DP05" or reading["off_reads"] in ("fault", "unchanged"):
        return True
    return reading.get("bank_disabled") in ("no_test", "fault")


@pytest.mark.slow
@pytest.mark.parametrize("name", SIGNS)
def test_a_sound_sign_under_every_reading(name):
    check_sound_sign(SIGNS[name], readings_of(SIGNS[name]))


@pytest.mark.parametrize("key", ["off_reads", "bank_disabled"])
def test_a_sound_sign_is_confirmed_wherever_the_chips_allow(key):
    usual = {"off_reads": "good", "bank_disabled": "off"}
    check_sound_sign(SIGNS["24, three OE, DM"], [usual | {key: each} for each in READINGS[key]])


def check_sound_sign(config, readings):
    for reading in readings:
        with Rig(config, **reading) as rig, Sign.from_config(config) as sign:
            report = sign.detect()
            assert (report.faults, report.ok) == ([], can_be_proved(config, reading)), reading
            assert report.confirmed == report.ok == (not report.doubt)
            dead = places(sign)[-1]
            rig.panel.inject_pixel(dead)
            assert sign.detect().faults == [dead], reading
            rig.assert_no_violations()


@pytest.mark.parametrize("name", ["16", "24, DM"])
@pytest.mark.parametrize("off_reads", ["fault", "good"])
@pytest.mark.parametrize(
    "damage", [("swap_wires", "le", "oe"), ("open_wire", "le"), ("open_wire", "oe")], ids=" ".join
)
def test_le_and_oe_are_named_and_the_mended_sign_reads_true(sign_rig, name, off_reads, damage):
    rig = sign_rig(SIGNS[name], off_reads=off_reads, allow_violations=True)
    getattr(rig.panel, damage[0])(*damage[1:])
    sign = Sign.from_config(SIGNS[name])
    with pytest.raises(ChainError, match="chip 0 gives no test result: check that LE and OE"):
        sign.detect()
    rig.panel.heal()
    dead = places(sign)[-1]
    rig.panel.inject_pixel(dead)
    assert sign.detect().faults == [dead]


@pytest.mark.parametrize("first_result", READINGS["first_result"])
@pytest.mark.parametrize("chip", [0, 1])
def test_one_chip_that_misses_the_entry_is_named(sign_rig, first_result, chip):
    rig = sign_rig(SIGNS["16"], first_result=first_result)
    sign = Sign.from_config(SIGNS["16"])
    detection, deaf = rig.panel._chips.detection, 0xFFFF << 16 * chip
    enter = detection.enter
    detection.enter = lambda chips: enter(chips & ~deaf)
    with pytest.raises(ChainError, match=f"chip {chip} gives no test result"):
        sign.detect()


@pytest.mark.parametrize(
    ("name", "reading", "damage", "doubt"),
    [
        ("24", {"off_reads": "good"}, (), "give OE-R, OE-G and OE-B a GPIO each"),
        ("24, three OE", {"off_reads": "good", "bank_disabled": "off"}, (), "see that they light"),
        ("16, direct rows", {}, ("rows1", 1), "check the row pins"),
    ],
)
def test_the_report_says_what_is_in_doubt(sign_rig, name, reading, damage, doubt):
    rig = sign_rig(SIGNS[name], allow_violations=True, **reading)
    if damage:
        rig.panel.stick_wire(*damage)
    report = Sign.from_config(SIGNS[name]).detect()
    assert (report.ok, report.confirmed, report.faults) == (False, False, [])
    assert repr(report) == "Not confirmed: " + report.doubt and doubt in report.doubt


@pytest.mark.parametrize("off_reads", READINGS["off_reads"])
def test_a_shared_oe_that_misses_one_bank(sign_rig, off_reads):
    actual = {"pins": {"oe": [5, 20, 5]}}
    rig = sign_rig(SIGNS["24"], actual=actual, off_reads=off_reads, bank_disabled="off")
    rig.panel.open_wire("oe-g")
    assert not Sign.from_config(SIGNS["24"]).detect().ok


def test_crossed_lanes_are_named(sign_rig):
    config = SIGNS["16, two lanes, a budget"]
    sign_rig(config).panel.swap_wires("sdo0", "sdo1")
    with pytest.raises(ChainError, match="lane 1 comes back on another SDO"):
        Sign.from_config(config).detect()


def test_a_row_decoder_hides_a_stuck_address_and_the_report_allows_for_it(sign_rig):
    config = SIGNS["16, row decoder"]
    rig, sign = sign_rig(config), Sign.from_config(config)
    rig.panel.stick_wire("rows0", 0)
    rig.panel.inject_pixel((0, 1))
    report = sign.detect()
    assert not report.rows_confirmed
    assert repr(report) == "No open or shorted LEDs, if every row lights"
