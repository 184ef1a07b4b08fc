"""`stpsign doctor` on modules that differ from their sign file, answered from the light."""

import itertools
import json
import shutil
from pathlib import Path

import pytest

from command_bench import bench, library  # noqa: F401
from fake_board import ESP32, write_folder
from module_viewer import Viewer
from stpsign import Sign
from stpsign._plan.host import with_module
from stpsign_host.check._design import Design
from stpsign_host.cli import _examples, doctor
from stpsign_host.resources import BOARDS

# ruff: noqa: F811
pytestmark = pytest.mark.usefixtures("library")

HUB75 = {"board": "pico", "module": "hub75-32x16"}
OUTDOOR = {"board": "pico", "module": "hub75-32x16-s4"}
P10 = {"board": "pico", "module": "p10"}
WAVESHARE = {"sdi": [2, 3, 4, 5, 8, 9], "rows": [10, 16], "clk": 11, "le": 12, "oe": 13}
EVERYTHING = {
    "oe_active": "high",
    "data_active": "low",
    "scan": 4,
    "layout": {"zigzag": -16},
    "colours": "gbr",
}


@pytest.fixture
def clinic(bench, sign_rig, monkeypatch, capsys):
    """Wires a module, and returns its viewer. `rows` are all the address wires that it has."""

    def wire(sign, actual=None, rows=None, slips=(), **options):
        pins = Design(sign).every_pin()
        pins["rows"] = rows or pins["rows"]
        actual = {"pins": pins} | (actual or {})
        # A wrong description breaks the chips' limits, and no trial can avoid that.
        bench.rig = sign_rig(sign, actual=actual, allow_violations=True)
        bench.plug_in(**{"identity": ESP32} if sign["board"] == "esp32" else {})
        size = with_module(sign)["layout"]["panel"]
        size = size[:: -1 if sign.get("layout", {}).get("rotate", 0) % 180 else 1]
        viewer = Viewer(bench.rig, capsys, size, pins["rows"], slips, **options)
        monkeypatch.setattr("builtins.input", viewer)
        write_folder("folder", sign)
        return viewer

    return wire


def saved():
    return json.loads(Path("folder/sign.json").read_text())


def assert_repaired(bench, viewer, sign, keys):
    assert bench.run("doctor", "folder") == 0, bench.out
    assert saved() == sign | keys
    assert viewer.answers[-1] == "y" and "ok      layout" in bench.out
    deployed = json.loads(bench.files["sign/sign.json"])
    assert all(deployed[key] == keys[key] for key in keys if key != "pins") and bench.board.running


@pytest.mark.parametrize("sign", [HUB75, {"board": "pico", "module": "hub08-64x16-rg"}], ids=str)
def test_a_right_sign_takes_two_questions(bench, clinic, sign):
    viewer = clinic(sign)
    assert bench.run("doctor", "folder") == 0
    assert len(viewer.questions) == 2 and "sign.json describes it" in bench.out and saved() == sign
    bench.rig.assert_no_violations()


def test_everything_is_found_at_once(bench, clinic):
    viewer = clinic(HUB75, EVERYTHING)
    assert_repaired(bench, viewer, HUB75, EVERYTHING)
    assert "OE must now go to ground" in bench.out
    rules = {violation.rule for violation in bench.rig.panel.violations}
    assert "clock while LE is high" not in rules, "an unknown chip was sent a command"


@pytest.mark.slow
def test_the_scan_of_modules_on_two_chains_is_found(bench, clinic):
    sign = OUTDOOR | {"height": 32, "chains": 2}
    viewer = clinic(sign, {"scan": 8}, rows=[14, 15, 16])
    assert bench.run("doctor", "folder") == 0, bench.out
    assert (saved()["scan"], saved()["chains"], viewer.answers[-1]) == (8, 2, "y")


def test_an_indoor_fm6126a_that_was_sold_as_outdoor(bench, clinic):
    sign = OUTDOOR | {"pins": WAVESHARE}
    viewer = clinic(sign, {"chip": "FM6126A", "scan": 8}, rows=[10, 16, 18])
    pins = WAVESHARE | {"rows": [10, 16, 18]}
    assert_repaired(bench, viewer, sign, {"chip": "FM6126A", "scan": 8, "pins": pins})
    assert any("usually 18" in question for question in viewer.questions)


@pytest.mark.parametrize("board", ["pico", "esp32"])
def test_a_p10_with_both_polarities_wrong_is_never_overdriven(bench, clinic, monkeypatch, board):
    sign, actual = P10 | {"board": board}, {"data_active": "high", "oe_active": "low"}
    viewer = clinic(sign, actual, glance_ms=20)
    build, between_trials = Sign.from_config, []

    def slow_build(config):
        between_trials.append(bench.rig.run(5).peak_lit)
        return build(config)

    monkeypatch.setattr(Sign, "from_config", slow_build)
    assert_repaired(bench, viewer, sign, actual)
    assert between_trials and not any(between_trials)
    for light in viewer.exposures:
        assert light.longest_pulse_ns < 3e6  # a row's turn at 100 Hz is 2.5 ms
        assert light.pixels.max() < 1.05 and light.pixels.mean() < 0.55


def test_without_a_folder_the_keys_are_printed(bench, clinic):
    clinic(P10, {"layout": {"zigzag": -8}})
    assert bench.run("deploy", "folder") == 0
    before = bench.files
    assert bench.run("doctor") == 1 and '"zigzag": -8 in "layout"' in bench.out
    assert bench.files == before and saved() == P10 and bench.board.running


def test_an_example_is_not_edited(bench, clinic, monkeypatch, tmp_path):
    examples = shutil.copytree(BOARDS / "p10", tmp_path / "examples" / "p10").parent
    for module in (_examples, doctor):
        monkeypatch.setattr(module, "BOARDS", examples)
    text = (examples / "p10/sign.json").read_text()
    clinic(json.loads(text), {"data_active": "high"})
    assert bench.run("doctor", "p10") == 1 and '"data_active": "high"' in bench.out
    assert (examples / "p10/sign.json").read_text() == text


def assert_nothing_written(bench, sign, *words):
    assert bench.run("doctor", "folder") == 1
    assert all(each in bench.out for each in (*words, "Nothing was changed")), bench.out
    assert saved() == sign and bench.board.running


def test_a_dead_module(bench, clinic):
    clinic(HUB75)
    for channel in range(6 * 32):
        bench.rig.panel.inject(channel)
    assert_nothing_written(bench, HUB75, "5 V supply", "input connector", "refreshes itself")


def test_rows_on_a_shift_register(bench, clinic):
    clinic(HUB75, {"row_select": "shift"})
    assert_nothing_written(bench, HUB75, '"row_select": "shift"')


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "actual"),
    [
        ({}, {"row_select": "SM5368", "chip": "DP3246"}),
        ({"module": "hub75-64x32"}, {"row_select": "SM5266"}),
        ({"module": "hub75-32x32-s8"}, {"row_select": "SM5368", "layout": {"zigzag": -16}}),
        ({"row_select": "SM5368"}, {"row_select": "binary"}),
        ({"chip": "DP3246"}, {"chip": "FM6126A"}),
    ],
    ids=str,
)
def test_chips_and_row_drivers_are_found(bench, clinic, keys, actual):
    assert_repaired(bench, clinic(HUB75 | keys, actual), HUB75 | keys, actual)


@pytest.mark.slow
@pytest.mark.parametrize("chip", ["ICN2038S", "FM6127"])
def test_the_fm6126as_relatives_pass_for_it(bench, clinic, chip):
    assert_repaired(bench, clinic(HUB75, {"chip": chip}), HUB75, {"chip": "FM6126A"})


def test_an_address_line_that_is_not_wired(bench, clinic):
    clinic(OUTDOOR, {"scan": 8})
    assert_nothing_written(bench, OUTDOOR, "wire C to a free GPIO")


def test_an_address_line_on_a_gpio_that_is_taken(bench, clinic):
    clinic(OUTDOOR, {"scan": 8}, slips={5: "11"})
    assert_nothing_written(bench, OUTDOOR, "clk has it")


@pytest.mark.parametrize("slip", ["q", EOFError])
def test_stopping_part_way(bench, clinic, slip):
    clinic(P10, {"data_active": "high"}, slips={4: slip})
    assert_nothing_written(bench, P10, "stopped", "full power")


def test_an_answer_that_is_not_offered_is_asked_again(bench, clinic):
    viewer = clinic(P10, slips={0: "", 1: "maybe", 2: "YES"})
    assert bench.run("doctor", "folder") == 0
    assert len(set(viewer.questions[:3])) == 1 and len(viewer.questions) == 4


@pytest.mark.parametrize("options", [["--non-interactive"], []])
def test_with_nobody_to_look_nothing_is_claimed(bench, clinic, options):
    viewer = clinic(HUB75, {"colours": "bgr"}, slips={0: EOFError})
    assert bench.run("doctor", "folder", *options) == 0
    assert "3 not checked" in bench.out and "ok " not in bench.out.replace("look ", "")
    assert len(viewer.questions) == 1 - len(options) and saved() == HUB75
    bench.rig.assert_no_violations()


def test_detect_and_walk_send_a_module_no_command(bench, clinic, monkeypatch):
    clinic(HUB75)
    lit = []

    def answer(prompt):
        lit.append((prompt, bench.rig.art().index("R")))
        return "q"

    monkeypatch.setattr("builtins.input", answer)
    assert bench.run("doctor", "folder", "--walk") == 0
    assert lit == [("row 0, chip 0 OUT0: pixel (31, 0, 'r') ", 31)]
    assert bench.run("detect") == 1 and "a module cannot report dead LEDs" in bench.error()
    bench.rig.assert_no_violations()


def test_a_module_that_is_mounted_upside_down_is_left_to_layout(bench, clinic):
    clinic(P10, {"layout": {"rotate": 180}})
    assert bench.run("doctor", "folder") == 1 and saved() == P10
    assert "ok      module" in bench.out and "set rotate or mirror" in bench.out


@pytest.mark.slow
@pytest.mark.parametrize("actual", [EVERYTHING, {"chip": "FM6126A"}, {"colours": "rbg"}], ids=str)
def test_no_single_wrong_answer_is_written(bench, clinic, actual):
    viewer = clinic(HUB75, actual)
    assert_repaired(bench, viewer, HUB75, actual)
    for number, (question, right) in enumerate(zip(viewer.questions, viewer.answers, strict=True)):
        offered = question.splitlines()[-1].replace(",", " ").split()
        for wrong in set(offered) & set("yn124eirgbo") - {right}:
            clinic(HUB75, actual, slips={number: wrong})
            status = bench.run("doctor", "folder")
            assert saved() in (HUB75, HUB75 | actual), (number, wrong)
            assert status or saved() != HUB75 or (number, wrong) == (0, "y"), (number, wrong)


def differences(*choices):
    return [{k: v for each in row for k, v in each.items()} for row in itertools.product(*choices)]


def zigzags(scan, *sizes):
    return [{"scan": scan, "layout": {"zigzag": size}} for size in sizes]


POLARITIES = differences([{}, {"oe_active": "high"}], [{}, {"data_active": "low"}])
OTHER_POLARITIES = differences([{}, {"oe_active": "low"}], [{}, {"data_active": "high"}])
ASLEEP = differences([{"chip": "FM6126A"}], POLARITIES)
ORDERS = [{"colours": order} for order in ("rbg", "grb", "gbr", "brg", "bgr")]
ZIGZAGS = zigzags(4, 1, -2, 4, 8, -8, 16, -32) + zigzags(2, 8, -4)
CHAIN = {"width": 64, "height": 32, "layout": {"panel_order": "serpentine_flipped"}}
CASES = [
    *((HUB75, each) for each in differences([*POLARITIES, *ASLEEP], [{}, ZIGZAGS[4]])),
    *((HUB75, each) for each in [*ORDERS, *ZIGZAGS, {"scan": 4}]),
    *((HUB75 | {"colours": "brg"}, each) for each in ORDERS),
    *((P10, each) for each in differences(OTHER_POLARITIES, [{}, {"layout": {"zigzag": -16}}])),
    (HUB75 | {"chip": "FM6126A", "data_active": "low"}, ZIGZAGS[3] | {"data_active": "high"}),
    (HUB75 | {"data_active": "low"}, {"chip": "FM6126A", "data_active": "high"}),
    (HUB75 | {"chip": "ICN2037", "depth": 4}, {"chip": "FM6126A"}),
    (HUB75 | CHAIN, EVERYTHING),
    (HUB75 | CHAIN, ZIGZAGS[5] | ASLEEP[1]),
    (HUB75 | {"layout": {"rotate": 90}}, EVERYTHING),
    (HUB75 | {"module": "hub75-64x32", "depth": 8}, zigzags(8, -32)[0]),
    (HUB75 | {"module": "hub75-64x64"}, zigzags(16, 8)[0] | {"chip": "FM6126A"}),
    (OUTDOOR, {"layout": {"zigzag": 32}}),
    (P10 | {"width": 96}, {"oe_active": "low", "layout": {"zigzag": -8}}),
    (P10 | {"module": "hub08-64x32"}, {"data_active": "high"}),
    (P10 | {"module": "hub08-64x32-rg"}, {"colours": "gr", "oe_active": "high"}),
    (
        P10 | {"module": "hub08-64x16-rg", "board": "esp32"},
        {"colours": "gr", "data_active": "high"},
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize(("sign", "actual"), CASES, ids=str)
def test_each_difference_is_found(bench, clinic, sign, actual):
    viewer = clinic(sign, actual)
    layout = sign.get("layout", {}) | actual.get("layout", {})
    assert bench.run("doctor", "folder") == 0, bench.out
    assert saved() == sign | actual | ({"layout": layout} if layout else {})
    assert "ok      layout" in bench.out and len(viewer.questions) <= 20


@pytest.mark.slow
def test_default_data_pins_stay_put_when_the_scan_changes(bench, clinic):
    sign, actual = P10 | {"module": "hub08-64x16-rg"}, zigzags(8, 8)[0]
    pins = Design(sign).every_pin()
    kept = {"pins": {"rows": pins["rows"], "sdi": pins["sdi"]}}
    assert_repaired(bench, clinic(sign, actual), sign, actual | kept)


@pytest.mark.slow
def test_a_scan_that_the_board_cannot_reach_is_not_written(bench, clinic):
    sign = P10 | {"board": "esp32", "depth": 4}
    clinic(sign, {"scan": 16}, rows=[25, 26, 27, 32], glance_ms=20)
    assert_nothing_written(bench, sign, "with scan 16", "out of reach")
