import json
import re

import pytest

from stpsign._plan.host import MODULES
from stpsign_host.bundle import board_files
from stpsign_host.check import check_sign
from stpsign_host.cli import main
from stpsign_host.folder import load_folder
from stpsign_host.profiles import all_profiles

DESIGNS = [
    (profile.name, chip)
    for profile in all_profiles()
    for chip in ("STP16DP05", "STP24DP05", "STV7610A", "MBI5026", "TLC5926")
    if chip != "STV7610A" or len(profile.default_pins["spare"]) >= 9
]


@pytest.mark.parametrize(("board", "chip"), DESIGNS)
def test_each_board_and_chip_gets_a_sound_folder_and_its_wiring(tmp_path, capsys, board, chip):
    path = tmp_path / "my café"
    assert main(["init", str(path), "--board", board, "--chip", chip, "--scan", "8"]) == 0
    folder, printed = load_folder(path), capsys.readouterr().out
    assert not check_sign(folder.config).errors
    assert {"show.json", "settings.json"} < board_files(folder).keys()
    for gpios in folder.config["pins"].values():
        for gpio in gpios if isinstance(gpios, list) else [gpios]:
            assert f"  GPIO {gpio} " in printed
    assert "10 kΩ" in printed
    assert ("level shifter" in printed) == (chip in ("STV7610A", "MBI5026"))


def test_the_wiring_names_package_pins(tmp_path, capsys):
    main(["init", str(tmp_path), "--chip", "stp24dp05btr", "--pin", "oe=GP6,7,8", "--pin", "tf=9"])
    printed = capsys.readouterr().out
    for line in ("GPIO 2   CLK (pin 4)", "GPIO 7   OE-G (pin 33)", "GPIO 9   TF (pin 8)"):
        assert line in printed


def init(path, capsys, options):
    assert main(["init", str(path), *options.split()]) == 0
    return load_folder(path).config, capsys.readouterr().out


def connector(printed):
    """What each pin goes to, from pin 1."""
    return " ".join(re.findall(r"^  pin \d+ +\S+ +(?:GPIO )?(\w+)", printed, re.M))


@pytest.mark.parametrize("name", MODULES)
def test_each_module_gets_a_sound_folder(tmp_path, capsys, name):
    config, printed = init(tmp_path, capsys, f"--module {name}")
    assert not check_sign(config).errors and "warning" not in printed and "chip" not in config
    assert config.get("depth") == 8 or not name.startswith("hub75")
    assert f"OE to {'ground' if name == 'p10' else '3.3 V'}" in printed


@pytest.mark.parametrize(
    ("options", "pins"),
    [
        ("HUB75_64x64", "0 1 2 ground 3 4 5 10 6 7 8 9 11 12 13 ground"),
        ("hub75-32x16 --colours bgr", "0 1 2 ground 3 4 5 ground 6 7 8 ground 11 12 13 ground"),
        (
            "p10 --board esp32 --width 96",
            "22 25 ground 26 ground nothing ground 18 ground 4 ground 23 ground nothing ground "
            "nothing",
        ),
        ("hub08-64x32", "ground 8 ground 9 ground 10 5 11 12 nothing 13 nothing ground 4 ground 2"),
        ("hub08-64x32-rg", "ground 8 ground 9 ground 10 5 11 12 13 14 15 ground 4 ground 2"),
    ],
)
def test_a_modules_connector_by_pin_number(tmp_path, capsys, options, pins):
    assert connector(init(tmp_path, capsys, f"--module {options}")[1]) == pins


def test_a_chain_of_modules_with_a_known_chip(tmp_path, capsys):
    config, printed = init(tmp_path, capsys, "--module hub75-64x32 --width 128 --chip fm6126a")
    assert (config["width"], config["height"], config["chip"]) == (128, 32, "FM6126A")
    assert "top right module" in printed and "R-EXT" not in printed


@pytest.mark.parametrize(
    ("options", "present", "absent"),
    [
        ("--chip 74HC595", ["GPIO 3   SER (pin 14)", "SRCLR (pin 10)", "anodes"], "R-EXT"),
        ("--chip TPIC6B595", ["GPIO 2   SRCK (pin 13)", "from G to", "level shifter"], "R-EXT"),
        ("--chip ICN2037", ["GPIO 2   CLK of", "924 Ω"], "(pin"),
        ("--chip FM6126A", ["GPIO 4   LE of", "see the datasheet"], "(pin"),
        ("--colours GRB", ["outputs: green, red, blue", "SDI (pin 2)"], "SRCLR"),
    ],
)
def test_other_home_made_boards(tmp_path, capsys, options, present, absent):
    config, printed = init(tmp_path, capsys, options)
    assert not check_sign(config).errors
    assert all(words in printed for words in present) and absent not in printed


def test_digits(tmp_path):
    assert main(["init", str(tmp_path), "--digits", "4"]) == 0
    assert load_folder(tmp_path).config["digits"] == 4


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--board uno", "pico"),
        ("--chip NE555", "STP16DP05"),
        ("--module hub75", "hub75-64x32"),
        ("--module p10 --width 40", "a multiple of the module's 32"),
        ("--module p10 --digits 4", "remove digits"),
        ("--module p10 --scan 8", "HUB12 connector has no C"),
        ("--module hub75-64x32 --chip ICN2053", "refreshes itself"),
        ("--module hub75-64x64 --board esp32", "--board pico"),
        ("--module hub75-64x32 --board esp32c3", "--board pico"),
        ("--colours rb", "'rgb' or 'rg'"),
        ("--width 0", "width is 0"),
        ("--digits 4 --width 8", "remove width"),
        ("--pin oe", "NAME=GPIO"),
        ("--pin oe=25", "25"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, capsys, options, words):
    assert main(["init", str(tmp_path / "sign"), *options.split()]) == 1
    assert words in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_an_existing_file_is_kept(tmp_path, capsys):
    (tmp_path / "Show.json").write_text("mine")
    assert main(["init", str(tmp_path)]) == 1
    assert "exists" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def ram_findings(path, capsys):
    main(["check", str(path), "--json"])
    report = json.loads(capsys.readouterr().out)
    return report["errors"] + [finding for finding in report["warnings"] if "RAM" in finding]


@pytest.mark.parametrize(
    ("options", "boards"),
    [
        ("--wifi", "pico_w"),
        ("--module hub75-64x32 --width 128", "pico"),
        ("--module hub75-64x32 --width 128 --wifi", "pico_w pico2_w"),
        ("--module hub75-64x64 --width 128 --wifi", "pico2_w"),
    ],
)
def test_check_finds_the_ram_on_the_board_that_init_chooses(tmp_path, capsys, options, boards):
    config, printed = init(tmp_path, capsys, options)
    assert config["board"] in boards.split() and not ram_findings(tmp_path, capsys)
    assert ("The board is pico2_w, since" in printed) == (config["board"] == "pico2_w")
    assert "module" not in config or config["depth"] >= 4


def test_a_board_that_is_given_gets_the_depth_that_fits(tmp_path, capsys):
    config, printed = init(tmp_path, capsys, "--module hub75-64x64 --wifi --board pico_w")
    assert f"The depth is {config['depth']}, since pico_w has too little RAM" in printed
    assert not ram_findings(tmp_path, capsys)


def test_a_board_that_is_too_small_is_refused_for_one_that_is_not(tmp_path, capsys):
    options = "--module hub75-64x64 --width 128 --depth 8 --wifi --board pico_w"
    assert main(["init", str(tmp_path), *options.split()]) == 1
    err = capsys.readouterr().err
    assert "RAM" in err and err.endswith("--board pico2_w\n") and not list(tmp_path.iterdir())


def test_too_little_ram_for_the_network_alone_is_checks_warning(tmp_path, capsys):
    _, printed = init(tmp_path, capsys, "--module hub75-64x64 --depth 8 --wifi --board pico_w")
    (shortage,) = ram_findings(tmp_path, capsys)
    assert f"warning: {shortage}. The sign fits with --board pico2_w" in printed
