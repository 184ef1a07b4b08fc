"""An RP2040's or RP2350's flash as files: UF2 images and MicroPython's littlefs."""

import posixpath
import struct
from dataclasses import dataclass
from typing import Any

from littlefs import LittleFS, LittleFSError, UserContext

SECTOR_BYTES = 4096
PAGE_BYTES = 256

# A boot ROM ignores the blocks of a UF2 family that is not its own.
RP2040_FAMILY = 0xE48BFF56
RP2350_ARM_FAMILY = 0xE48BFF59
RP2350_RISCV_FAMILY = 0xE48BFF5A
_ABSOLUTE_FAMILY = 0xE48BFF57

_BLOCK = struct.Struct("<8I476sI")
_MAGIC = (0x0A324655, 0x9E5D5157, 0x0AB16F30)
_NOT_FOR_FLASH = 0x1
_HAS_FAMILY = 0x2000
_E10_FILLER = b"\xef" * PAGE_BYTES


@dataclass(frozen=True)
class Uf2:
    """`e10_block` is the dummy block that an RP2350 image starts with, or is empty.

    It works round erratum RP2350-E10, and is outside the numbering of the other blocks.
    """

    family: int
    chunks: dict[int, bytes]
    e10_block: bytes


def parse_uf2(data: bytes) -> Uf2:
    if not data.startswith(struct.pack("<I", _MAGIC[0])[: len(data)]):
        raise ValueError("it is not a UF2 file: get one from micropython.org/download")
    start = _BLOCK.size if _starts_with_e10_block(data) else 0
    if len(data) == start or len(data) % _BLOCK.size:
        raise ValueError("it is cut short: download it again")
    chunks = {}
    numbers = set()
    totals = set()
    families = set()
    for block in _BLOCK.iter_unpack(data[start:]):
        first, second, flags, address, size, number, total, family, payload, last = block
        if (first, second, last) != _MAGIC or size > len(payload) or number >= total:
            raise ValueError("it is damaged: download it again")
        numbers.add(number)
        totals.add(total)
        families.add(family)
        if not flags & _NOT_FOR_FLASH:
            chunks[address] = payload[:size]
    if len(families) > 1:
        raise ValueError(
            "it joins several images: get the board's own from micropython.org/download"
        )
    if len(numbers) < max(totals):
        raise ValueError(
            f"it is cut short, to {len(numbers)} of its {max(totals)} blocks: download it again"
        )
    return Uf2(families.pop(), chunks, data[:start])


def _starts_with_e10_block(data: bytes) -> bool:
    if len(data) < _BLOCK.size:
        return False
    first, second, _, _, _, number, total, family, payload, last = _BLOCK.unpack_from(data)
    # It claims to be one of two, so that the boot ROM does not restart after it.
    is_lone = (first, second, last) == _MAGIC and (number, total) == (0, 2)
    return is_lone and family == _ABSOLUTE_FAMILY and payload.startswith(_E10_FILLER)


def read_uf2(data: bytes) -> dict[int, bytes]:
    """The contents of an RP2040 UF2 file, by address."""
    image = parse_uf2(data)
    if image.family != RP2040_FAMILY:
        raise ValueError("it is not for an RP2040: use the image for a Pico or Pico W")
    return image.chunks


def write_uf2(chunks: dict[int, bytes], family: int = RP2040_FAMILY) -> bytes:
    """A UF2 file. Each chunk must start on a page, and is padded to whole ones."""
    pages = {
        address + offset: data[offset : offset + PAGE_BYTES].ljust(PAGE_BYTES, b"\xff")
        for address, data in sorted(chunks.items())
        for offset in range(0, len(data), PAGE_BYTES)
    }
    return b"".join(
        _BLOCK.pack(
            *_MAGIC[:2],
            _HAS_FAMILY,
            address,
            PAGE_BYTES,
            number,
            len(pages),
            family,
            page,
            _MAGIC[2],
        )
        for number, (address, page) in enumerate(pages.items())
    )


def _filesystem(image: bytearray, **options: Any) -> LittleFS:
    return LittleFS(
        context=UserContext(buffer=image),
        mount=False,
        block_size=SECTOR_BYTES,
        block_count=len(image) // SECTOR_BYTES,
        read_size=32,
        prog_size=PAGE_BYTES,
        cache_size=4 * PAGE_BYTES,
        **options,
    )


def build_filesystem(files: dict[str, bytes], size: int) -> bytes:
    """A littlefs image of `size` bytes that holds `files`."""
    try:
        return _build(files, size)[0]
    except LittleFSError as error:
        if error.code != LittleFSError.Error.LFS_ERR_NOSPC:
            raise
    excess = max(used_bytes(files) - size, SECTOR_BYTES)
    raise ValueError(
        f"the files do not fit in the board's {size // 1024} KiB of flash, "
        f"by about {excess // 1024} KiB: {smaller_assets(files)}"
    )


def used_bytes(files: dict[str, bytes]) -> int:
    ample = 2 * sum(len(data) // SECTOR_BYTES + 4 for data in files.values()) * SECTOR_BYTES
    return _build(files, ample)[1]


def _build(files: dict[str, bytes], size: int) -> tuple[bytes, int]:
    """The image, and how many of its bytes are in use."""
    image = bytearray(b"\xff" * size)
    filesystem = _filesystem(image, disk_version=0x20000)  # every littlefs 2 mounts this one
    filesystem.format()
    filesystem.mount()
    for name, data in sorted(files.items()):
        if folder := posixpath.dirname(name):
            filesystem.makedirs(folder, exist_ok=True)
        with filesystem.open(name, "wb") as file:
            file.write(data)
    used = filesystem.used_block_count * SECTOR_BYTES
    filesystem.unmount()
    return bytes(image), used


def smaller_assets(files: dict[str, bytes]) -> str:
    """The fix for a full flash."""
    largest = max(files, key=lambda name: len(files[name]))
    name, kib = posixpath.basename(largest), len(files[largest]) // 1024
    return f"use fewer or smaller assets; the largest file is {name}, at {kib} KiB"


def read_filesystem(image: bytes) -> dict[str, bytes]:
    filesystem = _filesystem(bytearray(image))
    filesystem.mount()
    files = {}
    for folder, _, names in filesystem.walk("/"):
        for name in names:
            path = posixpath.join(folder, name).lstrip("/")
            with filesystem.open(path, "rb") as file:
                files[path] = bytes(file.read())
    return files
