"""The verdict on RAM and flash, as far as it can be tested without an emulator.

host_tests/pico/test_ram_verdict.py holds it against real heaps.
"""

import ast
import importlib.util
import json

import numpy as np
import pytest
from PIL import Image

from fake_board import write_folder
from sign_samples import STATIC, show_of
from stpsign_host import board_code, bundle, flash_image, mpy
from stpsign_host.board.contents import code_files, load_checked, sign_files, with_record
from stpsign_host.check import ram
from stpsign_host.folder import load_folder
from stpsign_host.profiles import load_profile
from stpsign_host.resources import BOARDS
from stpsign_host.review import review

MEASURE_AGAIN = "the figures are stale: run `python -m stpsign_lab.bench.ram_figures`"
NETWORK = {"name": "door", "token": "token-for-the-tests", "wifi": {"ssid": "shop"}, "ntp": False}
WIRELESS = STATIC | {"board": "pico_w"}
HUB75 = {"board": "pico_w", "module": "hub75-64x32", "width": 64, "height": 32}
# Each item says which of these it loads, so they may come and go between measurements.
OF_ITEMS = ("stpsign._kinds.", "stpsign._scenes.")


def reviewed(path, sign, **files):
    return review(load_folder(write_folder(path, sign, **files)))


class TestTheFiguresAreOfThisCode:
    def test_no_module_has_come_or_gone(self):
        changed = ram.modules_of(False).keys() ^ ram.measured().measured_code.keys()
        assert not [name for name in changed if not name.startswith(OF_ITEMS)], MEASURE_AGAIN

    @pytest.mark.parametrize("name", ram.measured().parts)
    def test_no_part_has_been_rewritten(self, name):
        """Its code is costed anew, but the data that the code keeps is not."""
        figures, now = ram.measured(), ram.modules_of(False)
        sizes = [
            (figures.measured_code[module], now[module].code_bytes if module in now else 0)
            for module in figures.parts[name].modules
        ]
        change = sum(abs(old - new) for old, new in sizes)
        assert change <= 400 + 0.05 * sum(old for old, _ in sizes), MEASURE_AGAIN

    def test_what_a_loaded_module_imports_at_its_top_is_counted(self):
        parts, code = ram.measured().parts.values(), board_code.compiled("armv6m")
        counted = {module for part in parts for module in part.modules}
        known = ram.modules_of(False).keys() - {"microdot"}
        paths = {mpy.module_name(path): path for path in code}
        for module in counted & known:
            (source,) = board_code.sources_of([paths[module]]).values()
            package = paths[module].rpartition("/")[0].replace("/", ".")
            for node in ast.parse(source).body:
                if isinstance(node, ast.ImportFrom):
                    start = "." * node.level + (node.module or "")
                    name = importlib.util.resolve_name(start, package)
                    names = {name, *(f"{name}.{alias.name}" for alias in node.names)}
                    missed = names & known - counted
                    assert not [n for n in missed if not n.startswith(OF_ITEMS)], MEASURE_AGAIN

    @pytest.mark.parametrize("board", ["pico", "pico_w"])
    def test_the_board_s_record_has_the_measured_heap(self, board):
        assert 0 <= ram.measured().heap_bytes[board] - load_profile(board).heap_bytes < 1024


@pytest.mark.parametrize(("board", "fits"), [("pico", False), ("pico2", True)])
def test_a_show_file_that_is_most_of_the_heap(tmp_path, board, fits):
    report = reviewed(tmp_path, STATIC | {"board": board}, show=show_of(*["word " * 150] * 180))
    assert report.errors == [] if fits else "use fewer or shorter items" in report.errors[0]


def test_the_advice_names_the_dearest_item(tmp_path):
    sign = {"board": "pico_w", "chip": "STP24DP05", "width": 96, "height": 64, "scan": 32}
    Image.fromarray(np.full((8, 8), 255, np.uint8)).save(tmp_path / "a.png")
    show = {"items": ["Hi", {"image": "a.png", "transition": "fade"}]}
    assert 'item 2, set transition to "cut"' in reviewed(tmp_path, sign, show=show).errors[0]


def test_zones_play_at_once_and_items_in_turn(tmp_path):
    def spare(*items):
        sign = STATIC | {"board": "pico2", "width": 96, "height": 16}
        return reviewed(tmp_path, sign, show={"items": list(items)}).spare_ram_bytes

    long = {"text": "word " * 390}
    one = spare({"text": "a"}) - spare(long)
    zones = [{"box": [0, y, 96, 8], "items": [long]} for y in (0, 8)]
    assert spare(long) - spare(long, long) < one / 2 < spare(long) - spare({"zones": zones})


@pytest.mark.parametrize("more", [{"mqtt": {"host": "broker.test"}}, {"ddp": True}])
def test_a_hub75_module_leaves_a_pico_w_too_little_for_the_network(tmp_path, more, capsys):
    show = json.loads((BOARDS / "hub75" / "show.json").read_text("utf-8"))
    report = reviewed(tmp_path, HUB75, show=show, network=NETWORK | more)
    assert "with the network the sign needs" in report.ram_shortage
    load_checked(tmp_path, None)  # it can still be deployed, as a frozen build has the room
    assert report.ram_shortage in capsys.readouterr().err
    assert not reviewed(tmp_path, HUB75 | {"board": "pico2_w"}).ram_shortage


class TestCompactCode:
    @staticmethod
    def deployed(path, sign, **files):
        folder = load_folder(write_folder(path, sign, **files))
        own = sign_files(folder)
        return code_files(folder.profile, own) | own

    @pytest.mark.parametrize(
        ("board", "network", "is_compact"),
        [("pico_w", None, False), ("pico2_w", NETWORK, False), ("pico_w", NETWORK, True)],
    )
    def test_it_goes_only_where_it_is_needed(self, tmp_path, board, network, is_compact):
        more = {"network": network | {"mqtt": {"host": "broker.test"}}} if network else {}
        files = self.deployed(tmp_path, STATIC | {"board": board}, **more)
        assert (b"plan_wiring" not in files["lib/stpsign/modules.bin"]) == is_compact
        if network:
            assert (b"Content-Length" in files["lib/signapp/net/_microdot.mpy"]) == is_compact
            assert b"set_cookie" in files["lib/microdot.mpy"]

    def test_a_program_that_imports_microdot_shares_the_real_one_and_pays_for_it(self, tmp_path):
        def spare(first_line):
            (tmp_path / "mine.py").write_text(first_line + "\nasync def main(app):\n    pass\n")
            files = {"network": NETWORK, "settings": {"program": "mine.py"}}
            return reviewed(tmp_path, WIRELESS, **files).spare_ram_bytes

        assert spare("import json") - spare("from microdot import Microdot") > 4000
        files = self.deployed(tmp_path, WIRELESS)
        assert b"set_cookie" in files["lib/microdot.mpy"]
        assert b"Content-Length" not in files["lib/signapp/net/_microdot.mpy"]


def test_the_flash_verdict_is_within_a_few_blocks_of_the_real_file_system(tmp_path):
    folder = load_folder(write_folder(tmp_path, WIRELESS, network=NETWORK, show=show_of("Hi")))
    own, size = sign_files(folder), 1024 * folder.profile.flash_kib
    files = code_files(folder.profile, own) | own
    left = size - flash_image.used_bytes(with_record(files))
    folder.assets["film.sti"] = bytes(left)
    (error,) = review(folder, with_flash=True).errors
    assert "too large" in error and "film.sti" in error
    folder.assets["film.sti"] = bytes(left - 32 * 1024)
    assert not review(folder, with_flash=True).errors


@pytest.mark.parametrize("path", sorted(BOARDS.glob("*/show.json")), ids=lambda p: p.parent.name)
def test_the_examples_fit(path):
    report = review(bundle.load_with_names(path), with_flash=True)
    assert report.errors + report.warnings == []
