"""Lets a board import the library's modules from one file. Deploy installs it as stpsign._packed.

A file of its own takes a whole 4 KB block, and most modules would fill less than half of one. The
pack starts with lines of one length: how many modules it has, then the name and place of each,
in order.
"""

import vfs

_MOUNT = "/.stpsign"
_FOLDER, _FILE = (0x4000,) + 9 * (0,), (0x8000,) + 9 * (0,)
_ENOENT = 2
_LINE_BYTES = 40

if False:  # for types only
    from collections.abc import Iterator
    from typing import BinaryIO


class _Pack:
    """As much of a file system as `import` uses: `stat` until it finds a module, then `open`."""

    def __init__(self, path: str, packages: "tuple[str, ...]") -> None:
        self._path, self._packages = path, packages

    def mount(self, *_options: object) -> None:
        pass

    umount = mount

    def ilistdir(self, _path: str) -> "Iterator[object]":
        return iter(())

    def stat(self, path: str) -> "tuple[int, ...]":
        """`import` takes any fault here for a missing module, a MemoryError too. So this allocates
        nothing, and leaves the search to `open`."""
        if path in self._packages:
            return _FOLDER
        if path.endswith(".mpy"):
            return _FILE
        raise OSError(_ENOENT)

    def open(self, path: str, _mode: str) -> "BinaryIO":
        """A compiled module says where it ends, so the file can run on past it."""
        file: "BinaryIO" = open(self._path, "rb")
        if _seek_module(file, path[1:-4].encode() + b" "):
            return file
        file.close()
        raise ImportError("no module named 'stpsign%s'" % path[:-4].replace("/", "."))


def _seek_module(file: "BinaryIO", name: bytes) -> bool:
    """A line at a time: a copy of the whole index for each import would cut the heap to pieces."""
    low, high = 1, int(file.read(_LINE_BYTES).decode()) + 1
    while low < high:
        middle = (low + high) // 2
        file.seek(middle * _LINE_BYTES)
        line = file.read(_LINE_BYTES)
        if line.startswith(name):
            file.seek(int(line[len(name) :].decode()))
            return True
        if line < name:
            low = middle + 1
        else:
            high = middle
    return False


def mount(folder: str, packages: "tuple[str, ...]") -> str:
    """Returns the library's new `__path__`. Each of `packages` starts with a slash."""
    try:
        vfs.mount(_Pack(folder + "/modules.bin", packages), _MOUNT)
    except OSError:
        pass  # the library was imported before, and then taken out of sys.modules
    return _MOUNT
