"""Compiling board code with mpy-cross."""

import functools
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import mpy_cross

# Thumb assembly, which only ARM boards import.
_THUMB_ONLY = "thumb.py"
# For the PC's tools and for type checkers.
_NOT_FOR_BOARDS = ("host.py", "interfaces.py")
_HEADER_BYTES = 4


class Name(NamedTuple):
    """An entry in the table of names that starts a .mpy file, and where it lies."""

    text: str
    start: int
    end: int


def compile_tree(folder: Path, arch: str, lines: bool = True) -> dict[str, bytes]:
    """Each module under `folder` as .mpy, by a path that starts with the folder's name.

    Tracebacks give the module's name, which a board holds anyway. A path would take more RAM.
    """
    sources = {
        path.relative_to(folder.parent).as_posix(): path.read_bytes()
        for path in sorted(folder.rglob("*.py"))
        if path.name not in _NOT_FOR_BOARDS and (arch.startswith("arm") or path.name != _THUMB_ONLY)
    }
    with ThreadPoolExecutor() as pool:
        compiled = pool.map(
            lambda path: compile_source(module_name(path), sources[path], arch, lines), sources
        )
    return {name[:-2] + "mpy": data for name, data in zip(sources, compiled, strict=True)}


def module_name(path: str) -> str:
    return path.rpartition(".")[0].removesuffix("/__init__").replace("/", ".")


@functools.cache
def compile_source(name: str, source: bytes, arch: str, lines: bool = True) -> bytes:
    """One module as .mpy; tracebacks will call it `name`. Its `lines` take a twentieth of it."""
    options = f"-march={arch}", "-O0" if lines else "-O3", "-s", name
    with tempfile.TemporaryDirectory(prefix="stpsign-") as scratch:
        module = Path(scratch, "module.py")
        module.write_bytes(source)
        process = mpy_cross.run(*options, module, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        output = process.communicate()[0].decode(errors="replace")
        if process.returncode:
            line = re.search(r", line \d+", output)
            reason = output.strip().rpartition("\n")[2]
            raise ValueError(f"{name}{line[0] if line else ''}: MicroPython says {reason}")
        return module.with_suffix(".mpy").read_bytes()


def name_table(data: bytes) -> list[Name]:
    """Each name that the file spells out."""
    if data[:2] != b"M\6" or data[2] & 0x40:
        raise ValueError("mpy-cross writes a format that is new to stpsign: upgrade stpsign")
    count, at = _number(data, _HEADER_BYTES)
    _, at = _number(data, at)
    table = []
    for _ in range(count):
        size, text = _number(data, at)
        start, at = at, text if size & 1 else text + size // 2 + 1  # an odd one is built in
        if not size & 1:
            table.append(Name(data[text : at - 1].decode(), start, at))
    return table


def _number(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    while True:
        value, at = value << 7 | data[at] & 127, at + 1
        if data[at - 1] < 128:
            return value, at
