import json

import numpy as np
import pytest

from rigs import seen
from stpsign import Sign
from stpsign_host.check import check_sign
from stpsign_host.cli import main
from stpsign_host.profiles import all_profiles, load_profile


@pytest.mark.parametrize("profile", all_profiles(), ids=lambda profile: profile.name)
def test_a_boards_default_pins_suit_it(profile):
    sign = {"board": profile.name, "chip": "STP16DP05", "width": 16, "height": 8, "scan": 8}
    report = check_sign(sign)
    assert report.errors + report.warnings == []
    assert {*profile.input_only_pins, *profile.strapping_pins, *profile.adc_pins} <= {*profile.pins}


@pytest.mark.parametrize(
    ("spelling", "name"),
    [("ESP32-S3", "esp32s3"), ("Raspberry Pi Pico W", "pico_w"), ("Pico 2", "pico2")],
)
def test_a_board_is_found_by_name_or_title(spelling, name):
    assert load_profile(spelling).name == name


def test_an_unknown_board_is_refused_with_the_known_ones():
    with pytest.raises(ValueError, match=r"board is 'uno': use one of esp32, .*pico_w"):
        load_profile("uno")


def test_a_matrixportal_s3_drives_a_module_from_its_own_connector(tmp_path, capsys, sign_rig):
    folder = str(tmp_path)
    assert main(["init", folder, "--board", "matrixportal_s3", "--module", "hub75-64x32"]) == 0
    assert main(["check", folder]) == 0
    assert "No errors or warnings" in capsys.readouterr().out
    assert main(["sim", folder, "--text", "Hi", "--seconds", "0.1"]) == 0
    assert "█" in capsys.readouterr().out

    # The panel is wired as Adafruit's Protomatter has it, and the sign names only the board.
    wired = {
        "sdi": [42, 41, 40, 38, 39, 37],
        "rows": [45, 36, 48, 35],
        "clk": 2,
        "le": 47,
        "oe": 14,
    }
    written = json.loads((tmp_path / "sign.json").read_text())
    assert written["pins"] == wired
    config = {"board": "matrixportal_s3", "module": "hub75-64x32"}
    rig = sign_rig(config | {"pins": wired})
    with Sign.from_config(config) as sign:
        sign.pixel(60, 27, sign.rgb(0, 0, 255))
        sign.show()
        assert np.argwhere(seen(rig)).tolist() == [[27, 60, 2]]
