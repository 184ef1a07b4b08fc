import pytest

from stpsign_host.check import check_sign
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
