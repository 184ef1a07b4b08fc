"""The column and row drivers that are on bought modules, as the simulated LEDs show them."""

import numpy as np
import pytest

from rigs import seen, wired_sign
from stpsign import Sign
from stpsign._plan.host import plan_schedule, plan_sign
from stpsign_host.check import check_sign
from stpsign_host.folder import tidy_sign

CHIPS = ["FM6124", "ICN2038S", "FM6127", "DP3246", "DP5125", "SM16208", "TC5020A", "MBI5124"]
SMALL = {"width": 16, "height": 16, "scan": 8, "lanes": 6, "colours": "rgb"}
TALL = SMALL | {"height": 64, "scan": 32}
TWO_CHAINS = {"sdi": list(range(4, 16)), "rows": [1, 2, 16], "clk": 17, "le": 18, "oe": 21}
slow = pytest.mark.slow


def sign_file(module=SMALL, **keys):
    return {"board": "pico", "module": module, "depth": 2, "gamma": "linear"} | keys


def error_of_noise(rig, sign):
    """How far the light is from a random picture, as a share of white."""
    top = 2**sign.depth - 1
    levels = np.random.default_rng(5).integers(top + 1, size=(sign.height, sign.width, 3))
    for y, x in np.ndindex(sign.height, sign.width):
        sign.pixel(x, y, sign.rgb(*(int(level) * 255 // top for level in levels[y, x])))
    sign.show()
    picture = seen(rig)
    return np.abs(picture / (picture.max() or 1) - levels / top).max()


@pytest.mark.parametrize("board", ["pico", pytest.param("esp32s3", marks=slow)])
@pytest.mark.parametrize("chip", ["FM6126A", *CHIPS])
def test_each_chip_shows_its_picture(sign_rig, chip, board):
    assert error_of_noise(*wired_sign(sign_rig, sign_file(chip=chip, board=board))) < 0.02


@pytest.mark.parametrize("board", ["pico", pytest.param("esp32s3", marks=slow)])
@pytest.mark.parametrize("kind", ["SM5368", "SM5266"])
def test_each_row_driver_shows_its_picture_after_a_pause_too(sign_rig, kind, board):
    keys = {"depth": 1, "refresh_hz": 50} if board != "pico" else {}
    config = sign_file(TALL, chip="DP3246", row_select=kind, board=board, **keys)
    rig, sign = wired_sign(sign_rig, config)
    assert error_of_noise(rig, sign) < 0.02
    rig.run(0.7)  # to stop between the first row and the last
    with sign.paused():
        rig.assert_dark()
    assert error_of_noise(rig, sign) < 0.02


@slow
@pytest.mark.parametrize(
    "keys",
    [
        {"pins": {"rows": [14, 9, 10]}, "row_select": "SM5368"},  # CLK, LE and OE are between
        {"pins": {"rows": [6, 7, 8, 9, 10]}, "row_select": "SM5368", "board": "pico2"},
        {"module": SMALL | {"lanes": 1, "colour_by": "output"}, "board": "esp32", "depth": 1},
        {"module": SMALL | {"lanes": 3, "scan": 16}, "clock_hz": 1_000_000},
        {"module": SMALL | {"height": 2, "scan": 1}, "depth": 1},
        {"chains": 2, "height": 32, "row_select": "SM5368"},
        {"chains": 2, "height": 32, "board": "esp32s3", "depth": 1, "pins": TWO_CHAINS},
    ],
    ids=str,
)
def test_a_latch_of_three_clocks_on_other_wirings(sign_rig, keys):
    assert error_of_noise(*wired_sign(sign_rig, sign_file(chip="ICN2038S") | keys)) < 0.02


@slow
@pytest.mark.parametrize("kind", ["SM5368", "SM5266"])
@pytest.mark.parametrize("brightness", [1, 0.05])
def test_row_drivers_keep_their_place_through_sub_frames(sign_rig, kind, brightness):
    keys = {"chip": "ICN2038S", "row_select": kind, "depth": 8, "visual_hz": 3840}
    rig, sign = wired_sign(sign_rig, sign_file(SMALL | {"height": 32, "scan": 16}, **keys))
    sign.brightness = brightness
    assert error_of_noise(rig, sign) < 0.04 and sign.refresh_hz < 2000


@pytest.mark.parametrize("keys", [{"chip": "ICN2038S"}, {"row_select": "SM5266"}], ids=str)
def test_the_planned_rate_and_light_are_those_on_the_pins(sign_rig, keys):
    rig, sign = wired_sign(sign_rig, sign_file(refresh_hz=12000, **keys))
    sign.fill(0xFFFF)
    sign.show()
    light = seen(rig).mean()
    assert 1e9 / rig.panel.pass_ns == pytest.approx(sign.refresh_hz, rel=0.02)
    assert light == pytest.approx(check_sign(rig.config).light, rel=0.02)


@pytest.mark.parametrize(
    ("keys", "actual"),
    [
        ({"chip": "FM6124"}, {"chip": "ICN2038S"}),  # the right writes, but a plain latch
        ({"chip": "FM6126A"}, {"chip": "DP3246"}),  # the right latch, but another's writes
        ({"chip": "FM6126A"}, {"chip": "MBI5124"}),
        ({"row_select": "SM5266"}, {"row_select": "SM5368"}),
        ({}, {"row_select": "SM5266"}),
    ],
    ids=str,
)
def test_another_chips_settings_do_not_give_the_picture(sign_rig, keys, actual):
    rig = sign_rig(sign_file(**keys), actual=actual, allow_violations=True)
    assert error_of_noise(rig, Sign.from_config(rig.config)) > 0.9


@pytest.mark.parametrize(
    "marking",
    [
        "ICND2053AP",
        "FM6353Q",
        "mbi5153gp",
        "MBI6024GP",
        "RUL6024",
        "HX6158SP",
        "DP3364S",
        "ICND1065L",
    ],
)
def test_a_chip_that_refreshes_itself_is_refused_with_what_to_buy(marking):
    with pytest.raises(ValueError, match=r"ICN2037, FM6124 or ICN2038S.*refreshes itself"):
        check_sign(tidy_sign(sign_file(chip=marking)))


@pytest.mark.parametrize(
    ("key", "marking", "name"),
    [
        ("chip", "fm6124dj", "FM6124"),
        ("chip", "ICND2038SFN-01", "ICN2038S"),
        ("chip", "FM6126Q", "FM6126A"),
        ("chip", "TC5020AP", "TC5020A"),
        ("chip", "SM16208SJ", "SM16208"),
        ("row_select", "sm5368ps", "SM5368"),
        ("row_select", "SM5266PH", "SM5266"),
    ],
)
def test_a_name_is_taken_as_it_is_marked(key, marking, name):
    config = tidy_sign(sign_file(**{key: marking}))
    assert config[key] == name and not check_sign(config).errors


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"chip": "SM5368PS"}, '"row_select": "SM5368"'),
        ({"row_select": "SM5368", "pins": {"rows": [6, 7]}}, "pins for A to C"),
        ({"row_select": "SM5266", "module": TALL, "pins": {"rows": [6, 7, 8, 9]}}, "A to E"),
        ({"row_select": "SM5266", "module": SMALL | {"height": 20, "scan": 10}}, "multiple of 8"),
        ({"row_select": "SM5368", "row_active": "low"}, "remove row_active"),
        ({"row_select": "SM5368", "pins": {"rows": [10, 16, 18]}}, "among 6 consecutive"),
        ({"chip": "DP3246", "pins": {"sdi": [0, 1, 2, 3, 4, 16]}}, "among 8 consecutive"),
    ],
    ids=str,
)
def test_what_cannot_work_is_refused_with_its_fix(keys, words):
    with pytest.raises(ValueError, match=words):
        plan_schedule(plan_sign(sign_file() | keys)[0], 125_000_000)
