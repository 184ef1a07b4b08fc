"""What 0.2.0 added to the commands that need no network."""

import json
import queue
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial

from fake_board import write_folder
from release.stored_0_2 import EXAMPLES, STORED
from sign_samples import STATIC, show_of
from stpsign_host.cli import main


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ("--module hub75-64x32 --width 128", {"module": "hub75-64x32", "width": 128}),
        ("--colours rg --width 16 --board pico2_w", {"colours": "rg", "board": "pico2_w"}),
        ("--wifi", {"board": "pico_w"}),
    ],
)
def test_init(bench, words, wanted):
    assert bench.run("init", *words.split()) == 0
    assert wanted.items() <= json.loads(Path("sign/sign.json").read_text()).items()
    assert bench.run("check", "sign") == 0
    if "--wifi" in words:
        assert {"name", "token", "wifi"} <= json.loads(Path("sign/network.json").read_text()).keys()
        assert "network.json" in Path("sign/.gitignore").read_text()


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_examples_name_stands_for_a_folder(name):
    assert main(["check", name]) == 0


def test_check_as_json(capsys):
    assert main(["check", str(STORED / "examples" / "station"), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["format"] == 1 and 0 < report["margin"] < 1 and report["network_ram_bytes"] > 0


def test_sim_starts_with_values_and_at_a_time(capsys):
    def picture(show, *options):
        write_folder("shop", STATIC, show=show, settings={"timezone": "Europe/Berlin"})
        assert main(["sim", "shop", *options]) == 0
        return capsys.readouterr().out

    template, hour = {"items": [{"template": "{a}{b}"}]}, {"items": [{"clock": "%H"}]}
    assert picture(template, "--set", "a=0", "b=3") == picture(show_of("03"))
    assert picture(hour, "--at", "2027-03-28T01:00:02Z") == picture(show_of("03"))
    assert picture(hour, "--at", "unset") == picture(show_of("--")) != picture(show_of("03"))


def test_set_speaks_to_a_board_that_the_release_deployed(monkeypatch):
    """That firmware takes 128 bytes at a time, and no key but these three."""
    replies, line, requests = queue.SimpleQueue(), bytearray(), []

    def write(data):
        assert len(data) <= 128
        for byte in data:
            line.append(byte)
            if byte == ord("#"):
                line.clear()
            if byte == ord("\n"):
                requests.append(json.loads(line))
                replies.put(b"stpsign> done\r\n")
            elif len(line) % 128 == 0:
                replies.put(b"stpsign> ready\r\n")

    port = SimpleNamespace(
        write=write,
        read=lambda _size: b"" if replies.empty() else replies.get(),
        inWaiting=lambda: 0,
        isOpen=lambda: True,
        close=lambda: None,
    )
    monkeypatch.setattr(serial, "serial_for_url", lambda *_, **__: port)
    values = {"bus": "4", "note": "#" + 150 * "x"}
    words = [f"{name}={value}" for name, value in values.items()]
    assert main(["set", *words, "--lifetime", "60", "--port", "mock"]) == 0
    (request,) = requests
    assert {"format": 1} | request == {"format": 1, "values": values, "lifetime": 60}
