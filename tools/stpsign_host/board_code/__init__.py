"""The library, the firmware and microdot, compiled as a board is given them.

A folder that does not fit otherwise gets them compact: with no line numbers, with short internal
names, and with only as much of microdot as the firmware uses.
"""

import functools
import posixpath
from collections.abc import Collection, Iterable

from stpsign_host import mpy
from stpsign_host.board_code._microdot import microdot_source, trimmed_source
from stpsign_host.board_code._short_names import shortened
from stpsign_host.profiles import Profile
from stpsign_host.resources import FIRMWARE, LIBRARY

BOOT_MODULE = "signboot.mpy"  # at the top, where an import finds it soonest
_MICRODOT = "microdot.mpy"
_FIRMWARES_MICRODOT = "signapp/net/_microdot.mpy"  # as written, it only imports the real one
_INDEX_LINE_BYTES = 40
# Files of the application, and the part of a sign that needs each.
_OPTIONAL = {"net/": "HTTP", "_program.": "program", "_ds3231.": "DS3231"}


def installed(
    profile: Profile,
    parts: Collection[str] | None,
    is_compact: bool = False,
    shares_microdot: bool = False,
) -> dict[str, bytes]:
    """By path on the board, for a sign with these `parts`, or with any. microdot is apart."""
    modules = modules_for(profile, is_compact, shares_microdot)
    unused = tuple(
        f"signapp/{path}"
        for path, part in _OPTIONAL.items()
        if parts is not None and part not in parts
    )
    files = {
        path: data
        for path, data in modules.items()
        if path.startswith("signapp/") and not path.startswith(unused)
    } | _packed_library(modules, profile.mpy_arch)
    return {BOOT_MODULE: modules[BOOT_MODULE]} | {f"lib/{path}": files[path] for path in files}


def microdot_file(arch: str) -> dict[str, bytes]:
    return {f"lib/{_MICRODOT}": mpy.compile_source("microdot", microdot_source(), arch)}


def modules_for(
    profile: Profile, is_compact: bool = False, shares_microdot: bool = False
) -> dict[str, bytes]:
    """The library and the application, without the other port's modules."""
    arch, other_port = profile.mpy_arch, "esp32" if profile.is_rp2 else "rp2"
    unused = (f"stpsign/_ports/{other_port}", f"stpsign/_plan/{other_port}", _MICRODOT)
    code = compiled(arch, is_compact, shares_microdot)
    source = (FIRMWARE / "signboot.py").read_bytes()
    boot = {BOOT_MODULE: mpy.compile_source("signboot.py", source, arch)}
    return boot | {path: data for path, data in code.items() if not path.startswith(unused)}


def compiled(
    arch: str, is_compact: bool = False, shares_microdot: bool = False
) -> dict[str, bytes]:
    """Each module by its path under lib/.

    `shares_microdot` is for a program that imports the real one, beside which a second is waste.
    """
    code = dict(_ours(arch, is_compact))
    code[_MICRODOT] = mpy.compile_source("microdot", microdot_source(), arch)
    if is_compact and not shares_microdot:
        name = mpy.module_name(_FIRMWARES_MICRODOT)
        code[_FIRMWARES_MICRODOT] = mpy.compile_source(name, trimmed_source(), arch, lines=False)
    return code


@functools.cache
def _ours(arch: str, is_compact: bool) -> dict[str, bytes]:
    code = mpy.compile_tree(FIRMWARE / "signapp", arch, lines=not is_compact)
    code |= mpy.compile_tree(LIBRARY, arch, lines=not is_compact)
    return shortened(code, sources_of(code), outside_sources()) if is_compact else code


def _packed_library(modules: dict[str, bytes], arch: str) -> dict[str, bytes]:
    """In the form that firmware/packed.py reads."""
    names = [
        name.removeprefix("stpsign/").removesuffix(".mpy")
        for name in modules
        if name.startswith("stpsign/")
    ]
    names = sorted({*names} - {"__init__"})
    lines, body = [str(len(names))], b""
    for name in names:
        lines.append(f"{name} {(1 + len(names)) * _INDEX_LINE_BYTES + len(body)}")
        body += modules[f"stpsign/{name}.mpy"]
    assert max(map(len, lines)) < _INDEX_LINE_BYTES
    index = "".join(line.ljust(_INDEX_LINE_BYTES - 1) + "\n" for line in lines)
    packages = tuple(sorted({"/" + posixpath.dirname(name) for name in names} - {"/"}))
    # On the first line, so that the others keep their numbers in a traceback.
    start = f"from ._packed import mount as _mount; __path__ = _mount(__path__, {packages}); "
    sources = {
        "stpsign/__init__.py": start.encode() + (LIBRARY / "__init__.py").read_bytes(),
        "stpsign/_packed.py": (FIRMWARE / "packed.py").read_bytes(),
    }
    files = {name[:-2] + "mpy": mpy.compile_source(name, sources[name], arch) for name in sources}
    return files | {"stpsign/modules.bin": index.encode() + body}


def sources_of(paths: Iterable[str]) -> dict[str, bytes]:
    return {
        path: ((LIBRARY.parent if path.startswith("stpsign/") else FIRMWARE) / path)
        .with_suffix(".py")
        .read_bytes()
        for path in paths
    }


def outside_sources() -> list[bytes]:
    """Code that meets those modules on a board but is compiled apart, and what a font must have."""
    paths = [*FIRMWARE.glob("*.py"), *FIRMWARE.glob("remote/*.py"), LIBRARY / "__init__.py"]
    paths.append(LIBRARY / "_formats" / "interfaces.py")
    return [trimmed_source(), *(path.read_bytes() for path in paths)]
