"""`$schema` in a folder's files: who writes it, who keeps it, and who ignores it."""

import json
import os

import pytest
from jsonschema import Draft7Validator

from sign_samples import STATIC
from stpsign_host import shim, unix_port
from stpsign_host.board._sign_edit import edit_sign_file
from stpsign_host.bundle import board_files
from stpsign_host.cli import main
from stpsign_host.folder import load_folder
from stpsign_host.folder.network import read_network
from stpsign_host.folder.schemas import NAMES
from stpsign_host.resources import FIRMWARE

LINE = '"$schema": "./.schemas/show.schema.json",'


@pytest.fixture(scope="module")
def new(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new")
    assert main(["init", str(folder), "--wifi", "--chip", "MBI5026", "--scan", "8"]) == 0
    return folder


@pytest.fixture
def old(tmp_path):
    (tmp_path / "sign.json").write_text(json.dumps(STATIC))
    return tmp_path


@pytest.mark.parametrize("name", NAMES)
def test_each_new_file_passes_the_schema_that_it_points_at(new, name):
    content = json.loads((new / name).read_bytes())
    validator = Draft7Validator(json.loads((new / content["$schema"]).read_bytes()))
    validator.validate(content)
    assert not validator.is_valid(content | {"widht": 1})


def test_nothing_of_it_is_a_stray_or_is_deployed(new, caplog):
    files = board_files(load_folder(new), network=read_network(new))
    assert set(NAMES) < files.keys() and not caplog.text
    assert not [name for name, data in files.items() if b"schema" in name.encode() + data]


def test_a_board_takes_files_that_are_copied_by_hand(new, sign_rig):
    shim.install()
    from signapp import _settings
    from signapp.net.config import Network
    from stpsign import Sign
    from stpsign.show import Show

    content = {name: json.loads((new / name).read_bytes()) for name in NAMES}
    sign_rig(new)
    with Sign.from_file(str(new / "sign.json")) as sign:
        assert _settings.load(str(new), sign.pins, pytest.fail).self_test_minutes == 60
        Show(content["show.json"])
    assert Network(content["network.json"]).ssid == "YOUR WI-FI NAME"
    with pytest.raises(ValueError, match=r"unknown key '\$schema'"):
        Sign.from_config(STATIC | {"layout": {"$schema": ""}})


def test_doctors_edit_keeps_it(old):
    assert main(["init", str(old), "--schemas"]) == 0
    edit_sign_file(old / "sign.json", {("layout", "mirror"): "x"})
    content = json.loads((old / "sign.json").read_bytes())
    assert (old / content["$schema"]).is_file() and content["layout"] == {"mirror": "x"}


@pytest.mark.parametrize(
    ("typed", "encoding"),
    [
        ('{@ "items": ["Hi"]}', "utf-8"),
        ('// mine {\r\n{\r\n\t@\r\n\t// "café"\r\n\t"Items": [“Hi”,],\r\n}\r\n', "utf-16"),
        ('{\n  @ /* a\n b */\n  "items": ["Hi"]\n}', "utf-8-sig"),
    ],
)
def test_an_old_folder_gets_one_line_and_keeps_the_rest_as_typed(old, capsys, typed, encoding):
    before = typed.replace("{@ ", "{").replace("\r\n\t@", "").replace("\n  @", "")
    (old / "Show.json").write_bytes(before.encode(encoding))
    (old / "settings.json").write_text("{}")
    for added in ("sign.json", "Show.json", "settings.json"), ():
        assert main(["init", str(old), "--schemas"]) == 0
        news = capsys.readouterr().out.splitlines()[1:]
        assert news == [f"Added $schema to {name}." for name in added]
        assert (old / "Show.json").read_bytes() == typed.replace("@", LINE).encode(encoding)
    assert list(json.loads((old / "settings.json").read_bytes())) == ["$schema"]


def test_renewing_replaces_the_schemas_and_leaves_a_pointer_of_your_own(old):
    (old / "settings.json").write_text(mine := '{"$schema": "../mine.json"}')
    assert main(["init", str(old), "--wifi", "--schemas"]) == 0
    schema = old / json.loads((old / "network.json").read_bytes())["$schema"]
    fresh = schema.read_bytes()
    schema.write_text("{}")
    assert main(["init", str(old), "--schemas"]) == 0
    assert schema.read_bytes() == fresh and (old / "settings.json").read_text() == mine
    assert os.name == "nt" or not (old / "network.json").stat().st_mode & 0o077


def test_a_file_that_cannot_be_read_stops_every_edit(old, capsys):
    (old / "settings.json").write_text('{"brightness" 1}')
    assert main(["init", str(old), "--schemas"]) == 1
    assert "settings.json, line 1, column 15" in capsys.readouterr().err
    assert json.loads((old / "sign.json").read_bytes()) == STATIC
    assert main(["init", str(old / "typo"), "--schemas"]) == 1
    assert "has no sign.json" in capsys.readouterr().err and not (old / "typo").exists()


@pytest.mark.micropython
def test_real_micropython_reads_it_and_the_settings_outlive_their_module(new, tmp_path):
    content = json.loads((new / "settings.json").read_bytes()) | {"sensor": {"pin": 26}}
    (tmp_path / "settings.json").write_text(json.dumps(content))
    script = """
import gc, sys
from stpsign import Pins
from stpsign._app_api import TemporaryImports
import signapp
with TemporaryImports("signapp._settings"):
    from signapp._settings import load
    settings = load(".", Pins(sdi=3, clk=2, le=4, oe=5), print)
del load
gc.collect()
print(settings.sensor.pin, settings.self_test_minutes, "signapp._settings" in sys.modules)
"""
    assert unix_port.run(script, path=[FIRMWARE], cwd=tmp_path) == "26 60 False\n"
