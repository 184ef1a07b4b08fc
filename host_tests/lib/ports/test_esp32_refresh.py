import contextlib
import linecache
import random
import sys
import time
from itertools import count

import machine
import numpy as np
import pytest

from rigs import example, lit_pixels, seen, small, wired_sign
from stpsign import Sign
from stpsign._plan.esp32 import check_pins
from stpsign._plan.host import KeyedValueError, plan_sign

LEVELS = small("esp32", width=16, height=8, scan=8, depth=4)


def show_levels(sign):
    for level in range(16):
        sign.vline(level, 0, sign.height, 17 * level)
    sign.show()


def slow_sign(sign_rig, config, callback_us):
    rig = sign_rig(config)
    rig.board.scheduler.callback_ns = callback_us * 1000
    return rig, Sign.from_config(config)


def watch(rig, sign, passes=4):
    """The light of some whole passes, and the share of the CPU that the program had meanwhile."""
    rig.run(2500 / sign.refresh_hz)
    before = rig.board.scheduler.busy_ns
    exposure = rig.run(passes * 1000 / sign.refresh_hz)
    return exposure.pixels, 1 - (rig.board.scheduler.busy_ns - before) / exposure.duration_ns


@pytest.mark.parametrize("board", ["esp32", "esp32s3", "esp32c3"])
@pytest.mark.parametrize("transport", ["spi", "gpio"])
def test_sixteen_levels_on_eight_rows(sign_rig, board, transport):
    rig, sign = wired_sign(sign_rig, LEVELS | {"board": board, "transport": transport})
    show_levels(sign)
    light = seen(rig)
    np.testing.assert_allclose(15 * light / light.max(), np.tile(range(16), (8, 1)), atol=0.05)
    assert 100 <= sign.refresh_hz == pytest.approx(1e9 / rig.panel.pass_ns, rel=0.01)


def test_grey_is_monotonic_at_every_brightness(sign_rig):
    rig, sign = wired_sign(sign_rig, LEVELS | {"height": 2, "scan": 2, "refresh_hz": 400})
    show_levels(sign)
    white = seen(rig).max()
    for brightness in [*np.geomspace(1, 0.0005, 15).tolist(), 0]:
        sign.brightness = brightness
        light = seen(rig)[0]
        assert (np.diff(light) >= -1e-9).all()
        assert light[15] == pytest.approx(white * brightness, abs=0.001)


def test_late_and_dropped_callbacks_only_ever_darken(sign_rig):
    rig, sign = wired_sign(sign_rig, LEVELS)
    show_levels(sign)
    steady = rig.run(100)
    chance = random.Random(1)
    rig.board.timer_jitter = lambda: chance.choice([0, 0, 40, 300, 2000, None])
    troubled = rig.run(500)
    assert troubled.longest_pulse_ns == pytest.approx(steady.longest_pulse_ns)
    assert (troubled.pixels <= steady.pixels * 1.03).all()
    levels = 15 * troubled.pixels / troubled.pixels.max(axis=1, keepdims=True)
    np.testing.assert_allclose(levels, np.tile(range(16), (8, 1)), atol=0.5)


@pytest.mark.parametrize("stop", ["callbacks", "soft reset"])
def test_a_stopped_scan_is_dark(sign_rig, stop):
    rig, sign = wired_sign(sign_rig, LEVELS)
    for phase in range(5):
        rig.board.timer_jitter = None
        sign = Sign.from_config(LEVELS)
        show_levels(sign)
        rig.run(phase * 0.27)
        if stop == "callbacks":
            rig.board.timer_jitter = lambda: None
        else:
            rig.soft_reset()
        rig.run(1)
        assert not rig.run(20).channels.any()


def test_parallel_lanes(sign_rig):
    rig, sign = wired_sign(sign_rig, small("esp32", width=16, pins={"sdi": [23, 13]}))
    sign.pixel(0, 0, 255)
    sign.pixel(15, 3, 255)
    sign.show()
    assert lit_pixels(rig) == [(0, 0), (15, 3)]


@pytest.mark.parametrize(
    "config, message",
    [
        (example("ticker", board="esp32", pins=None), "depth is 8: use at most 4 on an ESP32"),
        (LEVELS | {"refresh_hz": 400}, r"400 Hz is out of reach at depth 4: set refresh_hz to \d+"),
        (LEVELS | {"transport": "pio"}, "an ESP32 has no PIO"),
    ],
)
def test_what_an_esp32_cannot_do(sign_rig, config, message):
    rig = sign_rig(LEVELS)
    with pytest.raises(ValueError, match=message):
        Sign.from_config(config)
    assert rig.board.resources().timers == 0


@pytest.mark.parametrize(("board", "senders"), [("ESP32C3", 2), ("ESP32S3", 4), ("ESP32", 8)])
def test_a_refresh_has_no_more_oe_pins_than_rmt_senders(board, senders):
    def spec(pins):
        planned, _ = plan_sign(small(), board)
        planned.wiring.pins = {"oe": range(pins)}
        return planned

    check_pins(spec(senders))
    with pytest.raises(KeyedValueError, match=f"can refresh only {senders}") as error:
        check_pins(spec(senders + 1))
    assert error.value.key == ("pins", "oe")


@pytest.mark.parametrize("callback_us", [200, 321, 1500])
def test_slow_callbacks_stretch_the_slot_and_keep_the_light(sign_rig, callback_us):
    rig, sign = slow_sign(sign_rig, LEVELS, callback_us)
    show_levels(sign)
    light, free = watch(rig, sign)
    assert 1 / 3 <= free < 0.37
    assert 100 > sign.refresh_hz == pytest.approx(1e9 / rig.panel.pass_ns, rel=0.001)
    assert f" {int(sign.refresh_hz)} Hz" in repr(sign)
    white = sign._output._schedule.light
    np.testing.assert_allclose(light / white, np.tile(range(16), (8, 1)) / 15, atol=0.01)


def test_a_slot_longer_than_any_rmt_pulse_keeps_the_planes_weights(sign_rig):
    rig, sign = slow_sign(sign_rig, LEVELS | {"height": 2, "scan": 2}, 5000)
    show_levels(sign)
    light, free = watch(rig, sign)
    assert free >= 0.33
    np.testing.assert_allclose(15 * light / light.max(), np.tile(range(16), (2, 1)), atol=0.05)


def test_a_stretched_slot_keeps_the_current_budget(sign_rig):
    rig, sign = slow_sign(sign_rig, LEVELS | {"rext": 976, "budget_ma": 40}, 600)
    sign.fill(255)
    sign.show()
    assert 38 < watch(rig, sign)[0].sum() / 8 * sign.chip.current_ma(976) <= 40


def test_a_callback_that_is_slow_to_fire_does_not_wait_for_its_last_pulse(sign_rig, monkeypatch):
    monkeypatch.setattr("stpsign_host.shim.modules.esp32._WRITE_NS", 400_000)
    rig, sign = wired_sign(sign_rig, LEVELS | {"depth": 1})
    sign.fill(1)
    sign.show()
    light, free = watch(rig, sign)
    assert free > 0.6 and light.min() > 0.6
    assert sign.refresh_hz == pytest.approx(1e9 / rig.panel.pass_ns, rel=0.001)


def test_the_timing_is_dark_and_a_pause_repeats_it(sign_rig):
    rig, sign = wired_sign(sign_rig, LEVELS)
    show_levels(sign)
    planned_hz, (before, _) = sign.refresh_hz, watch(rig, sign)
    with sign.paused():
        machine.freq(80_000_000)
        rig.board.scheduler.callback_ns = 500_000
        mark = rig.panel.mark(rig.now_ns)
    assert not rig.panel.exposure(mark, rig.now_ns).channels.any()
    light, free = watch(rig, sign)
    assert free >= 1 / 3 and sign.refresh_hz < planned_hz / 2
    np.testing.assert_allclose(light, before, atol=0.001)
    with sign.paused():
        rig.board.scheduler.callback_ns = 0
    assert sign.refresh_hz == planned_hz


def test_a_sign_built_inside_a_callback_is_timed_too(sign_rig):
    config, signs = LEVELS | {"clock_hz": 1_000_000}, []
    rig = sign_rig(config)
    rig.board.spi(1).call_ns = 500_000
    rig.board.scheduler.schedule(lambda _: signs.append(Sign.from_config(config)), None)
    time.sleep_ms(1)
    show_levels(signs[0])
    assert 1 / 3 <= watch(rig, signs[0])[1] < 0.37
    assert signs[0].refresh_hz == pytest.approx(1e9 / rig.panel.pass_ns, rel=0.001)


@pytest.mark.parametrize("lanes", [[23, 13], [23, 13, 14, 15]])
def test_the_time_to_shift_several_lanes_counts(sign_rig, lanes):
    config = small("esp32", width=32, height=16 * len(lanes), scan=16, depth=1)
    config |= {"pins": {"sdi": lanes, "rows": [25, 26, 27, 32]}, "row_select": "binary"}
    rig, sign = slow_sign(sign_rig, config | {"clock_hz": 200_000}, 350)
    wanted = np.random.default_rng(1).integers(2, size=(sign.height, sign.width))
    for y, x in np.argwhere(wanted):
        sign.pixel(int(x), int(y), 1)
    sign.show()
    light, free = watch(rig, sign, passes=1)
    np.testing.assert_allclose(light / light.max(), wanted, atol=0.02)
    assert 1 / 3 <= free < 0.37
    assert sign.refresh_hz < 1e6 / (16 * 1.5 * (350 + 32 * 5))


@pytest.mark.parametrize("spi_us", [250, 400, 2000])
def test_callbacks_that_slow_down_later_still_leave_the_program_time(sign_rig, spi_us):
    rig, sign = wired_sign(sign_rig, LEVELS)
    show_levels(sign)
    rig.board.spi(1).call_ns = spi_us * 1000
    light, free = watch(rig, sign, passes=12)
    assert 0.3 < free < 0.37
    assert light[:, 1:].all()


def test_a_ctrl_c_on_any_line_of_a_callback_rests_the_refresh(sign_rig):
    rig, sign = wired_sign(sign_rig, small("esp32"))
    sign.fill(255)
    sign.show()
    rig.board.fail_at(10**9, interrupt := KeyboardInterrupt())
    code = type(sign._output)._tick.__code__

    def trace(frame, event, _argument):
        if frame.f_code is not code:
            return None
        # CPython has an instruction for `try` itself, ahead of its protection.
        line = linecache.getline(code.co_filename, frame.f_lineno)
        if event == "line" and "try:" not in line and next(lines) == chosen:
            raise interrupt
        return trace

    for chosen in range(30):  # noqa: B007
        lines, outer = count(), sys.gettrace()
        sys.settrace(trace)
        try:
            rig.run(6)
        finally:
            sys.settrace(outer)
        assert not rig.run(20).channels.any()
        time.sleep(1)
        assert watch(rig, sign, passes=1)[0].all()


@pytest.mark.parametrize("board", ["esp32", "esp32s3"])
@pytest.mark.parametrize("kind", [{"scan": 2, "depth": 2}, {"scan": 1, "depth": 1}], ids=str)
def test_a_chip_that_lights_while_oe_is_high(sign_rig, board, kind):
    sdi = [13, 14, 15, 16, 17, 18]
    pins = {"sdi": sdi, "clk": 2, "le": 4, "oe": 5} | ({"rows": [21]} if kind["scan"] > 1 else {})
    config = example("plasma", board=board, width=96, height=kind["scan"], pins=pins, **kind)
    rig, sign = wired_sign(sign_rig, config | {"refresh_hz": 100})
    assert sign.chip.lit_level == 1
    sign.pixel(5, 0, 255)
    sign.show()
    full = seen(rig).max()
    sign.brightness = 0.25
    assert lit_pixels(rig) == [(5, 0)]
    assert rig.picture().max() == pytest.approx(full / 4, rel=0.02)

    def stays_low():
        rig.run(4)
        return not any(rig.run(0.1) and machine.Pin(5).value() for _ in range(40))

    assert not stays_low()
    with sign.paused():
        assert stays_low()
    for operation in range(1, 12):
        sign.show()
        rig.board.fail_at(operation, KeyboardInterrupt)
        with contextlib.suppress(KeyboardInterrupt):
            sign.deinit()
        rig.board.fail_at(0, None)
        sign.deinit()
        assert stays_low()
        sign = Sign.from_config(config | {"refresh_hz": 100})
        sign.fill(255)
        sign.brightness = 0.5
    sign.show()
    rig.soft_reset()
    assert stays_low()


def test_a_ctrl_c_that_a_callback_swallows_rests_the_refresh(sign_rig):
    rig, sign = wired_sign(sign_rig, LEVELS)
    show_levels(sign)
    rig.board.fail_at(1, KeyboardInterrupt)
    rig.run(2)
    assert not rig.run(900).channels.any()
    sign.show()
    assert seen(rig)[:, 1:].all()


def test_corrected_pins_work_after_a_soft_reset(sign_rig):
    config = small("esp32", scan=1, depth=1)
    rig = sign_rig(config, allow_violations=True)
    Sign.from_config(config | {"pins": {"clk": 4, "le": 18}})
    rig.soft_reset()
    sign = Sign.from_config(config)
    sign.pixel(2, 1, 1)
    sign.show()
    assert lit_pixels(rig) == [(2, 1)]
