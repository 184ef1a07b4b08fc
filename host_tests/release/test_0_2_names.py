"""The names, parameters and flags that 0.2.0 added."""

import pkgutil
import re

import pytest

import stpsign
from release.test_names import assert_takes
from stpsign.show import Show
from stpsign_host import shim
from stpsign_host.cli import main

CONFIG = {"board": "pico_w", "chip": "STP16DP05", "width": 16, "height": 1}

CALLS = {
    "stpsign:Chain.paused": lambda: 0,
    "stpsign:Sign.paused": lambda: 0,
    "stpsign:Sign.leds": lambda: 0,
    "stpsign.text:Font.lacks": lambda text: 0,
    "stpsign.text:Font.glyphs": lambda text: 0,
    "stpsign.text:Scroller": (
        lambda sign, text, font=None, speed=40, y=None, colour=-1, background=0, direction="left", box=None: (  # noqa: E501
            0
        )
    ),
    "stpsign.image:Image.check": lambda sign: 0,
    "stpsign.show:Show.next_item": lambda: 0,
    "stpsign.show:Show.localise": lambda timezone=None, days=None, months=None: 0,
    "stpsign_host.convert:convert_image": (
        lambda path, target, fit="contain", dither="auto", background=(0, 0, 0), ink="auto": 0
    ),
    "stpsign_host.pytest_plugin:RigFactory.play": (
        lambda folder, at=None, *, allow_violations=False: 0
    ),
    "stpsign_host.shim:access_point": lambda board: 0,
}
FLAGS = {
    "init": "--board --wifi --module --chip --width --height --colours --digits --scan --depth",
    "check": "--json",
    "sim": "--text --out --seconds --set --at --serve",
    "deploy": "--text --port --replace --verify",
    "image": "--firmware --out --text --any-board",
    "say": "--clear --port --host --token --group --broker --folder --id --urgent --expires --keep",
    "set": "--lifetime --port --host --token --group --broker --folder",
    "detect": "--picture --json --log --out --port --host --token --folder",
    "doctor": "--non-interactive --walk --port",
    "status": "--json --host --token --broker --folder",
}


@pytest.mark.parametrize("name", CALLS)
def test_parameters(name):
    assert_takes(pkgutil.resolve_name(name), CALLS[name])


def test_parameters_on_objects(sign_rig):
    rig, values = sign_rig(CONFIG), Show.from_message("T").values
    assert_takes(values.set, lambda name, value, lifetime=None: 0)
    assert_takes(values.update, lambda values, lifetime=None: 0)
    assert_takes(rig.panel.sag, lambda ohms: 0)
    assert_takes(rig.board.console.feed, lambda data: 0)
    assert_takes(rig.board.uart[0].feed, lambda data: 0)
    assert isinstance(shim.access_point(rig.board), shim.AccessPoint)


@pytest.mark.parametrize(
    ("name", "outputs"), [("HC595", 8), ("TPIC6B595", 8), ("ICN2037", 16), ("FM6126A", 16)]
)
def test_chips(name, outputs):
    chip = getattr(stpsign, name)
    assert isinstance(chip, stpsign.Chip) and chip.outputs == outputs and name in dir(stpsign)


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall("--[a-z-]+", capsys.readouterr().out))
