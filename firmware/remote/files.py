"""The board's side of every command: its facts, its clock and its files."""

import binascii
import os
import sys

import machine

if False:  # for types only
    from typing import BinaryIO

_FOLDER = 0x4000
_file: "BinaryIO | None" = None


def identity() -> "list[object]":
    board = sys.implementation
    return [board.version[:3], getattr(board, "_machine", ""), getattr(board, "_mpy", 0)]


def is_frozen(name: str) -> bool:
    path = sys.path[:]
    sys.modules.pop(name, None)
    sys.path[:] = [".frozen"]
    try:
        __import__(name)
    except ImportError:
        return False
    finally:
        sys.path[:] = path
    return True


def set_clock(now: "tuple[int, int, int, int, int, int, int, int]") -> None:
    machine.RTC().datetime(now)


def space() -> "list[int]":
    """The size of a block, and how many are free."""
    facts = os.statvfs("")
    return [facts[0], max(0, facts[3])]  # littlefs can count a block twice


def entries(folder: str) -> "dict[str, int]":
    """The size of each file, and -1 for each folder."""
    return {entry[0]: -1 if entry[1] == _FOLDER else entry[-1] for entry in os.ilistdir(folder)}


def checksums(paths: "list[str]") -> "list[int]":
    sums = []
    for path in paths:
        crc = 0
        with open(path, "rb") as file:
            while data := file.read(1024):
                crc = binascii.crc32(data, crc)
        sums.append(crc)
    return sums


def read(path: str, offset: int, size: int) -> "str | None":
    try:
        with open(path, "rb") as file:
            file.seek(offset)
            return binascii.b2a_base64(file.read(size)).decode()
    except OSError:
        return None


def write(path: str, data: bytes, is_last: bool) -> "int | None":
    """Add base64 data to a new file. With the last, return the checksum of what the flash holds."""
    global _file
    file, _file = _file or open(path, "wb"), None
    try:
        file.write(binascii.a2b_base64(data))
        _file = None if is_last else file
    finally:
        if not _file:
            file.close()
    return checksums([path])[0] if is_last else None


def settle_flash() -> None:
    """After a power cut in a rename, littlefs hides another file until it is asked to write."""
    try:
        os.remove("sign/.absent")
    except OSError:
        pass


def has_run_signboot() -> bool:
    return "signboot" in sys.modules


def run_signboot() -> None:
    """Darken the sign, and carry out any journal."""
    sys.modules.pop("signboot", None)
    try:
        __import__("signboot")
    except SystemExit:  # its soft reset, which would end the PC's command
        run_signboot()
