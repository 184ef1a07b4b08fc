import json

import pytest

from fake_board import write_folder
from sample_content import bdf
from sign_samples import STATIC, show_of
from stpsign_host.bundle import board_files, load_with_names
from stpsign_host.convert.converted import ConvertedFont
from stpsign_host.folder import load_folder


def files_of(tmp_path, settings, text=None):
    folder = write_folder(tmp_path, STATIC, show=show_of("é"), settings=settings)
    return board_files(load_folder(folder), text)


def test_a_folder_in_the_boards_form(tmp_path):
    files = files_of(tmp_path, {}, "e\u0301")
    assert json.loads(files["sign.json"]) == {"format": 1, **STATIC}
    assert json.loads(files["show.json"])["items"] == [{"text": "é"}]
    assert json.loads(files["message.json"]) == {"format": 1, "text": "é"}
    assert files["dark.txt"] == b"1 1 5\n" + files["sign.json"]


def with_days(tmp_path, first, font):
    show = {"items": [{"text": "Hi"}, {"clock": "%a", "font": font}]}
    write_folder(tmp_path, STATIC, show=show, settings={"days": [first, *"MMDFSS"]})
    return board_files(load_with_names(tmp_path))


def test_a_clocks_font_keeps_the_letters_of_the_names(tmp_path, caplog):
    (tmp_path / "own.bdf").write_bytes(bdf({letter: ["#"] for letter in "MDFS星月"}))
    files = with_days(tmp_path, "月", "own.bdf")
    font = json.loads(files["show.json"])["items"][1]["font"]
    assert ConvertedFont.named(font, files).widths("星月").keys() == {"月"}
    assert "in days" not in caplog.text
    with_days(tmp_path, "月", "built-in")
    assert "a box for '月' in days" in caplog.text


def test_leftward_names_and_messages_are_turned_round(tmp_path):
    assert json.loads(with_days(tmp_path, "שני", "built-in")["settings.json"])["days"][0] == "ינש"
    message = json.loads(files_of(tmp_path, {}, "שני")["message.json"])
    assert (message["text"], message["direction"]) == ("ינש", "right")


def test_settings_as_people_save_them(tmp_path):
    untidy = '\ufeff{"Brightness": "0.5",\r\n"SENSOR": {"Pin": "GP26"}, "watchdog": "True"}'
    clean = {"format": 1, "brightness": 0.5, "sensor": {"pin": 26}, "watchdog": True}
    assert json.loads(files_of(tmp_path, untidy)["settings.json"]) == clean


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ('{\n"brigthness": 1}', "line 2, column 1: .*did you mean 'brightness'"),
        ({"format": 2}, "format 2"),
        ([], "keys and values"),
        ({"brightness": 50}, "from 0 to 1"),
        ({"schedule": {"24:00": 1}}, "'00:00' to '23:59'"),
        ({"schedule": {"late": 1}}, "'00:00' to '23:59'"),
        ({"schedule": {"7:00": 1, "07:00": 0}}, "is repeated"),
        ({"schedule": {"7:00": None}}, "brightness at 07:00"),
        ({"schedule": [1]}, "keys and values"),
        ({"sensor": {}}, "sensor pin"),
        ({"sensor": {"pin": 5}}, "oe has it"),
        ({"sensor": {"pin": 7}}, "ADC pin of the Raspberry Pi Pico: 26, 27, 28"),
        ({"sensor": {"pin": 26, "dark": 1}}, "away from dark"),
        ({"sensor": {"pin": 26, "minimun": 1}}, "did you mean 'minimum'"),
        ({"self_test_minutes": -1}, "from 0 to 7200"),
        ({"watchdog": 8}, "true or false"),
        ({"timezone": "Berlin"}, 'column 2: .*did you mean "Europe/Berlin"'),
        ({"timezone": "UTC+2"}, "the name of a place"),
        ({"timezone": 1}, "the name of a place"),
        ({"timezone": "../../etc/passwd"}, "the name of a place"),
        ({"timezone": "CET-1CEST,M13.5.0,M10.5.0"}, "a rule such as"),
        ({"days": ["Mo"]}, "a list of 7 names"),
        ({"months": "JFMAMJJASOND"}, "a list of 12 names"),
        ({"ds3231": True}, "keys and values"),
        ({"ds3231": {"sda": 16}}, "ds3231 scl"),
        ({"ds3231": {"sda": 16, "scl": 16}}, "sda has it"),
        ({"ds3231": {"sda": 16, "scl": 5}}, "oe has it"),
        ({"ds3231": {"sda": 26, "scl": 17}, "sensor": {"pin": 26}}, "the sensor has it"),
        ({"ds3231": {"sda": 16, "scl": 24}}, "an output of the Raspberry Pi Pico"),
        ({"program": "gone.py"}, "gone.py is not in"),
        ({"program": "sign.json"}, "a .py file beside"),
        ({"program": 3}, "the name of a file"),
    ],
)
def test_bad_settings_name_the_file_and_the_fix(tmp_path, settings, words):
    with pytest.raises(ValueError, match=f"^settings.json.*{words}"):
        files_of(tmp_path, settings)
