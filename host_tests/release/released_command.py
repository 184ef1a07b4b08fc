"""Runs a release's own `stpsign` command, taken from git history, against its own fake board."""

import io
import os
import pickle
import subprocess
import sys
import tarfile
from pathlib import Path

V0_1_0, V0_2_0 = "9b41564", "bb84455"

_IN_THE_RELEASE = """
import pickle, sys
import serial
import stpsign_host
from stpsign_host.rig import Rig

tree, exchange = sys.argv[1:]
assert stpsign_host.__file__.startswith(tree), stpsign_host.__file__
with open(exchange, "rb") as file:
    files, commands, name = pickle.load(file)
histories = []
with Rig({"board": "pico", "chip": "STP16DP05", "width": 16, "height": 8}):
    from fake_board import ESP32, PICO, FakeBoard, Flash
    from stpsign_host.cli import main

    identity = {
        "esp32": ESP32,
        "pico_w": (PICO[0], "Raspberry Pi Pico W with RP2040", PICO[2]),
        "pico2": (PICO[0], "Raspberry Pi Pico2 with RP2350", 0x1F06),
    }.get(name, PICO)
    board = FakeBoard(Flash(files), identity).power_on()
    serial.serial_for_url = lambda *_, **__: board
    for words in commands:
        assert main([*words, "--port", "mock"]) == 0
        histories.append(board.flash.history)
        board.flash.history = []
with open(exchange, "wb") as file:
    pickle.dump(histories, file)
"""


class NoHistoryError(Exception):
    pass


class Release:
    """The tree of a released `commit`, unpacked into the folder `tree`."""

    def __init__(self, tree, commit=V0_1_0):
        self.tree = Path(tree).resolve()
        self.path = [str(self.tree / name) for name in ("lib", "tools", "host_tests")]
        root = Path(__file__).parents[2]
        try:
            git = subprocess.run(["git", "archive", commit], cwd=root, capture_output=True)
        except FileNotFoundError:
            raise NoHistoryError("git is not installed") from None
        if git.returncode or not (root / ".git").exists():
            raise NoHistoryError(f"git has no commit {commit} here: use a full clone")
        with tarfile.open(fileobj=io.BytesIO(git.stdout)) as archive:
            archive.extractall(self.tree, filter="data")

    def run(self, *commands, files=(), board="pico"):
        """For each command in turn, the flash after each of its changes. It starts as `files`."""
        exchange = self.tree / "exchange.pickle"
        commands = [list(map(str, words)) for words in commands]
        exchange.write_bytes(pickle.dumps((dict(files), commands, board)))
        result = subprocess.run(
            [sys.executable, "-c", _IN_THE_RELEASE, self.tree, exchange],
            cwd=self.tree,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(self.path)},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return pickle.loads(exchange.read_bytes())
