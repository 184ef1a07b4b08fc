# ruff: noqa: F811  (fixtures)
"""Shows with zones and live values, through the commands."""

import json

from command_bench import bench, library  # noqa: F401
from fake_board import write_folder
from rigs import example
from sign_samples import reading
from stpsign_host import bundle, preview
from stpsign_host.folder.simulated_flash import Start
from stpsign_host.resources import BOARDS

SIGN = example("p10")
BUS_STOP = """{"format": 1, "items": [
  {"zones": [
    {"box": [0, 0, 30, 16], "items": [{"clock": "%H:%M"}]},
    {"box": [32, 0, 64, 8], "items": [{"template": "Line 7: {bus} min"}]},
    {"box": [32, 8, 64, 8], "items": [
      {"text": [{"text": "Sale ", "colour": "red", "blink": true}, "today"]}]}
  ], "seconds": 30},
  {"countdown": "2027-01-01 00:00", "after": "Happy new year",
   "when": {"days": "mon-fri", "from": "07:00", "to": "19:00"}}
]}"""


def test_a_bus_stop_is_checked_and_deployed(bench, library):
    write_folder("stop", SIGN, show=BUS_STOP)
    assert bench.run("check", "stop") == 0 and bench.run("deploy", "stop") == 0
    assert json.loads(bench.files["sign/show.json"])["items"] == json.loads(BUS_STOP)["items"]


def test_typed_forms_reach_the_board_in_its_own(bench, library):
    span = {"Text": "Sale", "color": "teal"}
    item = {"text": [span], "seconds": "5s", "when": {"from": "7am", "to": "5:30 PM"}}
    show = {"items": [{"zones": [{"box": [0, 0, 96, 8], "items": ["Open", item]}]}]}
    assert bench.deploy(sign=SIGN, show=show) == 0
    bare, typed = json.loads(bench.files["sign/show.json"])["items"][0]["zones"][0]["items"]
    assert bare == {"text": "Open"}
    assert typed == {
        "text": [{"text": "Sale", "colour": "#008080"}],
        "seconds": 5,
        "when": {"from": "07:00", "to": "17:30"},
    }


def test_a_fault_in_a_zone_has_its_line_and_column(bench):
    write_folder("stop", SIGN, show=BUS_STOP.replace('{"template"', '{"scale": 2, "template"'))
    assert bench.run("check", "stop") == 1
    assert "line 4, column 39: item 1, zone 2, item 1: the font built-in is 14" in bench.error()


def test_a_value_is_shown_in_its_box_in_a_converted_font(tmp_path):
    zones = [{"box": [16, 8, 16, 8], "items": [{"template": "{word}"}]}]
    write_folder(tmp_path, SIGN, show={"defaults": {"font": "sans"}, "items": [{"zones": zones}]})
    playback = preview.still(bundle.load_with_names(tmp_path), 0.2, Start(None, {"word": "H"}))
    lit = playback.picture.reshape(16, 96, -1).max(axis=2) > 0.1
    assert not playback.problems and reading(lit) == reading(lit[8:, 16:32]) == "H"


def test_the_match_example_counts_a_goal(sign_rig):
    match = sign_rig.play(BOARDS / "match")
    match.rig.every(2000, lambda: None, passes=0)  # nobody looks at the LEDs
    match.run(0.1)
    match.values["away"] = "2"  # as `stpsign set` may give it
    match.rig.board.set_input(21, 0)
    match.run(1.1)
    assert [match.values[name] for name in ("home", "away", "seconds")] == [0, 3, 1]
