"""One UF2 file for an RP2040 or RP2350: MicroPython, and a file system that holds a sign."""

import re
import struct
from dataclasses import dataclass

from stpsign_host import flash_image
from stpsign_host.board._identity import check_version
from stpsign_host.flash_image import SECTOR_BYTES
from stpsign_host.profiles import Profile, all_profiles

_FLASH = range(0x10000000, 0x11000000)
_MCUS = {
    flash_image.RP2040_FAMILY: "RP2040",
    flash_image.RP2350_ARM_FAMILY: "RP2350",
    flash_image.RP2350_RISCV_FAMILY: "RP2350",
}

# The Pico SDK's "binary info": a header near the start points to a list of records.
_HEADER = re.compile(rb"\xf2\xeb\x88\x71(.{12})\x90\xa3\x1a\xe7", re.DOTALL)
_HEADER_AREA_BYTES = 1024  # as far as picotool looks on an RP2350
_STRING_RECORD, _BLOCK_DEVICE_RECORD = 6, 7
_VERSION_ID, _BOARD_ID = 0x11A9BC3A, 0xB63CFFBB
_NOT_MICROPYTHON = "it is not MicroPython: get the board's .uf2 from micropython.org/download"


@dataclass(frozen=True)
class Firmware:
    code: bytes
    version: tuple[int, ...]
    board: str
    filesystem: range
    family: int
    e10_block: bytes


def read_firmware(uf2: bytes) -> Firmware:
    """Any file system that the image already has is left out."""
    image = flash_image.parse_uf2(uf2)
    if image.family not in _MCUS:
        raise ValueError(
            "it is not MicroPython for an RP2040 or RP2350: "
            "get the board's .uf2 from micropython.org/download"
        )
    chunks = image.chunks
    if not chunks or any(address not in _FLASH for address in chunks):
        raise ValueError(_NOT_MICROPYTHON)
    flash = bytearray(b"\xff" * (max(chunks) + len(chunks[max(chunks)]) - _FLASH.start))
    for address, data in chunks.items():
        flash[address - _FLASH.start : address - _FLASH.start + len(data)] = data
    try:
        strings, devices = _binary_info(bytes(flash))
        filesystem = devices["MicroPython"]
        version = tuple(map(int, re.findall(r"\d+", strings[_VERSION_ID])[:3]))
    except (struct.error, KeyError, ValueError):
        raise ValueError(_NOT_MICROPYTHON) from None
    if filesystem.start not in _FLASH or filesystem.stop - 1 not in _FLASH:
        raise ValueError(_NOT_MICROPYTHON)
    end = max(at + len(data) for at, data in chunks.items() if at < filesystem.start)
    code, board = bytes(flash[: end - _FLASH.start]), strings.get(_BOARD_ID, "unknown")
    return Firmware(code, version, board, filesystem, image.family, image.e10_block)


def _binary_info(flash: bytes) -> tuple[dict[int, str], dict[str, range]]:
    """Strings by their ID, and block devices by their name."""

    def words(layout: str, address: int) -> tuple[int, ...]:
        return struct.unpack_from(layout, flash, address - _FLASH.start)

    def text(address: int) -> str:
        start = address - _FLASH.start
        return flash[start : flash.index(0, start)].decode(errors="replace")

    header = _HEADER.search(flash[:_HEADER_AREA_BYTES])
    if not header:
        raise ValueError
    first, end, _ = struct.unpack("<3I", header[1])
    strings, devices = {}, {}
    for pointer in range(first, end, 4):
        (record,) = words("<I", pointer)
        if record not in _FLASH:
            continue
        kind, _, key, value, size = words("<2H3I", record)
        if kind == _STRING_RECORD and key in (_VERSION_ID, _BOARD_ID):
            strings[key] = text(value)
        elif kind == _BLOCK_DEVICE_RECORD:
            devices[text(key)] = range(value, value + size)
    return strings, devices


def check_firmware(firmware: Firmware, profile: Profile, any_board: bool) -> None:
    """`any_board` excuses another board, but never code that this one could not run."""
    mcu = _MCUS[firmware.family]
    has_profile = any(other.name == firmware.board for other in all_profiles())
    set_board = f'set board to "{firmware.board}"'
    if firmware.family == flash_image.RP2350_RISCV_FAMILY and mcu == profile.mcu:
        raise ValueError(
            "it is the RISC-V build, and stpsign is compiled for the Arm cores: "
            "use the board's .uf2 that has no RISCV in its name"
        )
    if mcu != profile.mcu:
        fix = set_board if has_profile else f"set board to one with an {mcu}"
        raise ValueError(
            f"it is for an {mcu}, and sign.json for the {profile.title}, which has an "
            f"{profile.mcu}: use that board's image, or {fix}"
        )
    check_version("it", firmware.version)
    if firmware.board != profile.name and not any_board:
        raise ValueError(
            f"it is for the board {firmware.board}, and sign.json for the {profile.title}: "
            f"use that board's image, or {set_board if has_profile else 'pass --any-board'}"
        )


def build_uf2(firmware: Firmware, files: dict[str, bytes]) -> bytes:
    # Erratum RP2040-E14: the boot ROM loses data unless every sector but the last is complete.
    code = firmware.code + b"\xff" * (-len(firmware.code) % SECTOR_BYTES)
    # Unused blocks are written too, or littlefs could take an earlier file system's for newer.
    filesystem = flash_image.build_filesystem(files, len(firmware.filesystem))
    chunks = {_FLASH.start: code, firmware.filesystem.start: filesystem}
    # The dummy block must stay first: on a small flash its address wraps into the file system.
    return firmware.e10_block + flash_image.write_uf2(chunks, firmware.family)
