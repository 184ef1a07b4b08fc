import getpass
import json
import os
import sys

import pytest

from fake_board import write_folder
from sign_samples import STATIC
from stpsign_host.cli import main
from stpsign_host.folder import load_folder
from stpsign_host.folder.network import read_network


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_new_folder_gets_a_radio_and_a_token_of_its_own(tmp_path, capsys):
    paths = tmp_path / "My Café", tmp_path / "group"
    assert [main(["init", str(path), "--wifi"]) for path in paths] == [0, 0]
    first, second = (read_network(path, load_folder(path).profile) for path in paths)
    assert (first.network.name, second.network.name) == ("my-cafe", "sign")
    assert len({first.network.token, second.network.token}) == 2 and len(first.network.token) == 32
    assert first.network.token not in "".join(capsys.readouterr())
    assert [warning.split(": ")[0] for warning in first.warnings] == [
        "network.json, line 7, column 5",
        "network.json, line 8, column 5",
    ]
    assert (paths[0] / ".gitignore").read_text() == "network.json\n"
    assert os.name == "nt" or not (paths[0] / "network.json").stat().st_mode & 0o077


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"*.uf2", b"*.uf2\nnetwork.json\n"),
        (b"#network.json\r\n", b"#network.json\r\nnetwork.json\r\n"),
        (b"network.json\n", b"network.json\n"),
    ],
)
def test_an_existing_folder_keeps_its_files(tmp_path, capsys, old, new):
    folder = write_folder(tmp_path, STATIC | {"board": "pico"})
    (folder / ".gitignore").write_bytes(old)
    before = contents(folder)
    assert main(["init", str(folder), "--wifi"]) == 0
    assert "has no Wi-Fi: set board in sign.json" in capsys.readouterr().err
    after = contents(folder)
    assert after == before | {".gitignore": new, "network.json": after["network.json"]}
    assert main(["init", str(folder), "--wifi"]) == 1
    assert "network.json exists" in capsys.readouterr().err and contents(folder) == after


def test_a_refusal_writes_nothing(tmp_path, capsys):
    assert main(["init", str(tmp_path), "--wifi", "--board", "pico2"]) == 1
    assert "has no Wi-Fi: give --board" in capsys.readouterr().err and not contents(tmp_path)
    (tmp_path / "Network.json").write_text("mine")
    assert main(["init", str(tmp_path), "--wifi"]) == 1
    assert contents(tmp_path) == {"Network.json": b"mine"}


def test_at_a_terminal_it_asks(tmp_path, monkeypatch, capsys):
    passwords = iter(["short", "long enough"])
    for stream in (sys.stdin, sys.stdout):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda _: "Café")
    monkeypatch.setattr(getpass, "getpass", lambda _: next(passwords))
    assert main(["init", str(tmp_path), "--wifi"]) == 0
    wifi = json.loads((tmp_path / "network.json").read_bytes())["wifi"]
    assert wifi == {"ssid": "Café", "password": "long enough"}
    assert "That password has the wrong length." in capsys.readouterr().out
