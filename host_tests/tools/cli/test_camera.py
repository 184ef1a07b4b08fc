"""What check, init and sim make of visual_hz."""

import json
import re

import numpy as np
import pytest
from PIL import Image

from rigs import small, wired_sign
from stpsign_host import cli
from stpsign_host.check import check_sign
from stpsign_host.preview import Eye

SIGN = small(width=16, height=8, scan=8, depth=6, refresh_hz=200)


def white(sign_rig, config):
    rig, sign = wired_sign(sign_rig, config)
    sign.fill(255)
    sign.show()
    return rig, sign


def run(tmp_path, config, command, *options):
    (tmp_path / "sign.json").write_text(json.dumps(config))
    return cli.main([command, str(tmp_path), *options])


@pytest.mark.slow
def test_check_reports_the_gap_and_the_light_that_the_leds_give(sign_rig, tmp_path, capsys):
    assert run(tmp_path, SIGN | {"visual_hz": 1920}, "check") == 0
    printed = capsys.readouterr().out
    gap_ms = float(re.search(r"on camera +19\d\d Hz: no dark gap over (\S+) ms", printed)[1])
    lights = re.search(r"(\d+)% of a row's time; (\d+)% without visual_hz", printed).groups()
    for config, light in zip([SIGN | {"visual_hz": 1920}, SIGN], lights, strict=True):
        rig, sign = white(sign_rig, config)
        sign.pixel(0, 0, 64)
        sign.show()
        film = rig.panel.film(rig.now_ns)
        rig.run(12)
        assert 100 * rig.picture().max() == pytest.approx(int(light), abs=1.5)
        promised_ms = gap_ms if "visual_hz" in config else 1200 / check_sign(config).visual_hz
        assert 0.9 * promised_ms < film.longest_gaps_ns(rig.now_ns).max() / 1e6 <= promised_ms


def test_check_names_the_best_figure(tmp_path, capsys):
    assert run(tmp_path, SIGN | {"visual_hz": 99_000}, "check") == 1
    best = int(re.search(r"error: .*set it to (\d+) or less", capsys.readouterr().out)[1])
    assert not check_sign(SIGN | {"visual_hz": best}).errors
    assert check_sign(SIGN | {"visual_hz": best + 1}).errors


@pytest.mark.parametrize(
    "options, visual_hz",
    [
        ("--scan 8", 1920),
        ("--depth 8", 1920),
        ("--module hub75-64x64 --depth 8", 960),  # 1920 would cost it too much light
        ("", None),
        ("--scan 8 --board esp32", None),
    ],
)
def test_init_steadies_a_sign_that_a_pico_refreshes(tmp_path, options, visual_hz):
    assert cli.main(["init", str(tmp_path), *options.split()]) == 0
    assert json.loads((tmp_path / "sign.json").read_text()).get("visual_hz") == visual_hz


def photograph(sign_rig, config, shutter_s, brightness=1):
    rig, sign = white(sign_rig, config)
    sign.brightness = brightness
    camera = Eye(rig, shutter_s)
    rig.settle()
    return camera.look()


def test_a_short_shutter_sees_dark_lines_unless_the_sign_is_steady(sign_rig):
    banded = photograph(sign_rig, SIGN, 1 / 1000)
    assert banded.min() == 0 and banded.max() > 2 and not np.ptp(banded, axis=1).any()
    assert photograph(sign_rig, SIGN | {"visual_hz": 1920}, 1 / 1000).min() > 0.5


@pytest.mark.parametrize("config", [SIGN, small(scan=1, depth=1)], ids=["scanned", "static"])
def test_a_long_shutter_sees_what_an_eye_does(sign_rig, config):
    np.testing.assert_allclose(photograph(sign_rig, config, 1 / 10, 0.5), 0.5, rtol=0.02)


def test_sim_draws_through_the_shutter(tmp_path):
    (tmp_path / "show.json").write_text(json.dumps({"items": [{"text": "HH"}]}))
    config, out = SIGN | {"depth": 1}, tmp_path / "seen.png"
    light = []
    for shutter in ("1/10", "0.0005"):
        options = "--seconds", "0.1", "--shutter", shutter, "--out", str(out)
        assert run(tmp_path, config, "sim", *options) == 0
        light.append((np.asarray(Image.open(out).convert("L")) > 100).sum())
    assert light[1] < 0.6 * light[0]


@pytest.mark.parametrize("shutter", ["fast", "1000", "0", "1/0", "nan"])
def test_sim_refuses_a_shutter_that_is_not_a_short_time(tmp_path, capsys, shutter):
    assert run(tmp_path, SIGN, "sim", "--shutter", shutter) == 1
    assert "such as 1/1000" in capsys.readouterr().err
