import io
import json
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import stpsign
from command_bench import bench, library  # noqa: F401
from fake_board import ESP32, write_folder
from sign_samples import DIGITS, PINS, SCANNED, STATIC
from stpsign_host import render
from stpsign_host.remote.api import SignApi

# ruff: noqa: F811
pytestmark = pytest.mark.usefixtures("library")

COLOUR = STATIC | {"chip": "STP24DP05", "width": 8, "height": 2}
NO_SDO = STATIC | {"pins": {name: gpio for name, gpio in PINS.items() if name != "sdo"}}


def set_up(bench, sign, *faults):
    bench.wire(sign)
    bench.plug_in(**{"identity": ESP32} if sign is DIGITS else {})
    assert bench.deploy(sign=sign) == 0
    for pixel in faults:
        bench.rig.panel.inject_pixel(pixel, "open")


def steps(bench):
    lines = [line for line in bench.out.splitlines() if line.startswith(("ok ", "FAILED", "- "))]
    return {line[8:22].strip(): (line[:8].strip(), line[22:]) for line in lines}


def verdicts(bench):
    return " ".join(verdict for verdict, _ in steps(bench).values())


def test_detect_on_a_healthy_sign(bench):
    set_up(bench, STATIC)
    assert bench.run("detect") == 0
    assert bench.out == "No open or shorted LEDs.\n" and bench.board.running


def test_detect_lists_and_draws(bench):
    set_up(bench, SCANNED, (17, 1), (2, 6))
    assert bench.run("detect", "--picture", "--out", "faults.png") == 1
    lines = bench.out.splitlines()
    assert [(line.find("X"), len(line)) for line in lines[:8]] == [
        (x, 32) for x in (-1, 17, -1, -1, -1, -1, 2, -1)
    ]
    assert lines[8:] == [
        "2 open or shorted LEDs:",
        "  pixel (2, 6): chip 2 OUT2 (pin 7)",
        "  pixel (17, 1): chip 1 OUT1 (pin 6)",
    ]
    wanted = np.zeros((8, 32))
    wanted[1, 17] = wanted[6, 2] = 1
    saved, drawn = (np.asarray(image) for image in (Image.open("faults.png"), render.image(wanted)))
    assert saved[drawn == drawn.max()].min() > 2 * saved[drawn < drawn.max() / 4].max() > 0
    assert bench.board.running


@pytest.mark.parametrize(
    ("sign", "pixel", "fields"),
    [
        (STATIC, (3, 1), {"x": 3, "y": 1, "chip": 1, "output": "OUT3", "pin": 8}),
        (
            COLOUR,
            (7, 0, "g"),
            {"x": 7, "y": 0, "colour": "g", "chip": 0, "output": "G8", "pin": 47},
        ),
        (DIGITS, (6, 1), {"digit": 1, "segment": "g", "chip": 0, "output": "OUT14", "pin": 19}),
    ],
)
def test_detect_as_json(bench, sign, pixel, fields):
    set_up(bench, sign, pixel)
    assert bench.run("detect", "--json", "--out", "faults.png") == 1
    proof = {"confirmed": True, "doubt": "", "rows_confirmed": True}
    assert json.loads(bench.out) == {"format": 1, "ok": False, "faults": [fields]} | proof


def test_detect_draws_digits(bench):
    set_up(bench, DIGITS, (6, 1))
    bench.run("detect", "--picture")
    assert [line[:9] for line in bench.out.splitlines()[:3]] == [
        " _    _  ",
        "|_|  |X| ",
        "|_|. |_|.",
    ]


def test_detect_prints_the_log(bench):
    set_up(bench, STATIC, (3, 1))
    assert bench.run("detect", "--log") == 0 and "empty" in bench.out
    bench.board.play_firmware(bench.rig)
    bench.board.power_on()
    assert bench.run("detect", "--log") == 0 and "self-test: 1 faulty LED: (3, 1)" in bench.out


@pytest.mark.parametrize(
    ("sign", "words"),
    [
        (STATIC, "chain is broken"),
        (NO_SDO, "SDO is not wired"),
        (STATIC | {"chip": "TLC5926"}, "no open"),
    ],
)
def test_detect_says_why_it_cannot(bench, sign, words):
    set_up(bench, sign)
    bench.rig.panel.stick_sdo(1)
    assert bench.run("detect") == 1 and words in bench.error()
    assert bench.board.running


def test_doctor_deploys_a_folder_and_finds_nothing_wrong(bench):
    bench.wire(SCANNED)
    assert bench.run("doctor", write_folder("folder", SCANNED), "--non-interactive") == 0
    assert list(steps(bench)) == ["chain length", "outputs", "rows", "layout", "detection"]
    assert verdicts(bench) == "ok ok - - ok" and bench.board.running


@pytest.mark.parametrize(
    ("dead", "step", "words", "expected"),
    [
        ([(1, 1)], "detection", "1 open or shorted LED", "ok ok - - FAILED"),
        ([(3, y) for y in range(4)], "outputs", "chip 0 OUT3", "ok FAILED - - FAILED"),
        (
            [(x, y) for x in range(16, 32) for y in range(4)],
            "outputs",
            "on chip 1",
            "ok FAILED - - FAILED",
        ),
        ([(x, y) for x in range(32) for y in (2, 6)], "rows", "in row 2", "ok ok FAILED - FAILED"),
        (
            [(x, y) for x in range(32) for y in range(8)],
            "outputs",
            "LED supply",
            "ok FAILED - - FAILED",
        ),
    ],
)
def test_doctor_tells_faults_apart(bench, dead, step, words, expected):
    set_up(bench, SCANNED, *dead)
    assert bench.run("doctor", "--non-interactive") == 1
    assert words in steps(bench)[step][1] and verdicts(bench) == expected
    assert bench.board.running


def test_doctor_counts_the_chips(bench):
    set_up(bench, STATIC)
    bench.wire(STATIC | {"height": 6})
    assert bench.run("doctor", "--non-interactive") == 1
    assert "counts 6 chips and sign.json needs 8" in steps(bench)["chain length"][1]


def test_doctor_without_sdo_claims_nothing(bench):
    set_up(bench, NO_SDO)
    assert bench.run("doctor", "--non-interactive") == 0
    assert verdicts(bench) == "- - ok - -" and "4 not checked" in bench.out


def test_doctor_shows_chips_then_rows_and_takes_the_answers(bench, monkeypatch):
    set_up(bench, SCANNED)
    seen = []

    def look():
        rows, columns = np.nonzero(bench.rig.picture())
        lit = (sorted(set(rows.tolist())), len(set(columns.tolist())))
        if len(rows) and lit not in seen[-1:]:
            seen.append(lit)

    bench.rig.every(350, look)
    monkeypatch.setattr("sys.stdin", io.StringIO("Yes\nn\n\ny\n"))
    assert bench.run("doctor") == 1
    assert seen[:2] == [([0, 1, 2, 3], 16), ([4, 5, 6, 7], 16)]
    assert seen[2:6] == [([row, row + 4], 32) for row in range(4)]
    assert "FAILED  rows" in bench.out and "reorder the rows pins" in bench.out
    assert bench.out.count("solid top edge") == 2 and "1 step failed." in bench.out


@pytest.mark.parametrize(
    ("colours", "first_chips", "words", "art"),
    [
        ("grb", "GRB", "a blue diagonal", ["RRRR", ".B..", "G.B.", "...B"]),
        ("rg", "RG", "an amber diagonal", ["RRRR", ".Y..", "G.Y.", "...Y"]),
    ],
)
def test_doctor_on_colour_leds_and_one_colour_chips(
    bench, monkeypatch, colours, first_chips, words, art
):
    set_up(bench, SCANNED | {"width": 16, "height": 4, "colours": colours, "colour_by": "chip"})
    bench.rig.panel.inject_pixel((15, 3, "g"), "open")
    seen, last = [], []

    def look():
        lit = "".join(c for n, c in enumerate("RGB") if bench.rig.picture()[..., n].any())
        if lit and lit not in seen[-1:]:
            seen.append(lit)

    def answer(_prompt):
        last[:] = [line[:4] for line in bench.rig.art().splitlines()]
        return "y"

    bench.rig.every(350, look)
    monkeypatch.setattr("builtins.input", answer)
    assert bench.run("doctor") == 1 and verdicts(bench) == "ok ok ok ok FAILED"
    assert seen[: len(colours)] == list(first_chips) and last == art and words in bench.out
    assert "pixel (15, 3) green" in bench.out


def test_doctor_stops_asking_at_the_end_of_input(bench, monkeypatch):
    set_up(bench, DIGITS)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    assert bench.run("doctor") == 0
    assert "read 123456?" in bench.out and "1 not checked" in bench.out


def test_doctor_walks_the_leds(bench, monkeypatch):
    set_up(bench, STATIC)
    lit = []

    def answer(prompt):
        lit.append((prompt.strip(), bench.rig.art().index("#")))
        return "q" if len(lit) == 2 else ""

    monkeypatch.setattr("builtins.input", answer)
    assert bench.run("doctor", "--walk") == 0
    assert lit[1] == ("row 0, chip 0 OUT1 (pin 6): pixel (1, 0)", 1) and bench.board.running


@pytest.mark.parametrize(
    ("callback_us", "verdict", "text"),
    [(0, "ok", "100 Hz"), (1500, "FAILED", "53 Hz, not 100, so that the program keeps a third")],
)
def test_doctor_reports_the_rate_that_an_esp32_reaches(bench, callback_us, verdict, text):
    sign = {"board": "esp32", "chip": "STP16DP05", "width": 16, "height": 8, "scan": 8}
    bench.wire(sign)
    bench.plug_in(identity=ESP32)
    assert bench.deploy(sign=sign) == 0
    bench.rig.board.scheduler.callback_ns = callback_us * 1000
    assert bench.run("doctor", "--non-interactive") == (verdict != "ok")
    assert steps(bench)["refresh"][0] == verdict and steps(bench)["refresh"][1].startswith(text)


DIRECT = STATIC | {"width": 16, "height": 2, "scan": 2, "row_select": "direct"}
DIRECT["pins"] = PINS | {"rows": [8, 9]}


def test_doctor_passes_rows_that_detection_proves(bench):
    set_up(bench, DIRECT)
    assert bench.run("doctor", "--non-interactive") == 0 and verdicts(bench) == "ok ok ok - ok"
    assert f"stpsign {stpsign.__version__} on the board" in bench.out and not bench.err


def test_what_is_not_confirmed_does_not_pass(bench):
    bench.rig = bench._sign_rig(DIRECT, allow_violations=True)
    assert bench.deploy(sign=DIRECT) == 0
    bench.rig.panel.stick_wire("rows1", 1)
    assert bench.run("detect") == 1 and bench.out.startswith("Not confirmed: LEDs pass with")
    assert bench.run("detect", "--json") == 1
    assert {"ok": False, "confirmed": False, "faults": []}.items() <= json.loads(bench.out).items()
    assert bench.run("doctor", "--non-interactive") == 1 and verdicts(bench) == "ok - - - FAILED"


def test_an_earlier_releases_all_clear_proves_nothing(bench, monkeypatch):
    set_up(bench, STATIC)
    monkeypatch.delattr("stpsign.__version__")
    monkeypatch.setattr("stpsign.Sign.detect", lambda _: SimpleNamespace(ok=True, faults=[]))
    assert bench.run("detect") == 1 and "too old to notice a fault of LE or OE" in bench.out
    assert bench.run("doctor", "--non-interactive") == 1 and verdicts(bench) == "ok - ok - FAILED"
    assert "0.2.0 or earlier on the board" in bench.out and "stpsign deploy" in bench.error()


@pytest.mark.parametrize(
    ("version", "fix"), [("0.2.9", "stpsign deploy"), ("10.0.0", "install stpsign 10.0.0")]
)
def test_doctor_says_which_side_to_upgrade(bench, monkeypatch, version, fix):
    set_up(bench, STATIC)
    monkeypatch.setattr("stpsign.__version__", version)
    assert bench.run("doctor", "--non-interactive") == 0
    assert f"stpsign {version} on the board" in bench.out and fix in bench.error()


@pytest.mark.parametrize("fault", ["open:3,1", "swap:le,oe", "cut:0", "low:rows0"])
def test_a_simulated_sign_is_told_what_one_on_usb_is(bench, fault):
    bench.rig = bench._sign_rig(DIRECT, faults=[fault], allow_violations=True)
    assert bench.deploy(sign=DIRECT) == 0
    assert bench.run("doctor", "--non-interactive") == 1
    over_usb = bench.out.splitlines()[1:]
    bench.rig.close()
    assert bench.run("doctor", "folder", "--sim", "--non-interactive", "--fault", fault) == 1
    assert bench.out.splitlines() == [f"A simulated Raspberry Pi Pico, with {fault}", *over_usb]


def test_doctor_draws_a_simulated_signs_patterns(bench, monkeypatch):
    bench.rig.close()
    folder = write_folder("folder", SCANNED | {"width": 16, "height": 4})
    monkeypatch.setattr("sys.stdin", io.StringIO("y\nn\ny\n"))
    assert bench.run("doctor", folder, "--sim", "--fault", "swap:rows0,rows1") == 1
    sweep = bench.out.split("in order?\n")[1].split("  y, n")[0].split("\n")
    pictures = [sweep[at : at + 2] for at in range(0, 12, 3)]
    lit = [
        2 * line + "▀▄".index(text[0])
        for picture in pictures
        for line, text in enumerate(picture)
        if text.strip()
    ]
    assert lit == [0, 2, 1, 3] and "reorder the rows pins" in bench.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("doctor --sim", "--sim needs a sign"),
        ("doctor banner --fault open:le", "add --sim"),
        ("doctor banner --sim --port mock", "leave out --port"),
        ("doctor banner --sim --fault melt:1", "no fault 'melt:1': use open:X,Y, "),
        ("doctor banner --sim --fault open:32,0", "open:32,0: there is no x 32: use 0 to 31"),
        ("sim banner --fault swap:le,dm", "no wire 'dm': use sdi, clk, le, oe, sdo"),
    ],
)
def test_a_slip_in_simulating_is_named(bench, words, message):
    bench.rig.close()
    assert bench.run(*words.split()) == 1 and message in bench.error()


def test_sim_plays_a_sign_with_faults(bench):
    bench.rig.close()
    folder = write_folder("folder", STATIC, show={"items": [{"text": "Hi"}]})
    assert bench.run("sim", folder, "--fault", "short:3,1", "--fault", "open:0,0") == 1
    assert "2 faulty LEDs: (0, 0)" in bench.err


@pytest.mark.parametrize(
    ("keys", "status", "words"),
    [
        ({"confirmed": True}, 0, "No open or shorted LEDs.\n"),
        ({"confirmed": True, "rows_confirmed": False}, 0, "if every row lights"),
        ({"confirmed": False, "error": "not confirmed: look"}, 1, "Not confirmed: look."),
        ({}, 1, "Not confirmed: the board's stpsign is too old"),
    ],
)
def test_an_all_clear_over_the_network_must_be_confirmed(bench, monkeypatch, keys, status, words):
    replies = {
        "detect": {"count": 0, "places": []} | keys,
        "picture": {"width": 8, "height": 2, "digits": 0},
    }
    monkeypatch.setattr(SignApi, "_exchange", lambda _, __, route, *___: (200, replies[route]))
    assert bench.run("detect", "--host", "127.0.0.1", "--token", "secret-token") == status
    assert words in bench.out
