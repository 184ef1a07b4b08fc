"""Whether a board gets all the code that its code imports, by a deploy or in a frozen build.

With MICROPYTHON_SOURCE set to MicroPython's source, its own build tool runs the manifests too.
"""

import ast
import importlib.util
import os
import runpy
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import pytest

from fake_board import packed_modules, write_folder
from stpsign_host import mpy
from stpsign_host.board.contents import code_files, sign_files
from stpsign_host.folder import load_folder
from stpsign_host.profiles import load_profile
from stpsign_host.resources import FIRMWARE, LIBRARY

# Of the modules in the standard builds, those that a sign may use.
STANDARD = {
    *("array", "asyncio", "binascii", "builtins", "collections", "deflate", "errno", "framebuf"),
    *("gc", "hashlib", "io", "json", "machine", "math", "micropython", "os", "random", "re"),
    *("select", "struct", "sys", "time", "uctypes", "vfs"),
}
RADIO = {"network", "socket"}
NETWORK = {
    "name": "door",
    "token": "token-for-the-tests",
    "wifi": {"ssid": "a", "password": "b" * 8},
}
FEATURES = {
    "plain": {},
    "program": {"settings": {"program": "mine.py"}},
    "ds3231": {"settings": {"ds3231": {"sda": 8, "scl": 9}}},
    "network": {"network": NETWORK},
}
EVERY_FEATURE = {
    "network": NETWORK,
    "settings": FEATURES["program"]["settings"] | FEATURES["ds3231"]["settings"],
}
SCRIPTS = [FIRMWARE / "boot.py", FIRMWARE / "main.py", *sorted(FIRMWARE.glob("remote/[!_]*.py"))]
MANIFESTS = {"rp2": "manifest.py", "esp32": "manifest_esp32.py"}
WIRELESS = {"rp2": "pico2_w", "esp32": "esp32s3"}
# What names a module that only the other port loads.
OTHER_PORT = {"rp2": ("esp32",), "esp32": ("rp2", "thumb")}


def source_of(module):
    for root in (LIBRARY.parent, FIRMWARE):
        base = root / module.replace(".", "/")
        for path in (base.with_suffix(".py"), base / "__init__.py"):
            if path.is_file():
                return path
    return None


def module_at(path):
    return os.path.splitext(path)[0].removesuffix("/__init__").replace("/", ".")


def imports(node, package, in_functions):
    """The modules that the import statements under `node` load."""
    match node:
        case ast.If(test=ast.Constant(False) | ast.Name("TYPE_CHECKING")):  # for types only
            children = node.orelse
        case ast.If(test=ast.Compare()) if not in_functions:  # a choice by processor
            children = node.orelse
        case ast.FunctionDef() | ast.AsyncFunctionDef() if not in_functions:
            children = []
        case ast.Import(names):
            return {alias.name for alias in names}
        case ast.ImportFrom(module, names, level):
            base = importlib.util.resolve_name("." * level + (module or ""), package)
            return {base, *filter(source_of, (f"{base}.{alias.name}" for alias in names))}
        case _:
            children = ast.iter_child_nodes(node)
    return {module for child in children for module in imports(child, package, in_functions)}


def unresolved(installed, built_in, in_functions):
    """Each (importer, module) that would raise ImportError."""
    sources = {path.name: path for path in SCRIPTS} | {name: source_of(name) for name in installed}
    missing = set()
    for name, path in sources.items():
        if path:
            package = name if path.name == "__init__.py" else name.rpartition(".")[0]
            needed = imports(ast.parse(path.read_bytes()), package, in_functions)
            needed |= {package} if name in installed and package else set()
            missing |= {(name, module) for module in needed - installed - built_in}
    return missing


def assert_complete(installed, port):
    built_in = STANDARD | RADIO | {port}
    assert unresolved(installed, built_in, in_functions=False) == set()
    assert not {
        (name, module)
        for name, module in unresolved(installed, built_in, in_functions=True)
        if not any(word in module for word in OTHER_PORT[port])
    }
    assert not [name for name in installed if any(word in name for word in OTHER_PORT[port])]


def deployed(tmp_path, board, files):
    """The modules that a deploy leaves on the board."""
    sign = {"board": board, "chip": "STP16DP05", "width": 16, "height": 1}
    sign["pins"] = {"clk": 2, "sdi": 3, "le": 4, "oe": 5}
    write_folder(tmp_path, sign, **files)
    (tmp_path / "mine.py").write_text("async def main(app): pass")
    own = sign_files(load_folder(tmp_path))
    flash = code_files(load_profile(board), own) | own
    compiled = {module_at(path.removeprefix("lib/")) for path in flash if path.endswith(".mpy")}
    return compiled | {module_at(f"stpsign/{name}") for name in packed_modules(flash)}


@pytest.mark.parametrize(("port", "board"), [*WIRELESS.items(), ("esp32", "esp32c3")])
def test_a_deploy_with_every_feature_installs_all_that_it_imports(tmp_path, port, board):
    assert_complete(deployed(tmp_path, board, EVERY_FEATURE), port)


@pytest.mark.parametrize("feature", FEATURES)
def test_every_module_that_a_smaller_deploy_installs_can_load(tmp_path, feature):
    has_network = feature == "network"
    installed = deployed(tmp_path, "pico_w" if has_network else "pico", FEATURES[feature])
    built_in = STANDARD | {"rp2"} | (RADIO if has_network else set())
    assert unresolved(installed, built_in, in_functions=False) == set()


def test_micropython_compiles_the_scripts_that_go_to_a_board_as_source():
    for path in SCRIPTS:
        mpy.compile_source(path.name, path.read_bytes(), "armv6m")


def listed_by(manifest, **options):
    """The modules that a manifest adds to the board's own, found without MicroPython's source."""
    modules = set()

    def include(path, **given):
        if not path.startswith("$"):
            modules.update(listed_by(path, **given))

    def package(name, files=None, base_path="."):
        folder = Path(base_path, name)
        for file in files or [path.relative_to(folder) for path in folder.rglob("*.py")]:
            module(f"{name}/{file}")

    def module(path, base_path="."):
        modules.add(module_at(path))

    given = SimpleNamespace(**options)
    given.defaults = lambda **values: vars(given).update(values | options)
    with chdir(FIRMWARE):
        calls = {"include": include, "package": package, "module": module}
        runpy.run_path(manifest, calls | {"options": given})
    return modules


@pytest.mark.parametrize("port", MANIFESTS)
def test_a_frozen_build_holds_all_that_it_imports(tmp_path, port):
    frozen = listed_by(MANIFESTS[port])
    assert_complete(frozen, port)
    # A scene or a public name is imported by a name in a table, which no import statement shows.
    copied = deployed(tmp_path, WIRELESS[port], EVERY_FEATURE)
    assert set(filter(source_of, frozen)) == set(filter(source_of, copied))


@pytest.mark.parametrize(
    ("port", "board"),
    [
        ("rp2", "RPI_PICO"),
        ("rp2", "RPI_PICO_W"),
        ("esp32", "ESP32_GENERIC"),
        ("esp32", "UM_TINYS3"),
    ],
)
def test_micropythons_build_adds_just_those_modules_to_the_boards_own(port, board):
    if not os.environ.get("MICROPYTHON_SOURCE"):
        pytest.skip("set MICROPYTHON_SOURCE to MicroPython's source, with lib/micropython-lib")
    source = Path(os.environ["MICROPYTHON_SOURCE"]).resolve()
    tool = SimpleNamespace(**runpy.run_path(str(source / "tools" / "manifestfile.py")))
    folders = {
        "MPY_DIR": source,
        "MPY_LIB_DIR": source / "lib" / "micropython-lib",
        "PORT_DIR": source / "ports" / port,
        "BOARD_DIR": source / "ports" / port / "boards" / board,
    }

    def frozen_by(manifest):
        build = tool.ManifestFile(tool.MODE_FREEZE, {key: str(folders[key]) for key in folders})
        build.execute(str(manifest))
        return {module_at(file.target_path) for file in build.files()}

    own = folders["BOARD_DIR"] / "manifest.py"
    standard = frozen_by(own if own.exists() else folders["PORT_DIR"] / "boards" / "manifest.py")
    frozen = frozen_by(FIRMWARE / MANIFESTS[port])
    assert frozen == standard | listed_by(MANIFESTS[port])
    assert {"asyncio", "_boot"} <= frozen and not frozen & {"boot", "main"}
