import json
import re
import subprocess
import sys

import pytest
from hatchling.metadata.core import ProjectMetadata
from hatchling.plugin.manager import PluginManager

import stpsign
from stpsign_host import cli
from stpsign_host.resources import LIBRARY

ROOT = LIBRARY.parent.parent


def test_the_command_the_wheel_mip_and_the_manual_give_one_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"stpsign {stpsign.__version__}\n"
    assert ProjectMetadata(str(ROOT), PluginManager()).version == stpsign.__version__
    assert json.loads((ROOT / "package.json").read_bytes())["version"] == stpsign.__version__
    listed = re.findall(
        r"^\| (\d+\.\d+\.\d+) ", (ROOT / "docs/versions.md").read_text("utf-8"), re.M
    )
    assert listed[0] == stpsign.__version__


def test_help_lists_every_command_without_loading_the_heavy_libraries():
    command = [sys.executable, "-X", "importtime", "-m", "stpsign_host.cli"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    listed = {line.split()[0] for line in result.stdout.splitlines() if line.startswith("    ")}
    assert listed >= {
        "check",
        "sim",
        "repl",
        "demo",
        "init",
        "deploy",
        "image",
        "say",
        "detect",
        "doctor",
    }
    imported = {line.split()[-1] for line in result.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"numpy", "PIL", "rp2040py", "fontTools", "mpremote"}


@pytest.mark.parametrize("command", ["check", "sim", "repl"])
def test_a_fault_is_one_line_and_status_1(tmp_path, capsys, command):
    assert cli.main([command, str(tmp_path)]) == 1
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and err.startswith("stpsign: sign.json is not in")
