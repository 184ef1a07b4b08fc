"""The user's program, and the modules beside it, as a board is to have them."""

import ast
import tokenize
import warnings
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

from stpsign._plan.host import KeyedValueError
from stpsign_host import _board_modules, mpy
from stpsign_host.convert.sources import find
from stpsign_host.convert.warning_log import log

_TESTS = ("test_*", "*_test.py", "conftest.py", "tests.py")
# The program's folder is searched first, so a file of such a name would hide the real module.
_TAKEN = ("stpsign", "microdot", "network", "gc", "math", *_board_modules.FIRMWARE)


def find_program(folder: Path, name: str) -> Path:
    try:
        program = find(folder, name)
    except ValueError as error:
        raise KeyedValueError(str(error), key="program") from None
    if program.parent != folder or not program.is_file() or program.suffixes != [".py"]:
        fix = "use a .py file beside sign.json, with no other dot in its name"
        raise KeyedValueError(f"program is {name!r}", fix, "program")
    return program


def imported_files(program: Path, arch: str) -> dict[str, bytes]:
    """The program and all that it imports, by path in the folder. Each is known to compile."""
    folder = program.parent
    files: dict[str, bytes] = {}
    needed = [program]
    for path in needed:
        if (place := path.relative_to(folder).as_posix()) not in files:
            files[place] = _checked(path, place, arch)
            if path.suffix == ".py":
                needed += _imported(folder, ast.parse(files[place]))
    return files


def program_files(program: Path, arch: str) -> dict[str, bytes]:
    """By path in the folder. Each is known to compile.

    Those beside it all go, in case it imports one by a name that it works out. Those in lib/ and
    in packages go if something imports them.
    """
    folder, files = program.parent, imported_files(program, arch)
    _check_main(program.name, ast.parse(files[program.name]))
    for path in sorted(folder.glob("*.py")):
        if path.name not in files and not _is_for_the_pc(path):
            try:
                files[path.name] = _checked(path, path.name, arch)
            except ValueError as error:
                log.warning("%s; it stays on the PC, since the program does not import it", error)
    return files


def _is_for_the_pc(path: Path) -> bool:
    return path.name.startswith(".") or any(fnmatch(path.name, tests) for tests in _TESTS)


def _checked(path: Path, place: str, arch: str) -> bytes:
    """The file in UTF-8 with no byte-order mark, which is all that a board reads."""
    module = place.removeprefix("lib/").partition("/")[0].partition(".")[0]
    if module in _TAKEN or _board_modules.is_provided(module) or module in _board_modules.ALIASED:
        raise ValueError(f"{place} would hide the board's own {module}: rename it")
    if path.suffix == ".mpy":
        return path.read_bytes()
    try:
        with tokenize.open(path) as file:
            source = file.read()
        with warnings.catch_warnings(action="ignore"):
            compile(source, place, "exec", dont_inherit=True)
    except SyntaxError as error:
        where = f"{place}, line {error.lineno}" if error.lineno else place
        fix = "" if error.lineno else ": save it as UTF-8"
        raise ValueError(f"{where}: {error.msg}{fix}") from None
    except ValueError:
        raise ValueError(f"{place} is not UTF-8: save it as UTF-8") from None
    mpy.compile_source(place, source.encode(), arch)  # MicroPython lacks some of Python's syntax
    return source.encode()


def _imported(folder: Path, tree: ast.AST) -> Iterator[Path]:
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module)
    for name in sorted({name.partition(".")[0] for name in names}):
        for base in (folder / name, folder / "lib" / name):
            modules = [*base.rglob("*.py"), *base.rglob("*.mpy")] if base.is_dir() else []
            yield from sorted(path for path in modules if not _is_for_the_pc(path))
            yield from filter(Path.is_file, (base.with_suffix(".py"), base.with_suffix(".mpy")))


def _check_main(name: str, tree: ast.Module) -> None:
    fix = "start it with `async def main(app):`"
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and node.name == "main":
            takes_app = node.args.posonlyargs or node.args.args or node.args.vararg
            if not (node.decorator_list or (isinstance(node, ast.AsyncFunctionDef) and takes_app)):
                raise ValueError(f"{name}, line {node.lineno}: main cannot be run: {fix}")
    fields = ("name", "asname", "id")
    named = {getattr(node, field, None) for node in ast.walk(tree) for field in fields}
    if not named & {"main", "*"}:
        raise ValueError(f"{name} has no main function: {fix}")
