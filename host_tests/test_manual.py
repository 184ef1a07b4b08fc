"""Runs the examples in the README and docs/, and follows their links."""

import json
import re
import shlex
import subprocess
import sys
from unittest import mock

import pytest
from PIL import Image

from rigs import example
from sample_content import bdf
from stpsign_host import cli
from stpsign_host.resources import LIBRARY
from stpsign_host.rig import Rig

ROOT = LIBRARY.parent.parent
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TICKER = example("ticker")
CHAIN = example("banner", width=32, height=1)
COLOUR = example("colour")
PLASMA = example("plasma", height=1, scan=1, depth=1)
PLASMA["pins"] |= {"rows": [], "pol": 6}
# The hardware that a page's Python examples run on, from the example with that number onwards.
HARDWARE = {
    "README.md": {0: example("banner")},
    "api.md": {0: CHAIN, 1: TICKER, 4: CHAIN},
    "content.md": {0: TICKER | {"depth": 2, "refresh_hz": 100}},  # quick to simulate
    "effects.md": {0: TICKER | {"depth": 2, "refresh_hz": 100}},
    "stp24dp05.md": {0: COLOUR},
    "stv7610a.md": {0: PLASMA},
}
NEEDS_A_BOARD = ("deploy", "doctor", "say", "set", "detect")
# The file that a JSON example is, by a key in it.
FILES = {"items": "show.json", "wifi": "network.json", "chip": "sign.json", "module": "sign.json"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text("utf-8"), re.M | re.S)


def pages_with(language, *but):
    return [page for page in PAGES if blocks(page, language) and page not in but]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", pages_with("python", "testing.md"))
def test_python_examples(page, sign_rig, tmp_path):
    hardware, names = HARDWARE.get(page, {0: TICKER}), {}
    (tmp_path / "9x15B.bdf").write_bytes(bdf())
    for number, code in enumerate(blocks(page, "python")):
        if number in hardware:
            rig = sign_rig(hardware[number])
            (tmp_path / "sign.json").write_text(json.dumps(hardware[number]))
        if page in ("content.md", "effects.md") and not names:
            exec("from stpsign import Sign; sign = Sign.from_file()", names)
        exec(compile(code, f"{page}, example {number}", "exec"), names)
        rig.assert_no_violations()


def test_the_testing_page(tmp_path):
    in_pytest, *scripts = blocks("testing.md", "python")
    (tmp_path / "test_mine.py").write_text(in_pytest)
    for command in (["-m", "pytest", "-q", "test_mine.py"], *(["-c", code] for code in scripts)):
        result = subprocess.run([sys.executable, *command], capture_output=True, text=True)
        assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("page", pages_with("json", "check.md"))  # its own test runs that one
def test_json_examples_play(page, tmp_path):
    (tmp_path / "fonts").mkdir()
    (tmp_path / "fonts" / "9x15B.bdf").write_bytes(bdf())
    Image.radial_gradient("L").save(tmp_path / "logo.png")
    pins = {name: gpio for name, gpio in TICKER["pins"].items() if name != "sdo"}  # no self-test
    (tmp_path / "sign.json").write_text(json.dumps(TICKER | {"depth": 2, "pins": pins}))
    (tmp_path / "mine.py").write_text("async def main(app):\n    pass\n")
    for text in blocks(page, "json"):
        name = next((name for key, name in FILES.items() if f'"{key}"' in text), "settings.json")
        (tmp_path / name).write_text(text, "utf-8")
        assert cli.main(["sim", ".", "--seconds", "0.3", "--out", "sign.png"]) == 0


@pytest.mark.parametrize("page", pages_with("sh"))
def test_commands(page, capsys, monkeypatch):
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *words = shlex.split(line, comments=True)
        if program == "stpsign":
            needs_a_board = words[0] in NEEDS_A_BOARD and "--sim" not in words
            assert cli.main(words) == int(needs_a_board), line
            assert ("no board" in capsys.readouterr().err) == needs_a_board
        elif program == "make" and "-C" not in words:
            subprocess.run(["make", "--dry-run", *words], cwd=ROOT, check=True, capture_output=True)


def test_the_example_main_py_runs_the_sign():
    modules = {name: mock.Mock() for name in ("signboot", "network", "ntptime")}
    with mock.patch.dict(sys.modules, modules), Rig(TICKER):
        exec(blocks("firmware.md", "text")[0], {})
    modules["ntptime"].settime.assert_called_once()
    modules["signboot"].start.assert_called_once()


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", PAGES[page].read_text("utf-8")):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
