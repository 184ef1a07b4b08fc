"""The library as a board receives it."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import stpsign
from rigs import mip_files
from stpsign_host import mpy
from stpsign_host.resources import LIBRARY

ROOT = LIBRARY.parent.parent
SOURCES = sorted(
    path.relative_to(LIBRARY.parent).as_posix()
    for path in LIBRARY.rglob("*.py")
    if path.stem not in ("host", "interfaces")
)


@pytest.mark.parametrize("arch", ["armv6m", "armv7emsp", "xtensawin", "rv32imc"])
def test_every_module_compiles(arch):
    left_out = set(SOURCES) - {name[:-3] + "py" for name in mpy.compile_tree(LIBRARY, arch)}
    thumb = {"stpsign/_packer/thumb.py", "stpsign/_pixels/thumb.py"}
    assert left_out == (set() if arch.startswith("arm") else thumb)


def test_a_module_that_does_not_compile_is_named():
    with pytest.raises(ValueError, match=r"bad\.py, line 1: MicroPython says SyntaxError"):
        mpy.compile_source("bad.py", b"def", "armv6m")


def test_mip_installs_every_module():
    assert mip_files() == {f"lib/{name}": (ROOT / "lib" / name).read_bytes() for name in SOURCES}


def test_a_misspelt_import_is_an_import_error():
    with pytest.raises(ImportError, match="Sing"):
        from stpsign import Sing  # noqa: F401
    assert not hasattr(stpsign, "Sing")


@pytest.fixture
def site(tmp_path_factory):
    """A folder into which the wheel is unpacked."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site-packages")
    return folder / "site-packages"


@pytest.mark.slow
def test_mypy_knows_the_library_in_a_users_project(tmp_path, site):
    stubs = Path(sys.prefix, "stubs", "rp2")
    if not stubs.is_dir():
        pytest.skip("MicroPython's stubs are missing: `make types` installs them")
    manual = (ROOT / "docs" / "testing.md").read_text("utf-8")
    (tmp_path / "mypy.ini").write_text(re.search(r"```ini\n(.*?)```", manual, re.S)[1])
    (tmp_path / "typings").symlink_to(stubs)
    (tmp_path / "test_mine.py").write_text("""
from stpsign import STP16DP05, Chain, Pins, Sign, Sing
from stpsign_host.pytest_plugin import RigFactory

def test_mine(sign_rig: RigFactory) -> None:
    rig = sign_rig("shop")
    with Sign.from_file() as sign:
        sign.text("Hi", 0, 0, 1)
        sign.show()
        sign.shwo()
        sign.detect().fualts
    rig.assert_shows("#")
    rig.assert_show("#")
    Chain(STP16DP05, 2, Pins(sdi=3, clk=2, le=4, oe=5)).fil(1)
""")
    result = subprocess.run(
        [sys.executable, "-m", "mypy", "test_mine.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
    )
    errors = [line for line in result.stdout.splitlines() if ": error: " in line]
    named = [re.search(r'has no attribute "(\w+)"|$', line)[1] for line in errors]
    assert named == ["Sing", "shwo", "fualts", "assert_show", "fil"], result.stdout


def test_the_wheel_works_outside_the_checkout(tmp_path, site):
    (tmp_path / "test_mine.py").write_text(f"""
import stpsign, stpsign_host
from stpsign_host.cli import main
from stpsign_host.resources import BOARDS

def test_mine(sign_rig):
    assert stpsign.__file__.startswith({str(site)!r})
    assert stpsign_host.__file__.startswith({str(site)!r})
    rig = sign_rig(BOARDS / "banner")
    sign = stpsign.Sign.from_config(rig.config)
    sign.pixel(1, 0, 1)
    sign.show()
    rig.assert_shows(".#")

def test_command():
    folder = str(BOARDS / "banner")
    assert main(["sim", folder, "--seconds", "1", "--out", "banner.png"]) == 0
""")
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
    )
    assert "2 passed" in result.stdout, result.stdout
    assert (tmp_path / "banner.png").exists()
