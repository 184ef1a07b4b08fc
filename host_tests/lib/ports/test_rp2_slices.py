"""The refresh with visual_hz, judged by the simulated LEDs' light."""

import re

import machine
import numpy as np
import pytest

from rigs import example, lit_pixels, seen, small, wired_sign
from stpsign import Sign

slow = pytest.mark.slow
THREE_OE = {"chip": "STP24DP05", "white_balance": [1, 0.3, 0.6], "pins": {"oe": [5, 6, 7]}}


def steady(board="pico", **changes):
    return small(board, depth=6, visual_hz=1920, refresh_hz=300) | changes


def is_sliced(rig):
    """Its cycle outlasts the gap, so the test has not been of a plain, faster pass."""
    return rig.panel.pass_ns > 1.5 * 1.2e9 / rig.config["visual_hz"]


def ramp(**changes):
    return steady(width=128, height=2, depth=8) | changes


def show_ramp(sign):
    sign.buffer[:] = bytes(n % 256 for n in range(len(sign.buffer)))
    sign.show()


def longest_gap_ms(rig):
    """Among the LEDs that have a quarter of the brightest one's light, over more than a cycle."""
    light = seen(rig)
    film = rig.panel.film(rig.now_ns)
    rig.run(1.3 * rig.panel.pass_ns / 1e6)
    return film.longest_gaps_ns(rig.now_ns)[light >= light.max() / 4].max() / 1e6


@pytest.mark.parametrize(
    "config, least_light",
    [
        (example("ticker", depth=12, visual_hz=1920), 0.75),
        pytest.param(example("hub75", depth=11, visual_hz=1920), 0.75, marks=slow),
        pytest.param(example("hub75", depth=12, visual_hz=3840, chip="ICN2037"), 0.7, marks=slow),
    ],
)
def test_deep_signs_are_steady_and_bright(sign_rig, config, least_light):
    rig, sign = wired_sign(sign_rig, config | {"refresh_hz": 100})
    show_ramp(sign)
    assert longest_gap_ms(rig) <= 1200 / config["visual_hz"]
    assert rig.picture().max() >= least_light
    assert 100 <= sign.refresh_hz <= 1e9 / rig.panel.pass_ns


def test_without_the_key_the_gap_is_most_of_a_pass(sign_rig):
    rig, sign = wired_sign(sign_rig, small(width=32, height=8, scan=8, depth=8, refresh_hz=100))
    show_ramp(sign)
    assert 9 < longest_gap_ms(rig) < 10


@pytest.mark.parametrize(
    "depth", [n if n in (1, 3, 9) else pytest.param(n, marks=slow) for n in range(1, 15)]
)
@pytest.mark.parametrize("scan", [1, 2])
def test_every_depth_has_exact_weights_and_no_gap(sign_rig, depth, scan):
    refresh_hz = 50 if depth > 12 else 150
    rig, sign = wired_sign(sign_rig, ramp(depth=depth, scan=scan, refresh_hz=refresh_hz))
    show_ramp(sign)
    if depth * scan > 1:
        assert longest_gap_ms(rig) <= 0.625
        assert 1e9 / rig.panel.pass_ns >= refresh_hz and (is_sliced(rig) or depth < 6)
    light, top = seen(rig).ravel(), 2**depth - 1
    if depth > 1:
        levels = np.round(np.arange(256) * top / 255)
        np.testing.assert_allclose(top * light / light.max(), levels, atol=0.1)


@pytest.mark.parametrize(
    "changes",
    [
        {"board": "pico2"},
        {"row_select": "shift", "scan": 4, "pins": {"rows": [8, 9]}},
        {"row_select": "direct", "scan": 4, "pins": {"rows": [1, 14, 6, 9]}},
        {"data_active": "low", "dead_time_ns": 3000},
        {"chip": "TLC5926", "clock_hz": 1_000_000},
        THREE_OE,
    ],
    ids=str,
)
def test_other_wirings(sign_rig, changes):
    rig, sign = wired_sign(sign_rig, steady(**changes))
    sign.line(0, 0, 3, 3, 0xFFFF)
    sign.show()
    assert longest_gap_ms(rig) <= 0.625 and is_sliced(rig)
    assert sorted(set(lit_pixels(rig))) == [(n, n) for n in range(4)]


@slow
@pytest.mark.parametrize(
    "changes",
    [
        {"chip": "ICN2038S"},
        {"chip": "FM6126A", "row_select": "SM5266"},
        {"row_select": "SM5368"},
        {"board": "pico2", "chains": 2, "height": 32},
    ],
    ids=str,
)
def test_bought_modules(sign_rig, changes):
    config = {"board": "pico", "module": "hub75-32x16", "depth": 7, "visual_hz": 1920}
    rig, sign = wired_sign(sign_rig, config | changes)
    sign.line(0, 0, sign.height - 1, sign.height - 1, 0xFFFF)
    sign.show()
    assert longest_gap_ms(rig) <= 0.625 and is_sliced(rig)
    assert sorted(set(lit_pixels(rig))) == [(n, n) for n in range(sign.height)]


def test_no_cycle_mixes_two_frames_and_show_outlasts_the_old_one(sign_rig):
    rig, sign = wired_sign(sign_rig, steady(), time_lapse=False)
    cycles = []
    rig.panel.on_pass = cycles.append
    for frame in range(16):
        sign.brightness = 1 if frame < 8 else 0.001
        sign.fill(0)
        sign.vline(frame % 8, 0, 4, 255)
        sign.show(wait=frame % 2)
        light = rig.run(0.7 + frame % 5 * 0.37).pixels
        if frame % 2:
            assert set(np.flatnonzero(light.any(axis=0))) <= {frame % 8}
    columns = [tuple(np.flatnonzero(light.any(axis=0))) for light in cycles if light.any()]
    assert set(columns) == {(column,) for column in range(8)}


@pytest.mark.parametrize(
    "changes, steps",
    [
        ({"refresh_hz": 200}, 5),
        pytest.param({"refresh_hz": 100, "depth": 12}, 14, marks=slow),
        pytest.param({"refresh_hz": 400}, 14, marks=slow),
        pytest.param({"refresh_hz": 100, "chip": "ICN2037", "visual_hz": 7000}, 14, marks=slow),
        pytest.param(
            {"refresh_hz": 100, "depth": 5, "visual_hz": 5000, "clock_hz": 8_000_000},
            14,
            marks=slow,
        ),
    ],
    ids=str,
)
def test_a_fade_is_smooth_in_order_and_never_flickers(sign_rig, changes, steps):
    config = ramp(width=32, height=8, scan=8, **changes)
    rig, sign = wired_sign(sign_rig, config)
    show_ramp(sign)
    white = seen(rig).max()
    assert is_sliced(rig)
    for brightness in np.geomspace(0.9, 0.0005, steps):
        sign.brightness = float(brightness)
        sign.show()
        light = seen(rig).ravel()
        assert light[255] == pytest.approx(brightness * white, rel=0.04)
        assert np.diff(light).min() > -1e-9
        assert len(np.unique(light.round(9))) >= 32 or brightness < 0.007
        assert rig.panel.pass_ns <= 1e7
        assert sign.refresh_hz == pytest.approx(1e9 / rig.panel.pass_ns, rel=0.03)
        if brightness >= 0.25:
            assert longest_gap_ms(rig) <= 1200 / config["visual_hz"]


@pytest.mark.parametrize("changes", [{}, THREE_OE], ids=str)
def test_white_is_visible_at_any_brightness_but_zero(sign_rig, changes):
    rig, sign = wired_sign(sign_rig, steady(**changes))
    sign.fill(0xFFFF)
    sign.show()
    white = seen(rig)
    for brightness in (1e-3, 1e-9):
        sign.brightness = brightness
        sign.show()
        assert 0 < seen(rig).min() < 0.002
    sign.brightness = 0
    rig.assert_dark()
    sign.brightness = 1
    np.testing.assert_allclose(seen(rig), white)


@pytest.mark.parametrize("brightness", [0.03, pytest.param(0.01, marks=slow)])
def test_dim_light_has_about_the_levels_that_it_has_without_the_key(sign_rig, brightness):
    levels = []
    for config in small(width=128, height=2, depth=8, refresh_hz=300), ramp():
        rig, sign = wired_sign(sign_rig, config)
        sign.brightness = brightness
        show_ramp(sign)
        levels.append(len(np.unique(seen(rig).round(9))))
    assert levels[1] >= levels[0] / 2


@pytest.mark.parametrize("budget_ma", [91, 400, 3000])
def test_the_current_budget_holds(sign_rig, budget_ma):
    rig, sign = wired_sign(sign_rig, ramp(width=256, rext=215, budget_ma=budget_ma))
    for value in (255, 128):
        sign.fill(value)
        sign.show()
        assert 0.9 * budget_ma < seen(rig).sum() * 90 / 2 <= budget_ma


@pytest.mark.parametrize("stop", ["stall_dma", "soft_reset"])
def test_a_stopped_scan_is_dark_and_can_start_again(sign_rig, stop):
    rig = sign_rig(steady(), oe_resistor=False, allow_violations=stop == "soft_reset")
    for phase in range(4):
        sign = Sign.from_config(steady())
        sign.fill(255)
        sign.show()
        assert rig.run(0.7 + phase / 7).channels.any()
        getattr(rig.board, stop)()
        rig.run(1)
        assert not rig.run(3).channels.any()


def test_show_reports_a_stall_and_then_recovers(sign_rig):
    rig, sign = wired_sign(sign_rig, steady())
    sign.show()
    rig.board.stall_dma()
    sign.pixel(0, 0, 255)
    with pytest.raises(OSError, match="the refresh has stopped"):
        sign.show()
    sign.show()
    assert lit_pixels(rig) == [(0, 0)]


def test_detection_finds_a_dead_led_and_the_picture_comes_back(sign_rig):
    rig, sign = wired_sign(sign_rig, steady())
    sign.pixel(1, 1, 255)
    sign.show()
    rig.panel.inject_pixel((5, 2))
    assert sign.detect().faults == [(5, 2)]
    assert lit_pixels(rig) == [(1, 1)] and is_sliced(rig)


@pytest.mark.parametrize("depth", [2, 6])
@pytest.mark.parametrize("cpu_hz", [48_000_000, 250_000_000])
def test_it_follows_a_new_frequency(sign_rig, cpu_hz, depth):
    rig, sign = wired_sign(sign_rig, steady(depth=depth))
    sign.pixel(1, 1, 255)
    sign.show()
    before = seen(rig).max()
    with sign.paused():
        machine.freq(cpu_hz)
    assert longest_gap_ms(rig) <= 0.625
    assert lit_pixels(rig) == [(1, 1)]
    assert 0.95 * before < rig.picture().max() <= 1.005 * before


def test_a_figure_out_of_reach_names_the_best_and_that_works(sign_rig):
    config = steady(width=128, visual_hz=100_000)
    rig = sign_rig(config)
    with pytest.raises(ValueError, match="visual_hz 100000 is out of reach") as refusal:
        Sign.from_config(config)
    best = int(re.search(r"set it to (\d+)", str(refusal.value))[1])
    with pytest.raises(ValueError, match="out of reach"):
        Sign.from_config(config | {"visual_hz": best + 1})
    sign = Sign.from_config(config | {"visual_hz": best})
    show_ramp(sign)
    assert longest_gap_ms(rig) <= 1200 / best


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"board": "esp32", "depth": 3}, "an ESP32's is by a timer: remove it, or use a Pico"),
        ({"refresh_hz": 90_000}, "set refresh_hz to"),
        ({"scan": 1, "depth": 1, "visual_hz": 5000}, "set it to 4800 or less"),
        ({"visual_hz": 0}, "visual_hz is 0"),
    ],
)
def test_refusals(sign_rig, changes, message):
    sign_rig(small(changes.get("board", "pico")))
    with pytest.raises(ValueError, match=message):
        Sign.from_config(steady(**changes))
