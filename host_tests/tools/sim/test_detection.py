import pytest

from stpsign_host.sim import Panel

from .waveforms import ENTER, PINS, RESUME, chain, frame, sign


def window(wires, clocks=3, last_clock_ns=1000, oe=0):
    wires.set(oe=oe)
    for _ in range(clocks - 1):
        wires.set(50, clk=1).set(50, clk=0)
    wires.set(last_clock_ns - 100 * (clocks - 1), clk=1).set(clk=0).set(oe=-1)
    return wires


def samples(wires, count):
    """SDO before the first clock and after each, with ones going in."""
    return [wires.read()] + [wires.clock(sdi=-1).read() for _ in range(count)]


def zeros(wires, count):
    """The places, counted from SDI, whose result is 0."""
    return [place for place, level in enumerate(samples(wires, count)[:0:-1]) if not level]


def armed(wires, count):
    return wires.sequence(ENTER).load([-1] * count)


def detect(wires, count=16):
    found = zeros(window(armed(wires, count)), count)
    wires.sequence(RESUME)
    return found


def faulty(chip="STP16DP05", channels=(3,), **options):
    wires = chain(chip, **options)
    for channel in channels:
        wires.panel.inject(channel)
    return wires


@pytest.mark.parametrize(
    ("first_result", "expected"),
    [
        ("after", "1" + "0111111111110111" + "1111111111111110"),
        ("before", "0111111111110111" + "1111111111111110" + "1"),
    ],
)
def test_both_alignments_have_one_extra_clock_a_chain_or_none(first_result, expected):
    wires = faulty(channels=(0, 19, 31), count=2, first_result=first_result)
    assert "".join(map(str, samples(window(armed(wires, 32)), 32))) == expected
    assert wires.rules() == []


@pytest.mark.parametrize(
    ("clocks", "last_clock_ns", "found"),
    [(3, 1000, [3]), (8, 1000, [3]), (3, 999, []), (2, 5000, [])],
)
def test_a_result_needs_three_clocks_the_last_after_a_microsecond(clocks, last_clock_ns, found):
    assert zeros(window(armed(faulty(), 16), clocks, last_clock_ns), 16) == found


def test_a_window_in_normal_mode_tests_nothing():
    assert zeros(window(faulty().load([1] * 16)), 16) == []


def test_each_entry_gives_one_result():
    wires = faulty()
    assert zeros(window(armed(wires, 16)), 16) == [3]
    assert zeros(window(wires.load([1] * 16)), 16) == []
    assert detect(wires.sequence(RESUME)) == [3]


def test_only_chips_in_detection_mode_give_results():
    wires = faulty(channels=(3, 20), count=2).load([1] * 32)
    wires.panel.force_detection_mode([1])
    assert zeros(window(wires), 32) == [20]


@pytest.mark.parametrize(
    ("off_reads", "zeros_found"),
    [("fault", [48]), ("good", [0]), ("unchanged", [48]), ("random", range(10, 39))],
)
def test_what_channels_that_were_off_read(off_reads, zeros_found):
    wires = faulty(count=4, off_reads=off_reads).sequence(ENTER).load(frame(range(16), 64))
    found = zeros(window(wires.shift([0] * 64)), 64)
    assert [channel for channel in found if channel < 16] == [3]
    assert len(found) - 1 in zeros_found


def test_an_unchanged_channel_keeps_the_bit_of_its_shift_register():
    wires = faulty(off_reads="unchanged").sequence(ENTER).load(frame([3]))
    assert zeros(window(wires.shift([1] * 16)), 16) == [3]


@pytest.mark.parametrize(
    ("kind", "lit_when_dark", "lit_when_on"),
    [("open", [], [2]), ("short_to_supply", [], [2]), ("short_to_ground", [3], [2, 3])],
)
def test_fault_kinds(kind, lit_when_dark, lit_when_on):
    wires = chain().load(frame([2, 3]))
    wires.panel.inject(3, kind)
    assert (wires.on(), wires.panel.lit) == (lit_when_dark, bool(lit_when_dark))
    assert wires.picture()[0].nonzero()[0].tolist() == lit_when_dark
    assert wires.set(oe=0).on() == lit_when_on
    assert detect(wires) == [3]
    wires.panel.heal()
    assert (detect(wires), wires.on()) == ([], [])


def test_shorts_act_the_other_way_on_outputs_that_source():
    wires = chain("STV7610A").load([0] * 15 + [0b11]).set(oe=1)
    wires.panel.inject(0, "short_to_ground")
    wires.panel.inject(9, "short_to_supply")
    assert wires.on() == [1, 9]


def test_a_fault_belongs_to_its_row_and_a_row_without_power_reads_open():
    wires = sign(width=16, height=3, scan=3)
    wires.panel.inject_pixel((5, 1), "short_to_ground")
    wires.panel.inject(7)
    found = [detect(wires.set(rows=row)) for row in range(4)]
    assert found == [[7], [5, 7], [7], list(range(16))]
    assert [wires.set(rows=row).panel.lit for row in range(4)] == [False, True, False, False]
    assert wires.rules() == []


def test_outputs_with_no_led_read_open():
    assert detect(sign(width=13, height=1, layout={"unused_outputs": [0]})) == [0, 14, 15]


@pytest.mark.parametrize(
    ("chip", "vled", "led_vf", "found"),
    [
        ("STP16DP05", 4.3, 2.0, []),
        ("STP16DP05", 4.4, 2.0, range(16)),
        ("STP24DP05", 5.0, 2.5, []),
        ("STP24DP05", 5.0, [2.4, 3.0, 3.0], range(8)),
    ],
)
def test_a_high_led_supply_reads_as_shorts(chip, vled, led_vf, found):
    wires = chain(chip, vled=vled, led_vf=led_vf, data_flow="RGB")
    assert detect(wires, int(chip[3:5])) == list(found)


@pytest.mark.parametrize(("flow", "place"), [("RGB", 9), ("BGR", 9), ("BRG", 17), ("GRB", 1)])
def test_results_follow_the_data_flow(flow, place):
    wires = chain("STP24DP05", data_flow=flow)
    wires.panel.inject_pixel((1, 0, "g"))
    assert detect(wires, 24) == [place]


def test_results_follow_the_df_pins():
    wires = faulty("STP24DP05", [9], pins={"df0": 10, "df1": 11}).set(df0=0, df1=1)
    assert detect(wires, 24) == [17]


def test_a_pixel_without_a_colour_is_all_three_leds():
    wires = chain("STP24DP05")
    wires.panel.inject_pixel((2, 0))
    assert detect(wires, 24) == [2, 10, 18]


@pytest.mark.parametrize(
    ("bank_disabled", "oe", "found"),
    [
        ("no_test", 0b000, [3, 19]),
        ("no_test", 0b100, []),
        ("off", 0b100, [19]),
        ("fault", 0b100, [*range(8), 19]),
        ("driven", 0b100, [3, 19]),
        ("driven", 0b001, []),
    ],
)
def test_a_bank_whose_oe_stays_high(bank_disabled, oe, found):
    """Red is sent first, so blue has the first places."""
    options = {"bank_disabled": bank_disabled, "off_reads": "good"}
    wires = faulty("STP24DP05", (3, 19), pins={"oe": [5, 6, 7]}, **options)
    assert zeros(window(armed(wires, 24), oe=oe), 24) == found


@pytest.mark.parametrize(("dm_gives", "again"), [("one_result", []), ("many_results", [19])])
def test_a_second_window_while_dm_stays_low(dm_gives, again):
    wires = faulty("STP24DP05", pins={"dm": 20}, dm_gives=dm_gives).load([1] * 24).set(dm=0)
    assert [zeros(window(wires), 24) for _ in range(2)] == [[19], again]


def test_the_dm_pin_needs_no_sequence():
    wires = faulty("STP24DP05", pins={"dm": 20})
    for _ in range(2):
        assert wires.load([1] * 24).set(dm=0).panel.modes == ["detection"]
        assert window(wires).set(dm=1).panel.modes == ["normal"]
        assert zeros(wires, 24) == [19]


def test_dm_must_fall_before_oe_and_stay_low():
    late = faulty("STP24DP05", pins={"dm": 20}).load([1] * 24).set(oe=0).set(dm=0)
    assert zeros(window(late), 24) == []
    early = faulty("STP24DP05", pins={"dm": 20}).load([1] * 24).set(dm=0).set(oe=0).set(dm=1)
    assert zeros(window(early), 24) == []


@pytest.mark.parametrize(
    ("meaning", "channels", "levels"),
    [("running", [], [1, 0, 0, 1]), ("fault", [], [1, 0, 0, 1]), ("fault", [3], [1, 0, 0, 0])],
)
def test_error_flag(meaning, channels, levels):
    wires = faulty("STP24DP05", channels, pins={"ef": 21}, error_flag=meaning)
    seen = [wires.read("ef"), armed(wires, 24).read("ef"), window(wires).read("ef")]
    assert [*seen, wires.sequence(RESUME).read("ef")] == levels


def test_thermal_shutdown_darkens_one_chip_and_pulls_the_shared_flag():
    wires = chain("STP24DP05", 2, {"tf": 21}).load([1] * 48).set(oe=0)
    flags = []
    wires.panel.on_outputs = lambda: flags.append(wires.read("tf"))
    wires.panel.overheat(0)
    assert wires.on() == list(range(24, 48))
    assert detect(wires, 48) == list(range(24))
    wires.panel.overheat(1)
    wires.panel.overheat(0, False)
    assert flags == [0]
    wires.panel.overheat(1, False)
    assert flags == [0, 1]
    assert wires.set(oe=0).on() == list(range(48))


def test_a_cut_starves_the_rest_of_its_lane():
    wires = chain(count=3, pins={"sdi": [12, 13], "sdo": [20, 21]})
    wires.panel.cut(0, lane=1)
    assert (wires.load([3] * 48).panel.latched, wires.read()) == (list(range(64)), 0b01)
    wires.panel.cut(2)
    assert (wires.load([3] * 48).panel.latched, wires.read()) == (list(range(64)), 0b00)
    wires.panel.heal()
    assert (wires.load([3] * 48).panel.latched, wires.read()) == (list(range(96)), 0b11)


def test_bits_beyond_a_cut_drain_out_and_stop_at_the_next_cut():
    wires = chain(count=4).shift(frame([15, 16, 31, 47], 64))
    wires.panel.cut(0)
    wires.panel.cut(2)
    assert wires.load([0]).panel.latched == [17, 32]


def test_stuck_sdo():
    wires = chain().shift([1] * 16)
    for stuck, level in (0, 0), (None, 1):
        wires.panel.stick_sdo(stuck)
        assert wires.read() == level
    wires.panel.stick_sdo(1)
    assert wires.shift([0] * 16).read() == 1


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda panel: panel.inject(16), "no channel 16: use 0 to 15"),
        (lambda panel: panel.inject(-1), "no channel -1"),
        (lambda panel: panel.inject(0, row=1), "no row 1"),
        (lambda panel: panel.inject(0, "short"), "no fault 'short': use open"),
        (lambda panel: panel.inject_pixel((0, 1)), "no y 1"),
        (lambda panel: panel.inject_pixel((0, 0, "g")), "no LED"),
        (lambda panel: panel.cut(1), "no chip 1"),
        (lambda panel: panel.cut(0, lane=1), "no lane 1"),
        (lambda panel: panel.overheat(1), "no chip 1"),
        (lambda panel: panel.stick_sdo(2), "use 0, 1 or None"),
        (lambda panel: panel.exposure(chain().panel.mark(0), 1), "not from this panel"),
        (lambda _: chain("MBI5026").panel.force_detection_mode(), "no detection mode"),
        (lambda _: chain("STV7610A").panel.overheat(0), "no thermal shutdown"),
        (lambda _: chain("STV7610A", rext=1000), "no R_EXT table"),
        (lambda _: chain(first_result="late"), "use 'after' or 'before'"),
        (lambda _: Panel.for_chain("MAX7219", 1, PINS), "no simulated MAX7219"),
        (lambda _: Panel.for_chain("STP16DP05", 1, {"sdi": 3}), "pins has no 'clk'"),
        (lambda _: sign(width=17, height=1, chips=1), "raise chips"),
        (
            lambda _: sign(width=2, height=1, layout={"map": [[[0, 0]]]}).panel.inject_pixel(
                (1, 0)
            ),
            "no output drives",
        ),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(ValueError, match=message):
        misuse(chain().panel)
