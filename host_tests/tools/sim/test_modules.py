"""Bought modules and colour on one-colour chips, fed each wire format by hand."""

import os
import zipfile
from pathlib import Path

import numpy as np
import pytest

from stpsign_host.sim import Panel

from .waveforms import ENTER, Wires, chain, frame, sign

CASES = os.environ.get("STPSIGN_CASES", Path(__file__).parents[4] / "shared" / "cases")
CAPTURE = Path(CASES, "hub75.sr")
CONNECTOR = {"sdi": [2, 3, 4, 5, 8, 9], "rows": [10, 16, 18, 20, 22], "clk": 11, "le": 12, "oe": 13}


def module(name, actual=None, **keys):
    return Wires(Panel({"module": name, "pins": CONNECTOR, **keys}, actual=actual))


def noise(*shape):
    return np.random.default_rng(1).integers(0, 2, shape)


def scanned(wires, scan, words_at, lit=0):
    """The LEDs that light while each address is sent its words."""
    seen = 0
    for address in range(scan):
        wires.load(int(word) for word in words_at(address)).set(rows=address).set(oe=lit)
        seen = seen + (wires.expose().pixels > 0)
        wires.set(oe=1 - lit)
    assert wires.rules() == []
    return seen


def six_lanes(upper, lower):
    return np.hstack([upper, lower]) @ (1 << np.arange(6))


def lit_by(wires, clocks, clock, lane=0, address=0):
    """The LED that one bit lights."""
    wires.load((n == clock) << lane for n in range(clocks)).set(rows=address).set(oe=0)
    [[y, x, *colour]] = np.argwhere(wires.expose().pixels).tolist()
    wires.set(oe=1)
    return x, y, *("rgb"[n] for n in colour)


@pytest.mark.parametrize(("width", "height"), [(32, 16), (32, 32), (64, 32), (64, 64)])
def test_hub75_takes_the_leftmost_pixel_first_along_a_chain(width, height):
    picture, half = noise(height, 2 * width, 3), height // 2
    wires = module(f"hub75-{width}x{height}", width=2 * width)
    seen = scanned(wires, half, lambda a: six_lanes(picture[a], picture[a + half]))
    assert np.array_equal(seen, picture)


@pytest.mark.parametrize(
    ("width", "height", "zigzag"),
    [(32, 16, None), (32, 32, None), (64, 32, None), (64, 64, None), (32, 16, 32), (32, 16, -16)],
)
def test_an_outdoor_module_zigzags(width, height, zigzag):
    picture, scan, block = noise(height, width, 3), height // 4, abs(zigzag or 8)
    sent = np.zeros((scan, 2, 2 * width, 3), int)
    for y, x in np.ndindex(height, width):
        upper = (y % (2 * scan) < scan) != ((zigzag or 8) < 0)
        clock = 2 * block * (x // block) + x % block + block * upper
        sent[y % scan, y // (2 * scan), clock] = picture[y, x]
    wires = module(f"hub75-{width}x{height}-s{scan}", layout={"zigzag": zigzag} if zigzag else {})
    assert np.array_equal(scanned(wires, scan, lambda a: six_lanes(*sent[a])), picture)


def test_p10_is_lit_by_data_low_and_oe_high():
    picture, wires = noise(16, 64), module("p10", width=64)

    def words_at(a):
        rows = (a + 12, a + 8, a + 4, a)
        return 1 - np.hstack([picture[y, x : x + 8] for x in range(0, 64, 8) for y in rows])

    assert wires.panel.dark_level == 0
    assert np.array_equal(scanned(wires, 4, words_at, lit=1), picture)


@pytest.mark.parametrize("height", [16, 32])
@pytest.mark.parametrize("colours", [1, 2])
def test_hub08(height, colours):
    picture = noise(height, 64, colours)
    wires = module(f"hub08-64x{height}" + "-rg" * (colours - 1))
    weights = 1 << np.arange(colours * height // 16)
    seen = scanned(wires, 16, lambda a: ~(np.hstack(picture[a::16]) @ weights))
    expected = np.dstack([picture, np.zeros((height, 64))]) if colours > 1 else picture[..., 0]
    assert np.array_equal(seen, expected)


@pytest.mark.parametrize(
    ("layout", "ends"),
    [
        ({}, [(63, 0), (0, 0), (63, 16), (32, 16), (0, 16)]),
        ({"panel_order": "serpentine"}, [(63, 0), (0, 0), (31, 16), (0, 16), (32, 16)]),
        ({"panel_order": "serpentine_flipped"}, [(63, 0), (0, 0), (0, 31), (31, 31), (63, 31)]),
        ({"rotate": 180}, [(0, 31), (63, 31), (0, 15), (31, 15), (63, 15)]),
    ],
)
def test_the_cable_enters_at_the_top_right(layout, ends):
    wires = module("hub75-32x16", width=64, height=32, layout=layout)
    assert [lit_by(wires, 128, clock)[:2] for clock in (127, 64, 63, 32, 0)] == ends


def test_a_map_for_one_module_repeats_along_the_chain():
    positions = [[1, 0], None, [0, 0], [0, 1], [1, 1], None]
    record = {"width": 2, "height": 2, "lanes": 4, "colours": "gr", "layout": {"map": [positions]}}
    wires = module(record, width=4)
    assert lit_by(wires, 16, 15) == (3, 0, "g")
    assert lit_by(wires, 16, 13, lane=1) == (2, 0, "r")
    assert lit_by(wires, 16, 6, lane=2) == (1, 1, "g")


@pytest.mark.parametrize(
    ("keys", "channels"),
    [
        ({"colours": "grb"}, [16, 15, 17]),
        ({"colours": "rgb", "layout": {"unused_outputs": [15]}}, [16, 17, 18]),
        ({"colours": "bgr", "colour_by": "chip"}, [37, 21, 5]),
        ({"colours": "gr", "colour_by": "lane", "pins": {"sdi": [12, 13]}}, [21, 5]),
    ],
)
def test_colour_on_a_one_colour_chip(keys, channels):
    rext = [976, 488, 3900][: len(channels)]
    for colour, channel in enumerate(channels):
        wires = sign(width=8, height=1, rext=rext, **keys)
        by_lane = keys.get("colour_by") == "lane"
        words = [bit << channel // 16 for bit in frame([channel % 16])]
        light = wires.load(words if by_lane else frame([channel], 48)).set(oe=0).expose()
        assert np.argwhere(light.pixels).tolist() == [[0, 5, colour]]
        assert light.mean_ma == pytest.approx([20, 40, 5][colour])
        wires.panel.inject_pixel((5, 0, "rgb"[colour]))
        assert not wires.panel.lit


def test_the_real_module_may_differ_from_the_file():
    actual = {"width": 32, "height": 16, "scan": 4, "colours": "rbg", "layout": {"zigzag": -8}}
    wires = module("hub75-64x32", actual, width=128)
    assert (wires.panel.width, wires.panel.height) == (64, 16)
    assert lit_by(wires, 128, 8, lane=1, address=13) == (0, 5, "b")
    assert module("hub75-64x32", {"oe_active": "high"}).panel.dark_level == 0


@pytest.mark.parametrize(
    ("chip", "latched"), [("74HC595", [0]), ("TPIC6B595", [0]), ("ICN2037", [0, 1])]
)
def test_a_595_latches_only_as_le_rises(chip, latched):
    wires = chain(chip).shift(frame([0])).set(le=1).shift([1]).set(le=0)
    assert (wires.panel.latched, wires.rules()) == (latched, [])


@pytest.mark.parametrize(("vdd", "is_too_fast"), [(3.3, True), (5, False)])
def test_a_74hc595_is_slower_on_a_low_supply(vdd, is_too_fast):
    wires = chain("74HC595", vdd=vdd).set(clk=1).set(50, clk=0).set(50, clk=1)
    assert ("f_CLK" in wires.rules()) == is_too_fast


@pytest.mark.parametrize(
    ("name", "half_ns"), [("hub75-32x16", 33.4), ("p10", 125), ("hub08-64x16", 125)]
)
def test_the_clock_limit_of_a_module(name, half_ns):
    wires = module(name).set(clk=1).set(half_ns, clk=0).set(half_ns, clk=1)
    assert wires.rules() == []
    assert wires.set(half_ns, clk=0).set(half_ns - 1, clk=1).rules() == ["f_CLK"]


def test_an_unknown_chip_must_not_get_the_detection_sequence():
    assert module("p10").sequence(ENTER).rules() == ["clock while LE is high"]


def write_register(wires, value, clocks):
    words = [-(value >> bit & 1) for bit in reversed(range(16))] * 2
    return wires.shift(words[:-clocks]).set(le=1).shift(words[-clocks:]).set(le=0)


FM_WRITES = [(0x07E0, 11), (0x0040, 12)]
DP_WRITES = [(0x00FF, 11), (0xFF00, 12)]
COMMAND, WRONG_WRITE = ["clock while LE is high"], ["start-up write"]


@pytest.mark.parametrize(
    ("chip", "writes", "latch_clocks", "lights", "rules"),
    [
        *((chip, FM_WRITES, 3, True, []) for chip in ("FM6126A", "ICN2038S", "FM6127", "FM6124")),
        *((chip, FM_WRITES, 0, False, []) for chip in ("FM6126A", "ICN2038S", "FM6127")),
        *((chip, [], 3, False, []) for chip in ("FM6126A", "ICN2038S", "FM6127", "DP3246")),
        ("FM6126A", FM_WRITES[:1], 3, False, []),
        ("FM6126A", [(0x7FFF, 11), (0x0200, 12)], 3, False, WRONG_WRITE),  # low bit first
        ("FM6126A", [(0x7FFF, 11), (0x0040, 13)], 3, False, COMMAND),
        ("FM6126A", [*FM_WRITES, (0x5F00, 10)], 3, True, COMMAND),
        ("FM6127", [*FM_WRITES, (0x5F00, 10)], 3, True, []),
        ("DP3246", DP_WRITES, 3, True, []),
        ("DP3246", DP_WRITES, 1, False, []),
        ("DP3246", [(0x00FF, 11), (0xFF01, 12)], 3, False, WRONG_WRITE),  # both clock edges
        ("FM6124", [], 0, True, []),
        ("MBI5124", [], 0, True, []),
        ("MBI5124", [], 3, False, COMMAND),
        ("SM16208", [], 3, True, COMMAND),
    ],
    ids=str,
)
def test_a_chip_lights_only_with_its_start_up_and_latch(chip, writes, latch_clocks, lights, rules):
    wires = module("hub75-32x16", chip=chip)
    for write in writes:
        write_register(wires, *write)
    wires.shift([-1] * (32 - latch_clocks)).set(le=1).shift([-1] * latch_clocks).set(le=0)
    is_all_lit = np.count_nonzero(wires.set(oe=0).expose().pixels) == 32 * 6
    assert (is_all_lit, sorted(set(wires.rules()))) == (lights, rules)


@pytest.mark.parametrize(("kind", "data", "blank"), [("SM5368", 4, 2), ("SM5266", 2, 4)])
def test_a_row_driver_takes_a_row_that_is_shifted_in_whole(kind, data, blank):
    """As rpi-rgb-led-matrix selects one, which is not how our driver does."""
    wires = module("hub75-64x32", row_select=kind).load([1] * 64)
    length, group = (16, 0) if kind == "SM5368" else (8, 8)
    for row in reversed(range(length)):
        pins = blank | data * (row == 13 % length)
        wires.set(rows=pins).set(rows=pins | 1)
    assert not wires.set(1000, oe=0).expose().pixels.any()
    wires.set(oe=1).set(1000, rows=group).set(1000, oe=0)
    assert np.flatnonzero(wires.expose().pixels.any(axis=(1, 2))).tolist() == [13]


@pytest.mark.skipif(not CAPTURE.exists(), reason="needs hub75.sr from sigrok-dumps")
def test_a_capture_of_another_driver_gives_the_picture_in_its_bits():
    with zipfile.ZipFile(CAPTURE) as archive:
        samples = np.frombuffer(archive.read("logic-1-1"), "<u2")[:-300].astype(int)  # cut short
    pins = {"clk": 0, "oe": 1, "le": 2, "rows": [4, 5, 6, 7], "sdi": [8, 9, 10, 12, 13, 14]}
    keys = {"chip": "ICN2037", "depth": 11, "dead_time_ns": 0}
    panel = Panel({"module": "hub75-32x32", "pins": pins, **keys})
    for at in np.flatnonzero(np.diff(samples, prepend=-1)).tolist():
        panel.drive(10 * at, int(samples[at]))
    assert (panel.violations, panel.passes) == ([], 1)

    # The same pass, read as numbers: each row is 11 planes of 32 clocks, lowest plane first.
    clocks, latches = (np.flatnonzero(np.diff(samples >> n & 1) == 1) + 1 for n in (0, 2))
    first = np.flatnonzero(samples[latches] >> 4 & 15 == 0)[0]
    ends = np.searchsorted(clocks, latches[first : first + 16 * 11])
    words = samples[clocks[ends[:, None] + np.arange(-32, 0)]].reshape(16, 11, 32)
    bits = words[..., None] >> np.array(pins["sdi"]) & 1
    values = np.einsum("rpxl,p->rxl", bits, 1 << np.arange(11))
    expected = np.vstack([values[..., :3], values[..., 3:]]) / 2047
    picture = panel.picture(10 * len(samples))
    assert expected.std() > 0.1
    assert picture / picture.max() == pytest.approx(expected / expected.max(), abs=0.01)
